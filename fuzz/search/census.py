"""How many different pairs and cuts a campaign has met, up to relabelling, in bounded memory."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Final

from rspr_verified.trees.forest import ABSENT, Forest
from rspr_verified.trees.pair import Pair

MODULUS: Final = sys.hash_info.modulus
"""The prime 2⁶¹ − 1 on 64 bits. `hash` takes a natural number modulo it, faster than `%` does."""

SKETCH_SIZE: Final = 10_000
"""A count is exact up to this. Above it, its standard error is 1/√10,000, or 1%."""

_LEAF: Final = 0x1234_5678_9ABC_DEF1
_UP: Final = 0x0F1E_2D3C_4B5A_6978
_DOWN: Final = 0x1357_9BDF_0246_8ACE


class ShapeHashes:
    """Numbers for a pair and its cuts that no relabelling or reordering of children changes.

    Each vertex is coloured by its place in T, then in F, then in T again. Very symmetric pairs
    that differ may get one number, so counts of hashes err on the low side. Linear time.
    """

    def __init__(self, pair: Pair) -> None:
        tree, forest, count = pair.tree, pair.forest, pair.tree.leaf_count
        tree_inner, forest_inner = _inner(tree), _inner(forest)
        in_tree = _colours(tree, tree_inner, [_LEAF] * count, descend=True)
        self._in_forest = _colours(forest, forest_inner, in_tree[:count], descend=True)
        again = _colours(tree, tree_inner, self._in_forest[:count], descend=False)
        self.pair = again[tree_inner[-1]] if tree_inner else _LEAF

    def cut(self, edges: Iterable[int]) -> int:
        product = self.pair
        for edge in edges:
            product = hash(product * self._in_forest[edge])
        return product


def _inner(forest: Forest) -> list[int]:
    parent = forest.parent
    return [vertex for vertex in range(forest.leaf_count, len(parent)) if parent[vertex] != ABSENT]


def _colours(forest: Forest, inner: list[int], leaves: list[int], *, descend: bool) -> list[int]:
    """Colour each vertex by its subtree, and with `descend` also by those of its ancestors."""
    left, right = forest.left, forest.right
    colour = leaves + [0] * (len(left) - len(leaves))
    for vertex in inner:
        colour[vertex] = hash(colour[left[vertex]] * colour[right[vertex]] + _UP)
    if descend:
        for vertex in reversed(inner):
            above = hash(colour[vertex] * _DOWN)
            colour[left[vertex]] += above
            colour[right[vertex]] += above
    return colour


class DistinctCounter:
    """Counts distinct hashes by keeping only the smallest: the k-minimum-values estimate."""

    def __init__(self, size: int = SKETCH_SIZE) -> None:
        self._size = size
        self._kept: set[int] = set()
        self.ceiling = MODULUS
        """A hash above this cannot change the count, so nobody needs to send or store it."""

    def update(self, hashes: Iterable[int]) -> None:
        self._kept.update(hashes)
        if len(self._kept) > self._size + self._size // 4:
            self._kept = set(sorted(self._kept)[: self._size + 1])
            self.ceiling = max(self._kept)

    def count(self) -> int:
        if len(self._kept) <= self._size:
            return len(self._kept)
        return self._size * MODULUS // sorted(self._kept)[self._size]
