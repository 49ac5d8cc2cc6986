"""Run each CrossHair harness on the source, and then with each of its planted faults."""

from __future__ import annotations

import argparse
import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from proofs.crosshair.analysis import Exploration, HarnessVerdict, analyse, passes
from proofs.crosshair.catalogue import FORMER_NAMES, HARNESSES
from proofs.crosshair.harness import FunctionFault, Harness
from rspr_verified.errors import RsprError
from rspr_verified.runtime.workers import Workers, available_cores


class HarnessRun(NamedTuple):
    """A harness by its name, and one of its faults by its index."""

    name: str
    fault_index: int | None

    @property
    def harness(self) -> Harness:
        return HARNESSES[self.name]

    @property
    def fault(self) -> FunctionFault | None:
        return None if self.fault_index is None else self.harness.faults[self.fault_index]


def perform(run: HarnessRun) -> Exploration:
    return analyse(run.harness, run.fault)


def describe(run: HarnessRun, exploration: Exploration) -> str:
    passed, fault = passes(run.harness, run.fault, exploration), run.fault
    cost = f"paths: {exploration.paths}, {exploration.seconds:.1f} s"
    if fault is None:
        line = f"{run.name}: {exploration.verdict.value} ({cost})\n  {run.harness.claim}"
    else:
        line = f"  fault {'caught' if passed else 'NOT caught'}: {fault.description} ({cost})"
    return line if passed else f"{line}\n  FAILED: {exploration.message}"


def summarise(explorations: Mapping[HarnessRun, Exploration], failures: int) -> str:
    sound = [exploration.verdict for run, exploration in explorations.items() if run.fault is None]
    faulty = [
        exploration.verdict for run, exploration in explorations.items() if run.fault is not None
    ]
    return (
        f"{sound.count(HarnessVerdict.CONFIRMED)} confirmed over all paths, "
        f"{sound.count(HarnessVerdict.NOTHING_FOUND)} with nothing found in their paths, "
        f"{faulty.count(HarnessVerdict.COUNTEREXAMPLE)} of {len(faulty)} faults caught, "
        f"{failures} failed"
    )


def as_json(run: HarnessRun, exploration: Exploration) -> dict[str, object]:
    return {
        "harness": run.name,
        "fault": None if run.fault is None else run.fault.description,
        "verdict": exploration.verdict.value,
        "paths": exploration.paths,
        "passed": passes(run.harness, run.fault, exploration),
        "message": exploration.message,
    }


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs.crosshair", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="HARNESS", help="default: all")
    parser.add_argument("--jobs", type=int, default=available_cores(), help="default: all cores")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args(arguments)
    options.names = [FORMER_NAMES.get(name, name) for name in options.names]
    for name in options.names:
        if name not in HARNESSES:
            parser.error(f"there is no harness {name!r}; choose from {', '.join(HARNESSES)}")

    runs = [
        HarnessRun(name, index)
        for name in dict.fromkeys(options.names or HARNESSES)
        for index in (None, *range(len(HARNESSES[name].faults)))
    ]
    longest_first = sorted(runs, key=lambda run: (run.fault is not None, -run.harness.paths))
    try:
        with Workers(jobs=options.jobs) as workers:
            finished = dict(workers.run(perform, longest_first))
    except RsprError as error:
        parser.error(str(error))
    explorations = {run: finished[run] for run in runs}
    failures = sum(not passes(run.harness, run.fault, explorations[run]) for run in runs)
    if options.json:
        print(json.dumps({"runs": [as_json(run, explorations[run]) for run in runs]}))
    else:
        print(*[describe(run, explorations[run]) for run in runs], sep="\n")
        print(summarise(explorations, failures))
    return 1 if failures else 0
