"""Reductions for trees of any degree: common siblings and clusters leave as parts of the proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rspr_verified.certificate.files import Part
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.pruning import Pruning, merge_siblings
from rspr_verified.trees.shape import Shape


class SoftReduction:
    """Two trees that shrink, with the forest and the proof for what has left them."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.trees = [Pruning(shape.parent) for shape in shapes]
        self.members = {leaf: [leaf] for leaf in range(shapes[0].leaf_count)}
        """The input's leaves that each remaining leaf stands for."""
        self.finished: list[list[int]] = []
        self.parts: list[Part] = []
        self.least = len(self.members)
        """The input's leaves, less what the parts can save at most."""

    def merge_siblings(self) -> None:
        groups: dict[int, list[int]] = {}
        for kept, gone in merge_siblings(self.trees, sorted(self.members)):
            groups[kept] = _united([groups.pop(leaf, [leaf]) for leaf in (kept, gone)])
        for kept, group in groups.items():
            leaves = [*[leaf for leaf in group if leaf != kept], kept]
            if len(leaves) == len(self.members):
                self.record(Part(leaves, False, []), 1, [leaves], [])
            else:
                self.record(Part(leaves, False, []), 1, [], leaves)

    def remove(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Take a part out of the trees and `record` it. The components are over its own leaves."""
        leaves = part.leaves
        for tree in self.trees if len(leaves) < len(self.members) else []:
            for leaf in leaves[:-1] if rising else leaves:
                tree.delete_leaf(leaf)
        components = [[leaves[index] for index in component] for component in finished]
        self.record(part, lower, components, [leaves[index] for index in rising])

    def record(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Note a part that needs `lower` components. Its last leaf now stands for `rising`."""
        self.parts.append(part)
        self.least -= len(part.leaves) + part.stem - lower
        self.finished += [_united([self.members.pop(x) for x in block]) for block in finished]
        if rising:
            self.members[part.leaves[-1]] = _united([self.members.pop(leaf) for leaf in rising])

    def clusters(self, side: int) -> Iterator[list[int]]:
        """The clades of one tree that are clusters of the other too, lowest first.

        They have at most half of the remaining leaves, or leave at least ten out. The caller takes
        each out of the trees before it asks for the next. O(n log n) time.
        """
        leaves = sorted(self.members)
        if not leaves:
            return
        tree, other = self.trees[side].shape(leaves), self.trees[1 - side].shape(leaves)
        below = [[leaf] for leaf in leaves]
        # For each clade: how many children it fills, of each vertex that it fills only in part.
        partly = [{other.parent[leaf]: 1} for leaf in range(len(leaves))]
        for children in tree.children[len(leaves) : tree.root]:
            filled, *others = sorted([partly[child] for child in children], key=len, reverse=True)
            for vertex, count in [item for counts in others for item in counts.items()]:
                while vertex != NONE:
                    filled[vertex] = filled.get(vertex, 0) + count
                    if filled[vertex] < len(other.children[vertex]):
                        break
                    del filled[vertex]
                    vertex, count = other.parent[vertex], 1
            partly.append(filled)
            clade = _united([below[child] for child in children])
            left = len(self.members)
            if len(filled) == 1 and 2 < len(clade) <= max(left // 2, left - 10):
                clade = sorted(clade)
                yield clade
                clade = [clade[-1]] if clade[-1] in self.members else []
            below.append(clade)


def _united(lists: list[list[int]]) -> list[int]:
    """The longest list, extended by the others."""
    longest = max(lists, key=len)
    for other in lists:
        if other is not longest:
            longest += other
    return longest
