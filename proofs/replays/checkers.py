"""The verdicts of the two checkers on one certificate."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from typing import Final, TypeAlias

from rspr_verified.approximation.replay import check_run
from rspr_verified.certificate import dumps
from rspr_verified.errors import CertificateError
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


def by_lean(instance: Instance, certificate: dict[str, object], folder: Path) -> Verdict:
    """Write the case into `folder`, and run `build/rspr-check` on it. A crash is no verdict."""
    trees, written = folder / "trees.nwk", folder / "certificate.json"
    names = instance.newick_names()
    trees.write_text(f"{instance.first.newick(names)}\n{instance.second.newick(names)}\n", "utf-8")
    written.write_bytes(dumps(certificate))
    command = [LEAN_CHECKER, trees, written]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=False)
    if done.returncode == 1 and "PANIC" not in done.stderr:
        return (done.stdout + done.stderr).strip()
    done.check_returncode()
    bounds = json.loads(done.stdout)
    return bounds["lower"], bounds["upper"]


def agree(first: Verdict, second: Verdict) -> bool:
    return first == second or (isinstance(first, str) and isinstance(second, str))
