"""A planted fault: a slip that someone could make in the real source."""

from __future__ import annotations

from typing import NamedTuple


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


def one_edit(area: str, name: str, module: str, anchor: str, replacement: str) -> PlantedFault:
    return PlantedFault(
        name, area, (SourceEdit(f"rspr_verified/{module}.py", anchor, replacement),)
    )
