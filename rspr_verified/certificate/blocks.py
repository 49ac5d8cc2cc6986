"""The price rule for three or more trees: at the given prices, no block makes a profit."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from rspr_verified.certificate.joins import MAX_CELLS, Joins
from rspr_verified.certificate.paths import most_paths
from rspr_verified.certificate.prices import MAX_PRICE, UNIT, integers
from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import NONE, Forest

PATHS: Final = "paths"
"""The proof that stands for the path rule."""


def block_bound(trees: list[Forest], joins: Joins, kept: dict[int, bool], prices: list[int]) -> int:
    """`UNIT` times a lower bound on the components of every agreement forest that obeys `kept`.

    Vertex v of tree i has the number i·(2n − 1) + v, and `prices` are those of the inner vertices.
    """
    count, size = trees[0].leaf_count, len(trees[0].parent)
    parent = [
        NONE if above == NONE else index * size + above
        for index, tree in enumerate(trees)
        for above in tree.parent
    ]
    price: list[int] = []
    for index in range(len(trees)):
        price += [0] * count + prices[index * (count - 1) : (index + 1) * (count - 1)]
    zone = list(range(len(parent)))
    for edge in sorted(kept, reverse=True):
        if kept[edge]:
            zone[edge] = zone[parent[edge]]
            price[zone[edge]] += price[edge]
            price[edge] = 0
    weights = [UNIT + sum([price[top] for top in zone[leaf::size]]) for leaf in range(count)]
    total = sum(weights)
    # What the way from a vertex to its root costs. No block can pay for a cut edge.
    toll = price.copy()
    for edge, is_kept in kept.items():
        toll[edge] += 0 if is_kept else total
    for vertex in range(len(parent) - 1, -1, -1):
        if parent[vertex] != NONE:
            toll[vertex] += toll[parent[vertex]]
    # The most that a block in a side, or in a join's two sides, is worth at the roots.
    in_side = [weights[leaf] - sum(toll[leaf::size]) for leaf in range(count)]
    in_join: list[int] = []
    for join in range(len(joins.sides) // 2):
        left, right = joins.sides[2 * join], joins.sides[2 * join + 1]
        while len(in_side) <= max(left, right):
            in_side.append(max([in_join[lower] for lower in joins.inside[len(in_side)]]))
        shared = at_tops = 0
        for index in range(len(trees)):
            top = index * size + joins.tops[join * len(trees) + index]
            shared += toll[top]
            at_tops += price[zone[top]]
        worth = in_side[left] + in_side[right] + shared
        if worth + shared - at_tops > UNIT:
            raise CertificateError("its prices leave a block with a profit")
        in_join.append(max(worth, in_side[left], in_side[right]))
    return total - sum(prices)


def many_components(trees: list[Forest], proof: object, pause: Callable[[], None]) -> int:
    """How many components the trees of one part need, by its proof."""
    count, size = trees[0].leaf_count, len(trees[0].parent)
    if proof == []:
        return 1
    if len(trees) * count * count > MAX_CELLS:
        raise CertificateError(f"{len(trees)} trees of {count} leaves are too large for a proof")
    if proof == PATHS:
        return max(count - len(most_paths(trees, pause)), 1)
    if not isinstance(proof, list):
        raise CertificateError(f'its proof is neither a list nor "{PATHS}"')
    joins = Joins(trees, pause)
    kept: dict[int, bool] = {}
    least = count
    for index, entry in enumerate(proof):
        if index > 0 and not kept:
            raise CertificateError(f"its proof is complete before entry {index}")
        if type(entry) is int:
            if not 0 <= entry < len(trees) * size or entry % size == size - 1 or entry in kept:
                raise CertificateError(f"entry {index} of its proof is no undecided edge")
            kept[entry] = False
            continue
        pause()
        prices = integers(entry, MAX_PRICE, f"entry {index} of its proof")
        if len(prices) != len(trees) * (count - 1):
            raise CertificateError(f"entry {index} of its proof has the wrong number of prices")
        least = min(least, -(-block_bound(trees, joins, kept, prices) // UNIT))
        while kept:
            edge, was_kept = kept.popitem()
            if not was_kept:
                kept[edge] = True
                break
    if kept:
        raise CertificateError("its proof leaves a branch open")
    return max(least, 1)
