"""Prints which build is running, then its complete answers on a fixed set of pairs."""

import json
from random import Random

import rspr_verified as rv
from rspr_verified.runtime.version import is_compiled
from rspr_verified.testing.generators import any_tree, moved
from tests.shared_data import rule_pairs


def pairs():
    rng = Random(0)
    yield from ((row["first"], row["second"]) for row in rule_pairs())
    for leaves in [*range(2, 50), 80, 120]:
        tree = any_tree(leaves, rng)
        yield tree.newick(), any_tree(leaves, rng).newick()
        yield tree.newick(), moved(tree, leaves // 4, rng).newick()


def answers():
    for index, (first, second) in enumerate(pairs()):
        root = index % 2 == 0
        for as_printed in (False, True):
            result = rv.approximate(first, second, root=root, as_printed=as_printed, trace=True)
            steps = [[step.rule, step.size, step.forest] for step in result.steps]
            yield json.dumps([result.lower, result.forest, steps])
        yield json.dumps(rv.exact(first, second, root=root).certificate)


if __name__ == "__main__":
    print(is_compiled(), *answers(), sep="\n")
