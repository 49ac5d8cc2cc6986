"""Where each vertex of one side of a tanglegram goes. Linear time."""

from __future__ import annotations

from collections.abc import Collection
from typing import Final

from rspr_verified.drawing.untangle import leaf_order
from rspr_verified.trees.forest import Forest

ROW: Final = 15.0
"""The height of a leaf's line."""

_WIDE_STEP: Final = 22.0
_NARROW_STEP: Final = 6.0


class Side:
    """A cladogram with its leaves in line. Branch lengths mean nothing, but a cut has room."""

    def __init__(self, shape: Forest, cuts: Collection[int], cut_length: float) -> None:
        self.shape = shape
        self.cuts = cuts
        self.order = leaf_order(shape)
        self.y = [0.0] * len(shape.parent)
        for row, leaf in enumerate(self.order):
            self.y[leaf] = (row + 0.5) * ROW
        height = [0] * len(shape.parent)
        for vertex in range(shape.leaf_count, len(height)):
            left, right = shape.left[vertex], shape.right[vertex]
            self.y[vertex] = (self.y[left] + self.y[right]) / 2
            height[vertex] = 1 + max(height[left], height[right])
        room = max(150.0, ROW * shape.leaf_count / 9)
        step = min(_WIDE_STEP, max(_NARROW_STEP, room / (1 + max(height))))
        self.reach = [0.0] * len(height)
        """How far each vertex is from the line of the leaves."""
        self.outer = [0.0] * len(height)
        """The same for the far end of the edge that enters it."""
        for vertex in range(len(height)):
            if not shape.is_leaf(vertex):
                left, right = shape.left[vertex], shape.right[vertex]
                reach = max(self.outer[left], self.outer[right])
                self.reach[vertex] = self.outer[left] = self.outer[right] = reach
            length = max(step, cut_length) if vertex in cuts else step
            self.outer[vertex] = self.reach[vertex] + length
        self.width = max(self.outer)
