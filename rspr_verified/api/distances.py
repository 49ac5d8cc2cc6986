"""The functions that find answers."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any, Literal, TypeAlias

from rspr_verified.api.arguments import checked_jobs, checked_time_limit, time_left
from rspr_verified.formats.inputs import TreeInput, each_input
from rspr_verified.preparation.loading import Loaded, load
from rspr_verified.preparation.options import Renaming, preparation_from
from rspr_verified.results import Result, Step
from rspr_verified.runtime.collector import collector_paused

Check: TypeAlias = Literal["off", "contracts", "exact"]


def exact(
    first: TreeInput,
    second: TreeInput,
    *,
    root: bool = True,
    time_limit: float | None = None,
    jobs: int = 1,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    rooted: bool = False,
    keep_root: bool = False,
    best_root: bool = False,
    collapse_support: float | None = None,
    support_field: int | None = None,
    collapse_length: float | None = None,
    rename: Renaming | None = None,
    label_pattern: str | None = None,
    shared_leaves: bool = False,
    encoding: str | None = None,
) -> Result:
    """The rSPR distance of two trees, with a certificate that the checker has confirmed.

    Polytomies are soft: the distance is the least over all binary refinements. The trees are
    renamed, rooted, collapsed and restricted, in that order. The problem is NP-hard, so without
    a limit the time can grow exponentially.

    Args:
        first: Newick or NEXUS as text or bytes, a path, a `Tree`, or another library's tree.
        second: The same. Without `root`, it may be a forest.
        root: Add the root leaf to both trees, so that the distance counts rSPR moves.
        time_limit: Seconds after which the bounds proved so far are returned.
        jobs: How many cores to use.
        outgroup: Root on the branch to this label, or to these.
        midpoint: Root halfway along the longest path.
        rooted: Take a tree as rooted where it is written, however many children it has there.
        keep_root: Let `outgroup` or `midpoint` root only the trees that are unrooted.
        best_root: Take the least distance over all rootings of `second`. The options that root
            a tree then apply to `first` alone.
        collapse_support: Contract inner branches with less support, on the file's own scale.
        support_field: Which field of a support such as 95/100 counts, from 1. By default the last.
        collapse_length: Contract inner branches of at most this length.
        rename: New labels for old ones: a mapping, or the path of a table of two columns.
        label_pattern: Rename each leaf that matches this regular expression to its first group.
        shared_leaves: Drop the leaves that some tree lacks.
        encoding: The code page of files that are not in Unicode.

    Returns:
        A `Result`, whose bounds meet unless the time ran out.

    Raises:
        InputError: A tree or an option cannot be used.

    >>> exact("(((1,2),3),4);", "(((3,4),2),1);", root=False)
    <Result: distance 1 on 4 leaves>
    >>> exact("((a,(b,c)),(d,e));", "((a,b,c),(d,e));")
    <Result: distance 0 on 5 leaves>
    """
    return _solve([first, second], locals(), many=False)


def agreement_forest(
    trees: TreeInput,
    root: bool = True,
    time_limit: float | None = None,
    *,
    jobs: int = 1,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    rooted: bool = False,
    keep_root: bool = False,
    collapse_support: float | None = None,
    support_field: int | None = None,
    collapse_length: float | None = None,
    rename: Renaming | None = None,
    label_pattern: str | None = None,
    shared_leaves: bool = False,
    encoding: str | None = None,
) -> Result:
    """The smallest agreement forest of two or more rooted binary trees, with a certificate.

    Args:
        trees: A path or text with all the trees, or a list of inputs such as `exact` takes.
        root: Add the root leaf to every tree. The PACE 2026 challenge adds none.
        time_limit, jobs: As in `exact`.
        outgroup, midpoint, rooted, keep_root, collapse_support, support_field, collapse_length,
            rename, label_pattern, shared_leaves, encoding: Prepare the trees, as in `exact`.

    Returns:
        A `Result`, whose bounds count cuts: one less than components.

    Raises:
        InputError: A tree or an option cannot be used, or one of three or more trees is not binary.

    >>> agreement_forest("(((a,b),c),d); (((a,c),b),d); (((b,c),a),d);").upper
    1
    """
    arguments = locals()
    return _solve(each_input(trees), arguments, many=True)


def approximate(
    first: TreeInput,
    second: TreeInput,
    *,
    root: bool = True,
    check: Check = "off",
    as_printed: bool = False,
    trace: bool = False,
    certificate: bool = False,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    rooted: bool = False,
    keep_root: bool = False,
    collapse_support: float | None = None,
    support_field: int | None = None,
    collapse_length: float | None = None,
    rename: Renaming | None = None,
    label_pattern: str | None = None,
    shared_leaves: bool = False,
    encoding: str | None = None,
) -> Result:
    """Bounds on the distance of two binary trees, in near-linear time on ordinary ones.

    This is the repaired 2-approximation of Chen, Machida and Wang (arXiv 1609.04029).

    Args:
        first, second, root: As in `exact`.
        check: `"contracts"` checks every condition of the proof at run time, and `"exact"` also
            checks each cut against exact distances. The forest is always validated.
        as_printed: Run the paper's algorithm without its repair. It carries no guarantee.
        trace: Fill the result's `steps`.
        certificate: Fill its `certificate` with the run, stage by stage, for `verify` to replay.
        outgroup, midpoint, rooted, keep_root, collapse_support, support_field, collapse_length,
            rename, label_pattern, shared_leaves, encoding: Prepare the trees, as in `exact`.

    Returns:
        A `Result` with `lower <= distance <= upper <= 2 * lower`.

    Raises:
        InputError: A tree or an option cannot be used, or a tree is not binary.
        ContractViolation: A condition of the proof failed.

    >>> approximate("((a,b),c);", "((a,c),b);")
    <Result: distance 1 on 3 leaves>
    """
    preparation = preparation_from(locals())
    loaded = load([first, second], root=bool(root), preparation=preparation, binary=True)
    return approximate_loaded(
        loaded, check=check, as_printed=as_printed, trace=trace, certificate=certificate
    )


def _solve(inputs: list[TreeInput], arguments: dict[str, Any], *, many: bool) -> Result:
    started = time.monotonic()
    time_limit, jobs = checked_time_limit(arguments["time_limit"]), checked_jobs(arguments["jobs"])
    preparation = preparation_from(arguments)
    loaded = load(inputs, root=bool(arguments["root"]), preparation=preparation, many=many)
    return solve_loaded(loaded, time_limit=time_left(time_limit, started), jobs=jobs)


# The command line loads the trees itself, and calls these.


def approximate_loaded(
    loaded: Loaded,
    *,
    check: str = "off",
    as_printed: bool = False,
    trace: bool = False,
    certificate: bool = False,
) -> Result:
    from rspr_verified.approximation.run import run_instance

    instance = loaded.instance
    # The checks run long and may leave cycles, so they keep the collector.
    with collector_paused() if check == "off" else nullcontext():
        run = run_instance(
            instance,
            check=str(check),
            as_printed=bool(as_printed),
            trace=bool(trace),
            certificate=bool(certificate),
        )
        found = run.found
        steps = [
            Step(step.rule.value, step.size, instance.labelled(step.components))
            for step in found.steps
        ]
        return Result(
            loaded,
            found.lower,
            found.components,
            method="as-printed" if as_printed else "approximation",
            check=check,
            steps=steps if trace else None,
            rejoined=found.rejoined,
            keys=run.keys,
            certificate=run.certificate and _with_preparation(run.certificate, loaded),
            checker="python" if run.confirmed else None,
        )


def solve_loaded(
    loaded: Loaded,
    *,
    time_limit: float | None = None,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    from rspr_verified.solver import certify

    found = certify(
        loaded.question,
        time_limit=time_limit,
        progress=progress,
        should_stop=should_stop,
        jobs=jobs,
    )
    return Result(
        loaded,
        found.lower,
        found.components,
        method="certificate",
        certificate=_with_preparation(found.certificate, loaded),
        checker="python" if found.confirmed else None,
    )


def _with_preparation(certificate: dict[str, Any], loaded: Loaded) -> dict[str, Any]:
    """No checker reads this field: it tells a user which options give the same trees."""
    record = loaded.preparation.record()
    return certificate | {"preparation": record} if record else certificate
