"""The kept corpus: saved failures, and pairs that reach a rule or once caught a fault."""

from __future__ import annotations

import csv
from pathlib import Path
from random import Random
from typing import Final

from fuzz.search.cases import CaseFailure, FuzzCase, load_failure, parse_pair, random_choices

FOLDER: Final = Path(__file__).parent


def kept_failures() -> dict[str, CaseFailure]:
    """The saved failures, by the name of their file."""
    return {path.name: load_failure(path) for path in sorted(FOLDER.glob("*.json"))}


def kept_pairs() -> list[dict[str, str]]:
    """The rows of `pairs.tsv`: `rule` that the pair reaches, `note`, `first` and `second`."""
    with (FOLDER / "pairs.tsv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def kept_cases() -> list[FuzzCase]:
    """Each saved failure as it was, and each pair under the default and under random choices."""
    cases = [failure.case for failure in kept_failures().values()]
    for seed, row in enumerate(kept_pairs()):
        pair = parse_pair(row["first"], row["second"])
        cases += [FuzzCase(pair, seed, ()), FuzzCase(pair, seed, random_choices(Random(seed)))]
    return cases
