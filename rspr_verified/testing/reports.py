"""What a trial found, as JSON, as text and as JUnit XML."""

from __future__ import annotations

from typing import Any, Final
from xml.etree import ElementTree

from rspr_verified.runtime.streams import printable
from rspr_verified.testing.answers import ENDS, READABLE, SUCCEEDS
from rspr_verified.testing.judging import AGREES, NOT_ABOVE, NOT_BELOW
from rspr_verified.testing.shapes import newicks
from rspr_verified.testing.trial import Trial

INVARIANT: Final = "its answer is as good under swapping and relabelling"
CHECKS: Final = (ENDS, SUCCEEDS, READABLE, AGREES, NOT_BELOW, NOT_ABOVE, INVARIANT)


def trial_json(trial: Trial, *, flags: bool) -> dict[str, Any]:
    """The report. Its advice names the command's `flags`, or else `check_solver`'s keywords."""
    failures = []
    if (failure := trial.failure) is not None:
        leaves = failure.trees[0].leaf_count
        failures.append(failure._asdict() | {"trees": newicks(failure.trees), "leaves": leaves})
    return {
        "cases": trial.cases,
        "runs": trial.runs,
        "root": trial.settings.root,
        "seed": trial.settings.seed,
        "failures": failures,
        "interrupted": trial.interrupted,
        "other_root": trial.other_root,
        "advice": _advice(trial, flags),
    }


def _advice(trial: Trial, flags: bool) -> str:
    if trial.other_root:
        side, verb = ("without", "leave out") if trial.settings.root else ("with", "add")
        return (
            f"The other root convention explains every failure: all answers are right {side} "
            f"the root leaf. If that is the solver's convention, {verb} "
            + ("--root." if flags else "root=True.")
        )
    if trial.counts_components:
        return "Every answer is the distance plus 1. Count cuts, one less than the components."
    if trial.failure is not None and trial.failure.check == ENDS:
        longer, fewer = (
            ("--solver-seconds", "--max-leaves") if flags else ("solver_seconds", "max_leaves")
        )
        return f"If the solver is only slow, raise {longer} or lower {fewer}."
    return ""


def trial_text(report: dict[str, Any]) -> str:
    convention = f"{'with' if report['root'] else 'without'} the root leaf"
    cases = f"{report['cases']:,} case{'s' * (report['cases'] != 1)}"
    if not report["failures"] and report["interrupted"]:
        return f"Interrupted in case {report['cases']:,}, before any failure."
    if not report["failures"]:
        return f"No failure in {cases}, {convention}."
    (failure,) = report["failures"]
    shrunk = f", shrunk from {failure['found_on']}" * (failure["found_on"] > failure["leaves"])
    lines = [f"FAILED: {failure['check']}", f"  {failure['detail']}"]
    lines.append(f"  Trees ({failure['leaves']} leaves{shrunk}, {convention}):")
    lines += [f"    {tree}" for tree in failure["trees"]]
    if failure["output"]:
        lines += ["  Its answer:", *[f"    {line}" for line in failure["output"].splitlines()]]
    if failure["dependence"]:
        lines.append(f"  However, {failure['dependence']}")
    if failure.get("replay"):
        lines.append(f"  Replay: {failure['replay']}")
    lines.append(f"Stopped after {cases}. {report['advice']}".rstrip())
    return "\n".join(lines)


def trial_junit(report: dict[str, Any], seconds: float) -> bytes:
    """One test for each check. A trial stops at a failure, so then the others count as skipped."""
    failed = {}
    for failure in report["failures"]:
        failed[failure["check"]] = failure["detail"]
        if failure["dependence"]:
            failed[INVARIANT] = failure["dependence"]
    stopped = report["interrupted"] or bool(failed)
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        suites,
        "testsuite",
        name="rspr-verified test-solver",
        tests=str(len(CHECKS)),
        failures=str(len(failed)),
        errors="0",
        skipped=str((len(CHECKS) - len(failed)) * stopped),
        time=f"{seconds:.3f}",
    )
    text = _for_xml(trial_text(report))
    for check in CHECKS:
        test = ElementTree.SubElement(suite, "testcase", classname="test-solver", name=check)
        if check in failed:
            ElementTree.SubElement(test, "failure", message=_for_xml(failed[check])).text = text
        elif stopped:
            ElementTree.SubElement(test, "skipped", message="the run stopped early")
    ElementTree.SubElement(suite, "system-out").text = text
    ElementTree.indent(suites)
    return bytes(ElementTree.tostring(suites, "utf-8", xml_declaration=True)) + b"\n"


def _for_xml(text: str) -> str:
    """XML can hold neither control characters, nor lone surrogates, nor these two."""
    text = printable(text).replace("\ufffe", "?").replace("\uffff", "?")
    return text.encode(errors="backslashreplace").decode()
