"""Orders the children in two trees so that few links between equal leaves cross.

The least number of crossings is NP-hard to find. Two links cross or not depending only on whether
two vertices are flipped, one in each tree: the lowest common ancestors of their leaves. So each
such pair of vertices prefers to flip together or apart, with a weight. Granting the strongest
preferences first finds a drawing with no crossing whenever there is one.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, insort
from collections import Counter
from typing import Final

from rspr_verified.trees.forest import Forest

_WEIGHED_LEAVES: Final = 1000
"""Weighing looks at every two leaves, so larger trees only take turns to follow each other."""

_MOST_ROUNDS: Final = 8
_LARGEST_GROUP: Final = 64


def untangled(first: Forest, second: Forest) -> tuple[Forest, Forest]:
    """Copies with children swapped. Quadratic up to 1,000 leaves, and near-linear above."""
    first, second = _ladderised(first), _ladderised(second)
    if first.leaf_count <= _WEIGHED_LEAVES:
        offset = len(first.parent)
        weights = _weights(first, second)
        signs, groups = _grant_preferences(weights)
        _improve(weights, signs, groups)
        for vertex, sign in enumerate(signs):
            if sign < 0:
                _flip(*((first, vertex) if vertex < offset else (second, vertex - offset)))
    for _ in range(_MOST_ROUNDS):
        if not _follow(second, first) + _follow(first, second):
            break
    return first, second


def leaf_order(forest: Forest) -> list[int]:
    return [leaf for component in forest.components() for leaf in component]


def _positions(forest: Forest) -> list[int]:
    order = leaf_order(forest)
    return sorted(range(len(order)), key=order.__getitem__)


def _flip(forest: Forest, vertex: int) -> None:
    forest.left[vertex], forest.right[vertex] = forest.right[vertex], forest.left[vertex]


def _ladderised(forest: Forest) -> Forest:
    """A copy with the larger child first, which is how ties stay."""
    forest = forest.copy()
    size = [1] * len(forest.parent)
    for vertex in range(forest.leaf_count, len(size)):
        left, right = size[forest.left[vertex]], size[forest.right[vertex]]
        size[vertex] = left + right
        if left < right:
            _flip(forest, vertex)
    return forest


def _weights(first: Forest, second: Forest) -> list[dict[int, int]]:
    """For a vertex of each tree, the pairs of links that they keep apart minus those they cross.

    The vertices of `second` are numbered after those of `first`.
    """
    offset, position = len(first.parent), _positions(second)
    # For two places in the second order, the vertex that parts them, negative if they are reversed.
    parting = [[0] * len(position) for _ in position]
    span = [(place, place + 1) for place in position]
    for vertex in range(second.leaf_count, len(second.parent)):
        (start, middle), (_, end) = span[second.left[vertex]], span[second.right[vertex]]
        span.append((start, end))
        for place in range(start, middle):
            parting[place][middle:end] = [offset + vertex] * (end - middle)
        for place in range(middle, end):
            parting[place][start:middle] = [-offset - vertex] * (middle - start)
    weights: list[dict[int, int]] = [{} for _ in range(offset + len(second.parent))]
    under = [[place] for place in position]
    for vertex in range(first.leaf_count, offset):
        upper, lower = under[first.left[vertex]], under[first.right[vertex]]
        under.append(upper + lower)
        for signed, count in Counter([parting[a][b] for a in upper for b in lower]).items():
            if signed:
                weight = weights[vertex].get(abs(signed), 0) + (count if signed > 0 else -count)
                weights[vertex][abs(signed)] = weights[abs(signed)][vertex] = weight
    return weights


def _grant_preferences(weights: list[dict[int, int]]) -> tuple[list[int], list[list[int]]]:
    """Merge the two groups of vertices with the strongest preference until none has any.

    Returns -1 for each vertex to flip and 1 for the others, and every group that arose.
    """
    signs = [1] * len(weights)
    between = [row.copy() for row in weights]
    members = [[vertex] for vertex, _ in enumerate(weights)]
    groups = [group for group, row in zip(members, weights, strict=True) if row]
    queue = [(-abs(w), a, b) for a, row in enumerate(weights) for b, w in row.items() if a < b]
    heapq.heapify(queue)
    while queue:
        strength, kept, merged = heapq.heappop(queue)
        if strength == 0 or -abs(between[kept].get(merged, 0)) != strength:
            continue
        if len(members[kept]) < len(members[merged]):
            kept, merged = merged, kept
        sign = 1 if between[kept].pop(merged) > 0 else -1
        for vertex in members[merged]:
            signs[vertex] *= sign
        for other, weight in between[merged].items():
            if other != kept:
                del between[other][merged]
                total = between[kept].get(other, 0) + sign * weight
                between[kept][other] = between[other][kept] = total
                heapq.heappush(queue, (-abs(total), kept, other))
        between[merged] = {}
        members[kept] = members[kept] + members[merged]
        groups.append(members[kept])
    return signs, groups


def _improve(weights: list[dict[int, int]], signs: list[int], groups: list[list[int]]) -> None:
    """Flip any group whose flipping removes crossings."""
    small = [set(group) for group in groups if len(group) <= _LARGEST_GROUP]
    for _ in range(_MOST_ROUNDS):
        before = signs.copy()
        for group in small:
            outward = (
                weight * signs[vertex] * signs[other]
                for vertex in group
                for other, weight in weights[vertex].items()
                if other not in group
            )
            if sum(outward) < 0:
                for vertex in group:
                    signs[vertex] = -signs[vertex]
        if signs == before:
            return


def _follow(free: Forest, fixed: Forest) -> int:
    """Give `free` its best order against `fixed`, and return the number of flips."""
    under = {leaf: [place] for leaf, place in enumerate(_positions(fixed))}
    flips = 0
    for vertex in range(free.leaf_count, len(free.parent)):
        upper, lower = under.pop(free.left[vertex]), under.pop(free.right[vertex])
        small, large = (upper, lower) if len(upper) <= len(lower) else (lower, upper)
        pairs = len(small) * len(large)
        small_later = sum([bisect_left(large, place) for place in small])
        if 2 * (small_later if small is upper else pairs - small_later) > pairs:
            _flip(free, vertex)
            flips += 1
        for place in small:
            insort(large, place)
        under[vertex] = large
    return flips
