"""Solves a pair in passes of growing effort: reduce it, search each part, and assemble."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Final, NamedTuple

from rspr_verified.certificate.files import Part
from rspr_verified.certificate.parts import copy_subtrees
from rspr_verified.solver.branching import Search
from rspr_verified.solver.clock import Clock, Stopped
from rspr_verified.solver.reduction import Reduction
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.pair import Pair

FIRST_ROUNDS: Final = 2
"""The first pass raises the bound of the whole pair, without branching."""
SECOND_ROUNDS: Final = 20
"""The second gives every cluster a little search, so that a hard one does not starve the rest."""
ALL_ROUNDS: Final = 1 << 62

CLUSTERS_FROM: Final = 48
"""With fewer leaves, a cluster is not worth the two searches that it takes."""

GRACE: Final = 0.4
"""Seconds after a stop for the first bounds, and again for the engine's forest."""


class Solution(NamedTuple):
    """Bounds on the distance, an agreement forest for `upper`, and the proof of `lower`."""

    lower: int
    upper: int
    components: list[list[int]]
    proof: list[Part]


class Solver:
    def __init__(
        self, pair: Pair, clock: Clock, progress: Callable[[int, int], None] | None
    ) -> None:
        self.pair = pair
        self.clock = clock
        self.progress = progress
        self.roots = len(pair.forest.roots())
        self.lower = 0
        self.proof: list[Part] = []
        self.components = [[leaf] for leaf in pair.leaves()]
        self.owner: dict[int, int] = {}
        self.shown = (-1, len(self.components))
        self.searches: dict[tuple[tuple[int, ...], bool], Search] = {}

    def solve(self) -> Solution:
        self.clock.grace = GRACE
        self.run_pass(FIRST_ROUNDS)
        if self.has_gap():
            self.clock.grace = 2 * GRACE
            with suppress(Stopped):
                self.take_forest(self.engine_forest())
            self.owner = {x: index for index, part in enumerate(self.components) for x in part}
        self.clock.grace = 0.0
        for rounds in (SECOND_ROUNDS, ALL_ROUNDS):
            if self.has_gap() and not self.clock.is_over():
                self.run_pass(rounds)
        return Solution(self.lower, len(self.components) - self.roots, self.components, self.proof)

    def has_gap(self) -> bool:
        return self.lower < len(self.components) - self.roots

    def engine_forest(self) -> list[list[int]]:
        """The 2-approximation's forest. Most pairs are solved before it is needed, or loaded."""
        from rspr_verified.engine.chooser import Chooser
        from rspr_verified.engine.stages import Stages

        self.clock.poll()
        stages = Stages(self.pair, Chooser())
        while (cut := stages.next_cut()) is not None:
            stages.apply(cut)
            self.clock.poll()
        return stages.components()

    def run_pass(self, rounds: int) -> None:
        reduction = Reduction(self.pair)
        reduction.reduce_subtrees()
        if rounds > FIRST_ROUNDS and len(reduction.members) >= CLUSTERS_FROM:
            self.remove_clusters(reduction, rounds)
        if reduction.members:
            leaves = reduction.pair.tree.leaves_under(reduction.pair.tree.roots()[0])
            search = self.search_for(reduction.pair, leaves, False)
            for _ in _advance(search, rounds):
                self.show(
                    reduction.least - len(leaves) + search.lower() - self.roots,
                    len(reduction.finished) + search.packer.best_count - self.roots,
                )
            part = Part(leaves, False, search.proof())
            reduction.remove(part, search.lower(), search.packer.components(), [])
        if reduction.least - self.roots > self.lower or not self.proof:
            self.lower, self.proof = max(reduction.least - self.roots, 0), reduction.parts
        self.take_forest(reduction.finished)

    def remove_clusters(self, reduction: Reduction, rounds: int) -> None:
        """Take clusters out for as long as that shrinks the pair by a twentieth."""
        while True:
            before = len(reduction.members)
            for leaves in reduction.clusters():
                if self.clock.is_over():
                    return
                self.remove_cluster(reduction, leaves, rounds)
            reduction.reduce_subtrees()
            if 20 * len(reduction.members) >= 19 * before:
                return

    def remove_cluster(self, reduction: Reduction, leaves: list[int], rounds: int) -> None:
        """Solve a cluster with a stem. It stays as one leaf if the stem costs no component."""
        if copy_subtrees(reduction.pair.forest, leaves, False)[1] == 0:  # a whole component of F
            whole = self.search_for(reduction.pair, leaves, False)
            deque(_advance(whole, rounds), maxlen=0)
            part = Part(leaves, False, whole.proof())
            reduction.remove(part, whole.lower(), whole.packer.components(), [])
            return
        stemmed = self.search_for(reduction.pair, leaves, True)
        deque(_advance(stemmed, rounds), maxlen=0)
        forest = stemmed.packer.components()
        rising = next(component for component in forest if component[-1] == len(leaves))
        rising.pop()
        if not rising:
            forest.remove(rising)
        elif stemmed.is_finished():
            bare = self.search_for(reduction.pair, leaves, False)
            bare.packer.adopt(forest)
            deque(_advance(bare, rounds), maxlen=0)
            if bare.lower() == len(forest):
                forest.remove(rising)
                reduction.remove(Part(leaves, False, bare.proof()), bare.lower(), forest, rising)
                return
            forest = bare.packer.components()
        reduction.remove(Part(leaves, True, stemmed.proof()), stemmed.lower(), forest, [])

    def search_for(self, pair: Pair, leaves: list[int], stem: bool) -> Search:
        """The search on a part, where an earlier pass left it, and knowing the best forest."""
        key = (tuple(leaves), stem)
        if key not in self.searches:
            tree, _ = copy_subtrees(pair.tree, leaves, stem)
            forest, _ = copy_subtrees(pair.forest, leaves, stem)
            self.searches[key] = Search(Pair(tree, forest), self.clock.poll)
        if self.owner:
            restricted: dict[int, list[int]] = {NONE: [len(leaves)]} if stem else {}
            for index, leaf in enumerate(leaves):
                restricted.setdefault(self.owner[leaf], []).append(index)
            self.searches[key].packer.adopt(list(restricted.values()))
        return self.searches[key]

    def take_forest(self, components: list[list[int]]) -> None:
        if len(components) < len(self.components):
            self.components = components
        self.show(self.lower, len(self.components) - self.roots)

    def show(self, lower: int, upper: int) -> None:
        bounds = (max(lower, self.shown[0], 0), min(upper, self.shown[1]))
        if bounds != self.shown and self.progress is not None:
            self.progress(*bounds)
        self.shown = bounds


def _advance(search: Search, rounds: int) -> Iterator[None]:
    """Yield after each round, until the search is finished, has had `rounds` or is stopped."""
    with suppress(Stopped):
        while not search.is_finished() and search.rounds < rounds:
            search.advance()
            yield
