"""Assertions about a solver that is a Python function."""

from __future__ import annotations

import inspect
import math
import traceback
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from rspr_verified.errors import InputError
from rspr_verified.formats.source import Source
from rspr_verified.testing.answers import ENDS, SUCCEEDS, Answer, Mismatch, returned_answer
from rspr_verified.testing.judging import Judge, parse_trees
from rspr_verified.testing.reports import trial_json, trial_text
from rspr_verified.testing.shapes import Trees, newicks
from rspr_verified.testing.trial import Trial, TrialSettings
from rspr_verified.testing.watchdog import Hang, watchdog

_CASES = 300


class SolverError(AssertionError):
    """The solver under test is wrong. `trees` holds the Newick of the trees that show it."""

    def __init__(self, message: str, trees: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.trees = list(trees)


def check_solver(
    function: Callable[..., object],
    *,
    root: bool = False,
    ratio: float | Fraction = 1,
    trees: int = 2,
    polytomies: bool = False,
    cases: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    max_leaves: int = TrialSettings.max_leaves,
    solver_seconds: float = TrialSettings.solver_seconds,
) -> dict[str, Any]:
    """Test a function on generated and guided cases against certified answers.

    Args:
        function: Takes each tree as a Newick string, or if it requires one argument, a list of
            them. It returns the distance in cuts, or an agreement forest: as Newick components,
            in one string or several, or as a list of labels for each component.
        root: Whether the solver counts the root leaf. The trees never hold it.
        ratio: How many times the distance the solver may take. 1 means exact.
        trees: The number of trees in a case.
        polytomies: Whether the two trees may have soft polytomies.
        cases: Stop after so many cases. With neither limit, 300.
        seconds: Stop after so much time.
        seed: Fixes the cases.
        max_leaves: The most leaves in a case.
        solver_seconds: The time for one call. It holds in the main thread, for interpreted code.

    Returns:
        The report that `test-solver --json` prints.

    Raises:
        SolverError: The function is wrong, raises an exception or hangs. The trees are shrunk.
        InputError: An argument is out of range.
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"the solver must be a function, not {function!r:.60}")
    settings = TrialSettings(
        root=root,
        ratio=_fraction(ratio),
        trees=trees,
        polytomies=polytomies,
        max_leaves=max_leaves,
        solver_seconds=solver_seconds,
        seed=seed,
    )
    trial = Trial(_Function(function), settings, tick=lambda: None)
    if cases is None and seconds is None:
        cases = _CASES
    trial.run(
        seconds=math.inf if seconds is None else seconds, cases=math.inf if cases is None else cases
    )
    report = trial_json(trial, flags=False)
    if report["failures"]:
        raise SolverError(trial_text(report), report["failures"][0]["trees"])
    return report


def check_answer(
    trees: Sequence[str], answer: object, *, root: bool = False, ratio: float | Fraction = 1
) -> int:
    """Test one answer against the certified distance.

    Args:
        trees: Two or more Newick strings, rooted as written.
        answer: A distance or a forest, in any form that `check_solver` takes.
        root: Whether the answer counts the root leaf.
        ratio: How many times the distance the answer may take.

    Returns:
        The certified distance.

    Raises:
        SolverError: The answer is wrong, or cannot be read.
        InputError: The trees cannot be read or solved, or the ratio is below 1.

    >>> check_answer(["((a,b),c);", "((a,c),b);"], [["a", "b"], ["c"]])
    1
    """
    __tracebackhide__ = True
    trees = [trees] if isinstance(trees, str) else trees
    shapes, labels = parse_trees(Source("\n".join(trees), "the trees"))
    judge = Judge(shapes, root, labels)
    try:
        judge.check(returned_answer(answer), _fraction(ratio))
    except Mismatch as error:
        raise SolverError(f"FAILED: {error.check}\n  {error.detail}", trees) from None
    return judge.distance


def _fraction(ratio: float | Fraction) -> Fraction:
    """The ratio as it was meant: 7/3 as a float is a little less."""
    if not 1 <= ratio < math.inf:
        raise InputError(f"ratio must be at least 1, not {ratio}")
    return Fraction(ratio).limit_denominator(10**6)


class _Function:
    """A `SolverUnderTest` in this process."""

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function
        try:
            parameters = inspect.signature(function).parameters.values()
        except ValueError:  # A function of a compiled module may not tell.
            self._takes_list = True
        else:
            positional = [p for p in parameters if p.kind < p.VAR_POSITIONAL]
            self._takes_list = sum(p.default is p.empty for p in positional) == 1

    def run(self, trees: Trees, seconds: float) -> object:
        texts = newicks(trees)
        try:
            with watchdog(seconds, wall=True):
                value = self._function(texts) if self._takes_list else self._function(*texts)
                return list(value) if isinstance(value, Iterator) else value
        except Hang as error:
            raise Mismatch(ENDS, str(error)) from None
        except (Exception, SystemExit) as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            place = f"{frame.filename}, line {frame.lineno}"
            raise Mismatch(SUCCEEDS, f"it raises {error!r:.400} at {place}") from None

    def read(self, output: object) -> Answer:
        return returned_answer(output)
