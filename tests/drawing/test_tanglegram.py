import itertools
import json
import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rspr_verified as rv
from proofs.exhaustive.enumeration import tree_pairs
from rspr_verified.cli import main
from rspr_verified.drawing import tanglegram
from rspr_verified.drawing.colours import PALETTE
from rspr_verified.drawing.untangle import leaf_order, untangled
from rspr_verified.preparation.loading import read_pair
from rspr_verified.testing.generators import caterpillar, moved, uniform_tree
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.tree import quote_label
from tests.drawing.test_moves import clades
from tests.shared_data import CHECKOUT

SVG = "{http://www.w3.org/2000/svg}"
SPECIES, GENE = (str(CHECKOUT / "examples" / name) for name in ("species.nwk", "gene.nwk"))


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


def test_the_fewest_crossings_on_every_pair_of_five_leaves():
    for pair in tree_pairs(5):
        trees = pair.tree, pair.forest
        orders = itertools.product(*(all_orders(tree, 8) for tree in trees))
        fewest = min(itertools.starmap(crossings, orders))
        assert crossings(*map(leaf_order, untangled(*trees))) == fewest


def test_a_pair_that_can_be_drawn_without_crossings_is():
    rng = random.Random(1)
    for _ in range(20):
        order = rng.sample(range(80), 80)
        trees = random_tree_over(order, rng), random_tree_over(order, rng)
        first, second = untangled(*trees)
        assert leaf_order(first) == leaf_order(second)
        assert [clades(t, order) for t in (first, second)] == [clades(t, order) for t in trees]


class Reader:
    """Takes a picture apart by its geometry alone."""

    def __init__(self, picture, labels):
        self.root = ElementTree.fromstring(picture)
        self.middle = float(self.root.get("width")) / 2
        self.texts = list(self.root.iter(SVG + "text"))
        self.rects = list(self.root.iter(SVG + "rect"))
        self.links = [p for p in self.root.iter(SVG + "path") if "C" in p.get("d")]
        leaves = [text for text in self.texts if text.text in labels]
        self.rows = [
            {round(float(t.get("y")) - 3.85): t.text for t in leaves if t.get("text-anchor") == end}
            for end in ("start", "end")
        ]

    def ends(self, link):
        numbers = [float(number) for number in re.findall(r"[\d.]+", link.get("d"))]
        return [
            rows[min(rows, key=lambda row: abs(row - y))]
            for rows, y in zip(self.rows, (numbers[1], numbers[-1]), strict=True)
        ]


@pytest.mark.parametrize("root", [True, False])
@pytest.mark.parametrize(("leaves", "moves"), [(8, 3), (40, 5), (150, 40)])
def test_the_picture_shows_the_forest(leaves, moves, root):
    rng = random.Random(leaves)
    labels = [f"leaf{number}" for number in range(leaves)]
    tree = uniform_tree(leaves, rng)
    result = rv.approximate(tree.newick(labels), moved(tree, moves, rng).newick(labels), root=root)
    picture = Reader(result._repr_svg_(), labels)
    assert [sorted(rows.values()) for rows in picture.rows] == [sorted(labels)] * 2
    colour = {}
    for link in picture.links:
        start, end = picture.ends(link)
        assert start == end
        colour[start] = link.get("stroke")
    assert [len({colour[x] for x in part}) for part in result.forest if part] == [1] * sum(
        map(bool, result.forest)
    )
    assert len(set(colour.values())) >= min(result.upper, len(PALETTE))
    component = {label: index for index, part in enumerate(result.forest) for label in part}
    for rows in picture.rows:
        for one, other in itertools.pairwise(rows[y] for y in sorted(rows)):
            assert component[one] == component[other] or colour[one] != colour[other]
    marks = [rect for rect in picture.rects if rect.get("rx")]
    assert len(marks) == 2 * result.upper + 1  # the legend has one
    assert picture.rects[0].attrib == {
        "width": picture.root.get("width"),
        "height": picture.root.get("height"),
        "fill": "#ffffff",
    }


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
    labels = [f"x{number}" for number in range(2000)]
    instance = Instance(labels, caterpillar(2000, rng), caterpillar(2000, rng), True)
    picture = tanglegram(instance, [[leaf] for leaf in range(2001)], lower=1000)
    assert "between 1000 and 2000" in picture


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
