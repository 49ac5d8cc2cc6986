"""Sends a comparison to the solver for its kind, and builds the certificate of version 2."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from rspr_verified.certificate.files import build_v2, part_objects
from rspr_verified.errors import InputError
from rspr_verified.solver.clock import Clock
from rspr_verified.trees.comparison import Comparison

if TYPE_CHECKING:
    from rspr_verified.runtime.workers import Workers


def solve_comparison(
    comparison: Comparison,
    clock: Clock,
    progress: Callable[[int, int], None] | None,
    workers: Workers | None = None,
) -> tuple[int, list[list[int]], dict[str, object]]:
    """The lower bound, the best agreement forest found, and the certificate of both."""
    shapes = comparison.with_root_leaves()
    if len(shapes) > 2:
        from rspr_verified.solver.many import ManySolver

        if not all(shape.is_binary() for shape in shapes):
            raise InputError("an agreement forest of three or more trees needs binary trees")
        lower, _, components, parts = ManySolver(
            [shape.binary() for shape in shapes], clock, progress, workers
        ).solve()
        fields: dict[str, object] = {"parts": part_objects(parts)}
    elif comparison.best_root:
        from rspr_verified.solver.soft.best_root import RootSolver

        rooter = RootSolver(comparison, clock, progress)
        rooter.solve()
        lower, components, fields = rooter.lower(), rooter.components(), rooter.fields()
    else:
        from rspr_verified.solver.soft.passes import Searches, SoftSolver

        # The search is at its best with the more resolved tree first.
        ordered = sorted(comparison.shapes, key=lambda shape: -len(shape.parent))
        comparison = Comparison(comparison.labels, ordered, comparison.root)
        solver = SoftSolver(comparison.with_root_leaves(), Searches(clock), progress)
        solver.solve()
        lower, components, fields = solver.least - 1, solver.components, solver.fields()
    return lower, components, build_v2(comparison, lower, components, **fields)
