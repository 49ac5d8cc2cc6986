"""Running the checks, shrinking what fails, and drawing the verdicts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from proofs.ledger.claim import Claim, Form
from proofs.ledger.examined import ExaminedPair, FailureAt
from proofs.ledger.families import Enumerated
from rspr_verified.errors import ContractViolation
from rspr_verified.preparation.loading import read_pair
from rspr_verified.trees.pair import Pair, induced_pair

HELD: Final = "held"
REFUTED: Final = "refuted"
RESTATED: Final = "held-when-restated"
REPAIRED: Final = "held-when-repaired"
UNTESTED: Final = "untested"
"""No case met the premise. It fails the run."""

_SHRUNK: Final = 3
"""How many of the smallest failing pairs are shrunk."""


class Counterexample(NamedTuple):
    """A TF-pair in Newick, with no root leaf added."""

    first: str
    second: str
    leaves: int
    detail: str


@dataclass
class FormResult:
    """What the check of one form found."""

    form: Form
    cases: int = 0
    failures: int = 0
    failing: list[Pair] = field(default_factory=list)
    counterexample: Counterexample | None = None
    search_tree: str | None = None
    """That of the counterexample, where it is about a key or a stopper."""

    def examine(self, case: ExaminedPair) -> None:
        outcomes = _outcomes(self.form, case)
        failures = sum(outcome is not True for outcome in outcomes)
        self.cases += len(outcomes)
        self.failures += failures
        if failures:
            self.failing = sorted([*self.failing, case.pair], key=_size)[:_SHRUNK]

    @property
    def verdict(self) -> str:
        return REFUTED if self.failures else HELD if self.cases else UNTESTED

    def none_smaller(self, quick: bool) -> bool:
        """Whether every pair with fewer leaves than the counterexample was tried."""
        tried = [f.most_leaves(quick) for f in self.form.families if isinstance(f, Enumerated)]
        return (
            self.counterexample is not None and self.counterexample.leaves <= max([2, *tried]) + 1
        )


class JudgedClaim(NamedTuple):
    """A line of the ledger."""

    claim: Claim
    results: dict[str, FormResult]
    """By the name of the form: printed, and perhaps restated and repaired."""

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def verdict(self) -> str:
        verdicts = {name: result.verdict for name, result in self.results.items()}
        if verdicts["printed"] == REFUTED:
            if verdicts.get("restated") == HELD:
                return RESTATED
            if self.claim.existential and verdicts.get("repaired") == HELD:
                return REPAIRED
        return verdicts["printed"]


def judge(
    claims: Sequence[Claim],
    *,
    quick: bool,
    earlier: Mapping[str, Sequence[Counterexample]],
    progress: Callable[[str], None] = lambda note: None,
) -> list[JudgedClaim]:
    """Check each form on its families, and on the `earlier` counterexamples to its claim."""
    # Forms that differ only in their words share a result.
    results: dict[tuple[int, int], FormResult] = {}
    entries = [JudgedClaim(claim, {}) for claim in claims]
    for entry in entries:
        for name, form in entry.claim.forms().items():
            shared = id(form.check), id(form.families)
            entry.results[name] = results.setdefault(shared, FormResult(form))
    for entry in entries:
        for counterexample in earlier.get(entry.id, ()):
            for result in entry.results.values():
                result.examine(replayed(counterexample))
    families = {
        family.name: family for result in results.values() for family in result.form.families
    }
    # Pairs go on the outside, so that all the checks share a pair's distances and search trees.
    for family in families.values():
        concerned = [result for result in results.values() if family in result.form.families]
        for case in family.cases(quick):
            progress(family.name)
            for result in concerned:
                result.examine(case)
    for result in results.values():
        if result.failing:
            pairs = [shrunk(result.form, pair) for pair in result.failing]
            result.counterexample = _described(result.form, min(pairs, key=_size))
            result.search_tree = _search_tree(result.form, replayed(result.counterexample))
    return entries


def replayed(counterexample: Counterexample) -> ExaminedPair:
    return ExaminedPair(read_pair(counterexample.first, counterexample.second).pair)


def _outcomes(form: Form, case: ExaminedPair) -> list[bool | str]:
    try:
        return list(form.check(case))
    except ContractViolation as violation:
        return [f"{violation.condition} ({violation.number}) is violated: {violation.detail}"]


def first_failure(form: Form, case: ExaminedPair) -> str | None:
    return next((str(outcome) for outcome in _outcomes(form, case) if outcome is not True), None)


def _search_tree(form: Form, case: ExaminedPair) -> str | None:
    failure = next(outcome for outcome in _outcomes(form, case) if outcome is not True)
    return case.search_tree(failure) if isinstance(failure, FailureAt) else None


def shrunk(form: Form, pair: Pair) -> Pair:
    """A failing pair that passes whichever one leaf is deleted."""
    while True:
        failing = (less for less in _less_one_leaf(pair) if first_failure(form, ExaminedPair(less)))
        smaller = next(failing, None)
        if smaller is None:
            return pair
        pair = smaller


def _less_one_leaf(pair: Pair) -> Iterator[Pair]:
    for leaf in pair.leaves():
        smaller = induced_pair(pair, [leaf]).pair.compacted()
        if smaller.leaves():
            yield smaller


def _size(pair: Pair) -> int:
    return pair.tree.leaf_count


def _described(form: Form, pair: Pair) -> Counterexample:
    """With the leaves lettered from left to right in T, as they are when it is read back."""
    number = [0] * _size(pair)
    for index, leaf in enumerate(pair.tree.leaves_under(pair.tree.roots()[0])):
        number[leaf] = index
    names = [ExaminedPair(pair).names[index] for index in number]
    found = Counterexample(pair.tree.newick(names), pair.forest.newick(names), _size(pair), "")
    detail = first_failure(form, replayed(found))
    if detail is None:
        raise RuntimeError(f"a failure depends on the numbering of {pair}: {form.statement}")
    return found._replace(detail=detail)
