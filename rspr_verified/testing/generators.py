"""Seeded random trees, forests and pairs on the leaves 0 to n − 1, with no absent vertex.

Nothing here recurses, and each tree takes linear time.
"""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import Final

from rspr_verified.testing.draft import Draft
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair


def shuffled(count: int, rng: Random) -> list[int]:
    return rng.sample(range(count), count)


def uniform_tree(leaves: int, rng: Random) -> Forest:
    """Each of the (2n − 3)!! trees equally often: a new leaf goes above any vertex (Rémy)."""
    draft = Draft(Forest.from_joins(1, []))
    for label in range(1, leaves):
        target = rng.randrange(2 * label - 1)
        draft.graft(draft.add_leaf(label), target)
    return draft.finished()


def yule_tree(leaves: int, rng: Random) -> Forest:
    """A tree of the Yule model: any two roots are joined until one is left."""
    tree = Forest.from_joins(leaves, [])
    roots = list(range(leaves))
    while len(roots) > 1:
        index = rng.randrange(len(roots))
        roots[index], roots[-1] = roots[-1], roots[index]
        left = roots.pop()
        index = rng.randrange(len(roots))
        roots[index] = tree.join(left, roots[index])
    return tree


def caterpillar(leaves: int, rng: Random) -> Forest:
    """A tree with one cherry, its leaves in random order."""
    tree = Forest.from_joins(leaves, [])
    top, *others = shuffled(leaves, rng)
    for leaf in others:
        top = tree.join(top, leaf)
    return tree


def balanced_tree(leaves: int, rng: Random) -> Forest:
    """A tree whose leaves differ in depth by at most 1, in random order."""
    tree = Forest.from_joins(leaves, [])
    queue = shuffled(leaves, rng)
    for index in range(0, 2 * leaves - 2, 2):
        queue.append(tree.join(queue[index], queue[index + 1]))
    return tree


SHAPES: Final[tuple[Callable[[int, Random], Forest], ...]] = (
    uniform_tree,
    yule_tree,
    caterpillar,
    balanced_tree,
)


def any_tree(leaves: int, rng: Random) -> Forest:
    return rng.choice(SHAPES)(leaves, rng)


def moved(tree: Forest, moves: int, rng: Random) -> Forest:
    """The tree after random rSPR moves, each of which changes it. A move costs the tree's depth.

    A subtree may be regrafted above the root, so with the root leaf the distance is at most
    `moves`. In a forest, subtrees also move between components. A forest with no move stays.
    """
    draft = Draft(tree)
    vertices, parent = draft.vertices(), draft.parent
    if len(vertices) == len(tree.roots()) or len(vertices) <= 3:
        return draft.finished()
    while moves > 0:
        vertex, target = rng.choice(vertices), rng.choice(vertices)
        above = parent[vertex]
        if above in (NONE, target, parent[target]) or draft.is_below(target, vertex):
            continue
        draft.graft(vertex, target, draft.prune(vertex))
        moves -= 1
    return draft.finished()


def random_forest(tree: Forest, cuts: int, rng: Random) -> Forest:
    """The tree with `cuts` more components, or as many as its leaves allow."""
    forest = tree.copy()
    edges = tree.vertices()
    rng.shuffle(edges)
    for edge in edges:
        if cuts > 0 and forest.cut(edge) != NONE:
            cuts -= 1
    return forest.renumbered(range(tree.leaf_count), tree.leaf_count)


def reordered(forest: Forest, rng: Random) -> Forest:
    """The same forest with the children of each vertex in random order."""
    result = forest.copy()
    for vertex in range(forest.leaf_count, len(forest.parent)):
        if rng.random() < 0.5:
            result.left[vertex], result.right[vertex] = forest.right[vertex], forest.left[vertex]
    return result


def relabelled(pair: Pair, rng: Random) -> Pair:
    """The same pair with its leaves renamed at random."""
    count = pair.tree.leaf_count
    number = shuffled(count, rng)
    return Pair(pair.tree.renumbered(number, count), pair.forest.renumbered(number, count))


def random_pair(leaves: int, rng: Random) -> Pair:
    """Two trees of any shapes, unrelated or some moves apart. One time in four, F is cut up."""
    tree = any_tree(leaves, rng)
    if rng.random() < 0.5:
        forest = any_tree(leaves, rng)
    else:
        forest = moved(tree, rng.randint(1, max(1, leaves // 2)), rng)
    if rng.random() < 0.25:
        forest = random_forest(forest, rng.randint(1, max(1, leaves // 4)), rng)
    return Pair(tree, forest)
