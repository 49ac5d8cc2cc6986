"""The search on a large pair whose trees have little in common, where blocks are small."""

from __future__ import annotations

from array import array
from collections.abc import Callable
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
WIDE_MARGIN: Final = 2 * UNIT // 5
"""The same for the dives."""
MEMORY: Final = 20
ROOT_REFRESH: Final = 20
BRANCH_REFRESH: Final = 50
LAST_ROOT_RUN: Final = (400, 40, 2)
FIRST_DIVE_RUN: Final = (60, 150, 2)
DIVE_LEVELS: Final = 2
"""The window grows or shrinks so that a dive takes about so many levels."""


class LargePairSearch(Search):
    """Takes its steps on a shortlist while that works well, and dives near the best forest."""

    def __init__(self, trees: list[Forest], poll: Callable[[], None]) -> None:
        self.pricer = PairPricer(Problem(trees), poll)
        super().__init__(self.pricer)
        self.wide: Shortlist | None = None
        self.orders: list[array[int]] = []
        """The leaves of T, and of F, from left to right."""
        self.window = 400
        """How many of each thousand leaves a dive frees."""
        self.shortfall = 0

    def raise_root(self) -> None:
        if self.rounds == 1:
            self.start_shortlist()
        self.ascent.refresh = ROOT_REFRESH
        super().raise_root()
        self.ascent.refresh = BRANCH_REFRESH

    def take_over(self, root: Branch, branch: Branch) -> None:
        if not self.rounds:
            self.start_shortlist()
            self.ascent.refresh = BRANCH_REFRESH
        super().take_over(root, branch)

    def start_shortlist(self) -> None:
        if 3 * self.packer.best_count > 2 * self.pricer.leaf_count:
            self.pricer.margin = MARGIN
            self.ascent.shortlist = Shortlist(self.pricer, MEMORY)
            self.root_runs = (*ROOT_RUNS, LAST_ROOT_RUN)

    def dive_share(self) -> int:
        """Branching cannot close a wide gap, so better forests get most of the work."""
        if self.ascent.shortlist is None:
            return super().dive_share()
        gap = self.packer.best_count - self.lower()
        return 12 if gap <= 2 else 40 if gap == 3 else 75

    def dive(self) -> None:
        if self.ascent.shortlist is None:
            super().dive()
            return
        count = self.pricer.leaf_count
        if self.wide is None:
            self.wide = self.wide_shortlist()
            self.dive_near(self.wide, self.orders[0])
            return
        order, start = self.orders[self.dives % 2], self.dives * 2654435761 % count
        freed = (order[start:] + order[:start])[: count * self.window // 1000]
        levels = self.dive_near(self.wide, freed)
        self.window = max(50, min(self.window + (4 if levels <= DIVE_LEVELS else -8), 800))

    def wide_shortlist(self) -> Shortlist:
        self.orders = [
            array("q", [leaf for root in tree.roots() for leaf in tree.leaves_under(root)])
            for tree in self.pricer.problem.trees
        ]
        ascent, wide = self.ascent, Shortlist(self.pricer, MEMORY)
        usual, ascent.shortlist, self.pricer.margin = ascent.shortlist, wide, WIDE_MARGIN
        try:
            ascent.start(self.root.prices, [], [])
        finally:
            ascent.shortlist, self.pricer.margin = usual, MARGIN
        return wide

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
            return dive_from(ascent, [], [], self.dives)
        finally:
            self.pricer.work += near.narrowed.full.work
            if packer.best_count < worse:
                near.replace(packer.best)
