"""A campaign: rounds on many workers, pooled, and journalled so that it can be resumed."""

from __future__ import annotations

import math
import re
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from random import Random
from typing import Final

from fuzz.campaign.rounds import Round, RoundResult, play
from fuzz.search.cases import CaseFailure, save_failure
from fuzz.search.census import DistinctCounter
from fuzz.search.settings import CampaignSettings
from fuzz.search.totals import CheckTotals
from rspr_verified.errors import InputError
from rspr_verified.runtime.journal import Journal
from rspr_verified.runtime.progress import Progress
from rspr_verified.runtime.workers import Workers
from rspr_verified.testing.answers import READABLE
from rspr_verified.testing.pool import FeaturePool

FORMAT: Final = "rspr-verified campaign"
VERSION: Final = 1

_PARENTS: Final = 60


@dataclass(frozen=True, kw_only=True)
class CampaignLimits:
    """A run starts no round after any of these is reached. Counts include earlier runs."""

    seconds: float = math.inf
    cuts: float = math.inf
    cases: float = math.inf
    stop_at_failure: bool = False


class Campaign:
    """The sum of the finished rounds. Replaying a journal into `absorb` restores all of it."""

    def __init__(self, settings: CampaignSettings) -> None:
        self.settings = settings
        self.totals = CheckTotals()
        self.seconds = 0.0
        """The processor time of the finished rounds."""
        self.pairs = DistinctCounter()
        self.cuts = DistinctCounter()
        self.failures: dict[str, CaseFailure] = {}
        self.files: dict[str, Path] = {}
        """Where the failure of each kind is saved."""
        self.pool: FeaturePool[tuple[str, str]] = FeaturePool(self.totals.rules)
        self.finished: set[int] = set()

    def absorb(self, outcome: RoundResult) -> list[CaseFailure]:
        """Add a round. Return its failures that are the simplest of their kind so far."""
        self.finished.add(outcome.number)
        self.seconds += outcome.seconds
        self.totals.add(outcome.totals)
        self.pairs.update(outcome.pairs)
        self.cuts.update(outcome.cuts)
        rng = Random(outcome.number)
        for entry in outcome.entries:
            self.pool.add(*entry, rng)
        news = [
            failure
            for failure in outcome.failures
            if failure.kind not in self.failures
            or failure.rank() < self.failures[failure.kind].rank()
        ]
        self.failures |= {failure.kind: failure for failure in news}
        return news

    def rounds(self, limits: CampaignLimits) -> Iterator[Round]:
        """The unfinished rounds, each drawn from the pool as it is when a worker wants it."""
        deadline = time.monotonic() + limits.seconds
        for number in count():
            if number in self.finished:
                continue
            seconds = deadline - time.monotonic()
            if seconds <= 0 or self._has_reached(limits):
                return
            rng = Random(f"{self.settings.seed}/{number}/parents")
            yield Round(
                self.settings,
                number,
                [self.pool.pick(rng) for _ in range(_PARENTS if self.pool.cells else 0)],
                frozenset(self.pool.cells),
                dict(self.totals.rules),
                {kind: failure.rank() for kind, failure in self.failures.items()},
                (self.pairs.ceiling, self.cuts.ceiling),
                seconds,
                limits.stop_at_failure,
            )

    def _has_reached(self, limits: CampaignLimits) -> bool:
        return (
            self.totals.rules.total() >= limits.cuts
            or self.totals.counts["cases"] >= limits.cases
            or (limits.stop_at_failure and bool(self.failures))
            # Most likely the program speaks another format, and more cases would show nothing new.
            or READABLE in self.failures
        )

    def run(
        self,
        limits: CampaignLimits,
        *,
        out: Path | None = None,
        failures: Path | None = None,
        jobs: int = 1,
        scheduler: str | None = None,
    ) -> None:
        """Resume from the folder `out`, if any, and go on to the limits.

        Failures are saved in the folder `failures`, if any. After Ctrl-C, `self` holds every round
        that finished.
        """
        with ExitStack() as stack:
            journal = None if out is None else stack.enter_context(self._resume(out))
            workers = stack.enter_context(Workers(jobs=jobs, scheduler=scheduler))
            progress = stack.enter_context(self._progress(limits))
            for failure in self.failures.values():
                self._save(failure, failures, progress)
            for _, outcome in workers.run(play, self.rounds(limits), tick=progress.update):
                outcome.totals.drop_known(self.totals)
                if journal is not None:
                    journal.append(outcome.to_json())
                for failure in self.absorb(outcome):
                    progress.message(f"Failed on a {failure.rank()[1]}-leaf pair: {failure.kind}")
                    self._save(failure, failures, progress)
                progress.update(self._done(), self._note())

    def _resume(self, out: Path) -> Journal:
        journal = Journal(out, kind=FORMAT, version=VERSION, settings=self.settings.to_json())
        try:
            for record in journal.records:
                self.absorb(RoundResult.from_json(record))
        except (KeyError, TypeError, ValueError) as error:
            journal.close()
            raise InputError(f"{out} holds a record that is not a round: {error!r}") from None
        journal.records.clear()
        return journal

    def _save(self, failure: CaseFailure, folder: Path | None, progress: Progress) -> None:
        if folder is None:
            return
        words = re.sub("[^a-z0-9]+", "-", failure.kind.lower()).strip("-")
        mark = zlib.crc32(repr((self.settings, failure.kind)).encode())
        path = folder / f"{words[:60]}-{mark:08x}.json"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            save_failure(failure, path)
            self.files[failure.kind] = path
        except (OSError, InputError) as error:
            progress.message(f"The failure is in the report only, since saving it failed: {error}")

    def _progress(self, limits: CampaignLimits) -> Progress:
        unit, limit = (
            ("cuts", limits.cuts) if self.settings.checks_cuts else ("cases", limits.cases)
        )
        return Progress(unit, int(limit) if limit < math.inf else None, done=self._done())

    def _done(self) -> int:
        return (
            self.totals.rules.total() if self.settings.checks_cuts else self.totals.counts["cases"]
        )

    def _note(self) -> str:
        failed = f"{self.totals.failed.total():,} failing"
        return f"{len(self.totals.rules)} rules, {failed}" if self.settings.checks_cuts else failed
