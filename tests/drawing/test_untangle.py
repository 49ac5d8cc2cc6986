import itertools
import random

import rspr_verified as rv
from proofs.exhaustive.enumeration import tree_pairs
from rspr_verified.drawing import tanglegram, untangle
from rspr_verified.testing.generators import caterpillar, uniform_tree
from rspr_verified.testing.shapes import leaf_names
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.shape import Shape
from tests.drawing.reader import Picture
from tests.drawing.test_polytomies import seeded_results, with_polytomies


def crossings(one, other):
    return sum(other.index(a) > other.index(b) for a, b in itertools.combinations(one, 2))


def all_orders(tree, vertex):
    if tree.is_leaf(vertex):
        return [[vertex]]
    halves = all_orders(tree, tree.left[vertex]), all_orders(tree, tree.right[vertex])
    return [order for a, b in itertools.product(*halves) for order in (a + b, b + a)]


def random_tree_over(order, rng):
    tree, tops = Forest.from_joins(len(order), []), list(order)
    while len(tops) > 1:
        at = rng.randrange(len(tops) - 1)
        tops[at : at + 2] = [tree.join(*rng.sample(tops[at : at + 2], 2))]
    return tree


def drawn_crossings(picture):
    return crossings(*(side.names for side in Picture(picture).sides))


def with_all_cut(first, second):
    count = first.leaf_count
    instance = Instance([f"x{leaf}" for leaf in range(count)], first, second, True)
    return tanglegram(instance, [[leaf] for leaf in range(count + 1)])


def test_the_fewest_crossings_on_every_pair_of_five_leaves():
    for pair in tree_pairs(5):
        trees = pair.tree, pair.forest
        orders = itertools.product(*(all_orders(tree, 8) for tree in trees))
        assert drawn_crossings(with_all_cut(*trees)) == min(itertools.starmap(crossings, orders))


def test_a_binary_pair_that_can_be_drawn_without_crossings_is():
    rng = random.Random(1)
    for _ in range(20):
        order = rng.sample(range(80), 80)
        trees = random_tree_over(order, rng), random_tree_over(order, rng)
        assert drawn_crossings(with_all_cut(*trees)) == 0


def test_trees_with_a_common_refinement_have_no_crossing():
    rng = random.Random(2)
    for _ in range(20):
        shape = Shape.from_binary(uniform_tree(40, rng))
        trees = [with_polytomies(shape, rng).newick(leaf_names(40)) for _ in range(2)]
        assert drawn_crossings(rv.exact(*trees, rooted=True).svg()) == 0


def test_polytomies_are_used_to_remove_crossings():
    counts = [
        [drawn_crossings(result.svg(resolve=resolve)) for resolve in (False, True)]
        for _, result in seeded_results()
    ]
    assert all(free <= resolved for free, resolved in counts)
    assert any(free < resolved for free, resolved in counts)


def test_large_deep_trees_are_not_weighed(monkeypatch):
    weighed = []
    monkeypatch.setattr(untangle, "_grant_preferences", lambda _: weighed.append(1) or ([], []))
    rng = random.Random(3)
    with_all_cut(caterpillar(1100, rng), caterpillar(1100, rng))
    assert not weighed
    tree = uniform_tree(1100, rng)
    with_all_cut(tree, tree)
    assert weighed
