"""Standard output and error: text that any terminal can take, and pipes that may close."""

from __future__ import annotations

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Final

from rspr_verified.errors import InputError

# Control characters but for tab and line feed, and the marks that break or reorder a line.
_UNSAFE: Final = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    r"""The text with control characters as escapes.

    >>> print(printable("\x1b[2Jred"))
    \x1b[2Jred
    """
    return _UNSAFE.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def prepare_streams() -> None:
    """Write a character that the terminal's encoding lacks as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """Print a result for a person."""
    with _writing():
        print(printable(text))


def print_data(text: str) -> None:
    """Print a result for a program: unchanged and in UTF-8, unless it goes to a terminal."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        with _writing():
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
            print(text)
    else:
        say(text)


def print_json(value: object) -> None:
    """Print JSON on one line. It is printable ASCII, so every label arrives unchanged."""
    import json

    with _writing():
        print(json.dumps(value))


def warn(text: str) -> None:
    """Print to standard error. If that is closed, the answer still matters more."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(printable(text), file=sys.stderr, flush=True)


def flush() -> None:
    if sys.stdout is not None:
        with _writing():
            sys.stdout.flush()


def discard_output() -> None:
    """Keep the interpreter from failing on the same stream again as it exits."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run_tool(main: Callable[[], int]) -> int:
    """The exit status of one of the checkout's tools, which may meet a closed pipe or full disk."""
    try:
        status = main()
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError as error:
        discard_output()
        if isinstance(error, BrokenPipeError):
            return 141
        warn(f"error: {error}")
        return 2
    return status


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        discard_output()
        raise InputError(f"cannot write to standard output: {error.strerror}") from None
