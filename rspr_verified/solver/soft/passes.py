"""Solves two trees of any degree in passes of growing effort: reduce, search, and assemble."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rspr_verified.certificate.files import Part, part_objects
from rspr_verified.solver.clock import Clock
from rspr_verified.solver.passes import ALL_ROUNDS, FIRST_ROUNDS, GRACE, SECOND_ROUNDS
from rspr_verified.solver.soft.reduction import SoftReduction
from rspr_verified.solver.soft.search import BinaryPart, SoftSearch
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.refinement import agreeing_joins, refined
from rspr_verified.trees.shape import Shape

PartSearch = BinaryPart | SoftSearch


class Searches:
    """The search on each part met so far, so that later passes and other rootings resume it."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.on_poll: Callable[[], None] | None = None
        self.known: dict[tuple[tuple[int, ...], ...], PartSearch] = {}

    def poll(self) -> None:
        if self.on_poll is not None:
            self.on_poll()
        self.clock.poll()

    def of(self, shapes: Sequence[Shape]) -> PartSearch:
        key = tuple([tuple(shape.parent) for shape in shapes])
        if key not in self.known:
            is_binary = all(shape.is_binary() for shape in shapes)
            self.known[key] = (BinaryPart if is_binary else SoftSearch)(shapes, self.poll)
        return self.known[key]


class SoftSolver:
    """Bounds here count components. Every pass ends with a whole forest and a whole proof."""

    def __init__(
        self,
        shapes: Sequence[Shape],
        searches: Searches,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.shapes = shapes
        self.searches = searches
        self.progress = progress
        count = shapes[0].leaf_count
        self.least = 1
        self.parts = [Part(list(range(count)), False, [])]
        self.components = [[leaf] for leaf in range(count)]
        self.owner = list(range(count))
        self.shown = (0, count + 1)

    def solve(self) -> None:
        clock, count = self.searches.clock, self.shapes[0].leaf_count
        clock.grace = 2 * GRACE
        self.run_pass(FIRST_ROUNDS, count)
        clock.grace = 0.0
        for rounds in (SECOND_ROUNDS, ALL_ROUNDS):
            if self.least < len(self.components) and not clock.is_over():
                self.run_pass(rounds, count)
        self.searches.known.clear()  # they refer back to `poll`, and would wait for the collector

    def fields(self) -> dict[str, object]:
        """The certificate's `refinements` and `parts`."""
        joins = agreeing_joins(self.shapes, self.components)
        refinements = [refined(shape, [joins]).parent for shape in self.shapes]
        return {"refinements": refinements, "parts": part_objects(self.parts)}

    def run_pass(self, rounds: int, enough: int) -> None:
        """Give each part so many rounds in all, or fewer if the bound reaches `enough`."""
        reduction = SoftReduction(self.shapes)
        reduction.merge_siblings()
        if rounds > FIRST_ROUNDS and not self.remove_clusters(reduction, rounds):
            return
        if reduction.members:
            self.remove_rest(reduction, rounds, enough)
        if reduction.least > self.least:
            self.least, self.parts = reduction.least, reduction.parts
        self.adopt(reduction.finished)

    def remove_rest(self, reduction: SoftReduction, rounds: int, enough: int) -> None:
        leaves = sorted(reduction.members)
        search = self.search_for(reduction, leaves, False)
        proved, found = reduction.least - len(leaves), len(reduction.finished)
        self.searches.on_poll = lambda: self.show(proved + search.lower(), found + search.upper())
        search.run(rounds, enough - proved)
        self.searches.on_poll = None
        part = Part(leaves, False, search.proof())
        reduction.remove(part, search.lower(), search.components(), [])

    def adopt(self, components: list[list[int]]) -> None:
        if len(components) < len(self.components):
            self.components = components
            for index, component in enumerate(components):
                for leaf in component:
                    self.owner[leaf] = index
        self.show(self.least, len(self.components))

    def show(self, least: int, most: int) -> None:
        bounds = (max(least, self.shown[0]), min(most, self.shown[1]))
        if bounds != self.shown and self.progress is not None:
            self.progress(bounds[0] - 1, bounds[1] - 1)
        self.shown = bounds

    def remove_clusters(self, reduction: SoftReduction, rounds: int) -> bool:
        """Take clusters out for as long as that shrinks the pair by a twentieth, unless stopped."""
        while True:
            before = len(reduction.members)
            for side in (0, 1):
                for leaves in reduction.clusters(side):
                    self.remove_cluster(reduction, leaves, rounds)
                    if self.searches.clock.is_over():
                        return False
                reduction.merge_siblings()
            if 20 * len(reduction.members) >= 19 * before:
                return True

    def remove_cluster(self, reduction: SoftReduction, leaves: list[int], rounds: int) -> None:
        """Solve a cluster with a stem. It stays as one leaf if the stem costs no component."""
        search = self.search_for(reduction, leaves, True)
        search.run(rounds, len(leaves) + 1)
        forest = search.components()
        rising = next(component for component in forest if component[-1] == len(leaves))
        rising.pop()
        if not rising:
            forest.remove(rising)
        elif search.lower() >= search.upper():
            bare = self.search_for(reduction, leaves, False)
            bare.adopt(forest)
            bare.run(rounds, len(forest))
            if bare.lower() == len(forest):
                forest.remove(rising)
                reduction.remove(Part(leaves, False, bare.proof()), bare.lower(), forest, rising)
                return
            forest = bare.components()
        reduction.remove(Part(leaves, True, search.proof()), search.lower(), forest, [])

    def search_for(self, reduction: SoftReduction, leaves: list[int], stem: bool) -> PartSearch:
        """The search on a part, which knows the best forest."""
        search = self.searches.of([tree.shape(leaves, stem) for tree in reduction.trees])
        restricted: dict[int, list[int]] = {NONE: [len(leaves)]} if stem else {}
        for index, leaf in enumerate(leaves):
            restricted.setdefault(self.owner[leaf], []).append(index)
        search.adopt(list(restricted.values()))
        return search
