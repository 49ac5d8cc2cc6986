"""Every way in which a block can split at its top in several trees at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import NONE, Forest

MAX_CELLS: Final = 1 << 23
"""The limit on a part's number of trees, times the square of its number of leaves."""
MAX_ENTRIES: Final = 1 << 22
"""The limit on the numbers that the `Joins` of a part hold."""


class Clades:
    """The leaves below each vertex of a tree, as sets of bits. Leaf x has the bit `place[x]`.

    `toward[x][self.rank[y]]` is the child of the lowest common ancestor of x and y that is above x.
    """

    def __init__(self, tree: Forest, place: list[int]) -> None:
        count = tree.leaf_count
        self.parent = tree.parent
        self.bits = [1 << index for index in place]
        for vertex in range(count, 2 * count - 1):
            self.bits.append(self.bits[tree.left[vertex]] | self.bits[tree.right[vertex]])
        self.size = [bits.bit_count() for bits in self.bits]
        self.rank = [0] * len(self.bits)
        """How many leaves lie to the left of a vertex."""
        rows = {2 * count - 2: [NONE] * count}
        for vertex in range(2 * count - 2, count - 1, -1):
            left, right, start = tree.left[vertex], tree.right[vertex], self.rank[vertex]
            middle = start + self.size[left]
            self.rank[left], self.rank[right] = start, middle
            rows[left] = rows.pop(vertex)
            rows[right] = rows[left].copy()
            rows[left][middle : start + self.size[vertex]] = [left] * self.size[right]
            rows[right][start:middle] = [right] * self.size[left]
        self.toward = [rows[leaf] for leaf in range(count)]


class Joins:
    """The pairs of leaves, where pairs that have the same ancestors in all trees count as one.

    Such a *join* has a top in each tree, and two *sides*: the sets of leaves that lie below the
    same children of all its tops. Two blocks make a block if and only if they lie in the two sides
    of a join. Joins are numbered up the first tree. Side x is the leaf x alone, and the other sides
    are numbered as the joins first use them.
    """

    def __init__(self, trees: list[Forest], pause: Callable[[], None]) -> None:
        first, count = trees[0], trees[0].leaf_count
        self.order = first.leaves_under(2 * count - 2)
        place = [0] * count
        for index, leaf in enumerate(self.order):
            place[leaf] = index
        self.tops: list[int] = []
        """For each join, its top in each tree."""
        self.sides: list[int] = []
        """For each join, its two sides."""
        self.inside: list[list[int]] = [[] for _ in range(count)]
        """For each side, joins whose own leaves include those of every block in that side."""
        self.places = [[index] for index in place]
        """For each side, the places of its leaves in `order`, from left to right."""
        self.bits = [1 << index for index in place]
        self.side_of = {bits: side for side, bits in enumerate(self.bits)}
        self.join_of = [[NONE] * count for _ in range(count)]
        self.entries = 0
        clades = [Clades(tree, place) for tree in trees]
        rank, size = clades[0].rank, clades[0].size
        for vertex in range(count, 2 * count - 1):
            middle = rank[first.right[vertex]]
            for low in range(rank[vertex], middle):
                if low % 16 == 0:
                    pause()
                for high in range(middle, rank[vertex] + size[vertex]):
                    if self.join_of[low][high] == NONE:
                        self.add_join(clades, self.order[low], self.order[high], pause)

    def add_join(
        self, clades: list[Clades], leaf: int, other: int, pause: Callable[[], None]
    ) -> None:
        near = far = -1
        for tree in clades:
            child = tree.toward[leaf][tree.rank[other]]
            near &= tree.bits[child]
            far &= tree.bits[tree.toward[other][tree.rank[leaf]]]
            self.tops.append(tree.parent[child])
        join, left, right = len(self.sides) // 2, self.side(near, pause), self.side(far, pause)
        self.sides += (left, right)
        for low in self.places[left]:
            row = self.join_of[low]
            for high in self.places[right]:
                row[high] = join
        self.entries += len(clades) + 2
        if self.entries > MAX_ENTRIES:
            raise CertificateError(f"its table of joins has more than {MAX_ENTRIES:,} entries")

    def side(self, bits: int, pause: Callable[[], None]) -> int:
        """The number of a side. If it is new, joins are chosen until they cover all its pairs."""
        if bits in self.side_of:
            return self.side_of[bits]
        places = members(bits)
        if len(places) > 32:
            pause()
        covered = {low: (2 << low) - 1 for low in places}
        inside: list[int] = []
        for low in places:
            while rest := bits & ~covered[low]:
                join = self.join_of[low][rest.bit_length() - 1]
                inside.append(join)
                left, right = self.sides[2 * join], self.sides[2 * join + 1]
                both = self.bits[left] | self.bits[right]
                for index in self.places[left] + self.places[right]:
                    covered[index] |= both
        self.side_of[bits] = len(self.bits)
        self.bits.append(bits)
        self.places.append(places)
        self.inside.append(inside)
        self.entries += len(places) + len(inside)
        return self.side_of[bits]


def members(bits: int) -> list[int]:
    """The numbers in a set of bits, in ascending order."""
    found: list[int] = []
    while bits:
        found.append(bits.bit_length() - 1)
        bits ^= 1 << found[-1]
    return found[::-1]
