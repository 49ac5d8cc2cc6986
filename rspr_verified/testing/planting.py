"""Pairs with a planted stopper, built from the definitions in Section 6.

Random pairs seldom hold a large stopper, because one cherry of T whose leaves are near in F is a
stopper already. So we lay out the stopper's leaves X in F first, and then hang other leaves on the
paths between them until nothing below the stopper is semi-close.

Every choice is `draw(count)`, a number below `count` with 0 the simplest, so the same code serves
`random.Random` and Hypothesis.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from itertools import combinations
from typing import Final, NamedTuple

from rspr_verified.testing.draft import Draft
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

Draw = Callable[[int], int]

FAR_APART: Final = 3
"""Two leaves with this many exclusive pendant edges between them make no semi-close stopper."""


class Plant(Enum):
    """What to plant. The last three are overlapping stoppers."""

    ROOT = "root"
    DISCONNECTED = "disconnected"
    SEMI_CLOSE = "semi-close"
    """With no exclusive edge it is close, and with two it may be weak."""
    OVERLAPPING = "overlapping"
    DANGLING = "dangling"
    """One child of the stopper is a leaf."""
    INTERLEAVED = "interleaved"
    """The two children's leaves alternate in F, which leaves few ports."""


class Planted(NamedTuple):
    pair: Pair
    stopper: list[int]
    """The leaves under the stopper."""


def planted(plant: Plant, size: int, draw: Draw) -> Planted:
    """A pair with a lowest stopper, in the paper's sense, of about `size` leaves.

    The whole pair has some 2.5 times as many. Cubic time in `size`.
    """
    if plant in (Plant.ROOT, Plant.SEMI_CLOSE):
        draft, groups = _consistent(plant, max(size, 2), draw)
    elif plant is Plant.DISCONNECTED:
        draft, groups = _disconnected(max(size, 2), draw)
    elif plant is Plant.INTERLEAVED:
        draft, groups = _interleaved(max(size, 4), draw)
    else:
        draft, groups = _overlapping(plant, max(size, 3), draw)
    for root in _roots(draft):
        if plant is not Plant.ROOT:
            # A leaf that is a root would be deleted, and a root would be a root stopper.
            for _ in range(draw(3) + (plant is not Plant.SEMI_CLOSE)):
                root = _hang(draft, root)
    forest = draft.finished()
    labels = [[draft.label[vertex] for vertex in group] for group in groups]
    stopper = [label for group in labels for label in group]
    return Planted(Pair(_tree_around(forest, labels, draw), forest), stopper)


def _empty() -> Draft:
    return Draft(Forest.from_joins(0, []))


def _roots(draft: Draft) -> list[int]:
    return [vertex for vertex, above in enumerate(draft.parent) if above == NONE]


def _hang(draft: Draft, edge: int) -> int:
    """Hang a new leaf on an edge, and return its parent."""
    return draft.graft(draft.add_leaf(len(draft.label)), edge)


def _grow(draft: Draft, size: int, draw: Draw) -> list[int]:
    """Add a component of any shape, and return its leaves."""
    first = draft.add_leaf(len(draft.label))
    leaves = [first]
    for _ in range(size - 1):
        joint = _hang(draft, first + draw(len(draft.parent) - first))
        leaves.append(draft.right[joint])
    return leaves


def _ancestors(draft: Draft, vertex: int) -> list[int]:
    chain = []
    while vertex != NONE:
        chain.append(vertex)
        vertex = draft.parent[vertex]
    return chain


def _path(draft: Draft, first: int, second: int) -> list[int]:
    """The edges between two leaves of one component."""
    return sorted(set(_ancestors(draft, first)) ^ set(_ancestors(draft, second)))


def _inclusive(draft: Draft, group: list[int]) -> set[int]:
    return {vertex for leaf in group for vertex in _ancestors(draft, leaf)}


def _spread(
    draft: Draft, group: list[int], offer: Callable[[list[int]], list[int]], draw: Draw
) -> None:
    """Part every two leaves of `group` by hanging leaves on edges that `offer` takes of a path."""
    for first, second in sorted(combinations(group, 2), key=lambda two: len(_path(draft, *two))):
        while True:
            path, inclusive = _path(draft, first, second), _inclusive(draft, group)
            inner = [vertex for vertex in path if draft.left[vertex] != NONE]
            pendant = sum(not {draft.left[v], draft.right[v]} <= inclusive for v in inner)
            if pendant >= FAR_APART:
                break
            edges = offer(path)
            _hang(draft, edges[draw(len(edges))])


def _consistent(plant: Plant, size: int, draw: Draw) -> tuple[Draft, list[list[int]]]:
    draft = _empty()
    leaves = _grow(draft, size, draw)
    if plant is Plant.ROOT:
        _spread(draft, leaves, list, draw)
        return draft, [leaves]
    (top,) = _roots(draft)
    sides = [
        [leaf for leaf in leaves if draft.is_below(leaf, child)]
        for child in (draft.left[top], draft.right[top])
    ]
    first, second = (side[draw(len(side))] for side in sides)
    for _ in range(max(draw(FAR_APART), size == 2)):
        path = _path(draft, first, second)
        _hang(draft, path[draw(len(path))])
    near = set(_path(draft, first, second))
    for side in sides:
        _spread(draft, side, lambda path: [edge for edge in path if edge not in near], draw)
    return draft, sides


def _disconnected(size: int, draw: Draw) -> tuple[Draft, list[list[int]]]:
    draft = _empty()
    count = 1 + draw(size - 1)
    groups = [_grow(draft, count, draw), _grow(draft, size - count, draw)]
    for group in groups:
        _spread(draft, group, list, draw)
    return draft, groups


def _overlapping(plant: Plant, size: int, draw: Draw) -> tuple[Draft, list[list[int]]]:
    draft = _empty()
    first = _grow(draft, size - 1 if plant is Plant.DANGLING else max(2, size // 2), draw)
    second: list[int] = []
    while len(first) + len(second) < size:
        edges = [vertex for vertex, above in enumerate(draft.parent) if above != NONE]
        second.append(draft.right[_hang(draft, edges[draw(len(edges))])])
    for group in (first, second):
        _spread(draft, group, list, draw)
    return draft, [first, second]


def _interleaved(size: int, draw: Draw) -> tuple[Draft, list[list[int]]]:
    """Two groups, grown from a cherry with a leaf of each, and parted without making a port."""
    draft = _empty()
    groups = [[leaf] for leaf in _grow(draft, 2, draw)]
    for index in range(size - 2):
        # The first two leaves go above the cherry, one for each group, so the groups overlap.
        side = index if index < 2 else draw(2)
        edges = _roots(draft) if index < 2 else _without_port(draft, groups, draft.vertices())
        if index > 0:
            single = [v for v in groups[1 - side] if v not in (0, 1)]
            edges += [v for v in single if draft.left[draft.left[draft.parent[v]]] != NONE]
        groups[side].append(draft.right[_hang(draft, edges[draw(len(edges))])])
    for group in groups:
        _spread(draft, group, lambda path: _without_port(draft, groups, path) or path, draw)
    return draft, groups


def _without_port(draft: Draft, groups: list[list[int]], edges: list[int]) -> list[int]:
    """The edges that lie above both groups, or that hang off no path of the group they lack."""
    inclusive = [_inclusive(draft, group) for group in groups]
    inner = [
        {draft.parent[edge] for leaf in group for edge in _path(draft, group[0], leaf)}
        for group in groups
    ]
    return [
        edge
        for edge in edges
        if all(edge in inclusive[side] or draft.parent[edge] not in inner[side] for side in (0, 1))
    ]


def _tree_around(forest: Forest, groups: list[list[int]], draw: Draw) -> Forest:
    """A tree with one clade that joins the groups, each shaped as in F, and the rest around it."""
    tree = Forest.from_joins(forest.leaf_count, [])
    tops = [_copy(forest.restricted(group), tree)[0] for group in groups]
    stopper = tops[0] if len(tops) == 1 else tree.join(*tops)
    inside = {leaf for group in groups for leaf in group}
    outside = [leaf for leaf in forest.leaves() if leaf not in inside]
    # The more T agrees with F outside the stopper, the less a cut gains there by luck.
    pieces = outside if draw(2) else _copy(forest.restricted(outside), tree)
    draft = Draft(tree)
    top = stopper
    while pieces:
        piece = pieces.pop(draw(len(pieces)))
        places = [vertex for vertex in draft.vertices() if draft.is_below(vertex, piece)]
        top = _ancestors(draft, draft.graft(top, places[draw(len(places))]))[-1]
    return draft.finished()


def _copy(source: Forest, target: Forest) -> list[int]:
    """Join leaves of `target` as they are joined in `source`, and return the new roots."""
    image = {}
    for vertex in source.vertices():
        if source.is_leaf(vertex):
            image[vertex] = vertex
        else:
            image[vertex] = target.join(image[source.left[vertex]], image[source.right[vertex]])
    return [image[root] for root in source.roots()]
