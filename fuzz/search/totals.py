"""What has been checked: counts that add up over cases, rounds and runs."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class WorstAnswer(NamedTuple):
    """The most cuts that an answer took at one distance, and the trees on which it did."""

    upper: int
    first: str
    second: str
    choices: list[int]


@dataclass
class CheckTotals:
    counts: Counter[str] = field(default_factory=Counter)
    """By the names that `report.COUNTS` explains."""
    rules: Counter[str] = field(default_factory=Counter)
    """The cuts of each rule that were checked against exact distances."""
    least_slack: dict[str, int] = field(default_factory=dict)
    worst: dict[str, dict[int, WorstAnswer]] = field(default_factory=dict)
    """By kind of answer, then by distance."""
    failed: Counter[str] = field(default_factory=Counter)
    """The failing cases of each kind."""

    def note_slack(self, rule: str, slack: int) -> None:
        self.least_slack[rule] = min(slack, self.least_slack.get(rule, slack))

    def most_cuts(self, answer: str, distance: int) -> int:
        worst = self.worst.get(answer, {}).get(distance)
        return 0 if worst is None else worst.upper

    def note_worst(self, answer: str, distance: int, worst: WorstAnswer) -> None:
        known = self.worst.setdefault(answer, {}).get(distance)
        if known is None or _badness(worst) > _badness(known):
            self.worst[answer][distance] = worst

    def add(self, other: CheckTotals) -> None:
        self.counts.update(other.counts)
        self.rules.update(other.rules)
        self.failed.update(other.failed)
        for rule, slack in other.least_slack.items():
            self.note_slack(rule, slack)
        for answer, by_distance in other.worst.items():
            for distance, worst in by_distance.items():
                self.note_worst(answer, distance, worst)

    def drop_known(self, known: CheckTotals) -> None:
        """Forget the worst answers that `known` has matched, so that they are not stored again."""
        for answer, by_distance in self.worst.items():
            theirs = known.worst.get(answer, {})
            for distance in by_distance.keys() & theirs.keys():
                if _badness(by_distance[distance]) <= _badness(theirs[distance]):
                    del by_distance[distance]

    def to_json(self) -> dict[str, object]:
        return {
            "counts": self.counts,
            "rules": self.rules,
            "least_slack": self.least_slack,
            "failed": self.failed,
            "worst": [
                [answer, distance, *worst]
                for answer, by_distance in self.worst.items()
                for distance, worst in by_distance.items()
            ],
        }

    @staticmethod
    def from_json(record: dict[str, Any]) -> CheckTotals:
        totals = CheckTotals(
            Counter(record["counts"]), Counter(record["rules"]), record["least_slack"]
        )
        totals.failed.update(record["failed"])
        for answer, distance, *worst in record["worst"]:
            totals.note_worst(answer, distance, WorstAnswer(*worst))
        return totals


def _badness(worst: WorstAnswer) -> tuple[int, int]:
    return worst.upper, -len(worst.first)
