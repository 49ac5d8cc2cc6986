"""A limit on processor time, so that an endless loop is a failure and not a silent campaign."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Hang(BaseException):
    """Like `KeyboardInterrupt`, it must pass the handlers of the code under test."""


@contextmanager
def watchdog(seconds: float) -> Iterator[None]:
    """Raise `Hang` in a block that takes more processor time, however loaded the machine is.

    Signals reach only the main thread and only interpreted code. So this does nothing on a Dask
    worker or on Windows, and a loop within compiled code runs on.
    """
    if threading.current_thread() is not threading.main_thread() or not hasattr(
        signal, "setitimer"
    ):
        yield
        return

    def bark(*frame: object) -> None:
        raise Hang(f"it still runs after {seconds:.0f} s of processor time")

    before = signal.signal(signal.SIGVTALRM, bark)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
