"""TF-pairs, the forced cut and the induced pair (Section 2 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from rspr_verified.trees.forest import NONE, Forest


class Pair:
    """A tree T and a forest F on the same leaves. Both are empty in the pair (⊥, ⊥).

    The paper assumes that a pair is *reduced*: no leaf is a root of F, and no two leaves are
    siblings in both. `induced_pair(pair, ())` reduces a pair without changing its distance.
    """

    def __init__(self, tree: Forest, forest: Forest) -> None:
        self.tree = tree
        self.forest = forest

    def __reduce__(self) -> tuple[type[Pair], tuple[Forest, Forest]]:
        return Pair, (self.tree, self.forest)

    def __repr__(self) -> str:
        return f"<Pair T = {self.tree.newick()} F = {self.forest.newick()}>"

    def copy(self) -> Pair:
        return Pair(self.tree.copy(), self.forest.copy())

    def leaves(self) -> list[int]:
        return self.tree.leaves()

    def compacted(self) -> Pair:
        """The same pair with no absent vertex. Its leaf i is `self.leaves()[i]`."""
        leaves = self.leaves()
        number = [NONE] * self.tree.leaf_count
        for index, leaf in enumerate(leaves):
            number[leaf] = index
        count = len(leaves)
        return Pair(self.tree.renumbered(number, count), self.forest.renumbered(number, count))


class Induced(NamedTuple):
    """The sub-TF pair that a cut induces, with what became of the other leaves."""

    pair: Pair
    """Reduced. A contracted subtree is the lowest-numbered of its leaves."""
    merged: dict[int, list[int]]
    """The leaves that each remaining leaf stands for, itself first."""
    finished: list[list[int]]
    """The components that agree with T and have left both sides."""
    forced: list[int]
    """The cut of T that is forced, as edges of the given T."""


def induced_pair(pair: Pair, cut: Iterable[int]) -> Induced:
    """The sub-TF pair induced by a set of edges of F, in one pass over T."""
    tree, forest = pair.tree.copy(), pair.forest.without(cut)
    merged = {leaf: [leaf] for leaf in tree.leaves()}
    finished: list[list[int]] = []
    forced: list[int] = []
    # A change below a vertex of T can only make a common cherry at that vertex or above it.
    for vertex in tree.vertices():
        leaf = vertex
        if not tree.is_leaf(vertex):
            if not tree.has(vertex):
                continue
            left, right = tree.left[vertex], tree.right[vertex]
            leaf, other = min(left, right), max(left, right)
            if not tree.is_leaf(other) or forest.parent[leaf] != forest.parent[other]:
                continue
            tree.delete_leaf(other)
            forest.delete_leaf(other)
            merged[leaf].extend(merged.pop(other))
        if forest.is_root(leaf):
            if not tree.is_root(leaf):
                forced.append(corresponding_edge(pair.tree, tree, leaf))
            tree.delete_leaf(leaf)
            forest.delete_leaf(leaf)
            finished.append(merged.pop(leaf))
    return Induced(Pair(tree, forest), merged, finished, forced)


def corresponding_edge(original: Forest, current: Forest, edge: int) -> int:
    """The edge of `original` that corresponds to an edge of a forest cut down from it.

    An edge of F ⊖ C stands for a path of F, and the paper takes the top edge of that path. Cuts
    that are carried back this way stay canonical.
    """
    tail = current.parent[edge]
    return original.left[tail] if current.left[tail] == edge else original.right[tail]
