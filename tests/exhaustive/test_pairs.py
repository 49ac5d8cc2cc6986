"""Every tree–forest pair up to 6 leaves, and the pairs that docs/errata.md works through."""

import pytest

from proofs.brute_force import brute_force_distance
from proofs.enumeration import tree_forest_pairs
from proofs.exhaustive import pairs
from proofs.exhaustive.pairs import check_runs, check_stages, cuts_at, fall
from proofs.exhaustive.plan import Task, perform
from proofs.exhaustive.printed import BAD_CUT, PAST_RATIO, worst_run
from proofs.exhaustive.tally import FAILURE, Tally
from rspr_verified.contracts.stoppers import semi_close_pairs
from rspr_verified.engine.sites import all_sites, printed_sites
from rspr_verified.formats.pairs import read_pair
from rspr_verified.records import Rule
from rspr_verified.search_tree import lower_bound, search_distance

pytestmark = pytest.mark.source

SEVEN = ("(d,((((a,(c,b)),f),e),g));", "(a,(((g,b),(e,(f,c))),d));")
SIX = ("(f,(e,(d,(c,(a,b)))));", "(c,((e,(a,d)),(b,f)));")


def tally_of(check, sizes):
    total = Tally()
    for leaves in sizes:
        total.add(Tally.from_json(perform(Task(check, leaves, 0, 1))))
    return total


def test_every_cut_on_every_reduced_pair_up_to_six_leaves_is_good():
    tally = tally_of("forests", range(2, 7))
    assert tally.examples == {}
    assert tally.counts["pairs"] == 1 + 10 + 96 + 1396
    assert tally.counts["cuts"] > tally.counts["pairs"]


def test_every_run_on_every_pair_up_to_six_leaves_keeps_ratio_two():
    tally = Tally()
    for leaves in range(1, 7):
        for pair in tree_forest_pairs(leaves):
            check_runs(pair, search_distance(pair), tally)
    assert tally.examples == {}
    assert tally.counts["runs"] > 4000


def test_with_the_root_leaf_the_printed_algorithm_first_fails_on_one_pair_of_six_leaves():
    assert tally_of("rooted", range(1, 6)).examples == {}
    tally = tally_of("rooted", [6])
    assert (tally.counts[BAD_CUT], tally.counts[PAST_RATIO], tally.counts[FAILURE]) == (1, 0, 0)


@pytest.mark.parametrize(("trees", "size", "most"), [(SEVEN, 4, 5), (SIX, 3, 4)])
def test_the_worked_counterexamples(trees, size, most):
    pair = read_pair(*trees, root=True).pair
    assert brute_force_distance(pair) == 2
    (site,) = printed_sites(pair)
    (cut,) = [c for c in cuts_at(pair, site, as_printed=True) if fall(pair, 2, c.edges) == 1]
    assert (len(cut.edges), lower_bound(pair, cut.key).value) == (size, 2)
    assert worst_run(pair).cuts == most
    # The edge entering v mends the cut of three edges, but five edges would need a fall of 3.
    top = pair.forest.parent[max(cut.key.path)]
    assert fall(pair, 2, (*cut.edges, top)) == 2


def test_a_pair_that_is_not_least_could_cut_a_leaf_twice():
    instance = read_pair(
        "((((a,z),y),b),(p,(q,(r,(s,t)))));", "(b,(y,(p,(q,(a,(r,(s,(t,z))))))));", root=False
    )
    pair, names = instance.pair, instance.labels
    (cut,) = [c for site in all_sites(pair) for c in cuts_at(pair, site) if c.rule is Rule.CLOSE][
        :1
    ]
    allowed = {(names[x], names[y], a) for x, y, a in semi_close_pairs(pair, cut.site.vertex)}
    assert allowed == {("b", "y", 0), ("b", "a", 2)}
    assert {names[leaf] for leaf in cut.landmarks.values()} == {"b", "y"}


@pytest.mark.parametrize("contracts_too", [True, False])
def test_the_check_catches_an_engine_without_the_extra_edge(monkeypatch, contracts_too):
    real = pairs.cut_at
    monkeypatch.setattr(pairs, "cut_at", lambda *given, as_printed: real(*given, as_printed=True))
    if not contracts_too:
        monkeypatch.setattr(pairs.contracts, "check_stage", lambda pair, cut: None)
    tally = Tally()
    check_stages(read_pair(*SIX, root=True).pair, tally)
    assert tally.counts[FAILURE] == 1
    assert ("a good cut" in tally.examples[FAILURE].detail) != contracts_too


def test_the_check_catches_bounds_that_miss_the_distance():
    tally = Tally()
    check_runs(read_pair(*SEVEN, root=True).pair, 1, tally)
    assert "ratio 2" in tally.examples[FAILURE].detail
