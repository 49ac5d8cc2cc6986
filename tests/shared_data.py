"""Third-party data in `../shared/data`. Tests that need it skip where it is absent."""

import csv
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
DATA = CHECKOUT.parent / "shared" / "data"

needs_shared = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


def read_table(path):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def manifest(folder):
    """One pytest parameter for each file of a data folder: its manifest row, with a `path`."""
    if not DATA.is_dir():
        return [pytest.param(None, marks=needs_shared, id=folder)]
    rows = read_table(DATA / folder / "MANIFEST.tsv")
    return [
        pytest.param(row | {"path": DATA / folder / row["file"]}, id=row["file"]) for row in rows
    ]


def rule_pairs():
    """The generated pairs that aim at each rule, with their distances without the root leaf."""
    return read_table(CHECKOUT / "tests" / "data" / "rule_pairs.tsv")
