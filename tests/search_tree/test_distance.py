import random

import pytest

from proofs.exhaustive.brute_force import brute_force_distance, leaves_agreement_forest
from rspr_verified.errors import RsprError
from rspr_verified.search_tree import OutOfReach, search_distance
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair, induced_pair
from tests.search_tree.pairs import random_pair, random_tree


def test_it_agrees_with_brute_force_on_trees_and_forests():
    rng = random.Random(1)
    for _ in range(400):
        pair = random_pair(rng.randint(1, 7), rng, most_cuts=2)
        assert search_distance(pair) == brute_force_distance(pair), pair


def test_brute_force_and_the_induced_pair_accept_the_same_cuts():
    rng = random.Random(2)
    verdicts = set()
    for _ in range(1000):
        pair = random_pair(rng.randint(2, 7), rng, most_cuts=2)
        cut = [vertex for vertex in pair.forest.vertices() if rng.random() < 0.25]
        agrees = leaves_agreement_forest(pair, cut)
        assert agrees == (not induced_pair(pair, cut).pair.leaves()), (pair, cut)
        verdicts.add(agrees)
    assert verdicts == {False, True}


@pytest.mark.parametrize("leaves", [10, 15, 20, 24])
def test_it_agrees_with_maffe_on_unrelated_trees(leaves):
    maffe = pytest.importorskip("maffe")
    rng = random.Random(leaves)
    names = [str(leaf + 1) for leaf in range(leaves)]
    for _ in range(10):
        pair = random_pair(leaves, rng)
        components = maffe.solve([pair.tree.newick(names), pair.forest.newick(names)])
        assert search_distance(pair) == len(components) - 1, pair


def test_absent_vertices_do_not_matter_and_the_pair_is_left_alone():
    rng = random.Random(3)
    for _ in range(100):
        whole = random_pair(12, rng)
        pair = induced_pair(whole, rng.sample(range(22), 3)).pair
        before = repr(pair)
        assert search_distance(pair) == search_distance(pair.compacted())
        assert repr(pair) == before


def test_the_empty_pair_has_distance_zero():
    assert search_distance(Pair(Forest.from_joins(0, []), Forest.from_joins(0, []))) == 0


def test_a_large_pair_at_a_small_distance_is_in_reach():
    def caterpillar(order):
        joins = [(order[0], order[1])] + [(4999 + i, order[i + 1]) for i in range(1, 4999)]
        return Forest.from_joins(5000, joins)

    order = list(range(5000))
    moved = order.copy()
    moved.insert(4000, moved.pop(1000))
    assert search_distance(Pair(caterpillar(order), caterpillar(moved))) == 1


@pytest.mark.parametrize(("leaves", "nodes"), [(60, 2000), (3000, 200_000)])
def test_beyond_its_reach_it_says_so(leaves, nodes):
    rng = random.Random(4)
    pair = Pair(random_tree(leaves, rng), random_tree(leaves, rng))
    with pytest.raises(OutOfReach, match=f"a pair of {leaves} leaves at distance") as caught:
        search_distance(pair, nodes=nodes)
    assert isinstance(caught.value, RsprError)
