"""A run of the 2-approximation, with the contracts that the user asked for around each stage."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final, NamedTuple

from rspr_verified.approximation.engine.chooser import Chooser
from rspr_verified.approximation.engine.rejoin import rejoined
from rspr_verified.approximation.engine.stages import Stages
from rspr_verified.approximation.records import Rule
from rspr_verified.errors import ContractViolation, InputError
from rspr_verified.trees.agreement import check_agreement_forest
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.pair import Pair

CHECKS: Final = ("off", "contracts", "exact")


class TracedStep(NamedTuple):
    rule: Rule
    size: int
    components: list[list[int]]
    """The whole forest after the step."""


class Approximation(NamedTuple):
    lower: int
    components: list[list[int]]
    """An agreement forest. It takes `len(components) - |F|` cuts."""
    steps: list[TracedStep]
    """Empty unless a trace was asked for."""
    rejoined: int
    """How many components fewer than after the last step."""


def approximate_pair(
    pair: Pair,
    *,
    check: str = "off",
    as_printed: bool = False,
    trace: bool = False,
    chooser: Chooser | None = None,
    rejoin: bool = True,
    names: Sequence[str] | None = None,
) -> Approximation:
    """Bounds on d(T, F) and an agreement forest, which is validated whatever `check` is.

    The printed algorithm rejoins nothing. A violation shows its pair under `names`.
    """
    if check not in CHECKS:
        raise InputError(f"check must be 'off', 'contracts' or 'exact', not {check!r}")
    stages = Stages(pair, chooser or Chooser(), as_printed)
    steps: list[TracedStep] = []
    lower = 0
    judged = pair  # the pair that a violation would be about
    try:
        referee = None
        if check != "off":
            from rspr_verified.approximation.referee import Referee

            referee = Referee(as_printed=as_printed, exact=check == "exact")
            referee.check_start(pair, stages.pair)
        while True:
            judged = stages.pair if referee is None else stages.pair.copy()
            cut = stages.next_cut()
            if cut is None:
                break
            if referee is not None:
                referee.check_cut(judged, cut)
            stages.apply(cut)
            if referee is not None:
                referee.check_induced(judged, cut, stages.pair)
            lower += cut.proves
            if trace:
                steps.append(TracedStep(cut.rule, len(cut.edges), stages.components()))
        judged = pair
        components = stages.components()
        before = len(components)
        check_agreement_forest(pair, components)
        if rejoin and not as_printed:
            components = rejoined(pair, components)
            if len(components) < before:
                check_agreement_forest(pair, components)
    except ContractViolation as violation:
        raise _located(violation, judged, names) from None
    return Approximation(lower, components, steps, before - len(components))


def approximate_instance(
    instance: Instance,
    *,
    check: str = "off",
    as_printed: bool = False,
    trace: bool = False,
    chooser: Chooser | None = None,
    rejoin: bool = True,
) -> Approximation:
    """`approximate_pair`, with the user's labels in any violation."""
    return approximate_pair(
        instance.pair,
        check=check,
        as_printed=as_printed,
        trace=trace,
        chooser=chooser,
        rejoin=rejoin,
        names=instance.newick_names(),
    )


def _located(
    violation: ContractViolation, pair: Pair, names: Sequence[str] | None
) -> ContractViolation:
    """The violation with its stage's pair. A contracted subtree goes by one of its leaves."""
    detail = violation.detail
    if names is not None:
        detail = re.sub(r"#(\d+)", lambda match: names[int(match[1])], detail)
    first, second = pair.tree.newick(names), pair.forest.newick(names)
    return ContractViolation(violation.condition, violation.number, detail, first, second)
