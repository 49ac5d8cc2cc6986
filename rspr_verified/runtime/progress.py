"""A status line on standard error, shown only on a terminal."""

from __future__ import annotations

import os
import sys
import time
from typing import Final, Self, TextIO

_REDRAW_SECONDS: Final = 0.1
_BAR_WIDTH: Final = 20


class Progress:
    """Shows `done` of `total` units, with a bar and the time left if the total is known.

    `done` starts at the work of earlier runs, which does not count towards the speed. The line is
    redrawn at most ten times a second, so `update` is cheap, and it is erased on closing.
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
        self._visible = enabled and self._stream is not None and self._stream.isatty()
        self._done_before = done
        self._started = time.monotonic()
        self._next_redraw = self._started
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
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
        """The text of the line after `elapsed` seconds."""
        if not self.total:
            parts = [f"{self.done:,} {self.unit}", _clock(elapsed)]
        else:
            done = min(self.done, self.total)
            bar = "#" * (_BAR_WIDTH * done // self.total)
            parts = [f"[{bar:-<{_BAR_WIDTH}}] {done:,}/{self.total:,} {self.unit}", _clock(elapsed)]
            if done > self._done_before:
                left = elapsed * (self.total - done) / (done - self._done_before)
                parts.append(f"{_clock(left)} left")
        return "  ".join([*parts, self.note]).rstrip()

    def message(self, text: str) -> None:
        """Print a lasting line, on a terminal or not, without mixing it with the status line."""
        self.erase()
        print(text, file=self._stream, flush=True)

    def erase(self) -> None:
        """Blank the line until the next `update`."""
        if self._width:
            self._draw("")
            self._next_redraw = 0.0

    def _draw(self, text: str) -> None:
        # A line that wraps cannot be overwritten.
        text = "".join(c if c.isprintable() else "?" for c in text[: self._columns() - 1])
        try:
            self._stream.write(f"\r{text:<{self._width}}" + ("" if text else "\r"))
            self._stream.flush()
            self._width = len(text)
        except OSError:
            # The terminal has gone, which is no reason to lose a long run.
            self._visible, self._width = False, 0

    def _columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        except OSError:
            return 80


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
