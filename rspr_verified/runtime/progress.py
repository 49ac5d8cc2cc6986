"""A status line on standard error, drawn by tqdm on a terminal or in a notebook."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from functools import cache
from typing import Any, Final, Self, TextIO

_REDRAW_SECONDS: Final = 0.1


class Progress:
    """Shows `done` of `total` units, with a bar and the time left if the total is known.

    `done` starts at the work of earlier runs, which does not count towards the speed. The line is
    redrawn at most ten times a second, so `update` is cheap. On closing, a terminal's line is
    erased and a notebook's stays. A file or a pipe gets only what is given to `message`.
    """

    def __init__(
        self,
        unit: str,
        total: int | None = None,
        *,
        done: int = 0,
        enabled: bool = True,
        stream: TextIO | None = None,
    ) -> None:
        self.unit = unit
        self.total = total
        self.done = done
        self.note = ""
        self._stream = sys.stderr if stream is None else stream
        self._stays = _is_notebook(self._stream)
        self._visible = (
            enabled and self._stream is not None and (self._stays or self._stream.isatty())
        )
        self._done_before = done
        self._started = time.monotonic()
        # A run that ends before the first redraw does not wait for tqdm's import.
        self._next_redraw = self._started + _REDRAW_SECONDS
        self._print_status: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._visible and self._stays:
            self._draw(self.line(time.monotonic() - self._started), "\n")
        else:
            self.erase()

    def update(self, done: int | None = None, note: str | None = None) -> None:
        """Set the count and the note after it. With neither, only the clock moves."""
        if done is not None:
            self.done = done
        if note is not None:
            self.note = note
        now = time.monotonic()
        if self._visible and now >= self._next_redraw:
            self._next_redraw = now + _REDRAW_SECONDS
            self._draw(self.line(now - self._started))

    def line(self, elapsed: float) -> str:
        """The text of the line after `elapsed` seconds, cut to the terminal's width."""
        text: str = _tqdm().format_meter(
            min(self.done, self.total or self.done),
            self.total or None,
            elapsed,
            # A line that wraps cannot be overwritten.
            ncols=self._columns() - 1,
            prefix="".join(c if c.isprintable() else "?" for c in self.note),
            ascii=" #",
            unit=self.unit,
            bar_format=self._layout(),
            initial=self._done_before,
        )
        return text.rstrip()

    def message(self, text: str) -> None:
        """Print a lasting line, on a terminal or not, without mixing it with the status line."""
        self.erase()
        print(text, file=self._stream, flush=True)

    def erase(self) -> None:
        """Blank the line until the next `update`."""
        if self._print_status is not None:
            self._draw("", "\r")
            self._print_status, self._next_redraw = None, 0.0

    def _layout(self) -> str:
        if not self.total:
            return "{n:,} {unit}  {elapsed}  {desc}"
        left = "  {remaining} left" if self.done > self._done_before else ""
        return "[{bar:20}] {n:,}/{total:,} {unit}  {elapsed}" + left + "  {desc}"

    def _draw(self, text: str, end: str = "") -> None:
        # A `tqdm` object would start a thread, and workers are forked only where there is none.
        try:
            self._print_status = self._print_status or _tqdm().status_printer(self._stream)
            self._print_status(text)
            print(end=end, file=self._stream, flush=True)
        except OSError:
            # The terminal has gone, which is no reason to lose a long run.
            self._visible, self._print_status = False, None

    def _columns(self) -> int:
        with suppress(OSError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80


class StatusLine(Progress):
    """Shows free text, which `update(note=...)` replaces, then the time and a lasting `hint`."""

    def __init__(
        self, note: str, hint: str = "", *, enabled: bool = True, stream: TextIO | None = None
    ) -> None:
        super().__init__(hint, enabled=enabled, stream=stream)
        self.note = note

    def _layout(self) -> str:
        return "{desc}  {elapsed}  {unit}"


def _is_notebook(stream: object) -> bool:
    """A notebook's stream is no terminal, but it too overwrites a line after a carriage return."""
    return any(kind.__module__.startswith("ipykernel.") for kind in type(stream).__mro__)


@cache
def _tqdm() -> Any:
    from tqdm import tqdm

    return tqdm
