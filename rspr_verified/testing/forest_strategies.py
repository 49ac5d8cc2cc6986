"""Hypothesis strategies for binary trees and pairs, on the package's own arrays.

A tree is drawn as one record for each leaf, which says where that leaf goes among the earlier
ones. Any list of records is a valid tree, and a pair can lose any leaf and keep its shape, so
examples shrink well. Nothing is filtered and only bounded integers are drawn, which also suits the
`crosshair` backend.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cache
from typing import Final, TypeVar

from hypothesis import strategies as st

from rspr_verified.testing.draft import Draft
from rspr_verified.testing.edits import without_leaves
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

Place = tuple[int, int]
Item = TypeVar("Item")

_ONE_DELETED_IN: Final = 30


def _order(places: Sequence[Place]) -> list[int]:
    order = [0]
    for leaf, (position, _) in enumerate(places, 1):
        order.insert(leaf - position % (leaf + 1), leaf)
    return order


def _uniform(places: Sequence[Place]) -> Forest:
    draft = Draft(Forest.from_joins(1, []))
    for leaf, (position, _) in enumerate(places, 1):
        draft.graft(draft.add_leaf(leaf), position % (2 * leaf - 1))
    return draft.finished()


def _yule(places: Sequence[Place]) -> Forest:
    order = _order(places)
    tree = Forest.from_joins(len(order), [])
    for _, gap in places:
        index = gap % (len(order) - 1)
        order[index : index + 2] = [tree.join(order[index], order[index + 1])]
    return tree


def _caterpillar(places: Sequence[Place]) -> Forest:
    return _yule([(position, 0) for position, _ in places])


def _balanced(places: Sequence[Place]) -> Forest:
    queue = _order(places)
    tree = Forest.from_joins(len(queue), [])
    for index in range(0, 2 * len(places), 2):
        queue.append(tree.join(queue[index], queue[index + 1]))
    return tree


_BUILDERS: Final[dict[str, Callable[[Sequence[Place]], Forest]]] = {
    "uniform": _uniform,
    "yule": _yule,
    "caterpillar": _caterpillar,
    "balanced": _balanced,
}
SHAPES: Final = tuple(_BUILDERS)


@cache
def integers_below(count: int) -> st.SearchStrategy[int]:
    # `index` makes a symbolic integer concrete at once. Arrays indexed by one are slow to explore.
    return st.integers(0, count - 1).map(operator.index)


def _places(max_leaves: int) -> st.SearchStrategy[Place]:
    position = integers_below(2 * max_leaves - 1)
    return st.tuples(position, position)


def _one_for_each_leaf(
    draw: st.DrawFn, record: st.SearchStrategy[Item], min_leaves: int, max_leaves: int
) -> list[Item]:
    # Lists are mostly short, so a least size is drawn first. It shrinks away before the records do.
    least = min_leaves - 1 + draw(integers_below(max_leaves - min_leaves + 1))
    return draw(st.lists(record, min_size=least, max_size=max_leaves - 1))


def _thinned(draw: st.DrawFn, pair: Pair, min_leaves: int) -> Pair:
    """Delete a few leaves from both sides. Shrinking deletes more, and changes nothing else."""
    doomed = [leaf for leaf in pair.leaves() if draw(st.integers(0, _ONE_DELETED_IN - 1)) == 0]
    return without_leaves(pair, set(doomed[: pair.tree.leaf_count - min_leaves]))


@st.composite
def trees(
    draw: st.DrawFn, max_leaves: int, *, min_leaves: int = 1, shapes: Sequence[str] = SHAPES
) -> Forest:
    """Trees on the leaves 0 to n − 1, of the shapes named."""
    build = _BUILDERS[draw(st.sampled_from(shapes))]
    return build(_one_for_each_leaf(draw, _places(max_leaves), min_leaves, max_leaves))


@st.composite
def unrelated_pairs(draw: st.DrawFn, max_leaves: int, *, min_leaves: int = 1) -> Pair:
    """Two trees, each of any shape."""
    first, second = (_BUILDERS[draw(st.sampled_from(SHAPES))] for _ in range(2))
    record = st.tuples(_places(max_leaves), _places(max_leaves))
    records = _one_for_each_leaf(draw, record, min_leaves, max_leaves)
    pair = Pair(first([place for place, _ in records]), second([place for _, place in records]))
    return _thinned(draw, pair, min_leaves)


@st.composite
def moved_trees(draw: st.DrawFn, tree: Forest, max_leaves: int, max_moves: int) -> Forest:
    """A tree of at most `max_leaves` leaves after at most `max_moves` rSPR moves."""
    draft = Draft(tree)
    vertices = draft.vertices()
    for source, goal in draw(st.lists(_places(max_leaves), max_size=max_moves)):
        vertex = source % len(vertices)
        above = draft.parent[vertex]
        if above != NONE:
            targets = [v for v in vertices if v != above and not draft.is_below(v, vertex)]
            draft.graft(vertex, targets[goal % len(targets)], draft.prune(vertex))
    return draft.finished()


@st.composite
def moved_pairs(
    draw: st.DrawFn, max_leaves: int, *, min_leaves: int = 1, max_moves: int = 5
) -> Pair:
    """A tree, and the same tree after at most `max_moves` rSPR moves."""
    tree = draw(trees(max_leaves, min_leaves=min_leaves))
    return _thinned(draw, Pair(tree, draw(moved_trees(tree, max_leaves, max_moves))), min_leaves)


def binary_pairs(max_leaves: int, *, min_leaves: int = 1) -> st.SearchStrategy[Pair]:
    """Two trees, unrelated or a few moves apart. The pair need not be reduced."""
    return unrelated_pairs(max_leaves, min_leaves=min_leaves) | moved_pairs(
        max_leaves, min_leaves=min_leaves
    )
