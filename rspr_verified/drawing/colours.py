"""A colour for each component, such that components that are drawn close together differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Final

from rspr_verified.drawing.layout import Side
from rspr_verified.trees.forest import NONE

PALETTE: Final = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
"""Okabe and Ito's colours for colour-blind readers, without black and the faint yellow."""

NEUTRAL: Final = "#3d3d3d"

_NEAR_ROWS: Final = 6


def assign_colours(count: int, neutral: int, sides: Iterable[tuple[Side, list[int]]]) -> list[str]:
    """Each side comes with its vertices' components. No colour repeats before all are used."""
    closeness: list[dict[int, float]] = [defaultdict(float) for _ in range(count)]
    for side, owner in sides:
        for one, other, weight in _neighbours(side, owner):
            closeness[one][other] += weight
            closeness[other][one] += weight
    colours = [NEUTRAL] * count
    uses = dict.fromkeys(PALETTE, 0)
    for index in range(count):
        if index != neutral:
            clash: dict[str, float] = defaultdict(float)
            for other, weight in closeness[index].items():
                clash[colours[other]] += weight
            colours[index] = min([(clash[c], uses[c], n, c) for n, c in enumerate(PALETTE)])[-1]
            uses[colours[index]] += 1
    return colours


def _neighbours(side: Side, owner: list[int]) -> Iterator[tuple[int, int, float]]:
    """Components whose labels are a few rows apart, or of which one hangs from the other."""
    column = [owner[leaf] for leaf in side.order]
    for gap in range(1, _NEAR_ROWS + 1):
        for one, other in zip(column, column[gap:], strict=False):
            yield one, other, 8.0**-gap
    above = owner.copy()
    for vertex in reversed(range(len(owner))):
        parent = side.shape.parent[vertex]
        if parent != NONE and owner[vertex] == NONE:
            above[vertex] = above[parent]
        elif parent != NONE and above[parent] != NONE:
            yield owner[vertex], above[parent], 0.1


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white. Unlike transparency, this survives every export."""
    channels = bytes.fromhex(colour[1:])
    return "#" + bytes([round(255 - strength * (255 - value)) for value in channels]).hex()
