"""Sends a comparison to the solver for its kind, and builds the certificate of version 2."""

from __future__ import annotations

from collections.abc import Callable

from rspr_verified.certificate.files import build_v2, part_objects
from rspr_verified.errors import InputError
from rspr_verified.solver.clock import Clock
from rspr_verified.trees.comparison import Comparison


def solve_comparison(
    comparison: Comparison, clock: Clock, progress: Callable[[int, int], None] | None
) -> tuple[int, list[list[int]], dict[str, object]]:
    """The lower bound, the best agreement forest found, and the certificate of both."""
    shapes = comparison.with_root_leaves()
    if len(shapes) == 2 or not all(shape.is_binary() for shape in shapes):
        raise InputError("an agreement forest of three or more trees needs binary trees")
    from rspr_verified.solver.many import ManySolver

    lower, _, components, parts = ManySolver([s.binary() for s in shapes], clock, progress).solve()
    return lower, components, build_v2(comparison, lower, components, parts=part_objects(parts))
