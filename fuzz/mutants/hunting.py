"""`python -m fuzz.mutants`: plant faults one at a time, and see that a campaign catches each.

Every campaign runs on a temporary copy of the uncompiled source.
"""

from __future__ import annotations

import argparse
import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from importlib.util import cache_from_source
from pathlib import Path
from typing import Final, NamedTuple

from fuzz.mutants.catalogue import FAULTS
from fuzz.mutants.fault import CHECKOUT, PlantedFault, SourceEdit
from rspr_verified.errors import InputError, RsprError
from rspr_verified.runtime.workers import Workers, available_cores

_CONTROL: Final = "no fault"
_PACKAGES: Final = ("rspr_verified", "fuzz")
_CASES: Final = {"cuts": 20_000, "certificates": 300}
_TIMEOUT_SECONDS: Final = 900
_FUZZ_IN_COPY: Final = """\
import pathlib, sys, fuzz.__main__, rspr_verified
for package in (fuzz, rspr_verified):
    if not pathlib.Path(package.__file__).resolve().is_relative_to(pathlib.Path.cwd()):
        sys.exit(f"{package.__file__} is not the copy")
sys.exit(fuzz.__main__.main())
"""


class HuntResult(NamedTuple):
    caught: bool
    check: str
    """The check that failed. Otherwise empty, or why the campaign did not finish."""
    cases: int = 0
    seconds: float = 0.0
    first: str = ""
    second: str = ""


def edited_source(root: Path, edit: SourceEdit) -> str:
    """The text of a file after an edit. It is an error unless the anchor occurs exactly once."""
    path = root / edit.file
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    if (found := text.count(edit.anchor)) != 1:
        raise InputError(f"{edit.file} holds {edit.anchor!r} {found} times; mend fuzz/mutants")
    return text.replace(edit.anchor, edit.replacement)


def copy_source(source: Path, target: Path) -> None:
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "*.c")
    for package in _PACKAGES:
        shutil.copytree(source / package, target / package, ignore=compiled)


def hunt(
    fault: PlantedFault, *, source: Path = CHECKOUT, seed: int = 0, cases: int | None = None
) -> HuntResult:
    """Run a campaign against a copy of `source` with one fault, until it fails or has `cases`."""
    with tempfile.TemporaryDirectory(prefix="rspr-mutant-") as folder:
        root = Path(folder)
        copy_source(source, root)
        for edit in fault.edits:
            (root / edit.file).write_text(edited_source(root, edit), encoding="utf-8")
            Path(cache_from_source(str(root / edit.file))).unlink(missing_ok=True)
        command = [sys.executable, "-B", "-c", _FUZZ_IN_COPY, "--json", "--no-shrink"]
        command += [] if fault.corpus else ["--no-corpus"]
        command += ["--stop-at-failure", f"--seed={seed}", f"--aim={fault.aim}"]
        command.append(f"--cases={cases or _CASES[fault.aim]}")
        try:
            done = subprocess.run(
                command,
                cwd=root,
                env=os.environ | {"PYTHONPATH": folder},
                capture_output=True,
                text=True,
                timeout=_TIMEOUT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return HuntResult(False, f"no end within {_TIMEOUT_SECONDS} s")
    # A copy that does not even start has not been caught by any check.
    if not done.stdout:
        reason = done.stderr.strip().rpartition("\n")[2] or f"status {done.returncode}"
        return HuntResult(False, f"no report: {reason}")
    report = json.loads(done.stdout)
    if not report["failures"]:
        return HuntResult(False, "", report["cases"], report["processor_seconds"])
    failure = report["failures"][0]
    spent = report["cases"], report["processor_seconds"]
    trees = failure.get("trees") or [failure["first"], failure["second"]]
    return HuntResult(True, failure["check"], *spent, trees[0], " ".join(trees[1:]))


def _row(fault: PlantedFault, verdict: HuntResult) -> str:
    if not fault.edits:
        outcome = f"FAILS: {verdict.check}" if verdict.check else "passes"
    else:
        outcome = verdict.check if verdict.caught else f"NOT CAUGHT {verdict.check}"
    source = " (corpus)" if fault.corpus else ""
    return f"| {fault.area} | {fault.name} | {outcome} | {verdict.cases:,}{source} |"


def _hunt_all(
    faults: list[PlantedFault], options: argparse.Namespace
) -> dict[PlantedFault, HuntResult]:
    verdicts: dict[PlantedFault, HuntResult] = {}
    log = sys.stderr if options.json else sys.stdout
    with tempfile.TemporaryDirectory(prefix="rspr-mutants-") as folder:
        # One snapshot serves all, whatever happens to the checkout meanwhile.
        source = Path(folder)
        copy_source(CHECKOUT, source)
        compileall.compile_dir(source, quiet=2)
        for edit in (edit for fault in faults for edit in fault.edits):
            edited_source(source, edit)
        print("| Area | Fault | Caught by | Cases |\n|---|---|---|---|", file=log, flush=True)
        run = partial(hunt, source=source, seed=options.seed)
        with Workers(jobs=options.jobs) as workers:
            for fault, verdict in workers.run(run, faults):
                verdicts[fault] = verdict
                print(_row(fault, verdict), file=log, flush=True)
        # A catch means something only if the true source passes as many cases.
        for corpus, aim in sorted({(fault.corpus, fault.aim) for fault in faults}):
            control = PlantedFault(_CONTROL, f"--aim {aim}", (), corpus, aim)
            needed = [verdicts[f].cases for f in faults if (f.corpus, f.aim) == (corpus, aim)]
            verdicts[control] = run(control, cases=max(1, *needed))
            print(_row(control, verdicts[control]), file=log)
    return verdicts


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz.mutants", description=__doc__)
    parser.add_argument(
        "words", nargs="*", help="only faults whose area or name holds one of these"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default 0")
    parser.add_argument("--jobs", type=int, default=available_cores(), metavar="N")
    parser.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    options = parser.parse_args(arguments)
    words = options.words or [""]
    faults = [f for f in FAULTS if any(word in f"{f.area} {f.name}" for word in words)]
    if not faults:
        parser.error("no fault has any of those words in its area or name")
    try:
        verdicts = _hunt_all(faults, options)
    except RsprError as error:
        print(f"{parser.prog}: error: {error}", file=sys.stderr)
        return 2
    caught = sum(verdicts[fault].caught for fault in faults)
    if options.json:
        print(
            json.dumps([{"fault": f.name} | verdict._asdict() for f, verdict in verdicts.items()])
        )
    else:
        seconds = sum(verdict.seconds for verdict in verdicts.values())
        print(f"\n{caught} of {len(faults)} faults caught, in {seconds:.0f} s of processor time.")
    unsound = any(verdict.check for fault, verdict in verdicts.items() if not fault.edits)
    return int(caught < len(faults) or unsound)
