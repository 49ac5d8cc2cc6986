"""A limit on the time of a block, so that an endless loop is a failure and not a silent run."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Hang(BaseException):
    """Like `KeyboardInterrupt`, it must pass the handlers of the code under test."""


@contextmanager
def watchdog(seconds: float, *, wall: bool = False) -> Iterator[None]:
    """Raise `Hang` in a block that takes more processor time, or with `wall` more real time.

    Signals reach only the main thread and only interpreted code. So this does nothing on a Dask
    worker or on Windows, and a loop within compiled code runs on.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or not hasattr(signal, "setitimer"):
        yield
        return

    def bark(*frame: object) -> None:
        raise Hang(f"it still runs after {seconds:g} s" + ("" if wall else " of processor time"))

    number = signal.SIGALRM if wall else signal.SIGVTALRM
    timer = signal.ITIMER_REAL if wall else signal.ITIMER_VIRTUAL
    clock = time.monotonic if wall else time.process_time
    handler, started = signal.signal(number, bark), clock()
    # It repeats, since Python drops an exception that strikes in a finaliser.
    outer, interval = signal.setitimer(timer, min(seconds, 1e8), 1.0)
    try:
        yield
    finally:
        signal.setitimer(timer, 0)
        signal.signal(number, handler)
        if outer:  # A test runner's own time-out goes on where it was.
            signal.setitimer(timer, max(outer - (clock() - started), 1e-3), interval)
