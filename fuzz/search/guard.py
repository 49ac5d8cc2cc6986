"""Turns whatever goes wrong in a case, a crash and a hang included, into a failed check."""

from __future__ import annotations

import mmap
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Final

from rspr_verified.errors import ContractViolation
from rspr_verified.testing.answers import Mismatch
from rspr_verified.testing.watchdog import Hang, repeating_timer, watchdog

HANG: Final = "each case ends"
MAX_BYTES = 2 << 30
_MEMORY_USE: Final = Path("/proc/self/statm")
_POLL_SECONDS: Final = 0.1


def _check_memory() -> None:
    """Raise `Hang` once the process holds more than `MAX_BYTES`. It needs Linux.

    An endless loop that allocates would fill the machine before its time is up. This is polled,
    since a solver under test would inherit an rlimit.
    """
    if not _MEMORY_USE.exists():
        return
    if int(_MEMORY_USE.read_bytes().split()[1]) * mmap.PAGESIZE > MAX_BYTES:
        raise Hang(f"it still runs with over {MAX_BYTES >> 20:,} MiB of memory")


def first_failure(
    checks: Callable[[], None], seconds: float, passed_on: tuple[type[Exception], ...] = ()
) -> tuple[str, str] | None:
    """The name of the check that fails, and a detail. `seconds` is processor time."""
    try:
        with (
            watchdog(seconds),
            repeating_timer("PROF", _POLL_SECONDS, _POLL_SECONDS, _check_memory),
        ):
            checks()
    except passed_on:
        raise
    except Hang as error:
        return HANG, str(error)
    except Mismatch as error:
        return error.check, error.detail
    except ContractViolation as error:
        return f"{error.condition} ({error.number})", error.detail
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, {frame.name}"
        return f"no {type(error).__name__} in {place}", f"line {frame.lineno}: {error}"
    return None
