"""The search on a large pair whose trees have little in common, where blocks are small."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from random import Random
from typing import Final

from rspr_verified.certificate.prices import UNIT
from rspr_verified.solver.beliefs import Beliefs
from rspr_verified.solver.branching import ROOT_RUNS, Branch, Search
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem
from rspr_verified.solver.shortlist import Shortlist
from rspr_verified.trees.forest import Forest

MARGIN: Final = UNIT // 7
"""A block is listed for the steps if it misses a profit by less than this."""
WIDE_MARGIN: Final = UNIT // 2
"""The same for belief propagation."""
MEMORY: Final = 20
WIDE_MEMORY: Final = 1000
ROOT_REFRESH: Final = 20
BRANCH_REFRESH: Final = 50
LAST_ROOT_RUN: Final = (400, 40, 2)
BRANCH_PACKING: Final = 25
"""In branches, steps between two offers to the packer. Most forests come from the beliefs."""
NARROW: Final = 2
FIRST_DIVES: Final = 8
"""After so many, and at a gap that is at most `NARROW`, beliefs get a third of the dives' work."""
RUNS: Final = 4
"""Their runs in one dive."""
WIDENINGS: Final = 5
"""Additions to their list before each dive."""
NOISE: Final = 250
"""For those, each price moves by up to so many thousandths."""


class LargePairSearch(Search):
    """Where a shortlist works well, it takes its steps on one, and propagates beliefs."""

    def __init__(self, trees: list[Forest], poll: Callable[[], None]) -> None:
        self.pricer = PairPricer(Problem(trees), poll)
        super().__init__(self.pricer)
        self.wide: Shortlist | None = None
        self.belief_work = 0

    def raise_root(self) -> None:
        if self.rounds == 1:
            self.start_shortlist()
        super().raise_root()
        if self.rounds + 1 == len(self.root_runs):
            self.leave_root()

    def take_over(self, root: Branch, branch: Branch) -> None:
        if not self.rounds:
            self.start_shortlist()
            self.leave_root()
        super().take_over(root, branch)

    def leave_root(self) -> None:
        self.ascent.refresh, self.ascent.pack_interval = BRANCH_REFRESH, BRANCH_PACKING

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
        return 20 if gap <= NARROW else 25 if gap == 3 else 60

    def dive(self) -> None:
        """Beliefs miss an optimum that lies apart from other good forests, and a dive may not."""
        is_narrow = self.dives > FIRST_DIVES and self.packer.best_count - self.lower() <= NARROW
        if self.ascent.shortlist is None or (is_narrow and 3 * self.belief_work > self.dive_work):
            super().dive()
        else:
            work = self.pricer.work
            self.propagate()
            self.belief_work += self.pricer.work - work

    def propagate(self) -> None:
        if self.wide is None:
            self.wide = Shortlist(self.pricer, WIDE_MEMORY)
            self.widen(self.wide, self.root.prices)
        for turn in range(WIDENINGS):
            self.widen(self.wide, shaken(self.root.prices, self.dives * WIDENINGS + turn))
        # The best forest seldom needs the wider margin, on which a run takes twice as long.
        beliefs = Beliefs(self.wide, self.root.prices, WIDE_MARGIN // (1 + self.dives % 2))
        for run in range(RUNS):
            beliefs.anneal(self.packer, self.dives * RUNS + run)

    def widen(self, wide: Shortlist, prices: array[int]) -> None:
        """List the blocks that come near a profit at these prices.

        One evaluation shows only the best of blocks that compete for a place, and the best
        forest often needs some of the others.
        """
        ascent = self.ascent
        usual, ascent.shortlist, self.pricer.margin = ascent.shortlist, wide, WIDE_MARGIN
        try:
            ascent.start(prices, [], [])
        finally:
            ascent.shortlist, self.pricer.margin = usual, MARGIN


def shaken(prices: array[int], seed: int) -> array[int]:
    noise = Random(seed).randbytes(len(prices))
    moved = zip(prices, noise, strict=True)
    return array("q", [price + price * NOISE * (byte - 128) // 128_000 for price, byte in moved])
