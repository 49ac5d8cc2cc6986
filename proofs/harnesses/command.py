"""Run each CrossHair harness on the source, and then with each of its planted faults."""

from __future__ import annotations

import argparse
import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from proofs.harnesses.analysis import Outcome, Verdict, analyse, passes
from proofs.harnesses.catalogue import HARNESSES
from proofs.harnesses.harness import Fault, Harness
from rspr_verified.errors import RsprError
from rspr_verified.runtime.workers import Workers, available_cores


class Run(NamedTuple):
    """A harness by its name, and one of its faults by its index."""

    name: str
    fault_index: int | None

    @property
    def harness(self) -> Harness:
        return HARNESSES[self.name]

    @property
    def fault(self) -> Fault | None:
        return None if self.fault_index is None else self.harness.faults[self.fault_index]


def perform(run: Run) -> Outcome:
    return analyse(run.harness, run.fault)


def describe(run: Run, outcome: Outcome) -> str:
    passed, fault = passes(run.harness, run.fault, outcome), run.fault
    cost = f"paths: {outcome.paths}, {outcome.seconds:.1f} s"
    if fault is None:
        line = f"{run.name}: {outcome.verdict.value} ({cost})\n  {run.harness.claim}"
    else:
        line = f"  fault {'caught' if passed else 'NOT caught'}: {fault.description} ({cost})"
    return line if passed else f"{line}\n  FAILED: {outcome.message}"


def summarise(outcomes: Mapping[Run, Outcome], failures: int) -> str:
    sound = [outcome.verdict for run, outcome in outcomes.items() if run.fault is None]
    faulty = [outcome.verdict for run, outcome in outcomes.items() if run.fault is not None]
    return (
        f"{sound.count(Verdict.CONFIRMED)} confirmed over all paths, "
        f"{sound.count(Verdict.NOTHING_FOUND)} with nothing found in their paths, "
        f"{faulty.count(Verdict.COUNTEREXAMPLE)} of {len(faulty)} faults caught, {failures} failed"
    )


def as_json(run: Run, outcome: Outcome) -> dict[str, object]:
    return {
        "harness": run.name,
        "fault": None if run.fault is None else run.fault.description,
        "verdict": outcome.verdict.value,
        "paths": outcome.paths,
        "passed": passes(run.harness, run.fault, outcome),
        "message": outcome.message,
    }


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs.harnesses", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="HARNESS", help="default: all")
    parser.add_argument("--jobs", type=int, default=available_cores(), help="default: all cores")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args(arguments)
    for name in options.names:
        if name not in HARNESSES:
            parser.error(f"there is no harness {name!r}; choose from {', '.join(HARNESSES)}")

    runs = [
        Run(name, index)
        for name in dict.fromkeys(options.names or HARNESSES)
        for index in (None, *range(len(HARNESSES[name].faults)))
    ]
    longest_first = sorted(runs, key=lambda run: (run.fault is not None, -run.harness.paths))
    try:
        with Workers(jobs=options.jobs) as workers:
            finished = dict(workers.run(perform, longest_first))
    except RsprError as error:
        parser.error(str(error))
    outcomes = {run: finished[run] for run in runs}
    failures = sum(not passes(run.harness, run.fault, outcomes[run]) for run in runs)
    if options.json:
        print(json.dumps({"runs": [as_json(run, outcomes[run]) for run in runs]}))
    else:
        print(*[describe(run, outcomes[run]) for run in runs], sep="\n")
        print(summarise(outcomes, failures))
    return 1 if failures else 0
