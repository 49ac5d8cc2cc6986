"""The price rule and the branch rule: how many components a pair needs at least."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from rspr_verified.certificate.fields import integers
from rspr_verified.certificate.work import Work
from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

UNIT: Final = 1 << 20
"""The price of one component."""

MAX_PRICE: Final = 1 << 53


class Table:
    """The gains of one vertex of T: `stored[v] - floor` at vertex v of F, where positive."""

    def __init__(self) -> None:
        self.stored: dict[int, int] = {}
        self.floor = 0
        self.steps = 0

    def carry(self, vertex: int, gain: int, up: list[int], price: list[int]) -> None:
        """Raise the gain at a vertex, and at its ancestors less the prices on the way."""
        while gain > 0 and gain + self.floor > self.stored.get(vertex, 0):
            self.stored[vertex] = gain + self.floor
            self.steps += 1
            vertex = up[vertex]
            if vertex == NONE:
                return
            gain -= price[vertex]


def price_bound(
    pair: Pair, kept: dict[int, bool], prices: list[int], spend: Callable[[int], None]
) -> int:
    """`UNIT` times a lower bound on the components of every agreement forest that obeys `kept`.

    `kept` says of some edges of F whether they are kept or cut, and `prices` has a number ≥ 0 for
    each inner vertex of F. The cost is the number of positive gains: at worst n · depth(F) · log n.
    """
    tree, forest, count = pair.tree, pair.forest, pair.tree.leaf_count
    up, zone, price = forest.parent.copy(), list(range(len(forest.parent))), [0] * count + prices
    for edge in sorted(kept, reverse=True):
        if kept[edge]:
            zone[edge] = zone[up[edge]]
            price[zone[edge]] += price[edge]
            price[edge] = 0
        else:
            up[edge] = NONE
    bound = sum([UNIT + price[zone[leaf]] for leaf in range(count)]) - sum(prices)
    tables: dict[int, Table] = {}
    steps = 0

    def table_of(child: int) -> Table:
        if child >= count:
            return tables.pop(child)
        table = Table()
        table.carry(child, UNIT + price[zone[child]], up, price)
        return table

    for vertex in range(count, len(tree.parent)):
        if vertex % 16 == 0:
            spend(steps)
            steps = 0
        small, large = table_of(tree.left[vertex]), table_of(tree.right[vertex])
        if len(small.stored) > len(large.stored):
            small, large = large, small
        gains: list[tuple[int, int]] = []
        charge = 0
        for below, stored in small.stored.items():
            gain, above = stored - small.floor, up[below]
            if gain > 0 and above != NONE:
                gains.append((below, gain))
                beside = forest.left[above] + forest.right[above] - below
                other = large.stored.get(beside, 0) - large.floor
                if other > 0 and up[beside] != NONE:
                    charge = max(charge, gain + other - price[zone[above]] - UNIT)
                    gains.append((above, gain + other - price[above]))
        bound -= charge
        large.floor += charge
        for below, gain in gains:
            large.carry(below, gain - charge, up, price)
        tables[vertex] = large
        steps += len(small.stored) + large.steps
        large.steps = 0
    spend(steps)
    return bound


def proven_components(pair: Pair, proof: object, work: Work) -> int:
    """How many components the proof of a part shows that it needs."""
    return least_over_ends(
        [pair.forest], proof, lambda kept, prices: price_bound(pair, kept, prices, work.spend), work
    )


def least_over_ends(
    priced: list[Forest],
    proof: object,
    end_bound: Callable[[dict[int, bool], list[int]], int],
    work: Work,
) -> int:
    """The least bound over the ends of a tree of branches, which `proof` lists in preorder.

    Branches and prices lie on the `priced` forests, whose vertices are numbered one after another.
    """
    if not isinstance(proof, list):
        raise CertificateError("its proof is not a list")
    if not proof:
        return 1
    parent, count = [above for forest in priced for above in forest.parent], priced[0].leaf_count
    kept: dict[int, bool] = {}  # the decisions on the way to the current entry, in their order
    least = count
    for index, entry in enumerate(proof):
        if index > 0 and not kept:
            raise CertificateError(f"its proof is complete before entry {index}")
        if type(entry) is int:
            if not 0 <= entry < len(parent) or parent[entry] == NONE or entry in kept:
                raise CertificateError(f"entry {index} of its proof is no undecided edge")
            kept[entry] = False
            continue
        prices = integers(entry, MAX_PRICE, f"entry {index} of its proof")
        if len(prices) != len(parent) - len(priced) * count:
            raise CertificateError(f"entry {index} of its proof has the wrong number of prices")
        least = min(least, -(-end_bound(kept, prices) // UNIT))
        work.end_done()
        while kept:
            edge, was_kept = kept.popitem()
            if not was_kept:
                kept[edge] = True
                break
    if kept:
        raise CertificateError("its proof leaves a branch open")
    return max(least, 1)
