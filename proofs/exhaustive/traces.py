"""The root-leaf paths of one X-search tree, as partitions of the leaves into bit masks.

For a normal key, b(κ, P) is |B| less the *growth*: the number of blocks that B adds to the
partition that C(P) leaves.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from proofs.exhaustive.skeletons import clusters_of
from rspr_verified.trees.forest import NONE, Forest

Blocks = tuple[int, ...]


class Trace(NamedTuple):
    blocks: Blocks
    """The components of F ⊖ C(P), but for the single leaves."""
    survivor: int
    """The leaves of X that P has merged and not isolated."""


class Masks:
    """A forest in which a set of leaves, and a set of edges, is a bit mask."""

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.clusters = clusters_of(forest)
        self.components = _without_singles(self.clusters[root] for root in forest.roots())
        self._spans: dict[int, int] = {}
        self._pendants: dict[tuple[int, int], list[int]] = {}

    def lowest_common_ancestor(self, leaves: int) -> int:
        vertex = leaves.bit_length() - 1
        while vertex != NONE and leaves & ~self.clusters[vertex]:
            vertex = self.forest.parent[vertex]
        return vertex

    def span(self, leaves: int) -> int:
        """The edges that split a block."""
        if leaves not in self._spans:
            splitting = (0 != cluster & leaves != leaves for cluster in self.clusters)
            self._spans[leaves] = sum(splits << edge for edge, splits in enumerate(splitting))
        return self._spans[leaves]

    def path(self, first: int, second: int) -> list[int]:
        """The edges between two vertices of one component."""
        edges: list[int] = []
        while first != second:
            first, second = sorted((first, second))
            edges.append(first)
            first = self.forest.parent[first]
        return edges

    def pendants(self, first: int, second: int) -> list[int]:
        """D_F between the lowest common ancestors of two sets of leaves."""
        if (first, second) not in self._pendants:
            path = self.path(*map(self.lowest_common_ancestor, (first, second)))
            beside = [self.forest.sibling(edge) for edge in path]
            self._pendants[first, second] = [edge for edge in beside if edge not in path]
        return self._pendants[first, second]

    def forks(self, leaves: int) -> list[int]:
        """The vertices with some of `leaves` under each child."""
        forest, clusters = self.forest, self.clusters
        return [
            vertex
            for vertex in forest.vertices()
            if not forest.is_leaf(vertex)
            and clusters[forest.left[vertex]] & leaves
            and clusters[forest.right[vertex]] & leaves
        ]

    def touching(self, fork: int, leaves: int) -> int:
        """The edges with an end on the path between the two X-children of a fork."""
        forest = self.forest
        below = [self.clusters[child] & leaves for child in (forest.left[fork], forest.right[fork])]
        arch = {fork, *self.path(*map(self.lowest_common_ancestor, below))}
        ends = ((edge, {edge, forest.parent[edge]}) for edge in forest.vertices())
        return sum(1 << edge for edge, both in ends if both & arch)


def traces(clade: Forest, masks: Masks) -> list[Trace]:
    """The paths of the search tree that picks its cherries in the order of `clade`'s vertices.

    `clade` is T↑X. Leaves that agree already may be isolated too, which only adds paths.
    """
    states = {(masks.components, tuple(1 << leaf for leaf in range(clade.leaf_count)))}
    under = clusters_of(clade)
    for vertex in range(clade.leaf_count, len(clade.parent)):
        following = set()
        for blocks, groups in states:
            first, second = [group for group in groups if group & under[vertex]]
            rest = tuple(group for group in groups if not group & under[vertex])
            for after, survivor in _ways(masks, blocks, first, second):
                following.add((after, (*rest, survivor)))
        states = following
    return [Trace(blocks, groups[-1]) for blocks, groups in states]


def _ways(masks: Masks, blocks: Blocks, first: int, second: int) -> Iterator[tuple[Blocks, int]]:
    yield _split(blocks, [first]), second
    yield _split(blocks, [second]), first
    if any(block & first and block & second for block in blocks):
        pendants = [masks.clusters[edge] for edge in masks.pendants(first, second)]
        yield _split(blocks, pendants, first), first | second


def _split(blocks: Blocks, parts: list[int], within: int = 0) -> Blocks:
    """Cut `parts` out of the block that holds `within`, or else the first of them."""
    for index, block in enumerate(blocks):
        if block & (within or parts[0]):
            pieces = [block & part for part in parts]
            rest = (*blocks[:index], *blocks[index + 1 :], block - sum(pieces))
            return _without_singles((*rest, *pieces))
    return blocks


def _without_singles(blocks: Iterable[int]) -> Blocks:
    return tuple(sorted([block for block in blocks if block & (block - 1)]))


class TraceGrowth:
    """Bounds the growth under the edges `fixed` and any one edge from each mask of `options`.

    An edge that splits no block once `fixed` is cut splits none later, and any other adds one.
    """

    def __init__(self, masks: Masks, fixed: Sequence[int], options: Sequence[int]) -> None:
        forest = masks.forest.without(fixed)
        self._masks = masks
        self._options = options
        self._parts = [sum(1 << leaf for leaf in leaves) for leaves in forest.components()]
        self._known: dict[int, tuple[int, int]] = {}

    def at_most(self, blocks: Blocks) -> int:
        growth = splitting = 0
        for block in blocks:
            if block not in self._known:
                pieces = [block & part for part in self._parts if block & part]
                self._known[block] = (len(pieces) - 1, sum(map(self._masks.span, pieces)))
            more, edges = self._known[block]
            growth += more
            splitting |= edges
        return growth + sum([option & splitting != 0 for option in self._options])
