"""Counts the checker's steps: to report progress, to let it be stopped, and to bound its work."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Final

from rspr_verified.errors import CertificateError

MAX_STEPS: Final = 1 << 34
"""The bound on the table steps of one check. That many take hours."""

SPARE_STEPS: Final = 1 << 20
"""How far a check may run ahead of its share of `MAX_STEPS`."""

MAX_AT_ONCE: Final = 1 << 22
"""The bound on the steps at one place of a table."""

MAX_HELD: Final = 1 << 22
HELD_PER_LEAF: Final = 256
"""Together, the bound on the entries that the tables of one end hold at once."""

Spread = Callable[[Callable[[Any], int], list[Any]], Iterable[int]]
"""Like `map`, but the calls may be made in other processes, and come back in any order."""


def never_pause(steps: int = 0) -> None:
    """Let the checker run on."""


def hold_any(entries: int, leaves: int) -> None:
    """Let the tables grow."""


def at_most(count: int, limit: int, what: str) -> None:
    """Refuse a certificate that needs too much of something."""
    if count > limit:
        raise CertificateError(f"it needs over {limit:,} {what}")


class Work:
    """The steps of one check. Each end of a proof has a share of the bound, by its part's size.

    So a certificate that would pass the bound is refused within its first ends.
    """

    def __init__(
        self,
        pause: Callable[[], None] = never_pause,
        progress: Callable[[int, int], None] | None = None,
        max_steps: int | None = MAX_STEPS,
        spread: Spread | None = None,
    ) -> None:
        self.spread = spread
        self.pause = pause
        self.progress = progress
        self.max_steps = max_steps
        self.steps = 0
        self.ends = 0
        self.ends_done = 0
        self.shares = 0
        self.shares_done = 0
        self.part_size = 1
        """The share of each end of the part in hand."""

    def plan(self, parts: object, times: int = 1) -> None:
        """Expect the ends of some parts, which have not been checked for their form yet."""
        for part in parts if isinstance(parts, list) else []:
            if isinstance(part, dict):
                leaves, proof = part.get("leaves"), part.get("proof")
                if isinstance(leaves, list) and isinstance(proof, list | str):
                    ends = times * ((len(proof) + 1) // 2 if isinstance(proof, list) else 1)
                    self.ends += ends
                    self.shares += ends * len(leaves)

    def spend(self, steps: int) -> None:
        self.steps += steps
        self.pause()
        if self.max_steps is not None and self.shares:
            at_most(steps, MAX_AT_ONCE, "steps at one place of a table")
            allowed = self.max_steps * (self.shares_done + self.part_size) // self.shares
            if self.steps > allowed + SPARE_STEPS:
                raise CertificateError(
                    f"at this rate, the {self.ends:,} ends of the proof would take more than the "
                    f"limit of {self.max_steps:,} steps"
                )

    def hold(self, entries: int, leaves: int) -> None:
        """The tables of an end, for so many leaves, now hold so many entries."""
        if self.max_steps is not None:
            at_most(entries, MAX_HELD + HELD_PER_LEAF * leaves, "entries in its tables at once")

    def end_done(self, ends: int = 1) -> None:
        self.ends_done += ends
        self.shares_done += ends * self.part_size
        if self.progress is not None:
            self.progress(min(self.ends_done, self.ends), self.ends)
