"""The support of each branch, as each program writes it."""

import math

import dendropy
import pytest

from rspr_verified.formats.document import parse_all
from rspr_verified.formats.source import Source, read_source
from tests.shared_data import DATA, needs_shared


def shown(support):
    return "/".join("" if math.isnan(field) else f"{field:g}" for field in support)


@pytest.mark.parametrize(
    ("node", "expected"),
    [
        ("95:0.1", "95"),
        ("0", "0"),
        (":0.1[100]", "100"),
        (":0.1 [7] ", "7"),
        ("[100]:0.1", "100"),
        ("87.5/100:0.1", "87.5/100"),
        ("87.5/0.99/100", "87.5/0.99/100"),
        ("/100:0.1", "/100"),
        ("80/:0.1", "80/"),
        ("100/NA/33.3", "100//33.3"),
        ("Node12/87.5/100:0.1", "87.5/100"),
        ("0.917:0.05", "0.917"),
        ("1.0E-4", "0.0001"),
        ("95%", "95"),
        ("'95'", "95"),
        (" 9\n5 : 1", "95"),
        ("'[pp1=0.9;pp2=0.06;pp3=0.04]':1.5", "0.9"),
        ("'[q1=0.5;q2=0.3;f1=4.0;pp1=0.75;pp2=0.2;QC=8;EN=9.0]':1.5", "0.75"),
        ("'[CULength=0.4;localPP=0.8;q1=0.5]'", "0.8"),
        ("'[q1=0.5;q2=0.3;q3=0.2]':1.5", ""),
        ('[&prob=6.3e-01,prob_stddev=0.1,prob(percent)="63"]:0.1[&length_mean=2]', "0.63"),
        ("[&height_95%_HPD={1,2},posterior=0.5,rate=3]:0.1", "0.5"),
        ("[&location.prob=0.2,location.set.prob={0.2,0.8},posterior=1.0]", "1"),
        ("[&location.prob=0.2,height=3]", ""),
        ("12[&index=12,posterior=0.5]", "0.5"),
        (":[&poste\nrior=0.5]0.1", "0.5"),
        (":0.05[&&NHX:S=primates:D=Y:B=100]", "100"),
        ('[&gCF="90",label="100/90"]:1', "100/90"),
        ('90[&label="Aves"]:1', "90"),
        (":0.1:95:0.3", "95"),
        (":0.1::0.3", ""),
        ("NODE_00008460.57:0.1", "0.57"),
        ("NODE_0000846:0.1", ""),
        ("Aves:0.1", ""),
        ("A/Iowa/22/2017", ""),
        ("[checked 3/2020]", ""),
        ("1_0", ""),
        ("inf", ""),
        (":0.1", ""),
    ],
)
def test_a_support_stays_on_its_branch(node, expected):
    ((tree, error),) = parse_all(Source(f"(((a[1],b){node},c[&prob=1]),(d,7)33);", "text"))
    assert error is None
    assert [shown(support) for support in tree.supports] == (
        ["", "", expected, "", "", "", "", "33", ""]
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((a:1[0],b:1[1]):1[2],c:1[3]):0[4];", ""),
        ("[&R] ((a:1[0],b:1[1])95:1[2],c:1[3]);", "95"),
        ("((a:1[0],b:1[1\n0])[&prob=0.5]:1[2],(c:1 [3] ):1[4]);", "0.5"),
        ("((a[1]:1,b[2]:1)[4]:1:80,c[3]:1);", "80"),
        ("((a:1[100],b:1[100]):1[70],c:1[100]);", "70"),
        ("((a:1[90],b:1):1[70],c:1[80]);", "70"),
        ("((a:1:1,b:1:2):1[70],c:1:3);", "70"),
    ],
)
def test_edge_numbers_are_no_supports(text, expected):
    ((tree, error),) = parse_all(Source(text, "text"))
    assert error is None
    assert [shown(support) for support in tree.supports] == ["", "", expected, "", ""]


def test_a_chain_of_branches_has_the_largest_support():
    ((tree, _),) = parse_all(Source("((((a,b)60/99))80/70,c);", "text"))
    assert tree.supports == [(), (), (80, 99), (), ()]


@needs_shared
@pytest.mark.parametrize(
    ("path", "schema"),
    [
        ("formats/raxml_bipartitions.nwk", "newick"),
        ("formats/fasttree.nwk", "newick"),
        ("formats/mrbayes_consensus.con", "nexus"),
        ("formats/beast_mcc.tree", "nexus"),
        ("genes/pythonidae_consensus.con", "nexus"),
    ],
)
def test_supports_in_files_of_other_programs(path, schema):
    tree = next(parse_all(read_source(str(DATA / path)))).tree
    expected = []
    for node in dendropy.Tree.get(path=DATA / path, schema=schema).postorder_node_iter():
        notes = node.annotations.values_as_dict()
        value = notes.get("posterior") or notes.get("prob") or node.label
        expected.append((float(value),) if value and node.is_internal() else ())
    assert tree.supports == expected
    assert sum(map(bool, expected)) > 10
