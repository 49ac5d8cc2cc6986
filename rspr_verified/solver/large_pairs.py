"""The search on a large pair whose trees have little in common, where blocks are small."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from random import Random
from typing import Final

from rspr_verified.certificate.prices import UNIT
from rspr_verified.solver.ascent import Ascent
from rspr_verified.solver.branching import ROOT_RUNS, Branch, Search, dive_from
from rspr_verified.solver.neighbourhood import Neighbourhood
from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem
from rspr_verified.solver.shortlist import Shortlist
from rspr_verified.trees.forest import Forest

MARGIN: Final = UNIT // 7
"""A block is listed for the steps if it misses a profit by less than this."""
WIDE_MARGIN: Final = UNIT // 2
"""The same for the dives."""
MEMORY: Final = 20
WIDE_MEMORY: Final = 200
ROOT_REFRESH: Final = 20
BRANCH_REFRESH: Final = 50
LAST_ROOT_RUN: Final = (400, 40, 2)
FIRST_DIVE_RUN: Final = (60, 150, 2)
NEAR_DIVE_RUN: Final = (50, 100, 2)
BRANCH_PACKING: Final = 25
"""In branches, steps between two offers to the packer. Most forests come from the dives."""
WIDENING: Final = 4
"""Dives between two additions to their list."""
NOISE: Final = 100
"""For those, each price moves by up to so many thousandths."""
DIVE_LEVELS: Final = 12
"""The window grows or shrinks so that a dive takes about so many levels."""


class LargePairSearch(Search):
    """Takes its steps on a shortlist while that works well, and dives near the best forest."""

    def __init__(self, trees: list[Forest], poll: Callable[[], None]) -> None:
        self.pricer = PairPricer(Problem(trees), poll)
        super().__init__(self.pricer)
        self.wide: Shortlist | None = None
        self.orders = [
            array("q", [leaf for root in tree.roots() for leaf in tree.leaves_under(root)])
            for tree in trees
        ]
        """The leaves of T, and of F, from left to right."""
        self.window = 400
        """How many of each thousand leaves a dive frees."""

    def raise_root(self) -> None:
        if self.rounds == 1:
            self.start_shortlist()
        super().raise_root()

    def split(self) -> None:
        self.ascent.refresh, self.ascent.pack_interval = BRANCH_REFRESH, BRANCH_PACKING
        super().split()

    def take_over(self, root: Branch, branch: Branch) -> None:
        if not self.rounds:
            self.start_shortlist()
        super().take_over(root, branch)

    def start_shortlist(self) -> None:
        if 3 * self.packer.best_count > 2 * self.pricer.leaf_count:
            self.pricer.margin = MARGIN
            self.ascent.shortlist = Shortlist(self.pricer, MEMORY)
            self.ascent.refresh = ROOT_REFRESH
            self.root_runs = (*ROOT_RUNS, LAST_ROOT_RUN)

    def dive_share(self) -> int:
        """Branching cannot close a wide gap, so better forests get most of the work."""
        if self.ascent.shortlist is None:
            return super().dive_share()
        gap = self.packer.best_count - self.lower()
        return 25 if gap <= 2 else 40 if gap == 3 else 75

    def dive(self) -> None:
        if self.ascent.shortlist is None:
            super().dive()
            return
        count = self.pricer.leaf_count
        if self.wide is None:
            self.wide = Shortlist(self.pricer, WIDE_MEMORY)
            self.widen(self.wide, self.root.prices)
            self.dive_near(self.wide, self.orders[0])
            return
        if self.dives % WIDENING == 0:
            self.widen(self.wide, shaken(self.root.prices, self.dives))
        order, start = self.orders[self.dives % 2], self.dives * 2654435761 % count
        freed = (order[start:] + order[:start])[: count * self.window // 1000]
        levels = self.dive_near(self.wide, freed)
        self.window = max(50, min(self.window + (4 if levels <= DIVE_LEVELS else -8), 800))

    def widen(self, wide: Shortlist, prices: array[int]) -> None:
        """List the blocks that come near a profit at these prices.

        One evaluation shows only the best of blocks that compete for a place, and dives among
        those alone soon stop finding better forests.
        """
        ascent = self.ascent
        usual, ascent.shortlist, self.pricer.margin = ascent.shortlist, wide, WIDE_MARGIN
        try:
            ascent.start(prices, [], [])
        finally:
            ascent.shortlist, self.pricer.margin = usual, MARGIN

    def dive_near(self, shortlist: Shortlist, freed: array[int]) -> int:
        """Look for a forest that is no worse, and differs only in the components of some leaves."""
        near = Neighbourhood(shortlist, self.packer, freed)
        self.pricer.work += self.pricer.size
        if near.narrowed is None:
            return 0
        packer = Packer(near.narrowed.problem, may_rejoin=False)
        worse = packer.best_count = len(near.leaves) - near.saving + 1
        prices = near.first_prices(self.root.prices)
        try:
            ascent = Ascent(near.narrowed, packer)
            ascent.start(prices, [], [])
            ascent.run(*FIRST_DIVE_RUN)
            return dive_from(ascent, [], [], self.dives, NEAR_DIVE_RUN)
        finally:
            self.pricer.work += near.narrowed.full.work
            if packer.best_count < worse:
                near.replace(packer.best)


def shaken(prices: array[int], seed: int) -> array[int]:
    noise = Random(seed).randbytes(len(prices))
    moved = zip(prices, noise, strict=True)
    return array("q", [price + price * NOISE * (byte - 128) // 128_000 for price, byte in moved])
