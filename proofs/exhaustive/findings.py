"""What a share of the work found, in a form that adds up and that JSON can hold."""

from __future__ import annotations

from collections import Counter
from typing import Any, Final, NamedTuple

from rspr_verified.trees.pair import Pair

FAILURE: Final = "failure"
"""The finding that fails a run. The other findings are about the printed algorithm."""


class SmallestExample(NamedTuple):
    """Examples sort smallest first, so the one that is kept does not depend on the work's order."""

    leaves: int
    first: str
    second: str
    detail: str


class Findings:
    """Counts by name, and the smallest example of each finding."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.examples: dict[str, SmallestExample] = {}

    def find(self, finding: str, pair: Pair, detail: str) -> None:
        self.counts[finding] += 1
        leaves = len(pair.leaves())
        self._keep(
            finding, SmallestExample(leaves, pair.tree.newick(), pair.forest.newick(), detail)
        )

    def add(self, other: Findings) -> None:
        self.counts.update(other.counts)
        for finding, example in other.examples.items():
            self._keep(finding, example)

    def to_json(self) -> dict[str, Any]:
        examples = {finding: example._asdict() for finding, example in self.examples.items()}
        return {"counts": dict(sorted(self.counts.items())), "examples": examples}

    @staticmethod
    def from_json(value: dict[str, Any]) -> Findings:
        findings = Findings()
        findings.counts.update(value["counts"])
        findings.examples = {
            name: SmallestExample(**fields) for name, fields in value["examples"].items()
        }
        return findings

    def _keep(self, finding: str, example: SmallestExample) -> None:
        self.examples[finding] = min(example, self.examples.get(finding, example))
