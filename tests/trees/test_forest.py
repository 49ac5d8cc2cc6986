"""Forests and their index, each fast routine against its definition."""

import pickle
from itertools import combinations
from random import Random

import pytest

from rspr_verified.testing.generators import any_tree, caterpillar, random_forest
from rspr_verified.trees.ancestry import Ancestry
from rspr_verified.trees.forest import NONE, Forest


def ancestors(forest, vertex):
    chain = [vertex]
    while forest.parent[chain[-1]] != NONE:
        chain.append(forest.parent[chain[-1]])
    return chain


def naive_without(forest, edges):
    """F ⊖ C by the paper's definition, as a set of Newick components."""

    def text(vertex):
        if forest.is_leaf(vertex):
            return str(vertex)
        children = [c for c in (forest.left[vertex], forest.right[vertex]) if c not in edges]
        parts = [part for part in map(text, children) if part]
        return f"({','.join(parts)})" if len(parts) == 2 else "".join(parts)

    return {text(top) for top in [*forest.roots(), *edges]} - {""}


@pytest.mark.parametrize("seed", range(6))
def test_without_follows_the_definition_for_every_set_of_edges(seed):
    rng = Random(seed)
    forest = random_forest(any_tree(6, rng), seed % 3, rng)
    edges = [vertex for vertex in forest.vertices() if not forest.is_root(vertex)]
    for size in range(len(edges) + 1):
        for chosen in combinations(edges, size):
            found = set(forest.without(chosen).newick().split(";")[:-1])
            assert found == naive_without(forest, chosen)


def test_uncut_restores_the_arrays():
    rng = Random(0)
    for _ in range(100):
        forest = any_tree(12, rng)
        before, undo = forest.copy(), []
        for _ in range(6):
            vertex = rng.choice([v for v in forest.vertices() if not forest.is_root(v)])
            undo.append((vertex, forest.parent[vertex]))
            forest.cut(vertex)
        for vertex, above in reversed(undo):
            forest.uncut(vertex, above)
        assert forest.__reduce__() == before.__reduce__()


def test_ancestry_follows_cuts():
    rng = Random(1)
    for _ in range(40):
        forest = random_forest(any_tree(14, rng), rng.randrange(2), rng)
        ancestry = Ancestry(forest)
        for _ in range(5):
            for first, second in combinations(forest.vertices(), 2):
                above = ancestors(forest, second)
                common = [vertex for vertex in ancestors(forest, first) if vertex in above]
                assert ancestry.lowest_common_ancestor(first, second) == [*common, NONE][0]
                if common:
                    assert ancestry.contains(second, first) == (common[0] == second)
            edge = rng.choice([v for v in forest.vertices() if not forest.is_root(v)])
            ancestry.sever(edge, forest.cut(edge))


def test_join_takes_only_two_roots():
    forest = Forest.from_joins(3, [(0, 1)])
    for left, right in ((0, 2), (2, 2)):
        with pytest.raises(ValueError, match="not two roots"):
            forest.join(left, right)


def test_restricted_and_renumbered():
    forest = Forest.from_joins(4, [(0, 1), (4, 2), (5, 3)]).restricted([0, 2, 3])
    assert forest.newick() == "((0,2),3);"
    compact = forest.renumbered([2, NONE, 0, 1], 3)
    assert (compact.newick(), len(compact.parent)) == ("((2,0),1);", 5)


def test_a_deep_tree_prints_and_pickles():
    tree = caterpillar(20_000, Random(0))
    assert tree.newick().count("(") == 19_999
    assert pickle.loads(pickle.dumps(tree)).newick() == tree.newick()
