"""Stopping a search at Ctrl-C or SIGTERM, without losing its answer."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final

_PATIENCE_SECONDS: Final = 2.0


@contextmanager
def stop_on_signals() -> Iterator[Callable[[], bool]]:
    """Yield a function that turns true at Ctrl-C or SIGTERM. A later Ctrl-C gives up at once."""
    import signal

    received: list[float] = []

    def note(number: int, _frame: object) -> None:
        received.append(time.monotonic())
        # Wrappers such as `timeout` deliver one signal twice, which must not lose the answer.
        if number == signal.SIGINT and received[-1] - received[0] > _PATIENCE_SECONDS:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
