"""Seeded sets of trees."""

import random

from rspr_verified.testing.generators import moved, uniform_tree


def gene_trees(count, leaves=12, moves=4, seed=1):
    rng = random.Random(seed)
    labels = [f"t{leaf}" for leaf in range(leaves)]
    species = uniform_tree(leaves, rng)
    return [moved(species, moves, rng).newick(labels) for _ in range(count)]
