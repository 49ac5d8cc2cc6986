"""A colour for each component, such that components that touch never look alike.

In one tree, the graph of touching components is planar. A union of two planar graphs always has
a vertex with at most 11 neighbours. So if such vertices are coloured last, 12 colours suffice.
"""

from __future__ import annotations

import cmath
import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final

from rspr_verified.drawing.outline import Outline
from rspr_verified.trees.forest import NONE

PALETTE: Final = (
    *("#0161AE", "#E15500", "#109B61", "#D869A0", "#E2A400", "#6F2B9A"),
    *("#37CED0", "#A50F3C", "#9FCA00", "#7B5C01", "#9390FF", "#005600"),
)
"""Any two differ by at least 20 in CIEDE2000. The first five are near Okabe and Ito's."""

NEUTRAL: Final = "#3d3d3d"
UNUSED: Final = "#a6a6a6"

_NEAR_ROWS: Final = 5
_PLAINLY_DIFFERENT: Final = 0.25
"""A distance in Oklab."""


def assign_colours(count: int, backbone: int, outlines: Sequence[Outline]) -> list[str]:
    """The backbone is neutral. Beyond the guarantee, nearby components differ as much as can be."""
    touching: list[set[int]] = [set() for _ in range(count)]
    closeness: list[dict[int, float]] = [defaultdict(float) for _ in range(count)]
    for outline in outlines:
        for one, other, gap in _neighbours(outline):
            if one != other and backbone not in (one, other):
                closeness[one][other] += 4.0**-gap
                closeness[other][one] += 4.0**-gap
                if gap == 0:
                    touching[one].add(other)
                    touching[other].add(one)
    likeness = {one: {other: _likeness(one, other) for other in PALETTE} for one in PALETTE}
    # A colour costs a little more with each use, and those late in the palette start dearer.
    wear = {colour: 0.001 * place for place, colour in enumerate(PALETTE)}
    colours = [NEUTRAL] * count
    for index in _fewest_neighbours_last(touching):
        if index != backbone:
            nearby: dict[str, float] = defaultdict(float)
            for other, weight in closeness[index].items():
                nearby[colours[other]] += weight
            nearby.pop(NEUTRAL, None)
            taken = {colours[other] for other in touching[index]}
            costs = [
                (wear[c] + sum([likeness[c][near] * weight for near, weight in nearby.items()]), c)
                for c in PALETTE
                if c not in taken
            ]
            colours[index] = min(costs)[1]
            wear[colours[index]] += 1 / max(count, 12)
    return colours


def _neighbours(outline: Outline) -> Iterator[tuple[int, int, int]]:
    """Two components and the number of rows between them, which is 0 if they touch.

    They touch in consecutive rows, where one hangs from the other, and where they hang side by
    side. Edges that are in no component keep nothing apart.
    """
    owner = outline.owner
    column = [owner[leaf] for leaf in outline.order()]
    for gap in range(_NEAR_ROWS):
        for one, other in zip(column, column[gap + 1 :], strict=False):
            yield one, other, gap
    exposed: list[tuple[int, int]] = []  # the first and last component to be met under a vertex
    for vertex, children in enumerate(outline.children):
        for upper, lower in pairwise(children):
            yield exposed[upper][1], exposed[lower][0], 0
        if owner[vertex] == NONE:
            exposed.append((exposed[children[0]][0], exposed[children[-1]][1]))
        else:
            exposed.append((owner[vertex], owner[vertex]))
    above = owner.copy()
    for vertex in reversed(range(len(owner))):
        for child in outline.children[vertex]:
            if owner[child] == NONE:
                above[child] = above[vertex]
            elif above[vertex] != NONE:
                yield owner[child], above[vertex], 0


def _fewest_neighbours_last(neighbours: list[set[int]]) -> list[int]:
    """An order in which each vertex has the fewest neighbours among itself and the earlier ones."""
    degree = {vertex: len(around) for vertex, around in enumerate(neighbours)}
    queue = [(count, -vertex) for vertex, count in degree.items()]
    heapq.heapify(queue)
    order: list[int] = []
    while queue:
        vertex = -heapq.heappop(queue)[1]
        if degree.pop(vertex, None) is not None:
            order.append(vertex)
            for other in neighbours[vertex]:
                if other in degree:
                    degree[other] -= 1
                    heapq.heappush(queue, (degree[other], -other))
    return order[::-1]


def _likeness(one: str, other: str) -> float:
    """From 1 for equal colours down to 0.

    It is the mean of three views: as lines, to readers who confuse red and green, and as the pale
    tints behind labels, where little but the hue is left.
    """
    first, second = _oklab(one), _oklab(other)
    turn = cmath.phase(complex(*first[1:]) / complex(*second[1:]))
    distances = math.dist(first, second), 1.5 * math.dist(first[::2], second[::2]), abs(turn) / 5
    return round(sum([max(0, 1 - d / _PLAINLY_DIFFERENT) for d in distances]) / 3, 3)


def _oklab(colour: str) -> tuple[float, float, float]:
    """Ottosson's perceptual coordinates: lightness, green to red, and blue to yellow."""
    red, green, blue = [(value / 255) ** 2.2 for value in bytes.fromhex(colour[1:])]
    long = math.cbrt(0.4122 * red + 0.5363 * green + 0.0514 * blue)
    medium = math.cbrt(0.2119 * red + 0.6807 * green + 0.1074 * blue)
    short = math.cbrt(0.0883 * red + 0.2817 * green + 0.6300 * blue)
    return (
        0.2105 * long + 0.7936 * medium - 0.0041 * short,
        1.9780 * long - 2.4286 * medium + 0.4506 * short,
        0.0259 * long + 0.7828 * medium - 0.8087 * short,
    )


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white. Unlike transparency, this survives every export."""
    channels = bytes.fromhex(colour[1:])
    return "#" + bytes([round(255 - strength * (255 - value)) for value in channels]).hex()
