"""The exact solver. `docs/exact.md` describes the method."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from rspr_verified.certificate.checker import check
from rspr_verified.certificate.files import build
from rspr_verified.solver.clock import Clock, Stopped
from rspr_verified.solver.passes import GRACE, Solution, Solver
from rspr_verified.solver.small_pairs import solve_at_once
from rspr_verified.trees.agreement import check_agreement_forest
from rspr_verified.trees.comparison import Comparison
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.pair import Pair

if TYPE_CHECKING:
    from rspr_verified.runtime.workers import Workers

__all__ = ["Certified", "Solution", "certify", "distance", "solve"]


class Certified(NamedTuple):
    """Bounds on the distance, an agreement forest for `upper`, and a certificate for both.

    `confirmed` is false only if a stop left the checker too little time for the lower bound.
    """

    lower: int
    upper: int
    components: list[list[int]]
    certificate: dict[str, object]
    confirmed: bool


def solve(
    pair: Pair,
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """The distance of the TF-`pair`, or bounds on it after `time_limit` seconds or `should_stop()`.

    `progress(lower, upper)` is called whenever a bound moves. The forest is validated.

    >>> from rspr_verified.trees.forest import Forest
    >>> tree = Forest.from_joins(3, [(0, 1), (3, 2)])
    >>> solve(Pair(tree, Forest.from_joins(3, [(0, 2), (3, 1)])))[:2]
    (1, 1)
    """
    solution = Solver([pair.tree, pair.forest], Clock(time_limit, should_stop), progress).solve()
    check_agreement_forest(pair, solution.components)
    return solution


def distance(pair: Pair) -> int:
    """d(T, F) of the `pair`: the fewest cuts of F that leave an agreement forest."""
    return solve(pair).upper


def certify(
    instance: Instance | Comparison,
    *,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    jobs: int = 1,
) -> Certified:
    """Solve as `solve` does, build the certificate, and have the checker confirm it.

    `time_limit`, `progress` and `should_stop` are those of `solve`. If the `instance` is a
    `Comparison`, it may have polytomies, ask for the best root, or hold three or more binary trees.
    `jobs` processes share the search on binary trees. The distance is the same with any number, but
    with more than one the forest and the proof may differ from run to run.
    """
    clock = Clock(time_limit, should_stop)
    if jobs == 1:
        return _certify(instance, clock, progress, None)
    from rspr_verified.runtime.workers import Workers

    with Workers(jobs=jobs) as workers:
        return _certify(instance, clock, progress, workers if workers.count > 1 else None)


def _certify(
    instance: Instance | Comparison,
    clock: Clock,
    progress: Callable[[int, int], None] | None,
    workers: Workers | None,
) -> Certified:
    if isinstance(instance, Comparison) and instance.is_binary_pair():
        instance = instance.instance()
    if isinstance(instance, Instance) and (solved := solve_at_once(instance)):
        lower, components, certificate = solved
        upper = lower
        if progress is not None:
            progress(lower, upper)
    elif isinstance(instance, Instance):
        trees = [instance.pair.tree, instance.pair.forest]
        lower, upper, components, proof = Solver(trees, clock, progress, workers).solve()
        certificate = build(instance, lower, components, proof)
    else:
        from rspr_verified.solver.comparisons import solve_comparison

        lower, components, certificate = solve_comparison(instance, clock, progress, workers)
        upper = len(components) - 1
    # After a stop, the workers may still be busy with their last turns.
    spread = None if workers is None or clock.is_over() else partial(_spread, workers, clock)
    clock.grace = 4 * GRACE
    try:
        check(instance, certificate, pause=clock.poll, max_steps=None, spread=spread)
    except Stopped:
        return Certified(lower, upper, components, certificate, False)
    return Certified(lower, upper, components, certificate, True)


def _spread(
    workers: Workers, clock: Clock, function: Callable[[Any], int], tasks: list[Any]
) -> Iterator[int]:
    for _, result in workers.run(function, tasks, tick=clock.poll):
        clock.poll()
        yield result
