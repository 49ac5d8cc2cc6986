"""The public functions. Each imports the engine, the solver or the checker only when it runs."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any, Literal, TypeAlias, TypeVar, cast

from rspr_verified.errors import CertificateError, InputError
from rspr_verified.formats.pairs import Loaded, load_pair
from rspr_verified.formats.reading import Reading, TreeInput, read_entries
from rspr_verified.results import Result, Step
from rspr_verified.runtime.collector import collector_paused
from rspr_verified.trees.tree import Tree

Check: TypeAlias = Literal["off", "contracts", "exact"]
CertificateInput: TypeAlias = Mapping[str, Any] | str | bytes | os.PathLike[str]
Number = TypeVar("Number")


def approximate(
    first: TreeInput,
    second: TreeInput,
    *,
    root: bool = True,
    check: Check = "off",
    as_printed: bool = False,
    trace: bool = False,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    shared_leaves: bool = False,
) -> Result:
    """Bounds `lower <= distance <= upper <= 2 * lower`, in near-linear time on ordinary trees.

    `check="contracts"` checks every condition of the proof at run time, and `"exact"` also checks
    each cut against exact distances. `as_printed` runs the paper's algorithm without its repair,
    which carries no guarantee. `trace` fills `steps`. Without `root`, `second` may be a forest.

    >>> approximate("((a,b),c);", "((a,c),b);")
    <Result: distance 1 on 3 leaves>
    """
    reading = reading_options(outgroup, midpoint, shared_leaves)
    loaded = load_pair(first, second, root=bool(root), reading=reading)
    return approximate_loaded(loaded, check=check, as_printed=as_printed, trace=trace)


def exact(
    first: TreeInput,
    second: TreeInput,
    *,
    root: bool = True,
    time_limit: float | None = None,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    shared_leaves: bool = False,
) -> Result:
    """The distance, or proven bounds after `time_limit` seconds, with a checked `certificate`.

    The problem is NP-hard, so without a limit the time can grow exponentially.

    >>> exact("(((1,2),3),4);", "(((3,4),2),1);", root=False)
    <Result: distance 1 on 4 leaves>
    """
    started = time.monotonic()
    time_limit = checked_time_limit(time_limit)
    reading = reading_options(outgroup, midpoint, shared_leaves)
    loaded = load_pair(first, second, root=bool(root), reading=reading)
    return solve_loaded(loaded, time_limit=time_left(time_limit, started))


def verify(
    first: TreeInput,
    second: TreeInput,
    certificate: CertificateInput | None = None,
    *,
    forest: TreeInput | None = None,
    root: bool | None = None,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    shared_leaves: bool = False,
) -> Result:
    """The bounds that a certificate, a forest in Newick, or both prove. Loads no solver.

    Whatever does not prove its claim raises `CertificateError`. A certificate is the dictionary
    of a result, its JSON text, or a path. `root` defaults to the convention that it states.

    >>> verify("((a,b),c);", "((a,c),b);", forest="(a,c);b;")
    <Result: distance 0 to 1 on 3 leaves>
    """
    from rspr_verified.api.claims import read_certificate

    reading = reading_options(outgroup, midpoint, shared_leaves)
    claim = None if certificate is None else read_certificate(certificate)
    if root is None:
        root = claim is None or claim.get("root") is not False
    loaded = load_pair(first, second, root=bool(root), reading=reading)
    return verify_loaded(loaded, claim, forest)


def read_trees(
    source: TreeInput,
    *,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    encoding: str | None = None,
) -> list[Tree]:
    """Every tree of a file or text. Raises `InputError` for the first that cannot be used.

    >>> [tree.newick() for tree in read_trees("(a,b,c); (b:1,(a,c):2);", outgroup="c")]
    ['(c,(a,b));', '(c,(a,b));']
    """
    trees = []
    for entry in read_entries(source, reading_options(outgroup, midpoint, False, encoding)):
        if entry.error is not None:
            raise entry.error
        if entry.tree is not None:
            trees.append(entry.tree)
    return trees


def read_tree(
    source: TreeInput,
    *,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    encoding: str | None = None,
) -> Tree:
    """The only tree of a file, a text or another library's object.

    >>> read_tree("((a:0.1,'b c')95,d);").labels
    ('a', 'b c', 'd')
    """
    trees = read_trees(source, outgroup=outgroup, midpoint=midpoint, encoding=encoding)
    if len(trees) > 1:
        raise InputError(f"expected one tree but found {len(trees):,}; read_trees reads them all")
    return trees[0]


# The rest is what the public functions share with the command line.


def reading_options(
    outgroup: str | Sequence[str], midpoint: bool, shared_leaves: bool, encoding: str | None = None
) -> Reading:
    """Validate the options that say how trees are read. A lone string is one label."""
    several = isinstance(outgroup, Iterable) and not isinstance(outgroup, str)
    chosen = tuple(outgroup) if several else (outgroup,) if outgroup else ()
    labels = tuple(label for label in chosen if isinstance(label, str))
    if labels != chosen:
        raise InputError(f"outgroup must be a label or a list of labels, not {outgroup!r}")
    if labels and midpoint:
        raise InputError("give either an outgroup or midpoint rooting, not both")
    if not isinstance(encoding, str | None):
        raise InputError(f"encoding must be the name of a code page, not {encoding!r}")
    return Reading(labels, bool(midpoint), bool(shared_leaves), encoding)


def plain(number: Number) -> Number:
    """A NumPy scalar as Python's own number, and anything else as it is."""
    scalar: Any = number
    return cast("Number", scalar.item()) if getattr(scalar, "shape", None) == () else number


def checked_time_limit(seconds: float | None) -> float | None:
    seconds = plain(seconds)
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"time_limit must be a number of seconds, 0 or more, not {seconds!r}")
    return seconds


def time_left(time_limit: float | None, started: float) -> float | None:
    """What remains of a limit that began at `started` on the monotonic clock."""
    return None if time_limit is None else max(0.0, time_limit - (time.monotonic() - started))


def approximate_loaded(
    loaded: Loaded, *, check: str = "off", as_printed: bool = False, trace: bool = False
) -> Result:
    from rspr_verified.approximation.run import approximate_instance

    instance = loaded.instance
    # The checks run long and may leave cycles, so they keep the collector.
    with collector_paused() if check == "off" else nullcontext():
        found = approximate_instance(
            instance, check=str(check), as_printed=bool(as_printed), trace=bool(trace)
        )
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
        )


def solve_loaded(
    loaded: Loaded,
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    from rspr_verified.solver import certify

    found = certify(
        loaded.instance, time_limit=time_limit, progress=progress, should_stop=should_stop
    )
    return Result(
        loaded,
        found.lower,
        found.components,
        method="certificate",
        certificate=found.certificate,
        confirmed=found.confirmed,
    )


def verify_loaded(
    loaded: Loaded,
    certificate: dict[str, Any] | None,
    forest: TreeInput | None,
) -> Result:
    """With both, the lower bound is the certificate's and the upper bound is the forest's."""
    from rspr_verified.api.claims import read_forest, respelled
    from rspr_verified.certificate import check, check_forest

    if certificate is None and forest is None:
        raise CertificateError("there is nothing to verify: give a certificate or a forest")
    instance = loaded.instance
    lower, components = 0, list[list[int]]()
    if certificate is not None:
        lower, _, components = check(instance, respelled(certificate, instance.labels))
    if forest is not None:
        components = check_forest(instance, read_forest(forest, instance.labels)).components
    method = "forest" if certificate is None else "certificate"
    return Result(
        loaded,
        lower,
        components,
        method=method,
        certificate=certificate,
        confirmed=certificate is not None,
    )
