"""Hypothesis strategies for trees, TF-pairs and the engine's free choices.

A tree is drawn as one record for each leaf, which says where that leaf goes among the earlier
ones. Any list of records is a valid tree, and a pair can lose any leaf and keep its shape, so
examples shrink well. Nothing is filtered and only bounded integers are drawn, which also suits the
`crosshair` backend.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain, repeat
from typing import Final, TypeVar

from hypothesis import strategies as st

from rspr_verified.approximation.engine.chooser import Chooser
from rspr_verified.testing.draft import Draft
from rspr_verified.testing.edits import without_leaves
from rspr_verified.testing.planting import Plant, Planted, planted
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
def _below(count: int) -> st.SearchStrategy[int]:
    # `index` makes a symbolic integer concrete at once. Arrays indexed by one are slow to explore.
    return st.integers(0, count - 1).map(operator.index)


def _places(max_leaves: int) -> st.SearchStrategy[Place]:
    position = _below(2 * max_leaves - 1)
    return st.tuples(position, position)


def _one_for_each_leaf(
    draw: st.DrawFn, record: st.SearchStrategy[Item], min_leaves: int, max_leaves: int
) -> list[Item]:
    # Lists are mostly short, so a least size is drawn first. It shrinks away before the records do.
    least = min_leaves - 1 + draw(_below(max_leaves - min_leaves + 1))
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
def moved_pairs(
    draw: st.DrawFn, max_leaves: int, *, min_leaves: int = 1, max_moves: int = 5
) -> Pair:
    """A tree, and the same tree after at most `max_moves` rSPR moves."""
    tree = draw(trees(max_leaves, min_leaves=min_leaves))
    draft = Draft(tree)
    vertices = draft.vertices()
    for source, goal in draw(st.lists(_places(max_leaves), max_size=max_moves)):
        vertex = source % len(vertices)
        above = draft.parent[vertex]
        if above != NONE:
            targets = [v for v in vertices if v != above and not draft.is_below(v, vertex)]
            draft.graft(vertex, targets[goal % len(targets)], draft.prune(vertex))
    return _thinned(draw, Pair(tree, draft.finished()), min_leaves)


def tree_pairs(max_leaves: int, *, min_leaves: int = 1) -> st.SearchStrategy[Pair]:
    """Two trees, unrelated or a few moves apart. The pair need not be reduced."""
    return unrelated_pairs(max_leaves, min_leaves=min_leaves) | moved_pairs(
        max_leaves, min_leaves=min_leaves
    )


@st.composite
def tree_forest_pairs(draw: st.DrawFn, max_leaves: int, *, min_leaves: int = 1) -> Pair:
    """A tree and a forest, which may be a tree too. The pair need not be reduced."""
    pair = draw(tree_pairs(max_leaves, min_leaves=min_leaves))
    count = pair.tree.leaf_count
    edges = draw(st.lists(_below(2 * max_leaves - 1), max_size=max(1, max_leaves // 3)))
    forest = pair.forest.without({edge % (2 * count - 1) for edge in edges})
    return Pair(pair.tree, forest.renumbered(range(count), count))


@st.composite
def planted_stoppers(
    draw: st.DrawFn, max_size: int = 6, *, plants: Sequence[Plant] = tuple(Plant)
) -> Planted:
    """Pairs with a stopper of at most `max_size` leaves, or the 3 or 4 that its kind needs."""
    plant, size = draw(st.sampled_from(plants)), 2 + draw(_below(max_size - 1))
    return planted(plant, size, lambda count: draw(_below(count)))


@st.composite
def choosers(draw: st.DrawFn, max_choices: int = 40) -> Chooser:
    """Choosers for one run each. They shrink towards the first candidate everywhere."""
    least = draw(_below(max_choices + 1))
    numbers = draw(st.lists(st.integers(0, 59), min_size=least, max_size=max_choices))
    script = chain(numbers, repeat(0))
    return Chooser(lambda count: next(script) % count)
