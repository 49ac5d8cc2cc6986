"""A planted fault: a slip that someone could make in the real source."""

from __future__ import annotations

from pathlib import Path
from typing import Final, NamedTuple

CHECKOUT: Final = Path(__file__).resolve().parents[2]


class SourceEdit(NamedTuple):
    file: str
    anchor: str
    """Text that occurs exactly once in the file."""
    replacement: str


class PlantedFault(NamedTuple):
    name: str
    area: str
    edits: tuple[SourceEdit, ...]
    corpus: bool = False
    """Whether generated pairs alone take too long to show it, so that the corpus is used."""
    aim: str = "cuts"
    """The `--aim` of its campaign."""


def one_edit(area: str, name: str, module: str, anchor: str, replacement: str) -> PlantedFault:
    return PlantedFault(
        name, area, (SourceEdit(f"rspr_verified/{module}.py", anchor, replacement),)
    )
