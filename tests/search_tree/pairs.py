"""Seeded random TF-pairs."""

from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair


def random_tree(leaves, rng):
    tree = Forest.from_joins(leaves, [])
    roots = list(range(leaves))
    while len(roots) > 1:
        first = roots.pop(rng.randrange(len(roots)))
        roots.append(tree.join(first, roots.pop(rng.randrange(len(roots)))))
    return tree


def random_pair(leaves, rng, most_cuts=0):
    forest = random_tree(leaves, rng)
    cuts = {rng.choice(forest.vertices()) for _ in range(rng.randint(0, most_cuts))}
    return Pair(random_tree(leaves, rng), forest.without(cuts))
