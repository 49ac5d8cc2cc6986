"""Seeded random trees of any degree, any number at a time, and small changes to them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import repeat
from random import Random
from typing import Final, TypeAlias

from rspr_verified.testing.generators import any_tree, caterpillar, moved, shuffled
from rspr_verified.testing.planting import Plant, planted
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.shape import Shape

Trees: TypeAlias = tuple[Shape, ...]
"""Trees on the same leaves."""

LEAST_LEAVES: Final = 3
"""Below this there is only one tree, and many programs do not expect to be asked."""

_MOST_UNRELATED: Final = 13
"""Unrelated trees are nearly as far apart as they have leaves, which a search tree pays for."""
_LADDERS: Final = 0.4
"""With polytomies, the share of unrelated ladders of them, which have the most ways to resolve."""


def newicks(trees: Trees) -> list[str]:
    """The trees with their leaves named from 1, as the PACE format wants them."""
    names = leaf_names(trees[0].leaf_count)
    return [tree.newick(names) for tree in trees]


def leaf_names(count: int) -> list[str]:
    return [str(leaf + 1) for leaf in range(count)]


def _rebuilt(children: Sequence[Sequence[int]], root: int, number: Mapping[int, int]) -> Shape:
    """The tree under `root` on the vertices that `number` makes leaves, in the same order."""
    order = [root]
    for vertex in order:
        order += children[vertex]
    image, joins = dict(number), list[list[int]]()
    for vertex in reversed(order):
        below = [image[child] for child in children[vertex] if child in image]
        if len(below) > 1:
            image[vertex] = len(number) + len(joins)
            joins.append(below)
        elif below:
            image[vertex] = below[0]
    return Shape(len(number), joins)


def _unchanged(shape: Shape) -> dict[int, int]:
    return {leaf: leaf for leaf in range(shape.leaf_count)}


def on_leaves(shape: Shape, leaves: Sequence[int]) -> Shape:
    """The tree restricted to `leaves`, of which number i becomes the leaf i."""
    return _rebuilt(shape.children, shape.root, {leaf: i for i, leaf in enumerate(leaves)})


def on_other_leaves(trees: Trees, doomed: Collection[int]) -> Trees:
    kept = [leaf for leaf in range(trees[0].leaf_count) if leaf not in doomed]
    return tuple(on_leaves(tree, kept) for tree in trees)


def inner_edges(shape: Shape) -> range:
    return range(shape.leaf_count, shape.root)


def contracted(shape: Shape, edges: Collection[int]) -> Shape:
    """The tree with some of its `inner_edges` contracted."""
    children: list[list[int]] = []
    for own in shape.children:
        children.append(
            [v for child in own for v in (children[child] if child in edges else [child])]
        )
    return _rebuilt(children, shape.root, _unchanged(shape))


def _with_polytomies(shape: Shape, share: float, rng: Random) -> Shape:
    return contracted(shape, {edge for edge in inner_edges(shape) if rng.random() < share})


def children_shuffled(trees: Trees, rng: Random) -> Trees:
    count = trees[0].leaf_count
    return tuple(
        Shape(count, [rng.sample(join, len(join)) for join in tree.children[count:]])
        for tree in trees
    )


def leaves_shuffled(trees: Trees, rng: Random) -> Trees:
    leaves = shuffled(trees[0].leaf_count, rng)
    return tuple(on_leaves(tree, leaves) for tree in trees)


def disguised(trees: Trees, rng: Random) -> Trees:
    """The same question, with the trees reversed, and leaves and children in random order."""
    return children_shuffled(leaves_shuffled(trees[::-1], rng), rng)


def _grafted(shape: Shape, vertex: int, rng: Random, polytomies: bool) -> Shape:
    """The tree with a subtree moved anywhere. The number after the root stands for a new leaf."""
    children = [*map(list, shape.children), []]
    number, places = _unchanged(shape), set(range(shape.root + 1))
    if vertex > shape.root:
        number[vertex] = shape.leaf_count
    else:
        children[shape.parent[vertex]].remove(vertex)
        places -= set(shape.preorder(vertex))
    target, root = rng.choice(sorted(places)), shape.root
    if polytomies and children[target] and rng.random() < 0.5:
        children[target].append(vertex)
    else:
        above, joint = shape.parent[target], len(children)
        children.append([target, vertex])
        if above == NONE:
            root = joint
        else:
            children[above][children[above].index(target)] = joint
    return _rebuilt(children, root, number)


def nudged(trees: Trees, rng: Random, *, polytomies: bool) -> Trees:
    """The trees with one of them changed by a move, a swap of two leaves or a contraction."""
    index, luck = rng.randrange(len(trees)), rng.random()
    tree = trees[index]
    if luck < 0.25:
        leaves = list(range(tree.leaf_count))
        first, second = rng.sample(leaves, 2)
        leaves[first], leaves[second] = second, first
        tree = on_leaves(tree, leaves)
    elif luck < 0.35 and polytomies and inner_edges(tree):
        tree = contracted(tree, {rng.choice(inner_edges(tree))})
    else:
        tree = _grafted(tree, rng.randrange(tree.root), rng, polytomies)
    return (*trees[:index], tree, *trees[index + 1 :])


def edited_trees(trees: Trees, rng: Random, *, max_leaves: int, polytomies: bool) -> Trees:
    """The trees after one to three edits, which may add or delete a leaf."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        count, luck = trees[0].leaf_count, rng.random()
        if luck < 0.3 and count < max_leaves:
            trees = tuple(_grafted(tree, tree.root + 1, rng, polytomies) for tree in trees)
        elif luck > 0.9 and count > LEAST_LEAVES:
            trees = on_other_leaves(trees, {rng.randrange(count)})
        else:
            trees = nudged(trees, rng, polytomies=polytomies)
    return trees


def nested(outer: Trees, leaf: int, inner: Trees) -> Trees:
    """Each outer tree with the inner one in place of a leaf, which makes a common cluster."""
    trees = []
    for host, guest in zip(outer, inner, strict=True):
        shift = host.root + 1
        children = [*host.children, *[[v + shift for v in own] for own in guest.children]]
        children[leaf] = children[-1]
        leaves = [*range(leaf), *range(leaf + 1, host.leaf_count)]
        leaves += range(shift, shift + guest.leaf_count)
        trees.append(_rebuilt(children, host.root, {v: i for i, v in enumerate(leaves)}))
    return tuple(trees)


def random_trees(rng: Random, count: int, *, max_leaves: int, polytomies: bool) -> Trees:
    """Unrelated trees, trees a few moves apart, or a pair with one of the paper's stoppers."""
    luck, most = rng.random(), min(max_leaves, _MOST_UNRELATED)
    if polytomies and rng.random() < _LADDERS:
        leaves = rng.randint(max(LEAST_LEAVES, most - 2), most)
        ladders = [Shape.from_binary(caterpillar(leaves, rng)) for _ in range(count)]
        return tuple(_with_polytomies(ladder, 0.55, rng) for ladder in ladders)
    if luck < 0.4:
        leaves = max(rng.randint(LEAST_LEAVES, most), rng.randint(LEAST_LEAVES, most))
        binary = [any_tree(leaves, rng) for _ in range(count)]
    elif luck < 0.8:
        # With polytomies, a large case takes as long as dozens of small ones.
        is_large = luck < (0.44 if polytomies else 0.6)
        leaves = rng.randint(LEAST_LEAVES, max_leaves if is_large else min(max_leaves, 16))
        binary = [any_tree(leaves, rng)]
    else:
        plant = rng.choice([plant for plant in Plant if plant is not Plant.DISCONNECTED])
        pair = planted(plant, rng.randint(3, 5), rng.randrange).pair
        binary = [pair.tree, pair.forest]
    while len(binary) < count:
        binary.append(moved(rng.choice(binary), rng.randint(0, 1 + 12 // count), rng))
    trees = tuple(map(Shape.from_binary, binary))
    trees = on_other_leaves(trees, range(max_leaves, trees[0].leaf_count))
    if polytomies:
        shares = rng.choices((0.0, 0.15, 0.3, 0.3, 0.5), k=count)
        trees = tuple(map(_with_polytomies, trees, shares, repeat(rng)))
    return trees if rng.random() < 0.5 else disguised(trees, rng)
