"""The contracts of `--check`, bound to the oracles that they need."""

from __future__ import annotations

from rspr_verified import contracts
from rspr_verified.records import StageCut
from rspr_verified.trees.pair import Pair


class Referee:
    """Judges the stages of one run."""

    def __init__(self, *, as_printed: bool, exact: bool) -> None:
        self._as_printed = as_printed
        self._exact = exact
        self._distances: dict[str, int] = {}

    def check_start(self, given: Pair, reduced: Pair) -> None:
        contracts.check_induced(given, (), reduced)

    def check_cut(self, pair: Pair, cut: StageCut) -> None:
        contracts.check_stage(pair, cut, as_printed=self._as_printed)
        if self._exact:
            from rspr_verified.contracts.goodness import check_good_cut, check_key_bounds

            check_good_cut(pair, cut, self._distance)
            check_key_bounds(pair, cut)

    def check_induced(self, before: Pair, cut: StageCut, after: Pair) -> None:
        contracts.check_induced(before, cut.edges, after)

    def _distance(self, pair: Pair) -> int:
        """d(T, F). One stage's induced pair is the next one's pair, and is solved once."""
        from rspr_verified.search_tree.distance import search_distance as distance

        text = pair.tree.newick() + pair.forest.newick()
        if text not in self._distances:
            self._distances = {text: distance(pair)}
        return self._distances[text]
