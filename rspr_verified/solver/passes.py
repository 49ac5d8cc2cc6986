"""Solves in passes of growing effort: reduce the trees, search each part, and assemble."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Final, NamedTuple

from rspr_verified.certificate.files import Part
from rspr_verified.certificate.parts import copy_subtrees
from rspr_verified.solver.branching import Search
from rspr_verified.solver.clock import Clock, Stopped
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem
from rspr_verified.solver.reduction import Reduction
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

if TYPE_CHECKING:
    from rspr_verified.runtime.workers import Workers

FIRST_ROUNDS: Final = 1
"""The first pass takes one run of steps on the whole pair. Most pairs end there."""
SECOND_ROUNDS: Final = 20
"""The second gives every cluster a little search, so that a hard one does not starve the rest."""
ALL_ROUNDS: Final = 1 << 62

LARGE: Final = 150
"""The fewest leaves on which a shortlist of blocks can pay."""

GRACE: Final = 0.3
"""Seconds after a stop for the first bounds, and as many again for the engine's forest."""


class Solution(NamedTuple):
    """Bounds on the distance, an agreement forest for `upper`, and the proof of `lower`."""

    lower: int
    upper: int
    components: list[list[int]]
    proof: list[Part]


class Solver:
    """One run. Every pass ends with a whole forest and a whole proof, and the best are kept."""

    def __init__(
        self,
        trees: list[Forest],
        clock: Clock,
        progress: Callable[[int, int], None] | None,
        workers: Workers | None = None,
    ) -> None:
        """The trees are on the same leaves. The second of two may be a forest."""
        self.workers = workers
        self.new_search: Callable[[list[Forest], Callable[[], None]], Search] = pair_search
        self.trees = trees
        self.clock = clock
        self.progress = progress
        self.roots = len(trees[1].roots())
        self.lower = -1
        self.proof: list[Part] = []
        self.components = [[leaf] for leaf in trees[0].leaves()]
        self.owner: dict[int, int] = {}
        """Each leaf's component in the forest that the searches start from."""
        self.searches: dict[tuple[tuple[int, ...], bool], Search] = {}
        self.last_part: tuple[Reduction, Search] | None = None
        self.shown = (-1, len(self.components))

    def solve(self) -> Solution:
        self.clock.grace = GRACE
        self.run_pass(FIRST_ROUNDS)
        if self.has_gap():
            self.clock.grace = 2 * GRACE
            with suppress(Stopped):
                self.take_forest(self.first_forest())
            self.owner = {x: index for index, part in enumerate(self.components) for x in part}
        self.clock.grace = 0.0
        for rounds in (SECOND_ROUNDS, ALL_ROUNDS):
            if self.has_gap() and not self.clock.is_over():
                self.run_pass(rounds)
        self.searches.clear()  # they refer back to `poll`, and would wait for the cycle collector
        return Solution(self.lower, len(self.components) - self.roots, self.components, self.proof)

    def has_gap(self) -> bool:
        return self.lower < len(self.components) - self.roots

    def first_forest(self) -> list[list[int]]:
        """The 2-approximation's forest. Most pairs are solved before the engine is even loaded."""
        from rspr_verified.approximation.engine.chooser import Chooser
        from rspr_verified.approximation.engine.rejoin import rejoined
        from rspr_verified.approximation.engine.stages import Stages

        self.clock.poll()
        pair = Pair(*self.trees)
        stages = Stages(pair, Chooser())
        while (cut := stages.next_cut()) is not None:
            stages.apply(cut)
            self.clock.poll()
        return rejoined(pair, stages.components())

    def run_pass(self, rounds: int) -> None:
        reduction = Reduction(self.trees)
        reduction.reduce_subtrees()
        if rounds > FIRST_ROUNDS and not self.remove_clusters(reduction, rounds):
            return
        if reduction.members:
            tree = reduction.trees[0]
            leaves = tree.leaves_under(tree.roots()[0])
            search = self.search_for(reduction.trees, leaves, False)
            self.last_part = (reduction, search)
            self.advance(search, rounds)
            self.last_part = None
            _remove_whole(reduction, leaves, search)
        lower = max(reduction.least - self.roots, 0)
        if lower > self.lower:
            self.lower, self.proof = lower, reduction.parts
        self.take_forest(reduction.finished)

    def remove_clusters(self, reduction: Reduction, rounds: int) -> bool:
        """Take clusters out for as long as that shrinks the pair by a twentieth, unless stopped."""
        while True:
            before = len(reduction.members)
            for leaves in reduction.clusters():
                self.remove_cluster(reduction, leaves, rounds)
                if self.clock.is_over():
                    return False
            if len(reduction.members) < before:
                reduction.reduce_subtrees()
            if 20 * len(reduction.members) >= 19 * before:
                return True

    def remove_cluster(self, reduction: Reduction, leaves: list[int], rounds: int) -> None:
        """Solve a cluster with a stem. It stays as one leaf if the stem costs no component."""
        hangs = copy_subtrees(reduction.trees[1], leaves, False)[1] > 0
        search = self.search_for(reduction.trees, leaves, hangs)
        self.advance(search, rounds)
        if not hangs:
            _remove_whole(reduction, leaves, search)
            return
        forest = search.packer.components()
        rising = next(component for component in forest if component[-1] == len(leaves))
        rising.pop()
        if not rising:
            forest.remove(rising)
        elif search.is_finished():
            bare = self.search_for(reduction.trees, leaves, False)
            bare.packer.adopt(forest)
            self.advance(bare, rounds)
            if bare.lower() == len(forest):
                forest.remove(rising)
                reduction.remove(Part(leaves, False, bare.proof()), bare.lower(), forest, rising)
                return
            forest = bare.packer.components()
        reduction.remove(Part(leaves, True, search.proof()), search.lower(), forest, [])

    def search_for(self, trees: list[Forest], leaves: list[int], stem: bool) -> Search:
        """The search on a part, where an earlier pass left it, and knowing the best forest."""
        key = (tuple(leaves), stem)
        if key not in self.searches:
            self.searches[key] = self.new_search(
                [copy_subtrees(tree, leaves, stem)[0] for tree in trees], self.poll
            )
        if self.owner:
            restricted: dict[int, list[int]] = {NONE: [len(leaves)]} if stem else {}
            for index, leaf in enumerate(leaves):
                restricted.setdefault(self.owner[leaf], []).append(index)
            self.searches[key].packer.adopt(list(restricted.values()))
        return self.searches[key]

    def advance(self, search: Search, rounds: int) -> None:
        if self.workers is None or rounds <= SECOND_ROUNDS:
            search.run(rounds)
            return
        from rspr_verified.solver.sharing import run_shared

        run_shared(search, rounds, self.new_search, self.workers)

    def poll(self) -> None:
        if self.last_part is not None:
            reduction, search = self.last_part
            self.show(
                reduction.least - len(reduction.members) + search.lower() - self.roots,
                len(reduction.finished) + search.packer.best_count - self.roots,
            )
        self.clock.poll()

    def take_forest(self, components: list[list[int]]) -> None:
        if len(components) < len(self.components):
            self.components = components
        self.show(self.lower, len(self.components) - self.roots)

    def show(self, lower: int, upper: int) -> None:
        bounds = (max(lower, self.shown[0], 0), min(upper, self.shown[1]))
        if bounds != self.shown and self.progress is not None:
            self.progress(*bounds)
        self.shown = bounds


def pair_search(trees: list[Forest], poll: Callable[[], None]) -> Search:
    if trees[0].leaf_count < LARGE:
        return Search(PairPricer(Problem(trees), poll))
    from rspr_verified.solver.large_pairs import LargePairSearch

    return LargePairSearch(trees, poll)


def _remove_whole(reduction: Reduction, leaves: list[int], search: Search) -> None:
    """Take out a part that no component of F leaves."""
    part = Part(leaves, False, search.proof())
    reduction.remove(part, search.lower(), search.packer.components(), [])
