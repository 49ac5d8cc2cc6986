# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The forests that differ from the best one in a few of its components, as a small problem."""

from __future__ import annotations

from array import array

from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem, filled
from rspr_verified.solver.shortlist import Shortlist
from rspr_verified.trees.forest import Forest


class Neighbourhood:
    """Frees the components that have one of some leaves. The other components stay fixed.

    `narrowed` lists the blocks of a shortlist that avoid the fixed components, on the pair of their
    leaves alone. Arrays on vertices hold T's and then F's, as in the packer.
    """

    def __init__(self, shortlist: Shortlist, packer: Packer, freed: array[int]) -> None:
        self.shortlist = shortlist
        self.packer = packer
        self.fix_all_but(freed)
        self.find_items()
        self.narrow()

    def fix_all_but(self, freed: array[int]) -> None:
        """Find the `fixed` vertices, and how many of them lie at or `above` each vertex."""
        packer = self.packer
        count = self.leaf_count = packer.leaf_count
        packer.survey_best()
        self.is_free = filled(count, 0)
        self.saving = 0
        """What the free components save."""
        for index in range(len(freed)):
            component = packer.best[freed[index]]
            self.saving += 0 if self.is_free[component] else packer.members[component] - 1
            self.is_free[component] = 1
        self.fixed = filled(4 * count, 0)
        self.above = filled(4 * count, 0)
        for tree in range(2):
            base = 2 * count * tree
            for vertex in range(base + packer.ends[tree] - 1, base - 1, -1):
                owner, parent = packer.owner[vertex], packer.parent[vertex]
                if vertex >= base + count and owner >= 0:
                    self.fixed[vertex] = 1 - self.is_free[owner]
                self.above[vertex] = self.fixed[vertex] + (self.above[parent] if parent >= 0 else 0)

    def find_items(self) -> None:
        """Give each item that fits, and each of their leaves, a `number` of 0, and the rest −1."""
        shortlist, count = self.shortlist, self.leaf_count
        self.number = filled(shortlist.item_count, -1)
        self.item_count = 0
        for item in range(count, shortlist.item_count):
            first, second = shortlist.first[item], shortlist.second[item]
            if self.reaches(first, item) and self.reaches(second, item):
                self.number[item] = self.number[first] = self.number[second] = 0
                self.item_count += 1

    def reaches(self, part: int, item: int) -> bool:
        """Whether a part fits, and meets no fixed vertex on its way to the item's top."""
        shortlist, base = self.shortlist, 2 * self.leaf_count
        if part >= self.leaf_count and self.number[part] < 0:
            return False
        in_tree, in_forest = shortlist.in_tree[item], base + shortlist.in_forest[item]
        return (
            self.above[shortlist.in_tree[part]] + self.above[base + shortlist.in_forest[part]]
            == self.above[in_tree] + self.above[in_forest]
            and not self.fixed[in_tree] + self.fixed[in_forest]
        )

    def narrow(self) -> None:
        shortlist, count = self.shortlist, self.leaf_count
        self.leaves = [leaf for leaf in range(count) if self.number[leaf] == 0]
        self.narrowed = None
        if not self.leaves:
            return
        self.image = filled(4 * count, -1)
        for index, leaf in enumerate(self.leaves):
            self.number[leaf] = self.image[leaf] = self.image[2 * count + leaf] = index
        problem = Problem([self.restricted(0), self.restricted(1)])
        narrowed = self.narrowed = Shortlist(PairPricer(problem, shortlist.poll), 0)
        narrowed.reserve(self.item_count)
        for item in range(count, shortlist.item_count):
            if self.number[item] == 0:
                self.number[item] = narrowed.add(
                    self.number[shortlist.first[item]],
                    self.number[shortlist.second[item]],
                    self.image[shortlist.in_tree[item]],
                    self.image[2 * count + shortlist.in_forest[item]],
                )
        narrowed.sort()

    def restricted(self, tree: int) -> Forest:
        """T or F on `leaves` alone. A vertex's `image` is the highest at or below it that stays."""
        packer, base, size = self.packer, 2 * self.leaf_count * tree, len(self.leaves)
        lefts, rights, parents = [-1] * size, [-1] * size, [-1] * size
        for vertex in range(base + self.leaf_count, base + packer.ends[tree]):
            left, right = (
                self.image[base + packer.left[vertex]],
                self.image[base + packer.right[vertex]],
            )
            self.image[vertex] = max(left, right)
            if left >= 0 and right >= 0:
                self.image[vertex] = parents[left] = parents[right] = len(parents)
                lefts.append(left)
                rights.append(right)
                parents.append(-1)
        return Forest(size, lefts, rights, parents)

    def first_prices(self, prices: array[int]) -> array[int]:
        """Prices on the narrowed F. A vertex that is left out gives its price to the one below."""
        count, size = self.leaf_count, len(self.leaves)
        found = filled(size, 0)
        for index in range(len(prices)):
            vertex = 3 * count + index
            image = self.image[vertex]
            if image >= size and not self.fixed[vertex]:
                found[image - size] += prices[index]
        return array("q", bytes(found))

    def replace(self, component_of: array[int]) -> None:
        """Offer the fixed components with a forest of the narrowed pair, even if it only ties."""
        packer, count = self.packer, self.leaf_count
        block_of = filled(count, 0)
        for leaf in range(count):
            block_of[leaf] = leaf if self.is_free[packer.best[leaf]] else packer.best[leaf]
        for index, leaf in enumerate(self.leaves):
            block_of[leaf] = count + component_of[index]
        packer.pack(block_of, packer.best_count)
