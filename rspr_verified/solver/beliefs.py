# cython: annotation_typing=False, infer_types=True, auto_pickle=False, cdivision=True
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Forests by belief propagation, for a large pair whose linear program is far from integral.

Each tree is one factor, which keeps the blocks disjoint in it. The two exchange messages while a
growing boost drives the beliefs to 0 or 1. Unlike a dive, this can take any choice back.
"""

from __future__ import annotations

from array import array
from random import Random

from rspr_verified.solver.marginals import Marginals, decay, floats
from rspr_verified.solver.packing import Packer
from rspr_verified.solver.problem import filled
from rspr_verified.solver.shortlist import Shortlist

SHARPNESS = 18.0
"""The inverse temperature: a block that saves one more component weighs e to this power more."""
FIRST_BOOST = -0.7
LAST_BOOST = 1.0
SWEEPS = 100
ROUNDING = 25
"""Sweeps between two forests, in the second half of a run."""
NOISE = (0.02, 0.1)
"""Each run moves each column's saving at random, within a range whose width is between these."""
LOYALTY = (-0.04, 0.015)
"""A column within a component of the best forest gets a bonus between these.

Most runs are pushed away from it: left alone they end near the same forests, and may miss the best.
"""
SPAN_LIMIT = 100
"""The columns use at most so many vertices in all, for each leaf of the trees."""


class Beliefs:
    """Its columns are the items of a shortlist that come near a profit at some prices."""

    def __init__(self, shortlist: Shortlist, prices: array[int], margin: int) -> None:
        self.shortlist = shortlist
        self.set_up(prices, margin)

    def set_up(self, prices: array[int], margin: int) -> None:
        """An item's `loss` is its reduced cost, at these prices and the charges that they give."""
        shortlist, problem = self.shortlist, self.shortlist.problem
        shortlist.full.go_to(prices, [], [])
        shortlist.evaluate()
        charges = filled(shortlist.size, 0)
        for vertex in range(shortlist.leaf_count, shortlist.size - 1):
            charges[vertex] = shortlist.floor[vertex] - shortlist.floor[problem.tree_heavy[vertex]]
        self.in_tree = Marginals(shortlist, shortlist.in_tree, problem.tree_parent, charges)
        self.in_forest = Marginals(
            shortlist, shortlist.in_forest, problem.forest_parent, shortlist.prices
        )
        self.loss = filled(shortlist.item_count, 0)
        saving = filled(shortlist.item_count, 0)
        for item in range(shortlist.leaf_count, shortlist.item_count):
            saving[item] = saving[shortlist.first[item]] + saving[shortlist.second[item]] + 1
            cost = self.in_tree.cost[item] + self.in_forest.cost[item]
            self.loss[item] = cost - saving[item] * shortlist.unit
        while self.choose_columns(margin) > SPAN_LIMIT * shortlist.leaf_count:
            margin = margin * 3 // 4  # it ends, since no loss is negative
        self.in_tree.take_columns(self.items, SHARPNESS / shortlist.unit)
        self.in_forest.take_columns(self.items, SHARPNESS / shortlist.unit)

    def choose_columns(self, margin: int) -> int:
        """Take the items that lose less than `margin`, and return the work of a sweep on them."""
        shortlist = self.shortlist
        chosen = []
        self.sweep_work = 0
        for item in range(shortlist.leaf_count, shortlist.item_count):
            if self.loss[item] < margin:
                chosen.append(item)
                self.sweep_work += self.in_tree.length[item] + self.in_forest.length[item]
        self.items = array("q", chosen)
        return self.sweep_work

    def anneal(self, packer: Packer, seed: int) -> None:
        """Take one run from even beliefs, and offer its forests to the packer."""
        in_tree, in_forest, full = self.in_tree, self.in_forest, self.shortlist.full
        weights = self.weights(packer, Random(seed))
        in_tree.forget()
        in_forest.forget()
        for sweep in range(1, SWEEPS + 1):
            boost = FIRST_BOOST + (LAST_BOOST - FIRST_BOOST) * sweep / SWEEPS
            in_tree.sweep(weights, in_forest.message, boost)
            in_forest.sweep(weights, in_tree.message, boost)
            full.work += self.sweep_work // 2 + 1
            if full.work > full.next_poll:
                full.pause()
            if 2 * sweep > SWEEPS and sweep % ROUNDING == 0:
                self.offer_rounded(packer)

    def weights(self, packer: Packer, rng: Random) -> array[float]:
        shortlist = self.shortlist
        width, bonus = rng.uniform(*NOISE), rng.uniform(*LOYALTY)
        noise = rng.randbytes(len(self.items))
        component = filled(shortlist.item_count, -1)
        for item in range(shortlist.item_count):
            if item < shortlist.leaf_count:
                component[item] = packer.best[item]
            elif component[shortlist.first[item]] == component[shortlist.second[item]]:
                component[item] = component[shortlist.first[item]]
        weights = floats(len(self.items), 1.0)
        for column in range(len(self.items)):
            item = self.items[column]
            loss = 1.0 * self.loss[item] / shortlist.unit + width * (noise[column] - 128) / 256.0
            weights[column] = decay(SHARPNESS * (loss - bonus if component[item] >= 0 else loss))
        return weights

    def offer_rounded(self, packer: Packer) -> None:
        """Take the columns that fit, the likeliest first. A forest that only ties is kept too."""
        shortlist, in_tree, in_forest = self.shortlist, self.in_tree, self.in_forest
        taken_in_tree, taken_in_forest = filled(shortlist.size, 0), filled(shortlist.size, 0)
        block_of = filled(shortlist.item_count, -1)
        for column in sorted(range(len(self.items)), key=list(in_forest.belief).__getitem__)[::-1]:
            if in_tree.fits(column, taken_in_tree) and in_forest.fits(column, taken_in_forest):
                in_tree.occupy(column, taken_in_tree)
                in_forest.occupy(column, taken_in_forest)
                block_of[self.items[column]] = in_tree.top[column]
        for item in range(shortlist.item_count - 1, shortlist.leaf_count - 1, -1):
            if block_of[item] >= 0:
                block_of[shortlist.first[item]] = block_of[shortlist.second[item]] = block_of[item]
        for leaf in range(shortlist.leaf_count):
            block_of[leaf] = max(block_of[leaf], leaf)
        packer.pack(block_of, packer.best_count)
