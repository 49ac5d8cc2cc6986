"""The induced pair, the forced cut, and the root leaf."""

from random import Random

from proofs.exhaustive.brute_force import brute_force_distance
from rspr_verified.preparation.loading import read_pair
from rspr_verified.testing.generators import random_pair
from rspr_verified.trees.pair import induced_pair


def test_induced_pair_of_a_small_case():
    instance = read_pair("(((a,b),c),((d,e),f));", "(((a,c),(d,(e,f))),b);")
    names = instance.labels
    induced = induced_pair(instance.pair, [names.index("b")])
    assert induced.pair.tree.newick(names) == "(a,((d,e),f));"
    assert induced.pair.forest.newick(names) == "(a,(d,(e,f)));"
    assert [names[leaf] for leaf in induced.merged[names.index("a")]] == ["a", "c"]
    assert induced.finished == [[names.index("b")]]
    assert induced.forced == [names.index("b")]


def test_the_induced_pair_is_reduced_and_accounts_for_every_leaf():
    rng = Random(0)
    for _ in range(300):
        pair = random_pair(rng.randint(2, 14), rng)
        edges = [v for v in pair.forest.vertices() if not pair.forest.is_root(v)]
        cut = rng.sample(edges, rng.randint(0, len(edges)) // 2)
        induced = induced_pair(pair, cut)
        tree, forest = induced.pair.tree, induced.pair.forest
        assert tree.leaves() == forest.leaves() == sorted(induced.merged)
        for leaf in tree.leaves():
            assert not forest.is_root(leaf)
            assert not tree.is_leaf(tree.sibling(leaf)) or tree.sibling(leaf) != forest.sibling(
                leaf
            )
        rest = [
            [x for leaf in group for x in induced.merged[leaf]] for group in forest.components()
        ]
        expected = pair.forest.without(cut).components()
        assert sorted(map(sorted, rest + induced.finished)) == sorted(map(sorted, expected))
        remainder = [[x for group in rest for x in group]] if rest else []
        forced = pair.tree.without(induced.forced).components()
        assert len(forced) == len(induced.forced) + 1
        assert sorted(map(sorted, forced)) == sorted(map(sorted, induced.finished + remainder))


def test_reducing_and_compacting_keep_the_distance():
    rng = Random(1)
    for _ in range(60):
        pair = random_pair(rng.randint(2, 6), rng)
        reduced = induced_pair(pair, ()).pair.compacted()
        assert brute_force_distance(reduced) == brute_force_distance(pair)


def test_the_root_leaf_comes_first_and_has_no_label():
    instance = read_pair("((ROOT,b),c);", "(ROOT,(b,c));", root=True)
    assert instance.newick_names() == ["ROOT", "b", "c", "ROOT0"]
    assert instance.labelled([[1, 0], [3, 2]]) == [["c"], ["ROOT", "b"]]
    assert instance.labelled([[2, 1, 0], [3]]) == [[], ["ROOT", "b", "c"]]
