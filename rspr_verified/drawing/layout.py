"""Where each vertex of one side of a tanglegram goes. Linear time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Final

from rspr_verified.drawing.outline import Outline

ROW: Final = 15.0
"""The height of a leaf's line."""

_WIDE_STEP: Final = 22.0
_NARROW_STEP: Final = 6.0
_DASHES: Final = 14.0
"""The least length at which a line is seen to be dashed."""


class Side:
    """A cladogram with its leaves in line. Branch lengths mean nothing, but marks have room."""

    def __init__(self, outline: Outline, sizes: Sequence[int], cut_length: float) -> None:
        """`sizes` are the rows' numbers of leaves."""
        self.outline = outline
        self.order = outline.order()
        count = len(outline.children)
        self.y = [0.0] * count
        for place, row in enumerate(self.order):
            self.y[row] = (place + 0.5) * ROW
        height = [0] * count
        for vertex in range(outline.leaf_count, count):
            children = outline.children[vertex]
            self.y[vertex] = (self.y[children[0]] + self.y[children[-1]]) / 2
            height[vertex] = 1 + max([height[child] for child in children])
        room = min(max(150.0, ROW * outline.leaf_count / 9), 600.0)
        step = min(_WIDE_STEP, max(_NARROW_STEP, room / (1 + max(height))))
        self.reach = [6 * math.log2(size) for size in sizes] + [0.0] * (count - len(sizes))
        """How far each vertex is from the line of the leaves. A folded clade fills that room."""
        self.outer = [0.0] * count
        """The same for the far end of the edge that enters it."""
        for vertex, children in enumerate(outline.children):
            if children:
                self.reach[vertex] = max([self.outer[child] for child in children])
            for child in children:
                self.outer[child] = self.reach[vertex]
            marks = cut_length * (vertex in outline.cuts) + _DASHES * (vertex in outline.added)
            self.outer[vertex] = self.reach[vertex] + max(step, marks)
        self.width = max(self.outer)
