import gzip
import itertools
import random
from collections import defaultdict

import pytest

import rspr_verified as rv
from rspr_verified import solver
from rspr_verified.batch import grid, solving
from rspr_verified.batch.collection import read_members
from rspr_verified.preparation.options import Preparation
from rspr_verified.preparation.steps import Preparer
from rspr_verified.runtime.version import is_compiled
from rspr_verified.solver import certify
from rspr_verified.testing.generators import uniform_tree
from tests.batch.samples import gene_trees
from tests.drawing.test_moves import clades
from tests.shared_data import DATA, needs_shared

A, B, C = "((a,b),(c,d));", "((a,c),(b,d));", "(((a,b),c),d);"


@pytest.mark.parametrize("root", [True, False])
@pytest.mark.parametrize("approx", [True, False])
def test_a_matrix_is_symmetric_and_agrees_with_single_calls(approx, root):
    trees = gene_trees(7, leaves=16, moves=6)
    found = rv.matrix(trees, approx=approx, root=root)
    for i, j in itertools.combinations_with_replacement(range(7), 2):
        single = (rv.approximate if approx else rv.exact)(trees[i], trees[j], root=root)
        assert found.lower[i][j] == found.lower[j][i] == single.lower
        assert found.upper[i][j] == found.upper[j][i] == single.upper
    assert found.exact is not approx
    column = rv.matrix(trees, reference=trees[0], approx=approx, root=root)
    assert column.upper == [row[:1] for row in found.upper]


def test_two_jobs_give_what_one_does():
    trees = gene_trees(12)
    assert rv.matrix(trees, jobs=2) == rv.matrix(trees)


@needs_shared
def test_the_mammal_gene_trees():
    if not is_compiled():
        pytest.skip("4,950 pairs take too long without compilation")
    found = rv.matrix(rv.read_trees(DATA / "samples" / "mammals_424_genes.nwk")[:100])
    assert found.exact
    assert sum(found.upper[i][j] for i, j in found.pairs()) == 40508


def test_equal_topologies_are_solved_once(solved):
    found = rv.matrix("((a_1,b),(c,d)); ((d:1,c),(b,'a 1')); ((a_1,c),(b,d)); ((d,b),(c,a_1));")
    assert found.upper == [[0, 0, 2, 2], [0, 0, 2, 2], [2, 2, 0, 0], [2, 2, 0, 0]]
    assert len(solved) == 1
    assert found.upper[0] is not found.upper[1]


def test_topologies_are_equal_exactly_when_their_clades_are():
    rng = random.Random(1)
    shapes = [uniform_tree(5, rng) for _ in range(1500)]
    members = read_members([shape.newick("abcde") for shape in shapes], Preparer(Preparation()), 0)
    classes = defaultdict(set)
    for shape, member in zip(shapes, members, strict=True):
        classes[member.topology.canonical()].add(frozenset(clades(shape, "abcde")))
    assert [len(found) for found in classes.values()] == [1] * 105


def test_a_time_limit_gives_true_bounds():
    trees = gene_trees(2, leaves=600, moves=600)
    hurried, single = rv.matrix(trees, time_limit=0), rv.approximate(*trees)
    assert hurried.lower[0][1] < hurried.upper[0][1]
    assert max(hurried.lower[0][1], single.lower) <= min(hurried.upper[0][1], single.upper)


def test_a_bound_that_the_limit_left_unchecked_is_checked(monkeypatch):
    def overstating(instance, time_limit):
        found = certify(instance)
        return found._replace(certificate=found.certificate | {"lower": 3}, confirmed=False)

    monkeypatch.setattr(solver, "certify", overstating)
    found = rv.matrix([A, B], time_limit=1)
    assert found.upper[0][1] is None
    assert "input 2: the certificate proves" in found.errors[1]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("((a,b),(c,d);", "tree 1 of the input"),
        ("((a,a),(c,d));", "duplicate label a"),
        ("(a,b,(c,d));", "--outgroup"),
        ("((A,b),(c,d));", "differ only in letter case"),
        ("((a,b),c);", "--shared-leaves"),
        ("(x,y);", "no leaf in common"),
    ],
)
def test_a_bad_tree_is_blamed_and_the_rest_are_solved(bad, cause):
    found = rv.matrix(f"{bad}\n{A}\n{B}\n")
    assert [row[1:] for row in found.upper] == [[None, None], [0, 2], [2, 0]]
    assert cause in found.errors[0]
    assert (found.errors[1:], found.exact) == ([None, None], False)
    against = rv.matrix(f"{bad}\n{A}\n{B}\n", reference=A)
    assert against.upper == [[None], [0], [2]]
    assert cause in against.errors[0]


def test_a_bad_file_among_many_is_one_bad_tree(tmp_path):
    contents = {
        "a": A.encode(),
        "empty": b"",
        "cut": gzip.compress(C.encode())[:-9],
        "b": B.encode(),
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    found = rv.matrix([tmp_path / name for name in contents])
    assert (found.names, found.upper[0]) == (list(contents), [0, None, None, 2])
    assert "holds no tree" in found.errors[1]
    assert "damaged gzip" in found.errors[2]
    with pytest.raises(rv.InputError, match="cannot read"):
        rv.matrix([tmp_path / "a", tmp_path / "missing"])


@pytest.mark.parametrize("reference", [None, 0])
def test_shared_leaves_are_chosen_for_each_pair(reference):
    trees = ["(((a,b,x),c),(d,e));", "((a,c),(b,d));", "(((a,e),y),(c,(b,d)));", "((a,x),(b,c));"]
    against = None if reference is None else trees[reference]
    found = rv.matrix(trees, reference=against, shared_leaves=True)
    for i, j in itertools.product(range(4), range(len(found.columns))):
        single = rv.exact(trees[j], trees[i], shared_leaves=True)
        assert (found.upper[i][j], found.leaves[i][j]) == (single.upper, single.leaves)
        assert against is None or found.dropped[i] == single.dropped
    assert against or found.dropped == [["x", "d", "e"], ["d"], ["e", "y", "d"], ["x"]]


def test_labels_match_as_in_a_single_call():
    found = rv.matrix("(('a_1',b),c); (('a 1',c),b); ((a_1,c),b); ((a_1,b),c);")
    assert found.upper[0][1] is None
    assert found.upper[1][2:] == [0, 1]


@pytest.mark.parametrize(("burnin", "first"), [(0, 1), (3, 4), (0.29, 30), (99, 100)])
def test_burnin_applies_to_each_file(burnin, first):
    text = ("(bad;" if burnin else A) + f"\n{A}" * 99
    found = rv.matrix({"x": text, "y": text}, burnin=burnin, reference=A)
    assert found.names == [f"{run}:{number}" for run in "xy" for number in range(first, 101)]
    assert found.exact
    assert rv.matrix([A] * 100, burnin=burnin, reference=A).names[0] == f"tree_{first}"


def test_names_are_distinct_and_are_text(tmp_path):
    trees = "".join(f"tree {name} = {A}" for name in ["x", "x", "x_2", "007", "NA"])
    assert rv.matrix(f"#NEXUS\nbegin trees; {trees} end;").names == [
        "x", "x_3", "x_2", "tree_007", "tree_NA"
    ]  # fmt: skip
    paths = [tmp_path / gene / "best.nwk" for gene in "12"]
    for path in paths:
        path.parent.mkdir()
        path.write_text(A)
    assert rv.matrix(paths).names == list(map(str, paths))


def test_trees_of_other_libraries():
    dendropy = pytest.importorskip("dendropy")
    trees = dendropy.TreeList.get(data=A + B, schema="newick")
    assert rv.matrix(trees).upper == [[0, 2], [2, 0]]
    assert rv.matrix(trees[1], reference=trees[0]).upper == [[2]]


@pytest.mark.parametrize(
    ("trees", "options", "cause"),
    [
        ([], {}, "no trees"),
        (5, {}, "of type int"),
        ("(a,b,c);(a,c,b);", {}, "None of the 2 trees"),
        (A + B, {"burnin": 2}, "leaves none"),
        (A + B, {"burnin": 1.5}, "burnin must be"),
        (A + B, {"burnin": float("nan")}, "burnin must be"),
        ([A + B, C], {"burnin": 1}, "alone"),
        (A, {"reference": B + C}, "must be one tree"),
        (A, {"reference": "(a,b,(c,d));"}, "unrooted"),
        (A, {"time_limit": -1}, "time_limit"),
        (A, {"time_limit": 1, "approx": True}, "takes none"),
    ],
)
def test_what_leaves_nothing_to_do_is_refused(trees, options, cause):
    with pytest.raises(rv.InputError, match=cause):
        rv.matrix(trees, **options)


def test_too_many_trees_are_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(grid, "MAX_TREES", 2)
    with pytest.raises(rv.InputError, match="too many"):
        rv.matrix([A, B, C])
    assert rv.matrix([A, B, C], reference=A).exact


def test_pairs_that_do_not_fit_into_a_chunk_come_back(monkeypatch, solved):
    trees = gene_trees(9)
    expected = rv.matrix(trees, approx=True)
    monkeypatch.setattr(solving, "CHUNK_SECONDS", 0)
    assert rv.matrix(trees, approx=True) == expected
    assert len(solved) == 2 * 36


def test_a_damaged_file_keeps_its_row_under_a_burnin(tmp_path):
    many, empty = tmp_path / "many.nwk", tmp_path / "empty.nwk"
    many.write_text("((a,b),c);((a,b),c);((a,c),b);")
    empty.touch()
    found = rv.matrix([many, empty], burnin=1)
    assert found.names == ["many.nwk:2", "many.nwk:3", "empty.nwk"]
    assert found.upper[0] == [0, 1, None]
