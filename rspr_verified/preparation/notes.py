"""What a user should know about how a tree was prepared."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Final, NamedTuple

SOFT: Final = "polytomies, taken as soft: a distance is the least over all binary refinements"


class Note(NamedTuple):
    origin: str
    text: str
    """The same for every tree that it is said of, so that a batch says it once."""
    is_warning: bool = False
    """Whether an option may not have done what was meant."""


def announce(notes: Iterable[Note]) -> list[str]:
    """Issue the warnings and return the other notes, one line for each text."""
    origins: dict[tuple[str, bool], list[str]] = {}
    for note in notes:
        origins.setdefault((note.text, note.is_warning), []).append(note.origin)
    lines = []
    for (text, is_warning), (first, *others) in origins.items():
        more = f" and {others[0]}" if len(others) == 1 else f" and {len(others):,} more trees"
        line = f"{first}{more if others else ''}: {text}"
        if is_warning:
            warnings.warn(line, stacklevel=2)
        else:
            lines.append(line)
    return lines
