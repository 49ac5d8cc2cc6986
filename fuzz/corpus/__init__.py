"""The kept corpus: saved failures, and pairs that reach a rule or once caught a fault."""

from __future__ import annotations

import csv
from pathlib import Path
from random import Random
from typing import Final

from fuzz.campaign.failures import Failure, load_failure
from fuzz.certificates.cases import CertificateCase
from fuzz.search.cases import FuzzCase, parse_pair, random_choices

FOLDER: Final = Path(__file__).parent


def kept_failures() -> dict[str, Failure]:
    """The saved failures, by the name of their file."""
    return {path.name: load_failure(path) for path in sorted(FOLDER.glob("*.json"))}


def kept_pairs() -> list[dict[str, str]]:
    """The rows of `pairs.tsv`: `rule` that the pair reaches, `note`, `first` and `second`."""
    return _rows("pairs.tsv")


def _rows(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def kept_cases() -> list[FuzzCase]:
    """Each saved failure as it was, and each pair under the default and under random choices."""
    cases = [case for f in kept_failures().values() if isinstance(case := f.case, FuzzCase)]
    for seed, row in enumerate(kept_pairs()):
        pair = parse_pair(row["first"], row["second"])
        cases += [FuzzCase(pair, seed, ()), FuzzCase(pair, seed, random_choices(Random(seed)))]
    return cases


def kept_certificate_cases() -> list[CertificateCase]:
    """The saved failures, and the rows of `proofs.tsv`, whose proofs need the rarer rules."""
    cases = [c for f in kept_failures().values() if isinstance(c := f.case, CertificateCase)]
    for row in _rows("proofs.tsv"):
        fields = row["kind"], row["trees"].split(), row["root"] == "yes", int(row["seed"])
        cases.append(CertificateCase.parse(*fields))
    return cases
