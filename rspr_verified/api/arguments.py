"""Numbers that a caller gives."""

from __future__ import annotations

import time
from typing import Any, TypeVar, cast

from rspr_verified.errors import InputError

Number = TypeVar("Number")


def plain(number: Number) -> Number:
    """A NumPy scalar as Python's own number, and anything else as it is."""
    scalar: Any = number
    return cast("Number", scalar.item()) if getattr(scalar, "shape", None) == () else number


def checked_jobs(jobs: int) -> int:
    jobs = plain(jobs)
    if type(jobs) is not int or jobs < 1:
        raise InputError(f"jobs must be a whole number from 1 up, not {jobs!r}")
    return jobs


def checked_time_limit(seconds: float | None) -> float | None:
    seconds = plain(seconds)
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"time_limit must be a number of seconds, 0 or more, not {seconds!r}")
    return seconds


def time_left(time_limit: float | None, started: float) -> float | None:
    """What remains of a limit that began at `started` on the monotonic clock."""
    return None if time_limit is None else max(0.0, time_limit - (time.monotonic() - started))
