"""Pausing the cycle collector while large trees are at work."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Forests hold no cycles, but each full collection walks all their arrays.

    With a list for each of 100,000 components, those walks take a third of a run.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
