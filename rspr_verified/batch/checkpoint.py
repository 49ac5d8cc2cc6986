"""Solved pairs in a journal. They are filed under the trees' content, so input may change."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any, Final

from rspr_verified.batch.grid import Grid
from rspr_verified.batch.solving import PairAnswer
from rspr_verified.errors import InputError
from rspr_verified.preparation.options import Preparation
from rspr_verified.runtime.journal import Journal

KIND: Final = "rspr-verified matrix"
VERSION: Final = 1


class Checkpoint(Journal):
    """Opening one puts its bounds into the grid. `docs/matrix.md` gives the format."""

    def __init__(
        self, folder: str | os.PathLike[str], grid: Grid, preparation: Preparation
    ) -> None:
        method = grid.method
        settings = {"approx": method.approx, "root": method.root}
        super().__init__(folder, kind=KIND, version=VERSION, settings=settings)
        self._grid = grid
        self._digests = [topology.digest(_salt(preparation)) for topology in grid.topologies]
        self.hurried: set[tuple[int, int]] = set()
        """The pairs whose bounds do not meet, and that never had as much time as they now have."""
        try:
            self._restore()
        except (KeyError, IndexError, TypeError, ValueError):
            self.close()
            raise InputError(f"{folder} holds a record that is no list of solved pairs") from None
        self.records.clear()

    def save(self, solved: Sequence[tuple[tuple[int, int], PairAnswer]]) -> None:
        """Store the answers for some pairs of topologies."""
        place: dict[int, int] = {}
        pairs = [
            (place.setdefault(first, len(place)), place.setdefault(second, len(place)), *cell)
            for (first, second), cell in solved
        ]
        trees = [self._digests[number] for number in place]
        self.append({"time_limit": self._grid.method.time_limit, "trees": trees, "pairs": pairs})

    def _restore(self) -> None:
        grid = self._grid
        number_of = {digest: number for number, digest in enumerate(self._digests)}
        settled: set[tuple[int, int]] = set()
        for record in self.records:
            numbers = [number_of.get(digest) for digest in record["trees"]]
            enough = _seconds(record["time_limit"]) >= _seconds(grid.method.time_limit)
            for one, other, lower, upper, leaves, *root in record["pairs"]:
                if not 0 <= lower <= upper <= leaves or not all(map(_is_labels, root)):
                    raise ValueError
                first, second = numbers[one], numbers[other]
                if first is None or second is None:
                    continue
                # The approximation's bounds and the best root depend on which tree comes first.
                if first > second and not (grid.method.approx or grid.method.best_root):
                    first, second = second, first
                if grid.has_pair(first, second) and len(root) == grid.method.best_root:
                    grid.record(first, second, (lower, upper, leaves, *root))
                    if not grid.method.approx and lower < upper:
                        (settled if enough else self.hurried).add((first, second))
        self.hurried = {
            (first, second)
            for first, second in self.hurried - settled
            if (cell := grid.cells[first][second]) and cell.lower < cell.upper
        }


def _salt(preparation: Preparation) -> dict[str, Any]:
    """The options that go into a tree's digest, so that no pair is reused under others.

    The first journals do not record these three, and need not: the rooted trees show them.
    """
    shown = ("outgroup", "midpoint", "shared_leaves")
    return {name: value for name, value in preparation.record().items() if name not in shown}


def _is_labels(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(label, str) for label in value)


def _seconds(time_limit: Any) -> float:
    return math.inf if time_limit is None else float(time_limit)
