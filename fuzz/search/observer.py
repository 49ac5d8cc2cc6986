"""Takes note of what the checks see, for the report and as feedback to the search."""

from __future__ import annotations

from random import Random
from typing import Final

from fuzz.search.cases import FuzzCase, pair_text
from fuzz.search.census import ShapeHashes
from fuzz.search.totals import CheckTotals, WorstAnswer
from rspr_verified.testing.pool import Feature, FeaturePool
from rspr_verified.trees.pair import Pair

LEAST_LEAVES: Final = 7
POOLED_LEAVES: Final = 22
"""The search keeps between these sizes. Smaller pairs are few, and larger ones slow to solve."""


class Observer:
    """Ignores everything. The shrinker's trials are no part of a campaign's counts."""

    def count(self, name: str, amount: int = 1) -> None:
        pass

    def is_repeat(self, pair: Pair, edges: tuple[int, ...], rule: str) -> bool:
        """Whether this cut by this rule has been checked, up to relabelling."""
        return False

    def cut(self, pair: Pair, edges: tuple[int, ...], feature: Feature, *, counts: bool) -> None:
        """A cut was checked against exact distances. Unless it `counts`, it is only feedback."""

    def answer(self, name: str, case: FuzzCase, upper: int, distance: int) -> None:
        """A whole answer was checked against the exact distance."""


class Recorder(Observer):
    """The record of one round. A cut that it has seen, up to relabelling, does not count again."""

    def __init__(self, pool: FeaturePool[Pair], rng: Random, *, steer_by_answers: bool) -> None:
        self.totals = CheckTotals()
        self.pool = pool
        self.pairs: set[int] = set()
        self.cuts: set[int] = set()
        self._checked: set[tuple[int, str]] = set()
        self._rng = rng
        self._steer_by_answers = steer_by_answers
        self._last: tuple[Pair, ShapeHashes, int] | None = None

    def count(self, name: str, amount: int = 1) -> None:
        self.totals.counts[name] += amount

    def _about(self, pair: Pair) -> tuple[Pair, ShapeHashes, int]:
        if self._last is None or self._last[0] is not pair:
            self._last = pair, ShapeHashes(pair), len(pair.leaves())
        return self._last

    def is_repeat(self, pair: Pair, edges: tuple[int, ...], rule: str) -> bool:
        found = (self._about(pair)[1].cut(edges), rule) in self._checked
        self.totals.counts["repeats"] += found
        return found

    def cut(self, pair: Pair, edges: tuple[int, ...], feature: Feature, *, counts: bool) -> None:
        _, hashes, leaves = self._about(pair)
        hashed = hashes.cut(edges)
        if counts:
            self._checked.add((hashed, feature.rule))
        if hashed in self.cuts:
            self.count("repeats")
            return
        if leaves <= POOLED_LEAVES:
            self.pool.add(feature, leaves, pair, self._rng)
        if counts:
            self.cuts.add(hashed)
            self.pairs.add(hashes.pair)
            self.totals.rules[feature.rule] += 1
            self.totals.note_slack(feature.rule, feature.slack)

    def answer(self, name: str, case: FuzzCase, upper: int, distance: int) -> None:
        pair, leaves = case.pair, case.pair.tree.leaf_count
        if distance == 0 or len(pair.forest.roots()) > 1:
            return
        if upper >= self.totals.most_cuts(name, distance):
            worst = WorstAnswer(upper, *pair_text(pair), list(case.choices))
            self.totals.note_worst(name, distance, worst)
        if self._steer_by_answers:
            self.pairs.add(ShapeHashes(pair).pair)
            if leaves <= POOLED_LEAVES:
                # Each distance is a rule of its own, or the smallest would take all the effort.
                feature = Feature(f"{name} at {distance}", distance, 2 * distance - upper)
                self.pool.add(feature, leaves, pair, self._rng)
