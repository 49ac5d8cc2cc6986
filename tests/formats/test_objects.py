"""Tree objects of other libraries, each read as its Newick text would be."""

import io
import math

import dendropy
import pytest

import rspr_verified as rv
from rspr_verified.formats.objects import from_object, is_tree_object
from rspr_verified.trees.shape import Shape
from tests.formats.helpers import parsed, written

library = pytest.importorskip


def from_biopython(text):
    return library("Bio.Phylo").read(io.StringIO(text), "newick")


def from_ete(text):
    return library("ete3").Tree(text, format=1 if "/" in text or "#" in text else 0)


READERS = {
    "dendropy": lambda text: dendropy.Tree.get(data=text, schema="newick"),
    "dendropy node": lambda text: dendropy.Tree.get(data=text, schema="newick").seed_node,
    "biopython": from_biopython,
    "biopython clade": lambda text: from_biopython(text).root,
    "phyloxml": lambda text: from_biopython(text).as_phyloxml(),
    "ete": from_ete,
    "scikit-bio": lambda text: library("skbio").TreeNode.read([text]),
    "toytree": lambda text: library("toytree").tree(text),
    "toytree node": lambda text: library("toytree").tree(text).treenode,
    "treeswift": lambda text: library("treeswift").read_tree_newick(text),
    "treeswift node": lambda text: library("treeswift").read_tree_newick(text).root,
}


def branches(tree):
    lengths = [None if math.isnan(length) else length for length in tree.lengths]
    return written(tree), lengths[:-1], tree.supports[:-1]


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    "text",
    [
        "((((a,b),c),d),e);",
        "((a:1,b:2,7:1)95:0.5,(c:3,d:1)0:4);",
        "((a:1,b:2)0.75:0.5,(c:3,d:1)1.0:4,e:1);",
        "((a:1,b:2)80.5/95:0.5,(c:3,d:1)70/60:4);",
    ],
)
def test_an_object_is_read_as_its_text(reader, text):
    given = READERS[reader](text)
    assert is_tree_object(given)
    assert branches(from_object(given, "it")) == branches(parsed(text)[0].tree)


@pytest.mark.parametrize("reader", ["dendropy", "biopython", "treeswift"])
@pytest.mark.parametrize("node", [":1[90]", "[&posterior=90,rate=2]:1", ":1[&&NHX:S=x:B=90]"])
def test_supports_in_comments(reader, node):
    given = READERS[reader](f"((a:1,b:1){node},c:1);")
    assert from_object(given, "it").supports[2] == (90,)


@pytest.mark.parametrize("reader", ["ete", "toytree"])
def test_default_lengths_give_no_midpoint(reader):
    with pytest.raises(rv.InputError, match="length"):
        rv.read_tree(READERS[reader]("((((a,b),c),d),e);"), midpoint=True)


@pytest.mark.parametrize("reader", ["dendropy", "biopython", "ete", "scikit-bio", "treeswift"])
def test_a_network_is_refused(reader):
    with pytest.raises(rv.InputError, match="network in extended Newick"):
        from_object(READERS[reader]("((a,(b)#H1),(#H1,c));"), "it")


def test_collections_are_no_trees():
    trees = dendropy.TreeList.get(data="(a,b);(a,b);", schema="newick")
    assert not any(map(is_tree_object, [trees, list(trees), "(a,b);", b"", (), {}, None, 1]))
    assert not is_tree_object(library("toytree").mtree(["((a,b),c);", "((a,c),b);"]))


def test_our_own_trees():
    binary = rv.read_tree("((a,b),c);")
    assert is_tree_object(binary)
    assert written(from_object(binary, "it")) == "((a,b),c)"
    wide = from_object(rv.Tree("abcd", Shape(4, [(2, 0), (4, 1, 3)]), "x"), "it")
    assert (written(wide), wide.mark, wide.name) == ("((c,a),b,d)", "R", "x")


def test_tskit_trees_have_the_names_of_their_newick():
    tree = library("tskit").Tree.generate_balanced(7, arity=3)
    expected = branches(parsed(tree.as_newick())[0].tree)
    for given in (tree, tree.tree_sequence):
        assert is_tree_object(given)
        assert branches(from_object(given, "it")) == expected
        assert from_object(given, "it").mark == "R"


def test_tskit_objects_that_are_not_one_tree():
    sequence = library("tskit").Tree.generate_comb(4, span=2).tree_sequence
    partial = sequence.keep_intervals([[0, 1]], simplify=False)
    tables = sequence.dump_tables()
    tables.nodes[4] = tables.nodes[4].replace(flags=1)
    for given, message in [
        (partial, "sequence of 2 trees"),
        (partial.last(), "4 roots"),
        ([*sequence.trees()].pop(), "use `aslist"),
        (tables.tree_sequence(), "n4 is an ancestor"),
    ]:
        with pytest.raises(rv.InputError, match=message):
            from_object(given, "it")
