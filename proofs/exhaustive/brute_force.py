"""The distance straight from its definition, by trying every set of edges. For up to 9 leaves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations

from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair


def brute_force_distance(pair: Pair) -> int:
    """The size of a smallest set of edges of F that leaves an agreement forest."""
    return len(next(agreement_cuts(pair)))


def agreement_cuts(pair: Pair) -> Iterator[tuple[int, ...]]:
    """Every set of edges of F that leaves an agreement forest, smallest first."""
    forest = pair.forest
    edges = [vertex for vertex in forest.vertices() if not forest.is_root(vertex)]
    in_tree, in_forest = _clusters(pair.tree), _clusters(forest)
    for size in range(len(edges) + 1):
        for cut in combinations(edges, size):
            if _agree(in_tree, in_forest, _components(forest, cut)):
                yield cut


def leaves_agreement_forest(pair: Pair, cut: Iterable[int]) -> bool:
    """Whether F ⊖ cut is an agreement forest of the pair."""
    components = _components(pair.forest, tuple(cut))
    return _agree(_clusters(pair.tree), _clusters(pair.forest), components)


def _clusters(forest: Forest) -> list[int]:
    """For each vertex, the leaves under it as a set of bits."""
    return [sum(1 << leaf for leaf in forest.leaves_under(top)) for top in forest.vertices()]


def _components(forest: Forest, cut: tuple[int, ...]) -> list[int]:
    passed_up: dict[int, int] = {}
    components: list[int] = []
    for vertex in forest.vertices():
        if forest.is_leaf(vertex):
            leaves = 1 << vertex
        else:
            leaves = passed_up[forest.left[vertex]] | passed_up[forest.right[vertex]]
        if vertex in cut or forest.is_root(vertex):
            components.append(leaves)
            leaves = 0
        passed_up[vertex] = leaves
    return components


def _agree(in_tree: list[int], in_forest: list[int], components: list[int]) -> bool:
    """Each component has one shape on both sides, and no two use the same edge of T.

    Two subtrees of a binary tree that share a vertex share an edge too.
    """
    used: set[int] = set()
    for leaves in components:
        if leaves & (leaves - 1) == 0:
            continue
        if {c & leaves for c in in_tree} | {0} != {c & leaves for c in in_forest} | {0}:
            return False
        edges = {cluster for cluster in in_tree if cluster & leaves not in (0, leaves)}
        if edges & used:
            return False
        used |= edges
    return True
