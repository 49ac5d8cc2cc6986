"""A trial of a solver: generated and guided cases up to its first failure, which is shrunk."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from random import Random
from typing import Final, NamedTuple, Protocol

from rspr_verified.errors import InputError
from rspr_verified.testing import shapes
from rspr_verified.testing.answers import ENDS, UNANSWERED, Answer, Mismatch, excerpt
from rspr_verified.testing.judging import Judge
from rspr_verified.testing.pool import Feature, FeaturePool
from rspr_verified.testing.shapes import LEAST_LEAVES, Trees
from rspr_verified.testing.shrinking import shrunk_trees

_FRESH: Final = 0.6
"""The share of cases that come from a generator. The others are edits of earlier ones."""
_POOLED_LEAVES: Final = 20
_POOLED_DISTANCE: Final = 10
"""Edits of harder cases would climb to where a correct search tree takes too long."""
_CASES_FOR_A_MISUNDERSTANDING: Final = 60
"""So many cases after a failure must fit another reading of the answers before we suggest it."""
_SHRINK_SECONDS: Final = 20.0
_WANDER: Final = 400


class SolverUnderTest(Protocol):
    """Both methods raise `Mismatch` if the solver gives no answer."""

    def run(self, trees: Trees, seconds: float) -> object:
        """What the solver prints or returns."""

    def read(self, output: object) -> Answer: ...


@dataclass(frozen=True, kw_only=True)
class TrialSettings:
    """What the solver promises, and what it is asked. `check_solver` describes each field."""

    root: bool = False
    ratio: Fraction = Fraction(1)
    trees: int = 2
    polytomies: bool = False
    max_leaves: int = 40
    solver_seconds: float = 10.0
    seed: int = 0

    def __post_init__(self) -> None:
        for name, least in (("ratio", 1), ("trees", 2), ("max_leaves", LEAST_LEAVES)):
            if getattr(self, name) < least:
                raise InputError(f"{name} must be at least {least}, not {getattr(self, name)}")
        if not self.solver_seconds > 0:
            raise InputError(f"solver_seconds must be above 0, not {self.solver_seconds}")
        if self.polytomies and self.trees > 2:
            raise InputError("polytomies are solved only in two trees, not in three or more")


class SolverFailure(NamedTuple):
    """Trees on which a check failed."""

    check: str
    detail: str
    trees: Trees
    output: str
    """What the solver printed or returned, cut short if it is long."""
    found_on: int
    """The number of leaves before shrinking."""
    dependence: str = ""
    """A change of order or labels under which the solver is right, if we found one."""


class Trial:
    """`run` fills in the other attributes, which hold what was found even after Ctrl-C."""

    def __init__(
        self, solver: SolverUnderTest, settings: TrialSettings, tick: Callable[[], None]
    ) -> None:
        """`tick` is called before each run of the solver."""
        self.settings = settings
        self.cases = 0
        self.runs = 0
        self.failure: SolverFailure | None = None
        self.interrupted = False
        """For the caller to set. Then the case in hand has no verdict."""
        self.other_root = False
        """Whether the solver fails, yet every answer is right under the other root convention."""
        self.counts_components = False
        """Whether every answer is an integer one above the distance."""
        self._solver = solver
        self._tick = tick
        self._rng = Random(settings.seed)
        self._reached: Counter[str] = Counter()
        self._pool: FeaturePool[Trees] = FeaturePool(self._reached)
        self._slowest = 0.0
        self._understood = False
        self._may_be_other_root = self._may_count_components = True

    def run(self, *, seconds: float = math.inf, cases: float = math.inf) -> None:
        """Try at least one case, and go on to a limit or a failure.

        A failure that a misunderstanding would explain may run past the limits, to settle that.
        """
        deadline = time.monotonic() + seconds
        generated = self._generated()
        for trees in generated:
            self._examine(trees)
            if self.failure or self.cases >= cases or time.monotonic() > deadline:
                break
        if self.failure is None:
            return
        last, end = self.cases + _CASES_FOR_A_MISUNDERSTANDING, time.monotonic() + _SHRINK_SECONDS
        while self._may_be_misunderstood() and self.cases < last and time.monotonic() < end:
            self._examine(next(generated))
        self.other_root = self._may_be_other_root
        self.counts_components = self._may_count_components
        # If no answer has ever come through, the fault is in the set-up and not in these trees.
        if self._understood:
            self._shrink(self.failure)

    def replay(self, trees: Trees) -> None:
        """Try only these trees, as they are."""
        self.cases += 1
        self.failure = self._ask(Judge(trees, self.settings.root), self.settings.solver_seconds)[0]

    def _may_be_misunderstood(self) -> bool:
        return self._may_be_other_root or self._may_count_components

    def _generated(self) -> Iterator[Trees]:
        settings, rng, polytomies = self.settings, self._rng, self.settings.polytomies
        for index in count():
            # Small cases come first, so that a fault in the set-up shows on one.
            most = min(settings.max_leaves, 5 + index)
            if not self._pool.cells or rng.random() < _FRESH:
                yield shapes.random_trees(
                    rng, settings.trees, max_leaves=most, polytomies=polytomies
                )
            else:
                trees, most = self._pool.pick(rng)[2], min(most, _POOLED_LEAVES)
                yield shapes.edited_trees(trees, rng, max_leaves=most, polytomies=polytomies)

    def _examine(self, trees: Trees) -> None:
        """Ask about the trees, and again in disguise. Both answers must fit one distance."""
        settings, judge = self.settings, Judge(trees, self.settings.root)
        other = Judge(trees, not settings.root)
        self.cases += 1
        for asked in (judge, judge.reworded(shapes.disguised(trees, self._rng))):
            failure, answer = self._ask(asked, settings.solver_seconds)
            plausible = self._may_be_misunderstood()
            if self._may_be_other_root:
                self._may_be_other_root = other.reworded(asked.trees).accepts(
                    answer, settings.ratio
                )
            self._may_count_components &= answer == judge.distance + 1
            if failure is not None:
                # A failure that no misunderstanding explains is the one to report.
                if self.failure is None or (plausible and not self._may_be_misunderstood()):
                    self.failure = failure
                return
        assert answer is not None
        self._learn(asked, asked.cuts(answer))

    def _learn(self, judge: Judge, cuts: int) -> None:
        """Keep the case for edits. Rare distances, and answers near the ratio, are picked most."""
        leaves, distance = judge.trees[0].leaf_count, judge.distance
        if leaves <= _POOLED_LEAVES and 0 < distance <= _POOLED_DISTANCE:
            slack = math.floor(self.settings.ratio * distance) - cuts
            self._reached[str(distance)] += 1
            self._pool.add(Feature(str(distance), distance, slack), leaves, judge.trees, self._rng)

    def _ask(self, judge: Judge, seconds: float) -> tuple[SolverFailure | None, Answer | None]:
        self._tick()
        self.runs += 1
        output: object = ""
        answer, started = None, time.monotonic()
        try:
            output = self._solver.run(judge.trees, seconds)
            self._slowest = max(self._slowest, time.monotonic() - started)
            answer = self._solver.read(output)
            judge.check(answer, self.settings.ratio)
        except Mismatch as error:
            self._understood |= error.check not in UNANSWERED
            shown = excerpt(output if isinstance(output, str) else repr(output))
            leaves = judge.trees[0].leaf_count
            return SolverFailure(error.check, error.detail, judge.trees, shown, leaves), answer
        self._understood = True
        return None, answer

    def _shrink(self, found: SolverFailure) -> None:
        root, ratio, seconds = self.settings.root, self.settings.ratio, self.settings.solver_seconds
        # Waiting out the whole limit at each step would leave time for very few.
        hasty = min(seconds, max(0.5, 5 * self._slowest))
        end = time.monotonic() + _SHRINK_SECONDS

        def fails(trees: Trees) -> bool:
            failure, answer = self._ask(Judge(trees, root), hasty)
            if failure is None or failure.check != found.check:
                return False
            # A true fault must not shrink into a case that only shows the other root convention.
            if not explicable and Judge(trees, not root).accepts(answer, ratio):
                return False
            if found.check != ENDS:
                self.failure = failure._replace(found_on=found.found_on)
            return True

        answer = None if found.check == ENDS else self._ask(Judge(found.trees, root), seconds)[1]
        explicable = Judge(found.trees, not root).accepts(answer, ratio)
        wander = 0 if found.check == ENDS or self._may_be_misunderstood() else _WANDER
        trees = shrunk_trees(
            found.trees,
            fails,
            wander=wander,
            out_of_time=lambda: time.monotonic() > end,
        )
        if found.check == ENDS:
            confirmed = None if trees is found.trees else self._ask(Judge(trees, root), seconds)[0]
            self.failure = (confirmed or found)._replace(found_on=found.found_on)
        elif self.failure is not None and not self._may_be_misunderstood():
            self.failure = self.failure._replace(dependence=self._dependence(trees, hasty))

    def _dependence(self, trees: Trees, seconds: float) -> str:
        judge, rng = Judge(trees, self.settings.root), self._rng
        variants: Iterable[tuple[str, Trees]] = [
            ("when it is asked again", trees),
            ("with the trees swapped", trees[::-1]),
            *[
                (
                    "with children in another order",
                    shapes.children_shuffled(trees, rng),
                )
                for _ in range(4)
            ],
            *[("with the leaves relabelled", shapes.leaves_shuffled(trees, rng)) for _ in range(4)],
        ]
        for change, variant in variants:
            if self._ask(judge.reworded(variant), seconds)[0] is None:
                return f"it is right {change}: {' '.join(shapes.newicks(variant))}"
        return ""
