"""The checker's lower bound never exceeds the optimum, whatever the prices.

The prices are unbounded symbolic integers, and run through the checker's own dynamic program. The
optimum comes from brute force over sets of edges.
"""

from __future__ import annotations

from typing import Final

from proofs.crosshair.harness import FunctionFault, Harness, branch, untraced
from proofs.exhaustive.brute_force import agreement_cuts
from proofs.exhaustive.enumeration import tree_forest_pairs, tree_pairs
from rspr_verified.certificate.prices import UNIT, Table, price_bound
from rspr_verified.certificate.work import never_pause
from rspr_verified.trees.pair import Pair


def _with_best_cuts(pairs: list[Pair]) -> list[tuple[Pair, tuple[int, ...]]]:
    return [(pair, next(agreement_cuts(pair))) for pair in pairs]


_PAIRS: Final = _with_best_cuts([*tree_forest_pairs(3), *tree_forest_pairs(4, reduced=True)])
_TREES: Final = _with_best_cuts(list(tree_pairs(3)))


def sound_bound_for_any_prices(number: int, first: int, second: int, third: int) -> bool:
    """No prices prove too much, on any pair with 3 leaves or any reduced pair with 4.

    pre: first >= 0 and second >= 0 and third >= 0
    post: _
    """
    pair, cut = _PAIRS[branch(number, len(_PAIRS))]
    with untraced():
        optimum = len(pair.forest.roots()) + len(cut)
        inner = len(pair.forest.parent) - pair.forest.leaf_count
    return price_bound(pair, {}, [first, second, third][:inner], never_pause) <= optimum * UNIT


def sound_bound_in_any_branch(number: int, edge: int, first: int, second: int) -> bool:
    """Nor in the branch that holds a best forest, at any edge of two trees with 3 leaves.

    pre: first >= 0 and second >= 0
    post: _
    """
    pair, cut = _TREES[branch(number, len(_TREES))]
    edge = branch(edge, 4)
    bound = price_bound(pair, {edge: edge not in cut}, [first, second], never_pause)
    return bound <= (1 + len(cut)) * UNIT


HARNESSES: Final = (
    Harness(
        sound_bound_for_any_prices,
        1500,
        (
            FunctionFault(
                "a price is paid twice on the way up", Table.carry, "-= price", "-= 2 * price"
            ),
            FunctionFault("the prices are not given back", price_bound, " - sum(prices)", ""),
        ),
    ),
    Harness(
        sound_bound_in_any_branch,
        400,
        (
            FunctionFault(
                "a kept edge keeps its own price too", price_bound, "price[edge] = 0", "pass"
            ),
        ),
    ),
)
