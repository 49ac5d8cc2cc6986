"""The verdicts of the two checkers on one certificate."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final, TypeAlias

from rspr_verified.approximation.replay import check_run
from rspr_verified.certificate import dumps
from rspr_verified.errors import CertificateError
from rspr_verified.formats.writing import tree_lines
from rspr_verified.trees.instance import Instance

LEAN_CHECKER: Final = Path(__file__).resolve().parents[2] / "build" / "rspr-check"

Verdict: TypeAlias = tuple[int, int] | str
"""The bounds that were accepted, or the reason for a rejection."""


def by_contracts(instance: Instance, certificate: dict[str, object]) -> Verdict:
    """As `verify` does, this takes the root convention from the certificate."""
    if certificate.get("root") is (not instance.root):
        instance = Instance(instance.labels, instance.first, instance.second, not instance.root)
    try:
        verified = check_run(instance, certificate)
    except CertificateError as error:
        return str(error)
    return verified.lower, verified.upper


def files(instance: Instance, certificate: dict[str, object]) -> dict[str, bytes]:
    """A case as the two files that `rspr-check` and `verify` take."""
    trees = "\n".join(tree_lines(instance)) + "\n"
    return {"trees.nwk": trees.encode(), "certificate.json": dumps(certificate)}


@contextmanager
def lean_checker() -> Iterator[Callable[[Instance, dict[str, object]], Verdict]]:
    """The verdict of `build/rspr-check`, from one process for all cases. A crash is no verdict."""
    pipe = subprocess.PIPE
    with subprocess.Popen([LEAN_CHECKER, "--batch"], stdin=pipe, stdout=pipe) as process:

        def by_lean(instance: Instance, certificate: dict[str, object]) -> Verdict:
            assert process.stdin is not None and process.stdout is not None
            trees, written = files(instance, certificate).values()
            process.stdin.write(b"%d %d\n%b%b" % (len(trees), len(written), trees, written))
            process.stdin.flush()
            line = process.stdout.readline().decode().strip()
            if not line:
                raise RuntimeError(f"rspr-check ended with status {process.wait()}")
            if line.startswith("rejected"):
                return line
            bounds = json.loads(line)
            return bounds["lower"], bounds["upper"]

        try:
            yield by_lean
        finally:
            process.kill()


def agree(first: Verdict, second: Verdict) -> bool:
    return first == second or (isinstance(first, str) and isinstance(second, str))
