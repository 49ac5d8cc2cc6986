"""Hypothesis strategies that yield Newick."""

from __future__ import annotations

try:
    from hypothesis import strategies as st
except ModuleNotFoundError as error:
    error.msg += ": install it with pip install 'rspr-verified[testing]'"
    raise

from rspr_verified.errors import InputError
from rspr_verified.testing.forest_strategies import binary_pairs, moved_trees
from rspr_verified.testing.shapes import LEAST_LEAVES, contracted, inner_edges, newicks
from rspr_verified.trees.shape import Shape


def tree_pairs(
    max_leaves: int = 12, *, min_leaves: int = LEAST_LEAVES, polytomies: bool = False
) -> st.SearchStrategy[tuple[str, ...]]:
    """Two rooted trees on the leaves 1 to n, unrelated or a few moves apart.

    Args:
        max_leaves: The most leaves.
        min_leaves: The fewest leaves, at least 1.
        polytomies: Whether a vertex, the root included, may have more than two children.

    Returns:
        A strategy for two Newick strings.

    Raises:
        InputError: No trees have these sizes.
    """
    return tree_sets(2, max_leaves, min_leaves=min_leaves, polytomies=polytomies)


def tree_sets(
    count: int, max_leaves: int = 12, *, min_leaves: int = LEAST_LEAVES, polytomies: bool = False
) -> st.SearchStrategy[tuple[str, ...]]:
    """Rooted trees on the leaves 1 to n, which shrink towards few leaves and no polytomy.

    Args:
        count: The number of trees, at least 2.
        max_leaves: The most leaves.
        min_leaves: The fewest leaves, at least 1.
        polytomies: Whether a vertex, the root included, may have more than two children.

    Returns:
        A strategy for tuples of Newick strings.

    Raises:
        InputError: No trees have these sizes.
    """
    if count < 2 or not 1 <= min_leaves <= max_leaves:
        raise InputError(
            f"expected at least 2 trees and 1 ≤ min_leaves ≤ max_leaves, "
            f"not {count} trees of {min_leaves} to {max_leaves} leaves"
        )
    return _tree_sets(count, max_leaves, min_leaves, polytomies)


@st.composite
def _tree_sets(
    draw: st.DrawFn, count: int, max_leaves: int, min_leaves: int, polytomies: bool
) -> tuple[str, ...]:
    pair = draw(binary_pairs(max_leaves, min_leaves=min_leaves))
    binary = [pair.tree, pair.forest]
    while len(binary) < count:
        binary.append(draw(moved_trees(binary[-2], max_leaves, max_moves=5)))
    trees = list(map(Shape.from_binary, binary))
    if polytomies:
        trees = [
            contracted(tree, {edge for edge in inner_edges(tree) if draw(st.integers(0, 3)) == 3})
            for tree in trees
        ]
    return tuple(newicks(tuple(trees)))
