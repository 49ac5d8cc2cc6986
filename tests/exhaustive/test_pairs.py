"""Every tree–forest pair up to 6 leaves, and faults that the checks must catch."""

import pytest

from proofs.enumeration import tree_forest_pairs
from proofs.exhaustive import pairs
from proofs.exhaustive.pairs import check_runs, check_stages, cuts_at
from proofs.exhaustive.plan import Task, perform
from proofs.exhaustive.printed import BAD_CUT, PAST_RATIO
from proofs.exhaustive.tally import FAILURE, Tally
from rspr_verified.approximation.contracts.stoppers import semi_close_pairs
from rspr_verified.approximation.engine.sites import all_sites
from rspr_verified.approximation.records import Rule
from rspr_verified.formats.pairs import read_pair
from rspr_verified.search_tree import search_distance
from tests.exhaustive.test_errata import SEVEN, SIX

pytestmark = pytest.mark.source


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
