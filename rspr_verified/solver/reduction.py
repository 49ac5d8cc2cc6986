"""Reductions: common subtrees and common clusters leave the trees as parts of the proof."""

from __future__ import annotations

from collections.abc import Iterator

from rspr_verified.certificate.files import Part
from rspr_verified.trees.forest import Forest


class Reduction:
    """Trees that shrink, with the forest and the proof for what has left them.

    The second of two trees may be a forest.
    """

    def __init__(self, trees: list[Forest]) -> None:
        self.trees = [tree.copy() for tree in trees]
        self.members = {leaf: [leaf] for leaf in trees[0].leaves()}
        """The input's leaves that each remaining leaf stands for."""
        self.finished: list[list[int]] = []
        self.parts: list[Part] = []
        self.least = len(self.members)
        """The input's leaves, less what the parts can save at most."""

    def reduce_subtrees(self) -> None:
        """Contract the common subtrees and drop the components that agree, in one pass over T."""
        tree, forest = self.trees[0], self.trees[1]
        merged: dict[int, list[int]] = {}
        # A change below a vertex of T can only make a common cherry at that vertex or above it.
        for vertex in tree.vertices():
            leaf = vertex
            if not tree.is_leaf(vertex):
                left, right = tree.left[vertex], tree.right[vertex]
                leaf, other = min(left, right), max(left, right)
                is_cherry = tree.has(vertex) and tree.is_leaf(other)
                if not (is_cherry and self.are_siblings(leaf, other)):
                    continue
                self.delete(other)
                merged.setdefault(leaf, [leaf]).extend(merged.pop(other, [other]))
            if forest.is_root(leaf):
                self.delete(leaf)
                leaves = merged.pop(leaf, [leaf])
                self.record(Part(leaves, False, []), 1, [leaves], [])
        for leaves in merged.values():
            self.record(Part(leaves[::-1], False, []), 1, [], leaves)

    def are_siblings(self, leaf: int, other: int) -> bool:
        return all(tree.parent[leaf] == tree.parent[other] for tree in self.trees)

    def delete(self, leaf: int) -> None:
        for tree in self.trees:
            tree.delete_leaf(leaf)

    def remove(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Take a part out of the trees and `record` it. The components are over its own leaves."""
        leaves = part.leaves
        if len(leaves) < len(self.members):
            for leaf in leaves[:-1] if rising else leaves:
                self.delete(leaf)
        components = [[leaves[index] for index in component] for component in finished]
        self.record(part, lower, components, [leaves[index] for index in rising])

    def record(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Note a part that has left the trees and needs `lower` components.

        Its last leaf stands for the component `rising` from now on, unless that is empty.
        """
        self.parts.append(part)
        self.least -= len(part.leaves) + part.stem - lower
        self.finished += [self.gather(component) for component in finished]
        if rising:
            self.members[part.leaves[-1]] = self.gather(rising)

    def gather(self, leaves: list[int]) -> list[int]:
        lists = [self.members.pop(leaf) for leaf in leaves]
        longest = max(lists, key=len)
        for other in lists:
            if other is not longest:
                longest += other
        return longest

    def clusters(self) -> Iterator[list[int]]:
        """The common clusters with at most half of the remaining leaves, lowest first.

        The caller takes each out of the trees before it asks for the next. O(n log n) time.
        """
        tree, forest = self.trees[0], self.trees[1].copy()
        order = [leaf for root in tree.roots() for leaf in tree.leaves_under(root)]
        place = {leaf: index for index, leaf in enumerate(order)}
        common = set(_spans(tree, place).values())
        for other in self.trees[2:]:
            common.intersection_update(_spans(other, place).values())
        spans = _spans(forest, place)
        below: dict[int, list[int]] = {}
        for vertex in forest.vertices():
            if forest.is_leaf(vertex):
                below[vertex] = [vertex]
                continue
            short, leaves = below.pop(forest.left[vertex]), below.pop(forest.right[vertex])
            if len(short) > len(leaves):
                short, leaves = leaves, short
            leaves += short
            if spans[vertex] in common and 2 < len(leaves) <= len(self.members) // 2:
                leaves.sort(key=place.__getitem__)
                yield leaves
                leaves = [leaves[-1]] if tree.has(leaves[-1]) else []
            below[vertex] = leaves


def _spans(forest: Forest, place: dict[int, int]) -> dict[int, tuple[int, int, int]]:
    """For each vertex: the first and last place of its leaves, and their number."""
    spans: dict[int, tuple[int, int, int]] = {}
    for vertex in forest.vertices():
        if forest.is_leaf(vertex):
            spans[vertex] = (place[vertex], place[vertex], 1)
        else:
            left, right = spans[forest.left[vertex]], spans[forest.right[vertex]]
            spans[vertex] = (min(left[0], right[0]), max(left[1], right[1]), left[2] + right[2])
    return spans
