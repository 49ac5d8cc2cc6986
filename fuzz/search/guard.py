"""Turns whatever goes wrong in a case, a crash and a hang included, into a failed check."""

from __future__ import annotations

import mmap
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from rspr_verified.errors import ContractViolation
from rspr_verified.testing.answers import Mismatch
from rspr_verified.testing.watchdog import Hang, watchdog

HANG: Final = "each case ends"
MAX_BYTES = 2 << 30
_MEMORY_USE: Final = Path("/proc/self/statm")
_POLL_SECONDS: Final = 0.1


@contextmanager
def _bounded_memory() -> Iterator[None]:
    """Raise `Hang` in a block once the process holds more than `MAX_BYTES`.

    An endless loop that allocates would fill the machine before its time is up. This polls, since
    a solver under test would inherit an rlimit. It has the limits of `watchdog`, and needs Linux.
    """
    if threading.current_thread() is not threading.main_thread() or not _MEMORY_USE.exists():
        yield
        return

    def poll(*frame: object) -> None:
        if int(_MEMORY_USE.read_bytes().split()[1]) * mmap.PAGESIZE > MAX_BYTES:
            raise Hang(f"it still runs with over {MAX_BYTES >> 20:,} MiB of memory")

    handler = signal.signal(signal.SIGPROF, poll)
    signal.setitimer(signal.ITIMER_PROF, _POLL_SECONDS, _POLL_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)


def first_failure(
    checks: Callable[[], None], seconds: float, passed_on: tuple[type[Exception], ...] = ()
) -> tuple[str, str] | None:
    """The name of the check that fails, and a detail. `seconds` is processor time."""
    try:
        with watchdog(seconds), _bounded_memory():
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
