"""The part of a TF-pair that a Z-search tree can see, and the cherries at each of its nodes.

A node ϖ of a search tree is determined by C(ϖ), so a node here is that set of edges, as bits.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from rspr_verified.errors import InputError
from rspr_verified.search_tree.reach import OutOfReach
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

MOST_LEAVES: Final = 12
"""The largest Z that is searched. One Z-search tree can have 3^(|Z| - 1) paths."""

STEP_BUDGET: Final = 10_000_000
"""The most vertices of F that one search visits, summed over its nodes."""

_FINISHED: Final = -1
_SEVERAL: Final = -2


class Pick:
    """A cherry (Y1, Y2) that can be picked, and the edges that each way of picking it cuts."""

    def __init__(self, first: int, second: int, ways: list[int]) -> None:
        self.first = first
        self.second = second
        self.ways = ways


class Region:
    """The vertices of F that matter to the leaves Z and to some given edges, numbered from 0.

    These are the paths between the leaves under ℓ_T(Z) and the edges, with one level above them.
    Each subtree that hangs from those paths is one childless vertex here: a Z-search tree never
    cuts inside it, so all that matters is that it holds a labelled leaf. Building a region takes
    time linear in its size and the depth of the pair, whatever else the pair holds.
    """

    def __init__(self, pair: Pair, leaves: Iterable[int], edges: Iterable[int] = ()) -> None:
        tree, forest = pair.tree, pair.forest
        self.pair = pair
        self.leaves = sorted(set(leaves))
        heads = list(edges)
        _validate(forest, self.leaves, heads)
        under: list[int] = []
        for top in _lowest_common_ancestors(tree, self.leaves):
            under = sorted(tree.preorder(top))
        seeds = [vertex for vertex in under if tree.is_leaf(vertex)] + heads
        self.vertices = _surroundings(forest, seeds)
        self.number = {vertex: index for index, vertex in enumerate(self.vertices)}
        self.parent = [self.number.get(forest.parent[vertex], NONE) for vertex in self.vertices]
        self.sibling = [
            NONE if above == NONE else self.number[forest.sibling(vertex)]
            for vertex, above in zip(self.vertices, self.parent, strict=True)
        ]
        self.childless = self.bits(
            [vertex for vertex in self.vertices if forest.left[vertex] not in self.number]
        )
        self.outside = ~self.bits(self.leaves)
        slot = {vertex: index for index, vertex in enumerate(under)}
        self.tree_leaves = [self.number[vertex] for vertex in under if tree.is_leaf(vertex)]
        self.tree_joins = [
            (slot[tree.left[vertex]], slot[tree.right[vertex]])
            for vertex in under
            if not tree.is_leaf(vertex)
        ]
        self.known: dict[int, list[Pick]] = {}

    def bits(self, vertices: Iterable[int]) -> int:
        """Vertices or edges of F as a set of bits."""
        bits = 0
        for vertex in vertices:
            bits |= 1 << self.number[vertex]
        return bits

    def members(self, bits: int) -> tuple[int, ...]:
        """The inverse of `bits`, in rising order."""
        return tuple([vertex for index, vertex in enumerate(self.vertices) if bits >> index & 1])

    def check_size(self) -> None:
        if len(self.leaves) > MOST_LEAVES:
            raise OutOfReach(
                f"search trees are built on at most {MOST_LEAVES} leaves, not {len(self.leaves)}"
            )

    def picks(self, cut: int) -> list[Pick]:
        """The cherries within Z of the pair that the canonical cut C(ϖ) induces."""
        picks = self.known.get(cut)
        if picks is None:
            if len(self.known) * len(self.parent) > STEP_BUDGET:
                raise OutOfReach(
                    f"the search trees on these {len(self.leaves)} leaves take more than "
                    f"{STEP_BUDGET:,} steps"
                )
            picks = self.known[cut] = self._find_picks(cut)
        return picks

    def _find_picks(self, cut: int) -> list[Pick]:
        parent = self.parent
        # For each vertex of T with one leaf of the induced pair under it: the edge of F that
        # corresponds to the edge entering that leaf, and the leaves that it stands for.
        edge = [self._corresponding(leaf, cut) for leaf in self.tree_leaves]
        held = [1 << leaf for leaf in self.tree_leaves]
        picks: list[Pick] = []
        for left, right in self.tree_joins:
            first, second = edge[left], edge[right]
            if first == _FINISHED or second == _FINISHED:
                kept = right if first == _FINISHED else left
                edge.append(edge[kept])
                held.append(held[kept])
                continue
            both = held[left] | held[right]
            held.append(both)
            if first == _SEVERAL or second == _SEVERAL:
                edge.append(_SEVERAL)
            elif parent[first] == parent[second]:
                edge.append(self._corresponding(parent[first], cut))
            else:
                edge.append(_SEVERAL)
                if not both & self.outside:
                    picks.append(Pick(held[left], held[right], self._ways(first, second, cut)))
        return picks

    def _corresponding(self, vertex: int, cut: int) -> int:
        """The top edge of the path of F - C that enters a vertex, or _FINISHED at a root."""
        while self.parent[vertex] != NONE and not cut >> vertex & 1:
            if not cut >> self.sibling[vertex] & 1:
                return vertex
            vertex = self.parent[vertex]
        return _FINISHED

    def _ways(self, first: int, second: int, cut: int) -> list[int]:
        parent = self.parent
        ways = [1 << first, 1 << second]
        pendant = 0
        while parent[first] != parent[second]:
            if parent[first] > parent[second]:
                first, second = second, first
            pendant |= 1 << self.sibling[first]
            first = parent[first]
            if parent[first] == NONE or cut >> first & 1:
                return ways
        ways.append(pendant & ~cut)
        return ways


def _validate(forest: Forest, leaves: list[int], heads: list[int]) -> None:
    for leaf in leaves:
        if not forest.has(leaf) or not forest.is_leaf(leaf):
            raise InputError(f"vertex {leaf} is not a leaf of the pair")
    for head in heads:
        if not forest.has(head) or forest.is_root(head):
            raise InputError(f"no edge of F enters vertex {head}")


def _ancestors(forest: Forest, seeds: list[int]) -> set[int]:
    found: set[int] = set()
    for vertex in seeds:
        while vertex != NONE and vertex not in found:
            found.add(vertex)
            vertex = forest.parent[vertex]
    return found


def _lowest_common_ancestors(forest: Forest, seeds: list[int]) -> list[int]:
    """The LCA of the seeds of each component that holds any."""
    ancestors, given = _ancestors(forest, seeds), set(seeds)
    tops: list[int] = []
    for vertex in ancestors:
        if forest.is_root(vertex):
            while vertex not in given:
                left, right = forest.left[vertex], forest.right[vertex]
                if left in ancestors and right in ancestors:
                    break
                vertex = left if left in ancestors else right
            tops.append(vertex)
    return tops


def _surroundings(forest: Forest, seeds: list[int]) -> list[int]:
    """The paths from the seeds to the parent of their LCA, and every child of a vertex on them."""
    found: set[int] = set()
    for top in _lowest_common_ancestors(forest, seeds):
        found.add(top if forest.is_root(top) else forest.parent[top])
    joined = found.copy()
    for vertex in seeds:
        while vertex not in joined:
            joined.add(vertex)
            found.add(vertex)
            found.add(forest.sibling(vertex))
            vertex = forest.parent[vertex]
    return sorted(found)
