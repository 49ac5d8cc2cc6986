"""Making a failure as simple as we can while the same check still fails."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Final

from fuzz.search.cases import CaseFailure, FuzzCase, random_choices, standard
from fuzz.search.checks import Examination
from fuzz.search.observer import Observer
from fuzz.search.settings import CampaignSettings
from rspr_verified.testing.edits import MOVES, joined, without_leaves
from rspr_verified.testing.shrinking import Shrinker
from rspr_verified.trees.pair import Pair

_FRESH_SCRIPTS: Final = 2
_JOINS: Final = 40


def shrink(
    failure: CaseFailure,
    settings: CampaignSettings,
    *,
    wander: int = 0,
    out_of_time: Callable[[], bool] = lambda: False,
) -> CaseFailure:
    """A failure of the same kind whose `rank` is no higher.

    Leaves are deleted until none can go. That often ends above the smallest size, so for `wander`
    trials we also move among failing pairs of the size reached, and delete leaves from those.
    """
    shrinker = _CaseShrinker(failure, settings, out_of_time)
    shrinker.descend()
    shrinker.wander(wander)
    shrinker.simplify_choices()
    return shrinker.best


class _CaseShrinker(Shrinker[Pair]):
    """Besides leaves, it does away with stages before the failure, components and choices."""

    def __init__(
        self, failure: CaseFailure, settings: CampaignSettings, out_of_time: Callable[[], bool]
    ) -> None:
        super().__init__(failure.case.pair, Random(failure.case.seed), out_of_time)
        self.best = failure
        self._settings = settings
        self._stage = failure.case.pair
        self._accept(self.subject, failure.case.choices)

    def _accept(self, pair: Pair, choices: tuple[int, ...]) -> bool:
        """Try a case, and keep it if it fails in the same way and is no less simple."""
        case = FuzzCase(standard(pair), self.best.case.seed, choices)
        if self.best._replace(case=case).rank() > self.best.rank() or self.out_of_time():
            return False
        self.trials += 1
        examination = Examination(case, self._settings, Observer())
        failure = examination.run()
        if failure is None or failure.kind != self.best.kind:
            return False
        self.best, self.subject, self._stage = failure, case.pair, examination.stage
        return True

    def leaves(self, subject: Pair) -> list[int]:
        return subject.leaves()

    def without(self, subject: Pair, leaves: set[int]) -> Pair:
        return without_leaves(subject, leaves)

    def neighbour(self, subject: Pair) -> Pair:
        return self.rng.choice(MOVES)(subject, self.rng)

    def attempt(self, subject: Pair) -> bool:
        """An edit shifts the draws, so a failure that needs choices gets fresh ones too."""
        choices = self.best.case.choices
        if self._accept(subject, choices):
            return True
        fresh = range(_FRESH_SCRIPTS if choices else 0)
        return any(self._accept(subject, random_choices(self.rng)) for _ in fresh)

    def simplify(self) -> bool:
        pair = self.subject
        if self.best.case.choices and self._accept(pair, ()):
            return True
        if 0 < len(self._stage.leaves()) < self.size() and self.attempt(self._stage):
            return True
        return len(pair.forest.roots()) > 1 and any(
            self.attempt(Pair(pair.tree, joined(pair.forest, self.rng))) for _ in range(_JOINS)
        )

    def simplify_choices(self) -> None:
        """Find a short script of small numbers, if the default choices will not do."""
        choices = self.best.case.choices
        for length in range(len(choices)):
            if self._accept(self.subject, choices[:length]):
                break
        for index in range(len(self.best.case.choices)):
            choices = self.best.case.choices
            for value in range(min(4, choices[index])):
                if self._accept(self.subject, (*choices[:index], value, *choices[index + 1 :])):
                    break
