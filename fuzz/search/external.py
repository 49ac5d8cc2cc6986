"""Testing someone else's program, which speaks the format of the PACE 2026 challenge.

It reads an instance on standard input and writes one Newick component a line, with no root leaf.
"""

from __future__ import annotations

import os
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from typing import IO, Final

from fuzz.search.cases import FuzzCase, pair_text
from fuzz.search.observer import Observer
from fuzz.search.oracles import Mismatch, certified_distance
from fuzz.search.settings import CampaignSettings
from rspr_verified.api.claims import read_forest
from rspr_verified.certificate import check_forest
from rspr_verified.errors import CertificateError, InputError
from rspr_verified.formats.pairs import read_pair
from rspr_verified.formats.source import Source

TIME_LIMIT: Final = "the program ends in time"
MAX_OUTPUT_BYTES: Final = 2**24
_POLL_SECONDS: Final = 0.05
_QUOTED_BYTES: Final = 200


def check_program(case: FuzzCase, settings: CampaignSettings, observer: Observer) -> None:
    """Raise `Mismatch` unless the program gives an agreement forest that is small enough."""
    first, second = pair_text(case.pair)
    text = f"#p 2 {case.pair.tree.leaf_count}\n{first}\n{second}\n"
    output = run_program(settings.solver, text, settings.solver_seconds)
    instance = read_pair(first, second, root=False)
    try:
        written = Source(output.decode(errors="replace"), "its output")
        upper = check_forest(instance, read_forest(written, instance.labels)).upper
    except (InputError, CertificateError) as error:
        raise Mismatch("the program gives an agreement forest", str(error)) from None
    distance = certified_distance(case.pair)
    observer.count("certified")
    observer.answer("program", case, upper, distance)
    if upper > settings.ratio * distance:
        claim = "is exact" if settings.ratio == 1 else f"keeps the ratio {settings.ratio}"
        raise Mismatch(f"the program {claim}", f"it takes {upper} cuts at distance {distance}")


def run_program(command: tuple[str, ...], text: str, seconds: float) -> bytes:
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
            status = _wait(process, seconds, (output, errors))
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        if status != 0:
            errors.seek(max(0, _size(errors) - _QUOTED_BYTES))
            last = errors.read().decode(errors="replace").strip()
            raise Mismatch("the program exits with 0", f"it exits with {status} and says {last!r}")
        output.seek(0)
        return output.read(MAX_OUTPUT_BYTES)


def _wait(process: subprocess.Popen[bytes], seconds: float, files: tuple[IO[bytes], ...]) -> int:
    deadline = time.monotonic() + seconds
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
        if sum(map(_size, files)) > MAX_OUTPUT_BYTES:
            raise Mismatch("the program's output is bounded", f"over {MAX_OUTPUT_BYTES:,} bytes")
        if process.returncode is not None:
            return process.returncode
        if time.monotonic() > deadline:
            raise Mismatch(TIME_LIMIT, f"it still runs after {seconds:g} s")


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size
