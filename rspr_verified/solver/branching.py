"""Branch and bound on the edges of F, lowest bound first, with dives for better forests."""

from __future__ import annotations

from array import array
from contextlib import suppress
from heapq import heappop, heappush
from typing import Final

from rspr_verified.certificate.files import Proof
from rspr_verified.certificate.prices import UNIT
from rspr_verified.errors import RsprError
from rspr_verified.solver.ascent import Ascent
from rspr_verified.solver.clock import Stopped
from rspr_verified.solver.history import History, score
from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pricer import Pricer
from rspr_verified.trees.forest import NONE

# The arguments of `Ascent.run`. Steps, and the two shares of an edge, are in 1024ths.
ROOT_RUNS: Final = ((60, 300, 3), (200, 150, 3), (200, 60, 3))
BRANCH_RUN: Final = (50, 130, 3)
DIVE_RUN: Final = (25, 100, 1)
BRANCH_SHARE: Final = 64
DIVE_SHARE: Final = 200
DIVE_PERCENT: Final = 12
"""The part of the work that goes to dives."""


class Branch:
    """The forests that cut the edges in `cut` and keep those in `kept`, with a bound on them."""

    def __init__(self, cut: list[int], kept: list[int], bound: int, prices: array[int]) -> None:
        self.cut = cut
        self.kept = kept
        self.bound = bound
        self.prices = prices
        self.candidates: list[int] = []
        """The edges that it could branch on, the likeliest first."""
        self.edge = NONE
        """The edge that its children cut and keep."""
        self.children: list[Branch] = []


class Search:
    """The search on one part. It can be stopped anywhere, and resumed.

    Bounds count components. `frontier` is a heap of all the branches without children, closed ones
    too, so its first entry bounds the part.
    """

    def __init__(self, pricer: Pricer) -> None:
        self.ascent = Ascent(pricer, Packer(pricer.problem))
        self.packer = self.ascent.packer
        self.root = Branch([], [], 0, self.ascent.saved_prices())
        self.frontier = [(0, 0, self.root)]
        self.history = History()
        self.root_runs: tuple[tuple[int, int, int], ...] = ROOT_RUNS
        self.branches = 0
        self.rounds = 0
        self.dives = 0
        self.dive_work = 0

    def lower(self) -> int:
        bound = self.ascent.bound if self.rounds < len(self.root_runs) else 0
        return max(1, -(-max(bound, self.frontier[0][0]) // UNIT))

    def is_finished(self) -> bool:
        return self.lower() >= self.packer.best_count

    def run(self, rounds: int) -> None:
        """Work until the bounds meet, `rounds` rounds are done in all, or `poll` stops it."""
        with suppress(Stopped):
            while self.rounds < rounds and not self.is_finished():
                self.take_round()

    def may_share(self) -> bool:
        """Whether only branches and dives are left to do, which other searches can take over."""
        return self.branches > 0

    def take_over(self, root: Branch, branch: Branch) -> None:
        """Work on one branch of another search on the same trees."""
        self.root, self.frontier = root, [(branch.bound, 0, branch)]
        self.rounds, self.branches = max(self.rounds, len(self.root_runs)), self.branches + 1

    def take_round(self) -> None:
        work = self.ascent.pricer.work
        if self.rounds < len(self.root_runs):
            self.raise_root()
        elif self.branches and 100 * self.dive_work < self.dive_share() * work:
            self.dives += 1
            self.dive()
            self.dive_work += self.ascent.pricer.work - work
        else:
            self.split()
        self.rounds += 1

    def raise_root(self) -> None:
        ascent, root = self.ascent, self.root
        try:
            ascent.start(root.prices, [], [])
            ascent.run(*self.root_runs[self.rounds])
        finally:
            if ascent.bound > root.bound:
                root.bound, root.prices = ascent.bound, ascent.saved_prices()
                self.frontier = [(root.bound, 0, root)]
        root.candidates = self.candidates()

    def candidates(self) -> list[int]:
        edges = [] if self.ascent.is_closed() else self.ascent.fractional_edges(BRANCH_SHARE)
        return [edge for _, _, edge in sorted(edges, reverse=True)]

    def split(self) -> None:
        """Replace the lowest branch by its two children, or settle its linear program first."""
        branch = self.frontier[0][2]
        if branch.candidates:
            branch.edge, branch.children = self.best_trial(branch)
            branch.candidates = []
        else:
            self.generate_columns(branch)
        heappop(self.frontier)
        for replacement in branch.children or [branch]:
            self.branches += 1
            heappush(self.frontier, (replacement.bound, self.branches, replacement))

    def best_trial(self, branch: Branch) -> tuple[int, list[Branch]]:
        """Of a few of a branch's candidates, the edge whose children gain most, and those."""
        history = self.history
        gap = (self.packer.best_count - 1) * UNIT + 1 - branch.bound
        best = 0
        chosen: tuple[int, list[Branch]] = (NONE, [])
        for edge in history.trials(branch.candidates, gap):
            if best and not history.may_beat(edge, best, gap):
                continue
            cut = self.bounded([*branch.cut, edge], branch.kept, branch)
            kept = self.bounded(branch.cut, [*branch.kept, edge], branch)
            gains = (cut.bound - branch.bound, kept.bound - branch.bound)
            history.note_trial(edge, gains, gap)
            if score(gains, gap) > best:
                best, chosen = score(gains, gap), (edge, [cut, kept])
        history.note_choice(best)
        return chosen

    def bounded(self, cut: list[int], kept: list[int], above: Branch) -> Branch:
        ascent = self.ascent
        ascent.descend(above.prices, cut, kept, above.bound)
        ascent.run(*BRANCH_RUN)
        branch = Branch(cut, kept, ascent.bound, ascent.saved_prices())
        branch.candidates = self.candidates()
        return branch

    def generate_columns(self, branch: Branch) -> None:
        """Where the steps neither close a branch nor show an edge to branch on, ask HiGHS.

        This makes the search complete: once every edge is decided, the program is integral.
        """
        from rspr_verified.solver.columns import Master

        ascent = self.ascent
        ascent.start(branch.prices, branch.cut, branch.kept)
        master = Master(ascent)
        master.generate()
        branch.bound, branch.prices = ascent.bound, ascent.saved_prices()
        edge = master.best_edge()
        branch.candidates = [] if edge == NONE else [edge]
        if edge == NONE and not ascent.is_closed():
            raise RsprError("HiGHS failed on a linear program that has an integral optimum")

    def dive_share(self) -> int:
        return DIVE_PERCENT

    def dive(self) -> None:
        """Below the lowest branch, keep the likeliest edges until no better forest is left."""
        ascent, branch = self.ascent, self.frontier[0][2]
        prices, kept = branch.prices, branch.kept
        while True:
            ascent.start(prices, branch.cut, kept)
            ascent.run(*DIVE_RUN)
            if ascent.is_closed() or not (edges := ascent.fractional_edges(DIVE_SHARE)):
                return
            # The hash sends each dive another way.
            edges.sort(key=lambda entry: -entry[1] - (entry[2] + 1) * self.dives * 7919 % 101)
            kept = kept + [edge for _, _, edge in edges[: 1 + len(edges) // 12]]
            prices = ascent.saved_prices()

    def proof(self) -> Proof:
        """As much of the tree of branches as `lower` needs, in preorder."""
        needed = (self.lower() - 1) * UNIT
        entries: list[int | list[int]] = []
        pending = [self.root] if needed else []
        while pending:
            branch = pending.pop()
            if branch.bound > needed:
                entries.append(self.written_prices(branch))
            else:
                entries.append(self.written_edge(branch.edge))
                pending += reversed(branch.children)
        return entries

    def written_prices(self, branch: Branch) -> list[int]:
        return branch.prices.tolist()

    def written_edge(self, edge: int) -> int:
        return edge
