"""The search on one part of two trees: branch and bound on pairs of edges, lowest bound first."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from typing import Final

from rspr_verified.certificate.files import Proof
from rspr_verified.certificate.prices import UNIT
from rspr_verified.errors import RsprError
from rspr_verified.solver.branching import Search
from rspr_verified.solver.clock import Stopped
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem
from rspr_verified.solver.soft.ascent import SoftAscent
from rspr_verified.solver.soft.blocks import Block, Candidate, candidates
from rspr_verified.solver.soft.pricer import SoftPricer
from rspr_verified.trees.refinement import agreeing_joins, refined
from rspr_verified.trees.shape import Shape

# Steps, their first length in 1024ths, and their shrinkage.
ROOT_RUNS: Final = ((60, 300, 3), (150, 150, 3), (200, 60, 3))
BRANCH_RUN: Final = (50, 130, 3)
RECORDED: Final = 16
"""The blocks of a run's last steps stand in for a solution of the linear program."""
LEAST_SHARE: Final = 0.1
TRIALS: Final = 3
MOST_NAMED: Final = 62

Decisions = list[tuple[int, int, bool]]


class BinaryPart:
    """The search of binary pairs, with the methods of `SoftSearch`."""

    def __init__(self, shapes: Sequence[Shape], poll: Callable[[], None]) -> None:
        self.search = Search(PairPricer(Problem([shape.binary() for shape in shapes]), poll))

    def run(self, rounds: int, enough: int) -> None:
        search = self.search
        with suppress(Stopped):
            while search.rounds < rounds and search.lower() < min(enough, self.upper()):
                search.take_round()

    def lower(self) -> int:
        return self.search.lower()

    def upper(self) -> int:
        return self.search.packer.best_count

    def components(self) -> list[list[int]]:
        return self.search.packer.components()

    def adopt(self, components: list[list[int]]) -> None:
        self.search.packer.adopt(components)

    def proof(self) -> Proof:
        return self.search.proof()


class SoftBranch:
    """The forests that obey some decisions, with the best prices found for them."""

    def __init__(self, decisions: Decisions, prices: array[int]) -> None:
        self.decisions = decisions
        self.bound = 0
        self.prices = prices
        self.charged, self.weights = array("q"), array("q")
        self.candidates: list[tuple[int, int]] = []
        self.blocks: list[Block] = []
        self.children: list[SoftBranch] = []

    def take(self, ascent: SoftAscent) -> None:
        if ascent.bound > self.bound:
            self.bound = ascent.bound
            self.prices = array("q", bytes(ascent.best_prices))
            self.charged = array("q", bytes(ascent.best_charged))
            self.weights = array("q", bytes(ascent.best_weights))


class SoftSearch:
    """It can be stopped anywhere, and resumed. Bounds count components.

    T is tree 0, unless tree 1 is binary. Forests come from the binary search, on refinements that
    follow the blocks which the prices choose.
    """

    def __init__(self, shapes: Sequence[Shape], poll: Callable[[], None]) -> None:
        self.shapes = shapes
        self.poll = poll
        self.forest_side = 0 if shapes[1].is_binary() else 1
        self.tree, self.forest = shapes[1 - self.forest_side], shapes[self.forest_side]
        count = self.tree.leaf_count
        self.pricer = pricer = SoftPricer(count, self.tree.parent, self.forest.parent, poll)
        pricer.is_swapped = self.forest_side == 0
        self.ascent = SoftAscent(pricer)
        prices = [
            UNIT // (3 if pricer.degree[pricer.parent[edge]] == 2 else 6) if moves else 0
            for edge, moves in enumerate(self.ascent.moving)
        ]
        self.root = SoftBranch([], array("q", prices))
        self.frontier = [(0, 0, self.root)]
        self.best = [[leaf] for leaf in range(count)]
        self.enough = count
        self.rounds = 0
        self.branches = 0

    def lower(self) -> int:
        return max(1, -(-self.frontier[0][0] // UNIT))

    def upper(self) -> int:
        return len(self.best)

    def components(self) -> list[list[int]]:
        return [sorted(component) for component in self.best]

    def adopt(self, components: list[list[int]]) -> None:
        if len(components) < len(self.best):
            self.best = [component.copy() for component in components]
            self.enough = min(self.enough, len(components))

    def is_closed(self, bound: int) -> bool:
        return bound > (self.enough - 1) * UNIT

    def run(self, rounds: int, enough: int) -> None:
        """Work until the bounds meet, the lower is `enough`, or `rounds` rounds are done in all."""
        self.enough = min(enough, len(self.best))
        with suppress(Stopped):
            while self.rounds < rounds and self.lower() < self.enough:
                if self.rounds < len(ROOT_RUNS):
                    try:
                        self.ascend(self.root, ROOT_RUNS[self.rounds])
                    finally:
                        self.frontier = [(self.root.bound, 0, self.root)]
                    self.find_forest(self.root)
                else:
                    self.split()
                self.rounds += 1

    def ascend(self, branch: SoftBranch, run: tuple[int, int, int]) -> None:
        ascent = self.ascent
        try:
            ascent.start(branch.prices, branch.decisions)
            ascent.run(*run, self.enough, RECORDED)
        finally:
            branch.take(ascent)
        branch.blocks = ascent.take_blocks()

    def find_forest(self, branch: SoftBranch) -> None:
        """Solve the binary pair that the branch's commonest blocks suggest, with little effort."""
        if self.is_closed(branch.bound):
            return
        self.follow([block for block, _ in _sampled(branch.blocks)])

    def follow(self, blocks: list[Block]) -> None:
        joins = [block.joins for block in blocks]
        self.polish(joins, [])
        if self.rounds and self.lower() < self.enough:
            self.polish([agreeing_joins(self.shapes, self.best), *joins], self.best)

    def polish(self, joins: list[list[tuple[int, int]]], known: list[list[int]]) -> None:
        problem = Problem([refined(shape, joins) for shape in self.shapes])
        search = Search(PairPricer(problem, self.poll))
        if known:
            search.packer.adopt(known)
        try:
            while search.rounds <= min(self.rounds, 2) and search.lower() < min(
                self.enough, search.packer.best_count
            ):
                search.take_round()
        finally:
            self.adopt(search.packer.components())

    def split(self) -> None:
        """Replace the lowest branch by its two children, or settle its linear program first."""
        branch = self.frontier[0][2]
        if branch.blocks and not branch.candidates:
            if branch is not self.root:
                self.find_forest(branch)
            self.pricer.decide(branch.decisions)
            found = candidates(self.pricer, _sampled(branch.blocks))
            self.offer(branch, [c for c in found if min(c.flow, c.excess) >= LEAST_SHARE])
        if not branch.candidates:
            self.generate_columns(branch)
        elif not self.is_closed(branch.bound):
            branch.children = self.best_trial(branch)
        branch.blocks = []
        heappop(self.frontier)
        for replacement in branch.children or [branch]:
            self.branches += 1
            heappush(self.frontier, (replacement.bound, self.branches, replacement))

    def offer(self, branch: SoftBranch, found: list[Candidate]) -> None:
        branch.candidates = [candidate.edges for candidate in found[:TRIALS]]

    def best_trial(self, branch: SoftBranch) -> list[SoftBranch]:
        """Of the branch's candidates, the children that gain most."""
        gap = (self.enough - 1) * UNIT + 1 - branch.bound
        best, chosen = 0, []
        for edge, other in branch.candidates:
            if not (self.pricer.track(edge, MOST_NAMED) and self.pricer.track(other, MOST_NAMED)):
                raise RsprError(f"a proof needs over {MOST_NAMED} edges of one polytomy tracked")
            children, score = [], 1
            for together in (False, True):
                child = SoftBranch([*branch.decisions, (edge, other, together)], branch.prices)
                self.ascend(child, BRANCH_RUN)
                score *= max(min(child.bound - branch.bound, gap), UNIT >> 8)
                children.append(child)
            if score > best:
                best, chosen = score, children
            if all(self.is_closed(child.bound) for child in children):
                return children
        return chosen

    def generate_columns(self, branch: SoftBranch) -> None:
        """Where the steps neither close a branch nor show edges to branch on, ask HiGHS.

        This makes the search complete: once all pairs are decided, the program is integral.
        """
        from rspr_verified.solver.soft.columns import SoftMaster

        self.ascent.start(branch.prices, branch.decisions)
        master = SoftMaster(self.ascent)
        master.add(branch.blocks)
        master.generate(self.enough)
        branch.take(self.ascent)
        if self.is_closed(branch.bound):
            return
        shares = sorted(master.shares(), key=lambda pair: -pair[1])
        chosen = [list(b.leaves) for b, share in shares if share > 0.51 and len(b.leaves) > 1]
        covered = {leaf for leaves in chosen for leaf in leaves}
        self.adopt(chosen + [[x] for x in range(self.tree.leaf_count) if x not in covered])
        if not self.is_closed(branch.bound):
            self.follow([block for block, _ in shares])
        found = candidates(self.pricer, shares)
        self.offer(branch, sorted(found, key=lambda c: (-c.score, round(abs(c.flow - 0.5), 6))))
        if not found and not self.is_closed(branch.bound):
            raise RsprError("HiGHS failed on a linear program that has an integral optimum")

    def proof(self) -> Proof:
        """As much of the tree of branches as `lower` needs, in preorder."""
        pricer, offset = self.pricer, self.pricer.offset
        order = 1 if self.forest_side else -1
        edges = [
            edge
            for edge, bit in enumerate(pricer.bit)
            if bit and pricer.degree[pricer.parent[edge]] > 2
        ]
        tracked = [[e for e in edges if e < offset], [e - offset for e in edges if e >= offset]]
        needed = (self.lower() - 1) * UNIT
        entries: list[object] = []
        pending = [self.root] if needed else []
        while pending:
            branch = pending.pop()
            if branch.bound > needed:
                prices = [branch.charged[: offset - 1].tolist(), branch.charged[offset:-1].tolist()]
                weights = branch.weights.tolist()
                end = {"weights": weights, "prices": prices[::order], "tracked": tracked[::order]}
                entries.append(end)
            else:
                edge, other, _ = branch.children[0].decisions[-1]
                entries.append([self.forest_side, edge - offset, other - offset])
                pending += reversed(branch.children)
        return entries


def _sampled(blocks: list[Block]) -> list[tuple[Block, float]]:
    """The distinct blocks of the recorded steps, the commonest first, each with its share."""
    by_leaves = {block.leaves: block for block in blocks}
    counts = Counter([block.leaves for block in blocks]).most_common()
    return [(by_leaves[leaves], count / RECORDED) for leaves, count in counts]
