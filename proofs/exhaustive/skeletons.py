"""The structure around a stopper: a skeleton, and a number of pendant edges on each of its edges.

A *skeleton* is a pair on the leaves X under the stopper alone. An edge of its forest is named by
its head, and a root has an edge too: the pendant edges on it hang above ℓ_F(X).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from proofs.exhaustive.enumeration import forest_of, shapes, symmetries
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair


class Structure(NamedTuple):
    """A skeleton with a single leaf at the end of each pendant edge."""

    forest: Forest
    """The leaves of X keep their numbers, and the others follow."""
    bottom: dict[int, int]
    """Where each vertex of the skeleton's forest lies in `forest`."""
    top: dict[int, int]
    """The head of the highest edge on the path that each edge of the skeleton has become."""


def consistent_skeletons(leaves: int) -> Iterator[Pair]:
    for shape in shapes(leaves):
        yield Pair(forest_of(leaves, shape), forest_of(leaves, shape))


def disconnected_skeletons(leaves: int) -> Iterator[Pair]:
    for pair in consistent_skeletons(leaves):
        yield Pair(pair.tree, pair.forest.without([pair.forest.left[-1]]))


def overlapping_skeletons(leaves: int) -> Iterator[Pair]:
    """Each way of sharing the leaves of a tree between two consistent sides that overlap."""
    everything = (1 << leaves) - 1
    for shape in shapes(leaves):
        forest = forest_of(leaves, shape)
        tables = symmetries(leaves, shape)
        halves = set(sides_of(forest))
        for side in range(1, 1 << (leaves - 1)):
            other = everything ^ side
            if side not in halves and all(side <= min(t[side], t[other]) for t in tables):
                clusters = {mask & part for mask in shape for part in (side, other)}
                inner = sorted(mask for mask in clusters if mask.bit_count() > 1)
                yield Pair(forest_of(leaves, (*inner, everything)), forest)


def clusters_of(forest: Forest) -> list[int]:
    """The leaves under each vertex, as a bit mask."""
    clusters = [0] * len(forest.parent)
    for vertex in forest.vertices():
        if forest.is_leaf(vertex):
            clusters[vertex] = 1 << vertex
        else:
            clusters[vertex] = clusters[forest.left[vertex]] | clusters[forest.right[vertex]]
    return clusters


def sides_of(tree: Forest) -> tuple[int, int]:
    """The leaves under the two children of the last vertex, as bit masks."""
    clusters = clusters_of(tree)
    return clusters[tree.left[-1]], clusters[tree.right[-1]]


def with_pendants(skeleton: Forest, pendants: Mapping[int, int]) -> Structure:
    forest = Forest.from_joins(skeleton.leaf_count + sum(pendants.values()), [])
    fresh = iter(range(skeleton.leaf_count, forest.leaf_count))
    bottom: dict[int, int] = {}
    top: dict[int, int] = {}
    for vertex in skeleton.vertices():
        if skeleton.is_leaf(vertex):
            bottom[vertex] = vertex
        else:
            bottom[vertex] = forest.join(top[skeleton.left[vertex]], top[skeleton.right[vertex]])
        top[vertex] = bottom[vertex]
        for _ in range(pendants.get(vertex, 0)):
            top[vertex] = forest.join(top[vertex], next(fresh))
    return Structure(forest, bottom, top)


def embeddings(clade: Forest, forest: Forest) -> Iterator[tuple[Pair, int]]:
    """Pairs whose T has `clade` under a vertex, given too, and agrees with F on the other leaves.

    The clade hangs from each edge in turn. Such pairs leave a cut the least to spare.
    """
    outside = forest.restricted(range(clade.leaf_count, forest.leaf_count))
    for place in outside.vertices() or [NONE]:
        tree = clade.renumbered(range(clade.leaf_count), forest.leaf_count)
        stopper = len(tree.parent) - 1
        image: dict[int, int] = {}
        for vertex in outside.vertices():
            if outside.is_leaf(vertex):
                image[vertex] = vertex
            else:
                image[vertex] = tree.join(image[outside.left[vertex]], image[outside.right[vertex]])
            if vertex == place:
                image[vertex] = tree.join(image[vertex], stopper)
        while len(roots := tree.roots()) > 1:
            tree.join(roots[0], roots[1])
        yield Pair(tree, forest), stopper


def spread(edges: list[int], most: int) -> Iterator[tuple[int, ...]]:
    """Every way of putting at most `most` pendant edges on `edges`."""
    for count in range(most + 1):
        yield from combinations_with_replacement(edges, count)


def root_choices(skeleton: Forest, above: int) -> Iterator[dict[int, int]]:
    """For each root of a skeleton, no pendant edge above it or `above` of them."""
    roots = skeleton.roots()
    for counts in product((0, above), repeat=len(roots)):
        yield dict(zip(roots, counts, strict=True))
