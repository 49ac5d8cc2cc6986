"""A first try on a small pair as it stands, since reducing it would take longer than solving it."""

from __future__ import annotations

from typing import Final

from rspr_verified.certificate.files import Part, build
from rspr_verified.certificate.parts import copy_subtrees
from rspr_verified.certificate.work import never_pause
from rspr_verified.solver.ascent import Ascent
from rspr_verified.solver.branching import ROOT_RUNS
from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pair_pricer import PairPricer
from rspr_verified.solver.problem import Problem
from rspr_verified.trees.instance import Instance

SMALL: Final = range(20, 80)
"""The numbers of leaves on which it pays."""


def solve_at_once(instance: Instance) -> tuple[int, list[list[int]], dict[str, object]] | None:
    """The distance, a forest and a certificate of one part, if one run of steps gives them."""
    pair = instance.pair
    if pair.tree.leaf_count not in SMALL:
        return None
    leaves = list(range(pair.tree.leaf_count))
    trees = [pair.tree, pair.forest]
    if not instance.is_numbered:
        trees = [copy_subtrees(side, leaves, False)[0] for side in trees]
    problem = Problem(trees)
    packer = Packer(problem)
    ascent = Ascent(PairPricer(problem, never_pause), packer)
    ascent.start(ascent.saved_prices(), [], [])
    ascent.run(*ROOT_RUNS[0])
    if not ascent.is_closed():
        return None
    components = packer.components()
    distance = len(components) - (2 * len(leaves) - len(trees[1].parent))
    part = Part(leaves, False, [ascent.saved_prices().tolist()])
    return distance, components, build(instance, distance, components, [part], trees)
