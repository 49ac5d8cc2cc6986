import itertools
import json
import os
import random
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rspr_verified as rv
from rspr_verified.cli import main
from rspr_verified.drawing import tanglegram
from rspr_verified.drawing.colours import NEUTRAL, PALETTE, UNUSED
from rspr_verified.drawing.folding import LEAST_FOLDED, PAGE_ROWS
from rspr_verified.preparation.loading import read_pair
from rspr_verified.testing.generators import caterpillar, moved, uniform_tree, yule_tree
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.tree import quote_label
from tests.drawing.perception import ciede2000, difference
from tests.drawing.reader import SVG, Picture, clades_of
from tests.drawing.test_polytomies import seeded_results
from tests.shared_data import CHECKOUT

SPECIES, GENE = (str(CHECKOUT / "examples" / name) for name in ("species.nwk", "gene.nwk"))


def moved_pair(leaves, moves, grow=uniform_tree):
    rng = random.Random(leaves)
    labels = [f"leaf{number}" for number in range(leaves)]
    tree = grow(leaves, rng)
    return tree.newick(labels), moved(tree, moves, rng).newick(labels)


@pytest.mark.parametrize("root", [True, False])
@pytest.mark.parametrize(("leaves", "moves"), [(8, 3), (40, 5), (150, 40), (300, 6)])
def test_the_picture_shows_the_trees_and_the_forest(leaves, moves, root):
    trees = moved_pair(leaves, moves)
    result = rv.approximate(*trees, root=root)
    picture = Picture(result.svg(unfold=True))
    assert [set(side.edges) for side in picture.sides] == list(map(clades_of, trees))
    assert all(start == end for start, end, _ in picture.links)
    colour = {start: stroke for start, _, stroke in picture.links}
    assert all(len({colour[label] for label in part}) == 1 for part in result.forest if part)
    assert len(set(colour.values())) >= min(result.upper, 6)
    for side in picture.sides:
        cuts = {edge.ring: clade for clade, edge in side.edges.items() if edge.ring}
        assert len(cuts) == result.upper
        for number, clade in cuts.items():
            part = set(result.forest[number - (not root)])
            assert clade == min((other for other in side.edges if other >= part), key=len)


def test_the_distance_and_the_legend_are_at_the_top():
    picture = Picture(rv.exact(*moved_pair(30, 3)).svg())
    assert picture.header[0] == "rSPR distance 3 (30 leaves)"
    assert {"stays with the root", "edge in no component"} < set(picture.header)
    assert not [words for words in picture.header if "polytom" in words or "fold" in words]
    assert max(float(text.get("y")) for text in picture.root.findall(SVG + "text")) < picture.top


def test_any_two_colours_differ_plainly():
    # The first pair of Sharma, Wu and Dalal's test data for the formula.
    assert round(ciede2000((50, 2.6772, -79.7751), (50, 0, -82.7485)), 4) == 2.0425
    pairs = itertools.combinations([*PALETTE, NEUTRAL, UNUSED], 2)
    assert min(itertools.starmap(difference, pairs)) >= 20


def test_touching_components_never_have_like_colours():
    results = [rv.approximate(*moved_pair(*size)) for size in [(60, 20), (200, 70), (400, 900)]]
    checked = 0
    for result in results + [result for _, result in seeded_results()]:
        component = {label: index for index, part in enumerate(result.forest) for label in part}
        for side in Picture(result.svg(unfold=True)).sides:
            colour = {name: side.edges[frozenset([name])].colour for name in side.names}
            for one, other in itertools.pairwise(side.names):
                if component[one] != component[other]:
                    assert difference(colour[one], colour[other]) >= 20
            for one, other in side.meetings():
                assert difference(one, other) >= 20
                checked += 1
    assert checked > 1000


def test_with_an_empty_root_component_the_largest_is_the_backbone():
    instance = read_pair("((((a,b),c),d),(e,f));", "((((a,b),c),e),(d,f));", root=True)
    picture = Picture(tanglegram(instance, [[0, 1, 2], [3], [4], [5], [6]]))
    assert any(words.startswith("backbone: the largest") for words in picture.header)
    for side in picture.sides:
        dark = {"".join(sorted(c)) for c, edge in side.edges.items() if edge.colour == NEUTRAL}
        assert dark == {"a", "b", "c", "ab", "abc"}


@pytest.mark.parametrize("moves", [0, 1, 12])
def test_large_unchanged_clades_are_folded(moves):
    trees = moved_pair(300, moves, yule_tree)
    result = rv.exact(*trees)
    picture = Picture(result.svg())
    first, second = picture.sides
    assert 2 <= len(first.names) < 160
    assert "folded clade, within which nothing moves" in picture.header
    assert first.rows == second.rows
    assert sorted(itertools.chain(*first.rows.values())) == sorted(result.question.labels)
    for name, clade in first.rows.items():
        if len(clade) > 1:
            assert len(clade) >= LEAST_FOLDED
            assert name.endswith(f" and {len(clade) - 1} more")
            assert any(clade <= set(part) for part in result.forest)
    for side, tree in zip(picture.sides, trees, strict=True):
        hidden = {c for c in clades_of(tree) if any(c < row for row in side.rows.values())}
        assert set(side.edges) == clades_of(tree) - hidden


def test_a_picture_that_fits_a_page_is_not_folded():
    result = rv.exact(*moved_pair(PAGE_ROWS, 1))
    assert result.svg() == result.svg(unfold=True)


def test_the_command_takes_the_options_of_the_method(tmp_path):
    trees = moved_pair(120, 2)
    (tmp_path / "pair.nwk").write_text("\n".join(trees))
    for seed, options in enumerate([[], ["unfold"], ["unfold", "resolve"]]):
        command = [sys.executable, "-m", "rspr_verified", "draw", str(tmp_path / "pair.nwk")]
        done = subprocess.run(
            [*command, "--output", "-", *[f"--{option}" for option in options]],
            env={**os.environ, "PYTHONHASHSEED": str(seed)},
            capture_output=True,
            text=True,
            check=True,
        )
        assert done.stdout == rv.exact(*trees).svg(**dict.fromkeys(options, True))


@pytest.mark.parametrize("titles", ["ab", ["a"], ("a", 2), ("a", "b", "c")])
def test_bad_titles_are_refused(titles):
    with pytest.raises(rv.InputError, match="two strings"):
        rv.exact("(a,b);", "(a,b);").svg(titles=titles)


def test_the_labels_of_a_folded_clade_stay_text():
    labels = [f"<b>&{number}" for number in range(80)]
    tree = caterpillar(80, random.Random(1)).newick(list(map(quote_label, labels)))
    rows = Picture(rv.exact(tree, tree).svg()).sides[0].rows
    assert len(rows) == 2
    assert set(itertools.chain(*rows.values())) == set(labels)


def test_labels_and_titles_stay_text():
    labels = [
        "<script>alert(1)</script>",
        'a&b "c"',
        "]]>it's",
        "bell\x07\ufffe",
        "漢字",
        "x" * 300,
    ]
    a, b, c, d, e, f = map(quote_label, labels)
    instance = read_pair(*[f"(({a},{b}),(({c},{d}),({e},{f})));"] * 2)
    root = ElementTree.fromstring(tanglegram(instance, [list(range(6))], titles=("<b>", "&")))
    assert {node.tag.removeprefix(SVG) for node in root.iter()} == {
        "svg", "title", "g", "rect", "path", "text"
    }  # fmt: skip
    words = {node.text for node in root.iter()}
    assert words >= {*labels[:3], r"bell\x07\ufffe", *labels[4:], "<b>", "&"}


@pytest.mark.parametrize(
    ("first", "second", "root", "caption"),
    [
        ("a;", "a;", True, "rSPR distance 0 (1 leaf)"),
        ("(a,b);", "(b,a);", False, "rSPR distance 0 (2 leaves, no root leaf)"),
        ("((a,b),(c,d));", "((a,c),b);d;", False, "rSPR distance 1 (4 leaves, no root leaf)"),
    ],
)
def test_the_smallest_trees_and_a_forest(first, second, root, caption):
    picture = ElementTree.fromstring(rv.approximate(first, second, root=root).svg())
    assert caption in [text.text for text in picture.iter(SVG + "text")]


def test_a_deep_tree_needs_no_recursion():
    rng = random.Random(2)
    labels = [f"x{number}" for number in range(3000)]
    instance = Instance(labels, caterpillar(3000, rng), caterpillar(3000, rng), True)
    picture = tanglegram(instance, [[leaf] for leaf in range(3001)], lower=1000)
    assert "between 1000 and 3000" in picture


def test_the_picture_in_the_docs_is_current(tmp_path, capsys):
    """To renew it, run the first command of docs/drawing.md with `--output docs/tanglegram.svg`."""
    output = tmp_path / "pair.svg"
    # This pair has one maximum agreement forest, so the solver's choices cannot change the picture.
    words = [str(CHECKOUT / "examples" / "transfers.nwk"), "--titles", "Species tree", "Gene tree"]
    assert main(["draw", *words, "--output", str(output), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["exact"]
    assert output.read_bytes() == (CHECKOUT / "docs" / "tanglegram.svg").read_bytes()


def test_the_picture_can_go_to_standard_output(capsys):
    assert main(["draw", SPECIES, GENE, "--output", "-", "--approx", "--titles", "A", "B"]) == 0
    assert {"A", "B"} < {
        node.text for node in ElementTree.fromstring(capsys.readouterr().out).iter()
    }


@pytest.mark.parametrize(
    ("output", "cause"),
    [("pair.png", "only SVG"), ("pair.nwk", "an input file"), ("no/pair.svg", "does not exist")],
)
def test_a_bad_output_is_refused(output, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("pair.nwk").write_text("(a,b);(b,a);")
    assert main(["draw", "pair.nwk", "--output", output]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["(a,b);(b,a);"]
