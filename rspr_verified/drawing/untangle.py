"""Orders the children in two trees so that few links between equal leaves cross.

The least number of crossings is NP-hard to find. Two links cross or not depending only on whether
two vertices are flipped, one in each tree: the lowest common ancestors of their leaves. So each
such pair of vertices prefers to flip together or apart, with a weight. Granting the strongest
preferences first finds a drawing with no crossing whenever there is one.

That is for binary trees. A polytomy is weighed as a binary tree in its present order, and between
weighings its children move freely.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Final

from rspr_verified.drawing.outline import Outline
from rspr_verified.trees.forest import Forest

_WEIGHED_LEAVES: Final = 2000
"""Weighing looks at every two leaves, so larger trees only take turns to follow each other."""

_ALWAYS_WEIGHED_LEAVES: Final = 1000
_MOST_WEIGHTS: Final = 100_000
"""Above that many leaves, weighing gives up at this many weights, which deep trees can have."""

_MOST_WEIGHINGS: Final = 3
_MOST_ROUNDS: Final = 8
_LARGEST_GROUP: Final = 64


def untangle(first: Outline, second: Outline) -> None:
    """Reorder two binary outlines. Quadratic up to 2,000 rows, and near-linear above."""
    _ladderise(first)
    _ladderise(second)
    if first.leaf_count <= _WEIGHED_LEAVES:
        _weigh(first, second)
    _take_turns(first, second)


def untangle_polytomies(outlines: Sequence[Outline], resolved: Sequence[Outline]) -> None:
    """Reorder two outlines of any degree. They get no more crossings than two that resolve them."""
    first, second = outlines
    trials = [[outline.order() for outline in resolved]]
    _arrange(first, trials[0][0])
    _arrange(second, trials[0][1])
    for weighings in range(1 + min(_MOST_WEIGHINGS, _WEIGHED_LEAVES // (2 * first.leaf_count))):
        if weighings:
            _weigh(first, second)
        _take_turns(first, second)
        trials.append([first.order(), second.order()])
    best = min(trials, key=lambda orders: _crossings(*orders))
    _arrange(first, best[0])
    _arrange(second, best[1])


def _positions(order: list[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


def _crossings(order: list[int], other: list[int]) -> int:
    position = _positions(other)
    seen: list[int] = []
    count = 0
    for leaf in reversed(order):
        count += bisect_left(seen, position[leaf])
        insort(seen, position[leaf])
    return count


def _ladderise(outline: Outline) -> None:
    """Put larger children first, which is how ties stay."""
    size = [1] * outline.leaf_count
    for children in outline.children[outline.leaf_count :]:
        children.sort(key=lambda child: -size[child])
        size.append(sum([size[child] for child in children]))


def _arrange(outline: Outline, order: list[int]) -> None:
    """Give the leaves an order that the outline allows."""
    position = _positions(order)
    for children in [*outline.children[outline.leaf_count :], outline.roots]:
        children.sort(key=position.__getitem__)
        position.append(position[children[0]])


def _binary(outline: Outline) -> Forest:
    """A binary forest with the leaves in the same order."""
    forest = Forest.from_joins(outline.leaf_count, [])
    copy = list(range(outline.leaf_count))
    for children in outline.children[outline.leaf_count :]:
        top = copy[children[0]]
        for child in children[1:]:
            top = forest.join(top, copy[child])
        copy.append(top)
    return forest


def _leaf_order(forest: Forest) -> list[int]:
    return list(chain.from_iterable(forest.components()))


def _weigh(first: Outline, second: Outline) -> None:
    one, other = _binary(first), _binary(second)
    offset = len(one.parent)
    weights = _weights(one, other)
    if weights is None:
        return
    signs, groups = _grant_preferences(weights)
    _improve(weights, signs, groups)
    for number, sign in enumerate(signs):
        if sign < 0:
            tree, vertex = (one, number) if number < offset else (other, number - offset)
            tree.left[vertex], tree.right[vertex] = tree.right[vertex], tree.left[vertex]
    _arrange(first, _leaf_order(one))
    _arrange(second, _leaf_order(other))


def _weights(first: Forest, second: Forest) -> list[dict[int, int]] | None:
    """For a vertex of each tree, the pairs of links that they keep apart minus those they cross.

    The vertices of `second` are numbered after those of `first`. None if there are too many.
    """
    offset, position = len(first.parent), _positions(_leaf_order(second))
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
    total = 0
    for vertex in range(first.leaf_count, offset):
        upper, lower = under[first.left[vertex]], under[first.right[vertex]]
        under.append(upper + lower)
        for signed, count in Counter([parting[a][b] for a in upper for b in lower]).items():
            if signed:
                weight = weights[vertex].get(abs(signed), 0) + (count if signed > 0 else -count)
                weights[vertex][abs(signed)] = weights[abs(signed)][vertex] = weight
        total += len(weights[vertex])
        if total > _MOST_WEIGHTS and first.leaf_count > _ALWAYS_WEIGHED_LEAVES:
            return None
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


def _take_turns(first: Outline, second: Outline) -> None:
    for _ in range(_MOST_ROUNDS):
        if not _follow(second, first) + _follow(first, second):
            return


def _follow(free: Outline, fixed: Outline) -> bool:
    """Order `free` against `fixed`, which is optimal if it is binary. Say whether it changed."""
    under = {leaf: [place] for leaf, place in enumerate(_positions(fixed.order()))}
    changed = False
    for vertex, children in enumerate([*free.children, free.roots]):
        if not children:
            continue
        before = children.copy()
        if len(children) > 2:
            children.sort(key=lambda child: under[child][len(under[child]) // 2])
        for _ in range(min(len(children) - 1, _MOST_ROUNDS)):
            if not _swap_neighbours(children, under):
                break
        changed |= children != before
        *smaller, under[vertex] = sorted([under.pop(child) for child in children], key=len)
        for place in sorted(chain.from_iterable(smaller)):
            insort(under[vertex], place)
    return changed


def _swap_neighbours(children: list[int], under: dict[int, list[int]]) -> bool:
    """One pass that swaps two children wherever that removes crossings. Say whether any did."""
    swapped = False
    for at in range(len(children) - 1):
        upper, lower = under[children[at]], under[children[at + 1]]
        small, large = (upper, lower) if len(upper) <= len(lower) else (lower, upper)
        pairs = len(small) * len(large)
        small_later = sum([bisect_left(large, place) for place in small])
        if 2 * (small_later if small is upper else pairs - small_later) > pairs:
            children[at], children[at + 1] = children[at + 1], children[at]
            swapped = True
    return swapped
