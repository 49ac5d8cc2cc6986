"""The path rule: a forest saves no more than the largest set of paths that fit together."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import Final

from rspr_verified.certificate.joins import Clades, members
from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import Forest

MAX_LEAVES: Final = 256
MAX_SETS: Final = 1 << 18


class Crossings:
    """For each vertex of a tree, the paths that touch it and those whose top is at or above it."""

    def __init__(self, tree: Forest, ending: list[int]) -> None:
        """`ending` has the paths that end in each leaf. Sets of paths are sets of bits."""
        count = tree.leaf_count
        self.clades = Clades(tree, list(range(count)))
        self.touching = ending.copy()
        self.above = [0] * count
        leaving = ending.copy()
        for vertex in range(count, 2 * count - 1):
            left, right = leaving[tree.left[vertex]], leaving[tree.right[vertex]]
            leaving.append(left ^ right)
            self.touching.append(left | right)
            self.above.append(left & right)
        for vertex in range(2 * count - 3, -1, -1):
            self.above[vertex] |= self.above[tree.parent[vertex]]


def most_paths(trees: list[Forest], pause: Callable[[], None]) -> list[tuple[int, int]]:
    """A largest set of paths that fit pairwise. A path is its two leaves, the lower one first."""
    count = trees[0].leaf_count
    if count > MAX_LEAVES:
        raise CertificateError(f"the path rule takes at most {MAX_LEAVES} leaves")
    paths = list(combinations(range(count), 2))
    ending = [0] * count
    for index, (low, high) in enumerate(paths):
        ending[low] |= 1 << index
        ending[high] |= 1 << index
    crossings = [Crossings(tree, ending) for tree in trees]
    earlier: list[set[int]] = []  # for each path, the paths before it that fit it
    best: list[int] = []
    sets = 0
    for index, (low, high) in enumerate(paths):
        earlier.append(_earlier_fits(crossings, index, low, high))
        pending = [([index], earlier[index])]
        while pending:
            chosen, fitting = pending.pop()
            sets += 1
            if sets > MAX_SETS:
                raise CertificateError(f"more than {MAX_SETS:,} sets of paths fit together")
            if sets % 256 == 0:
                pause()
            if len(chosen) > len(best):
                best = chosen
            pending += [([*chosen, path], fitting & earlier[path]) for path in sorted(fitting)]
    return [paths[index] for index in best]


def _earlier_fits(crossings: list[Crossings], index: int, low: int, high: int) -> set[int]:
    """The paths before number `index`, which runs from `low` to `high`, that fit it."""
    apart = (1 << index) - 1
    near_low = near_high = outside = (1 << high) - (2 << low)  # the leaves between the two
    for tree in crossings:
        clades = tree.clades
        child = clades.toward[low][clades.rank[high]]
        top = clades.parent[child]
        near_low &= clades.bits[child]
        near_high &= clades.bits[top] ^ clades.bits[child]
        outside &= ~clades.bits[top]
        if apart:  # two paths meet if and only if the top of one lies on the other
            apart ^= apart & (tree.touching[top] | (tree.above[low] ^ tree.above[high]))
        elif not near_low | near_high | outside:
            break
    return {*members(apart), *[index - high + x for x in members(near_low | near_high | outside)]}
