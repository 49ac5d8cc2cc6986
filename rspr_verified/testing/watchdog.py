"""A limit on the time of a block, so that an endless loop is a failure and not a silent run."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Final, Literal

_SIGNALS: Final = {"REAL": "SIGALRM", "VIRTUAL": "SIGVTALRM", "PROF": "SIGPROF"}


class Hang(BaseException):
    """Like `KeyboardInterrupt`, it must pass the handlers of the code under test."""


@contextmanager
def repeating_timer(
    timer: Literal["REAL", "VIRTUAL", "PROF"], first: float, then: float, call: Callable[[], None]
) -> Iterator[None]:
    """Within a block, interrupt for `call` after `first` seconds, and again every `then`.

    Signals reach only the main thread and only interpreted code. So this does nothing on a Dask
    worker or on Windows, and a loop within compiled code runs on.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or not hasattr(signal, "setitimer"):
        yield
        return
    number, which = getattr(signal, _SIGNALS[timer]), getattr(signal, f"ITIMER_{timer}")
    clock = time.monotonic if timer == "REAL" else time.process_time
    handler, started = signal.signal(number, lambda *frame: call()), clock()
    outer, interval = signal.setitimer(which, min(first, 1e8), then)
    try:
        yield
    finally:
        signal.setitimer(which, 0)
        signal.signal(number, handler)
        if outer:  # A test runner's own time-out goes on where it was.
            signal.setitimer(which, max(outer - (clock() - started), 1e-3), interval)


def watchdog(seconds: float, *, wall: bool = False) -> AbstractContextManager[None]:
    """Raise `Hang` in a block that takes more processor time, or with `wall` more real time."""

    def bark() -> None:
        raise Hang(f"it still runs after {seconds:g} s" + ("" if wall else " of processor time"))

    # It repeats, since Python drops an exception that strikes in a finaliser.
    return repeating_timer("REAL" if wall else "VIRTUAL", seconds, 1.0, bark)
