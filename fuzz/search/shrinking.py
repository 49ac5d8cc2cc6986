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
    shrinker = _Shrinker(failure, settings, out_of_time)
    shrinker.descend()
    shrinker.wander(wander)
    shrinker.simplify_choices()
    return shrinker.best


class _Shrinker:
    def __init__(
        self, failure: CaseFailure, settings: CampaignSettings, out_of_time: Callable[[], bool]
    ) -> None:
        self.best = failure
        self._settings = settings
        self._out_of_time = out_of_time
        self._rng = Random(failure.case.seed)
        self._stage = failure.case.pair
        self._trials = 0

    @property
    def _pair(self) -> Pair:
        return self.best.case.pair

    def _accept(self, pair: Pair, choices: tuple[int, ...]) -> bool:
        """Try a case, and keep it if it fails in the same way and is no less simple."""
        case = FuzzCase(standard(pair), self.best.case.seed, choices)
        if self.best._replace(case=case).rank() > self.best.rank() or self._out_of_time():
            return False
        self._trials += 1
        examination = Examination(case, self._settings, Observer())
        failure = examination.run()
        if failure is None or failure.kind != self.best.kind:
            return False
        self.best, self._stage = failure, examination.stage
        return True

    def _try(self, pair: Pair) -> bool:
        """An edit shifts the draws, so a failure that needs choices gets fresh ones too."""
        choices = self.best.case.choices
        if self._accept(pair, choices):
            return True
        fresh = range(_FRESH_SCRIPTS if choices else 0)
        return any(self._accept(pair, random_choices(self._rng)) for _ in fresh)

    def descend(self) -> None:
        if not self._accept(self._pair, ()):
            self._accept(self._pair, self.best.case.choices)
        while self._skip_stages() or self._delete_leaves() or self._join_components():
            self._accept(self._pair, ())

    def _skip_stages(self) -> bool:
        return 0 < len(self._stage.leaves()) < self._pair.tree.leaf_count and self._try(self._stage)

    def _delete_leaves(self) -> bool:
        """Delete runs of leaves that are neighbours in T, long ones first."""
        before = self._pair.tree.leaf_count
        length = max(1, before // 8)
        while length:
            start = 0
            while start < self._pair.tree.leaf_count > length:
                if not self._try(without_leaves(self._pair, set(range(start, start + length)))):
                    start += length
            length //= 2
        return self._pair.tree.leaf_count < before

    def _join_components(self) -> bool:
        pair = self._pair
        return len(pair.forest.roots()) > 1 and any(
            self._try(Pair(pair.tree, joined(pair.forest, self._rng))) for _ in range(_JOINS)
        )

    def wander(self, trials: int) -> None:
        """Edit at random until `trials` trials in a row have brought nothing simpler."""
        rng, rank, limit = self._rng, self.best.rank(), self._trials + trials
        while self._trials < limit and self._pair.tree.leaf_count > 3 and not self._out_of_time():
            pair = rng.choice(MOVES)(self._pair, rng)
            if rng.random() < 0.5:
                pair = without_leaves(pair, {rng.randrange(pair.tree.leaf_count)})
            if self._try(pair):
                self._delete_leaves()
            if self.best.rank() < rank:
                self.descend()
                rank, limit = self.best.rank(), self._trials + trials

    def simplify_choices(self) -> None:
        """Find a short script of small numbers, if the default choices will not do."""
        choices = self.best.case.choices
        for length in range(len(choices)):
            if self._accept(self._pair, choices[:length]):
                break
        for index in range(len(self.best.case.choices)):
            choices = self.best.case.choices
            for value in range(min(4, choices[index])):
                if self._accept(self._pair, (*choices[:index], value, *choices[index + 1 :])):
                    break
