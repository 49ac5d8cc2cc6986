"""The upper bound: whether a partition of the leaves is an agreement forest, and where it fails."""

from __future__ import annotations

from collections.abc import Sequence

from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import ABSENT, NONE, Forest


def tree_name(index: int) -> str:
    return ("the first tree", "the second tree")[index] if index < 2 else f"tree {index + 1}"


class Partition:
    """Components that hold each of `count` leaves once, and their names in messages."""

    def __init__(self, labels: Sequence[str], count: int, components: list[list[int]]) -> None:
        self.labels = labels
        self.components = components
        self.owner = [NONE] * count
        for index, component in enumerate(components):
            if not component:
                raise CertificateError(f"component {index + 1} of the forest is empty")
            for leaf in component:
                if self.owner[leaf] != NONE:
                    raise CertificateError(f"the forest holds {self.name(leaf)} twice")
                self.owner[leaf] = index
        if NONE in self.owner:
            raise CertificateError(f"the forest lacks {self.name(self.owner.index(NONE))}")

    def name(self, leaf: int) -> str:
        return f"{self.labels[leaf]!r:.60}" if leaf < len(self.labels) else "the root"

    def component(self, leaf: int) -> str:
        index = self.owner[leaf]
        leaves = self.components[index]
        more = ", ..." if len(leaves) > 4 else ""
        return f"component {index + 1} ({', '.join(map(self.name, leaves[:4]))}{more})"


class Agreement(Partition):
    """Compares the subtrees that the components span, in one binary forest after another."""

    def __init__(
        self, labels: Sequence[str], trees: Sequence[Forest], components: list[list[int]]
    ) -> None:
        count = trees[0].leaf_count
        super().__init__(labels, count, components)
        # A shape is a leaf or a pair of shapes. T makes them all, and other forests must find them.
        self.shapes: dict[int, int] = {}
        self.sizes = [1] * count
        self.some_leaf = list(range(count))
        for index, tree in enumerate(trees):
            self.follow(tree, tree_name(index), index > 0)

    def follow(self, forest: Forest, where: str, compare: bool) -> None:
        """Follow each component up from its leaves until it is whole. Linear time."""
        parent, count = forest.parent, forest.leaf_count
        rising = [NONE] * len(parent)
        for vertex in range(len(parent)):
            shape = vertex
            if parent[vertex] == ABSENT:
                continue
            if vertex >= count:
                low, shape = rising[forest.left[vertex]], rising[forest.right[vertex]]
                if low > shape:
                    low, shape = shape, low
                if low != NONE:
                    shape = self.joined(low, shape, where, compare)
            if shape == NONE:
                continue
            leaf = self.some_leaf[shape]
            if self.sizes[shape] < len(self.components[self.owner[leaf]]):
                if parent[vertex] == NONE:
                    raise CertificateError(f"{self.component(leaf)} is not connected in {where}")
                rising[vertex] = shape

    def joined(self, low: int, high: int, where: str, compare: bool) -> int:
        leaf, other = self.some_leaf[low], self.some_leaf[high]
        if self.owner[leaf] != self.owner[other]:
            raise CertificateError(
                f"{self.component(leaf)} and {self.component(other)} overlap in {where}, "
                f"at the common ancestor of {self.name(leaf)} and {self.name(other)}"
            )
        both = high * high + low  # one number for each pair, as low < high
        if not compare:
            self.shapes[both] = len(self.sizes)
            self.sizes.append(self.sizes[low] + self.sizes[high])
            self.some_leaf.append(leaf)
        elif both not in self.shapes:
            raise CertificateError(
                f"{self.component(leaf)} has another shape in {where} than in the first tree, "
                f"at the common ancestor of {self.name(leaf)} and {self.name(other)}"
            )
        return self.shapes[both]
