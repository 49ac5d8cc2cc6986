import random
from functools import cache

import pytest

import rspr_verified as rv
from rspr_verified.cli import main
from rspr_verified.testing.generators import moved, uniform_tree
from rspr_verified.testing.shapes import contracted, inner_edges, leaf_names
from rspr_verified.trees.shape import Shape
from tests.drawing.reader import Picture, clades_of


def with_polytomies(shape, rng):
    share = rng.choice((0.0, 0.15, 0.3, 0.3, 0.5))
    return contracted(shape, {edge for edge in inner_edges(shape) if rng.random() < share})


@cache
def seeded_results(**options):
    rng = random.Random(1)
    found = []
    for leaves in [*range(1, 8), *[8, 10, 12, 14] * 7]:
        tree = uniform_tree(leaves, rng)
        shapes = map(Shape.from_binary, (tree, moved(tree, min(leaves // 3, 4), rng)))
        trees = [with_polytomies(shape, rng).newick(leaf_names(leaves)) for shape in shapes]
        found.append((trees, rv.exact(*trees, rooted=True, **options)))
    return found


def solid(side):
    return {clade for clade, edge in side.edges.items() if not edge.dashed}


@pytest.mark.parametrize("root", [True, False])
def test_solid_branches_are_the_given_trees_and_dashed_ones_are_cut(root):
    dashed = 0
    for trees, result in seeded_results(root=root):
        picture = Picture(result.svg(unfold=True))
        for side, given, resolved in zip(picture.sides, trees, result.resolved, strict=True):
            assert solid(side) == clades_of(given)
            assert set(side.edges) <= clades_of(resolved)
            cuts = {edge.ring: clade for clade, edge in side.edges.items() if edge.ring}
            assert len(cuts) == result.upper
            assert all(clade >= set(result.forest[n - (not root)]) for n, clade in cuts.items())
            for clade in side.edges.keys() - solid(side):
                assert side.edges[clade].ring
                assert "branch added to resolve a polytomy" in picture.header
                dashed += 1
    assert dashed


def test_resolve_draws_the_trees_of_the_moves():
    for trees, result in seeded_results():
        sides = Picture(result.svg(unfold=True, resolve=True)).sides
        assert [set(side.edges) for side in sides] == list(map(clades_of, result.resolved))
        assert list(map(solid, sides)) == list(map(clades_of, trees))


def test_a_folded_clade_is_in_one_given_tree_and_dashed_where_it_is_not():
    rng = random.Random(3)
    dashed = 0
    for _ in range(10):
        shape = Shape.from_binary(uniform_tree(90, rng))
        trees = [with_polytomies(shape, rng).newick(leaf_names(90)) for _ in range(2)]
        for side, tree in zip(
            Picture(rv.exact(*trees, rooted=True).svg()).sides, trees, strict=True
        ):
            assert solid(side) == clades_of(tree) & side.edges.keys()
            assert set(side.rows.values()) <= clades_of(trees[0]) | clades_of(trees[1])
            dashed += sum(side.edges[row].dashed for row in side.rows.values())
    assert dashed


def test_the_second_tree_is_drawn_at_its_best_root():
    for trees, result in seeded_results(best_root=True):
        picture = Picture(result.svg(unfold=True))
        first, second = picture.sides
        assert "best root of the second tree" in picture.header
        assert solid(first) == clades_of(trees[0])
        if result.leaves > 1:
            halves = second.edges[second.root].children
            assert len(halves) == 2
            assert frozenset(result.best_root) in halves

        def splits(clades, everything=second.root):
            return {frozenset([clade, everything - clade]) for clade in clades}

        assert splits(solid(second)) == splits(clades_of(trees[1]))


def test_a_very_wide_polytomy():
    star = "(" + ",".join(f"x{number}" for number in range(2500)) + ");"
    result = rv.verify(star, star, forest=star, rooted=True)
    assert result.svg().count(">x") == 5000


def test_the_picture_says_how_the_trees_were_prepared(tmp_path, capsys):
    pair = tmp_path / "pair.nwk"
    pair.write_text("(((a,b)99,c)99,(d,(e,z)99)99);\n((a,c)40,b,(d,e)95);")
    options = ["--best-root", "--shared-leaves", "--collapse-support", "70"]
    assert main(["draw", str(pair), "--output", "-", *options]) == 0
    assert Picture(capsys.readouterr().out).header[:4] == [
        "rSPR distance 0 (5 leaves)",
        "Left out: 1 leaf that only one tree has.",
        "Inner branches with support below 70 are collapsed.",
        "The trees have 0 and 1 polytomies, taken as soft.",
    ]
