"""Running a program that speaks the format of the PACE 2026 challenge."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Final, NamedTuple

from rspr_verified.certificate.work import never_pause
from rspr_verified.errors import InputError
from rspr_verified.testing.answers import ENDS, SUCCEEDS, Answer, Mismatch, printed_answer
from rspr_verified.testing.shapes import Trees, newicks

MAX_OUTPUT_BYTES: Final = 2**24
_POLL_SECONDS: Final = 0.05
_QUOTED_BYTES: Final = 400


class Program(NamedTuple):
    """A `SolverUnderTest` that reads an instance on standard input, and prints its answer."""

    command: Sequence[str]
    distance_only: bool = False
    tick: Callable[[], None] = never_pause
    """Called often while the program runs."""

    def run(self, trees: Trees, seconds: float) -> str:
        return run_program(self.command, pace_instance(trees), seconds, self.tick)

    def read(self, output: object) -> Answer:
        return printed_answer(str(output), distance_only=self.distance_only)


def pace_instance(trees: Trees) -> str:
    return "\n".join([f"#p {len(trees)} {trees[0].leaf_count}", *newicks(trees), ""])


def run_program(
    command: Sequence[str], text: str, seconds: float, tick: Callable[[], None] = never_pause
) -> str:
    """The program's output. It runs with no shell, and whatever it has started ends with it."""
    # With files, a program that reads nothing or leaves a child behind cannot block us.
    with (
        tempfile.TemporaryFile() as given,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        given.write(text.encode())
        given.seek(0)
        try:
            process = subprocess.Popen(
                command, stdin=given, stdout=output, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot run {command[0]}: {error.strerror}") from None
        try:
            status = _wait(process, seconds, (output, errors), tick)
        finally:
            if sys.platform != "win32":
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.wait()
        if status != 0:
            errors.seek(max(0, _size(errors) - _QUOTED_BYTES))
            last = errors.read().decode(errors="replace").strip()
            raise Mismatch(SUCCEEDS, f"it exits with {status} and says {last!r}")
        output.seek(0)
        return output.read(MAX_OUTPUT_BYTES).decode(errors="replace")


def _wait(
    process: subprocess.Popen[bytes],
    seconds: float,
    files: tuple[IO[bytes], ...],
    tick: Callable[[], None],
) -> int:
    deadline = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
        if sum(map(_size, files)) > MAX_OUTPUT_BYTES:
            raise Mismatch(SUCCEEDS, f"it writes more than {MAX_OUTPUT_BYTES:,} bytes")
        if process.returncode is not None:
            return process.returncode
        if time.monotonic() > deadline:
            raise Mismatch(ENDS, f"it still runs after {seconds:g} s")
        tick()


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size
