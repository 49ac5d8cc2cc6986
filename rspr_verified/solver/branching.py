"""Branch and bound on the edges of F, lowest bound first, with dives for better forests."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from heapq import heappop, heappush
from random import Random

from rspr_verified.certificate.prices import UNIT
from rspr_verified.solver.ascent import Ascent
from rspr_verified.solver.problem import Problem
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.pair import Pair
import os

Q = dict(
    r1=60,
    r1s=300,
    r2=200,
    r2s=100,
    ni=60,
    ns=40,
    nk=2,
    di=30,
    ds=60,
    dk=1,
    dv=1,
    share=50,
    sc=0,
    dn=100,
)
Q.update({k: int(v) for k, v in (x.split("=") for x in os.environ.get("Q", "").split())})


class Branch:
    """The forests that cut the edges in `cut` and keep those in `kept`, with a bound on them."""

    def __init__(self, cut: list[int], kept: list[int], bound: int, prices: array[int]) -> None:
        self.cut = cut
        self.kept = kept
        self.bound = bound
        self.prices = prices
        self.edge = NONE
        self.children: list[Branch] = []


class Search:
    """The search on one pair that has no absent vertex. It can be stopped anywhere, and resumed."""

    def __init__(self, pair: Pair, poll: Callable[[], None]) -> None:
        self.poll = poll
        self.ascent = Ascent(Problem(pair), poll)
        self.packer = self.ascent.packer
        self.root = Branch([], [], 0, self.ascent.saved_prices())
        self.frontier = [(0, 0, self.root)]
        self.branches = 0
        self.rounds = 0
        self.dive_work = 0
        self.dives = 0

    def lower(self) -> int:
        return max(1, -(-self.frontier[0][0] // UNIT))

    def is_finished(self) -> bool:
        return self.lower() >= self.packer.best_count

    def advance(self) -> None:
        """Do one more round of work."""
        if self.rounds == 0:
            self.raise_root(Q["r1"], Q["r1s"], 3)
        elif self.rounds == 1:
            self.raise_root(Q["r2"], Q["r2s"], 3)
        elif 100 * self.dive_work < Q["share"] * self.ascent.pricer.work and self.rounds > 2:
            self.dive()
        else:
            self.split()
        self.rounds += 1

    def raise_root(self, iterations: int, step: int, shrinkage: int) -> None:
        ascent, root = self.ascent, self.root
        ascent.start(root.prices, [], [])
        try:
            ascent.run(iterations, step, shrinkage)
        finally:
            root.bound, root.prices = ascent.bound, ascent.saved_prices()
            self.frontier = [(root.bound, 0, root)]
        root.edge = self.best_edge()

    def best_edge(self) -> int:
        edges = self.ascent.fractional_edges()
        sc = Q["sc"]
        if sc == 0:
            key = lambda e: min(e[1], e[2])
        if sc == 1:
            key = lambda e: e[1] * e[2] * (e[4] + (e[3] if e[3] >= 0 else e[4]))
        if sc == 2:
            key = lambda e: e[1] * e[2] * min(e[4], (e[3] if e[3] >= 0 else e[4]))
        if sc == 3:
            key = lambda e: e[1] * e[2] * min(e[4], e[3])
        if sc == 4:
            key = lambda e: e[1] * e[2] * (e[4] if e[3] < 0 else 0)
        if sc == 5:
            key = lambda e: e[1] * e[2] * min(e[4], (e[3] if e[3] >= 0 else e[4])) ** 0.5
        return max(edges, key=key)[0] if edges else NONE

    def split(self) -> None:
        """Replace the lowest branch by its two children."""
        branch = self.frontier[0][2]
        if branch.edge == NONE:
            self.generate_columns(branch)
            replacements = [branch]
        else:
            replacements = [
                self.bounded([*branch.cut, branch.edge], branch.kept, branch.prices),
                self.bounded(branch.cut, [*branch.kept, branch.edge], branch.prices),
            ]
            branch.children = replacements
        heappop(self.frontier)
        for replacement in replacements:
            self.branches += 1
            heappush(self.frontier, (replacement.bound, self.branches, replacement))

    def bounded(self, cut: list[int], kept: list[int], prices: array[int]) -> Branch:
        ascent = self.ascent
        ascent.start(prices, cut, kept)
        ascent.run(Q["ni"], Q["ns"], Q["nk"])
        branch = Branch(cut, kept, ascent.bound, ascent.saved_prices())
        if not ascent.is_closed():
            branch.edge = self.best_edge()
        return branch

    def generate_columns(self, branch: Branch) -> None:
        from rspr_verified.solver.columns import Master

        ascent = self.ascent
        ascent.start(branch.prices, branch.cut, branch.kept)
        Master(ascent, self.poll).generate()
        branch.bound, branch.prices = ascent.bound, ascent.saved_prices()
        pricer = ascent.pricer
        undecided = (
            e
            for e in range(ascent.problem.forest_size)
            if pricer.up[e] >= 0 and pricer.zone[e] == e
        )
        branch.edge = next(undecided, NONE)

    def dive(self) -> None:
        ascent = self.ascent
        work = ascent.pricer.work
        self.dives += 1
        rng = Random(self.dives)
        branch = self.frontier[0][2]
        kept, prices = branch.kept.copy(), branch.prices
        while True:
            ascent.start(prices, branch.cut, kept)
            ascent.run(Q["di"], Q["ds"], Q["dk"])
            if ascent.is_closed():
                break
            edges = [e for e in ascent.fractional_edges() if e[2] > Q["dn"]]
            if not edges:
                break
            edges.sort(key=lambda e: -e[1] - rng.randrange(100))
            kept += [e[0] for e in edges[: 1 + len(edges) * Q["dv"] // 100]]
            prices = ascent.saved_prices()
        self.dive_work += ascent.pricer.work - work

    def proof(self) -> list[int | list[int]]:
        """As much of the tree of branches as `lower` needs, in preorder."""
        needed = (self.lower() - 1) * UNIT
        entries: list[int | list[int]] = []
        pending = [self.root] if needed else []
        while pending:
            branch = pending.pop()
            if branch.bound > needed:
                entries.append(branch.prices.tolist())
            else:
                entries.append(branch.edge)
                pending += reversed(branch.children)
        return entries
