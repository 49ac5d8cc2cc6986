"""Reductions: common subtrees and common clusters leave the pair as parts of the proof."""

from __future__ import annotations

from collections.abc import Iterator

from rspr_verified.certificate.files import Part
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair, induced_pair


class Reduction:
    """A pair that shrinks, with the forest and the proof for what has left it."""

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        self.members = {leaf: [leaf] for leaf in pair.leaves()}
        """The input's leaves that each remaining leaf stands for."""
        self.finished: list[list[int]] = []
        self.parts: list[Part] = []
        self.least = len(self.members)
        """The input's leaves, less what the parts can save at most."""

    def reduce_subtrees(self) -> None:
        """Contract the common subtrees and drop the components that agree. This copies the pair."""
        induced = induced_pair(self.pair, ())
        self.pair = induced.pair
        for leaves in induced.finished:
            self.record(Part(leaves, False, []), 1, [leaves], [])
        for leaves in induced.merged.values():
            if len(leaves) > 1:
                self.record(Part(leaves[::-1], False, []), 1, [], leaves)

    def remove(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Take a part out of the pair and `record` it. The components are over its own leaves."""
        leaves = part.leaves
        if len(leaves) < len(self.members):
            for leaf in leaves[:-1] if rising else leaves:
                self.pair.tree.delete_leaf(leaf)
                self.pair.forest.delete_leaf(leaf)
        components = [[leaves[index] for index in component] for component in finished]
        self.record(part, lower, components, [leaves[index] for index in rising])

    def record(self, part: Part, lower: int, finished: list[list[int]], rising: list[int]) -> None:
        """Note a part that has left the pair and needs `lower` components.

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

        The caller takes each out of the pair before it asks for the next. O(n log n) time.
        """
        tree, forest = self.pair.tree, self.pair.forest.copy()
        order = [leaf for root in tree.roots() for leaf in tree.leaves_under(root)]
        place = {leaf: index for index, leaf in enumerate(order)}
        tree_spans = set(_spans(tree, place).values())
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
            if spans[vertex] in tree_spans and 2 < len(leaves) <= len(self.members) // 2:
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
