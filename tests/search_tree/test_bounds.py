import random

import pytest

from rspr_verified.errors import InputError
from rspr_verified.search_tree import (
    Cherry,
    Key,
    LabelledPair,
    OutOfReach,
    bound_reaches,
    build_search_tree,
    lower_bound,
    path_bound,
    region,
    search_distance,
)
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair, induced_pair
from tests.search_tree import naive
from tests.search_tree.pairs import random_pair


def random_leaves(pair, rng):
    """A clade, or any set of leaves."""
    if rng.random() < 0.5:
        return pair.tree.leaves_under(rng.choice(pair.tree.vertices()[-4:]))
    return [leaf for leaf in pair.leaves() if rng.random() < 0.8]


def random_triple(pair, leaves, rng):
    """Any edges as B and R: the definition of b does not need the key conditions."""
    edges = [vertex for vertex in pair.forest.vertices() if not pair.forest.is_root(vertex)]
    cut = [edge for edge in edges if rng.random() < (0.8 if edge in leaves else 0.2)]
    path = [edge for edge in edges if edge not in cut and rng.random() < 0.2]
    return Key(tuple(leaves), tuple(cut), tuple(path))


def cases(seed, count, most_leaves):
    rng = random.Random(seed)
    for _ in range(count):
        pair = random_pair(rng.randint(2, most_leaves), rng, most_cuts=2)
        reduced = induced_pair(pair, ()).pair
        pair = reduced if reduced.leaves() and rng.random() < 0.5 else pair
        yield pair, random_leaves(pair, rng), rng


def check_node(pair, leaves, node):
    choices = naive.picks(pair, node.cut, leaves)
    if node.cherry is None:
        assert not choices and not node.children
        return
    assert [step.edges for step, _ in node.branches()] == choices[node.cherry]
    for child in node.children:
        check_node(pair, leaves, child)


def test_every_node_is_as_section_4_builds_it():
    for pair, leaves, rng in cases(1, 300, 8):
        check_node(pair, leaves, build_search_tree(pair, leaves, choose=rng.choice).root)


def test_the_cheapest_path_gives_the_distance():
    for pair, _, rng in cases(2, 100, 8):
        path = build_search_tree(pair, choose=rng.choice).cheapest_path()
        assert len(path.cut) == search_distance(pair)
        assert not induced_pair(pair, path.cut).pair.leaves()


def test_the_bound_is_the_maximum_over_trees_of_the_minimum_over_paths():
    for pair, leaves, rng in cases(3, 500, 7):
        key = random_triple(pair, leaves, rng)
        bound = lower_bound(pair, key)
        assert bound.value == naive.bound(pair, key, leaves), (pair, key)
        assert bound_reaches(pair, key, bound.value)
        assert not bound_reaches(pair, key, bound.value + 1)


def test_the_order_of_the_cherries_can_matter():
    pair = LabelledPair("((d,b),(a,c));", "(b,c);(a,d);")
    triple = Key(pair.leaves(pair.labels), pair.leaves(["b", "c"]), pair.leaves("d"))
    trees = [build_search_tree(pair.pair, choose=choose) for choose in (min, max)]
    least = [min(path_bound(pair.pair, triple, p.cut) for p in tree.paths()) for tree in trees]
    assert sorted(least) == [1, 2]
    assert pair.lower_bound(triple).value == 2


def test_the_witness_is_a_search_tree_and_the_worst_path_is_its_first_tight_one():
    for pair, leaves, rng in cases(4, 200, 7):
        key = random_triple(pair, leaves[:3], rng)
        bound = lower_bound(pair, key, leaves)
        witness = bound.witness()
        check_node(pair, leaves, witness.root)
        worst = min(witness.paths(), key=lambda path: path_bound(pair, key, path.cut))
        assert bound.worst_path() == worst
        assert path_bound(pair, key, worst.cut) == bound.value


def test_a_small_key_in_a_large_pair_sees_only_its_surroundings():
    count = 20_000
    joins = [(0, 1), (count, 2)] + [(count + i - 2, i) for i in range(3, count)]
    tree = Forest.from_joins(count, joins)
    forest = Forest.from_joins(count, [(0, 2), (count, 1), *joins[2:]])
    pair = Pair(tree, forest)
    assert len(region.Region(pair, [0, 1], [2]).vertices) == 7
    assert lower_bound(pair, Key((0, 1), (2,), (0, 1, count))).value == 1


def test_it_refuses_more_than_12_leaves():
    pair = random_pair(13, random.Random(5))
    with pytest.raises(OutOfReach, match="at most 12 leaves, not 13"):
        build_search_tree(pair)
    with pytest.raises(OutOfReach, match="at most 12 leaves, not 13"):
        lower_bound(pair, Key((0,), (0,)), pair.leaves())


@pytest.mark.source
def test_it_refuses_past_its_budget_of_steps(monkeypatch):
    monkeypatch.setattr(region, "STEP_BUDGET", 100)
    with pytest.raises(OutOfReach, match="more than 100 steps"):
        build_search_tree(random_pair(10, random.Random(6)))


@pytest.mark.parametrize(
    ("key", "leaves", "message"),
    [
        (Key((0, 9), (0,)), None, "vertex 9 is not a leaf"),
        (Key((0,), (8,)), None, "no edge of F enters vertex 8"),
        (Key((0,), (-1,)), None, "no edge of F enters vertex -1"),
        (Key((0, 1), (0, 1)), [0], "must include all the leaves of the key"),
    ],
)
def test_bad_arguments_are_named(key, leaves, message):
    with pytest.raises(InputError, match=message):
        lower_bound(random_pair(5, random.Random(7)), key, leaves)


def test_choose_must_return_one_of_the_cherries():
    with pytest.raises(InputError, match="choose returned"):
        build_search_tree(random_pair(8, random.Random(8)), choose=lambda _: Cherry((), ()))
