"""The search on three or more trees: their pricer, the path rule, and the proof's numbering."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import isqrt
from typing import TYPE_CHECKING, Final

from rspr_verified.certificate.blocks import PATHS
from rspr_verified.certificate.files import Proof
from rspr_verified.certificate.joins import MAX_CELLS
from rspr_verified.certificate.parts import copy_subtrees
from rspr_verified.certificate.paths import MAX_LEAVES, most_paths
from rspr_verified.errors import CertificateError, InputError
from rspr_verified.solver.branching import Branch, Search
from rspr_verified.solver.clock import Clock
from rspr_verified.solver.many_pricer import ManyPricer
from rspr_verified.solver.passes import FIRST_ROUNDS, SECOND_ROUNDS, Solver
from rspr_verified.solver.problem import Problem, filled
from rspr_verified.trees.forest import Forest

if TYPE_CHECKING:
    from rspr_verified.runtime.workers import Workers

PATHS_SAVING: Final = 12
"""The path rule is hopeless where a forest saves more than this."""
PATHS_WORK: Final = 200
"""It is tried once, after so many steps of pricing for each tree and each leaf squared."""
MAX_PRICES: Final = 1 << 24
"""The search ends with bounds when its branches hold so many prices, at 8 bytes each."""


class ManySolver(Solver):
    """Keeps the joins of one part at a time, and no more branches than a certificate can hold."""

    def __init__(
        self,
        trees: list[Forest],
        clock: Clock,
        progress: Callable[[int, int], None] | None,
        workers: Workers | None = None,
    ) -> None:
        super().__init__(trees, clock, progress, workers)
        self.new_search = ManySearch
        self.latest: ManySearch | None = None
        self.room = MAX_PRICES

    def first_forest(self) -> list[list[int]]:
        return self.components

    def advance(self, search: Search, rounds: int) -> None:
        assert isinstance(search, ManySearch)
        if self.latest is not None and self.latest is not search:
            self.latest.pricer.forget_joins()
        self.latest = search
        trees, count = len(search.trees), search.problem.leaf_count
        before = search.branches
        # The first pass only tries to spare the search for clusters.
        if rounds == FIRST_ROUNDS and trees * count * count > MAX_CELLS:
            return
        try:
            if trees * count * count > MAX_CELLS:
                raise CertificateError(f"at most {isqrt(MAX_CELLS // trees):,} are allowed")
            spare_rounds = self.room // (2 * trees * count)  # a round makes at most two branches
            super().advance(search, min(rounds, max(search.rounds + spare_rounds, SECOND_ROUNDS)))
        except CertificateError as error:
            if rounds > FIRST_ROUNDS:
                raise InputError(
                    f"these {trees} trees are too large to compare all at once. Without their "
                    f"common subtrees and clusters, a part of {count:,} leaves is left, and {error}"
                    ". Two trees at a time have no such limit"
                ) from None
        self.room -= (search.branches - before) * trees * count


class ManySearch(Search):
    """Trees that repeat an earlier one are left out, and get prices of 0 in the proof."""

    def __init__(self, trees: list[Forest], poll: Callable[[], None]) -> None:
        first_of: dict[tuple[int, ...], int] = {}
        for index, tree in enumerate(trees):
            first_of.setdefault(tuple(tree.parent), index)
        self.distinct = list(first_of.values()) if len(first_of) > 1 else [0, 1]
        self.trees = trees
        self.problem = Problem([trees[index] for index in self.distinct])
        self.pricer = ManyPricer(self.problem, poll)
        self.by_paths = 0
        """The path rule's bound, or 1 if it failed. It is 0 until the rule has been tried."""
        super().__init__(self.pricer)

    def lower(self) -> int:
        return max(super().lower(), self.by_paths)

    def awaits_paths(self) -> bool:
        saving = self.problem.leaf_count - self.packer.best_count
        return (
            not self.by_paths and saving <= PATHS_SAVING and self.problem.leaf_count <= MAX_LEAVES
        )

    def may_share(self) -> bool:
        return super().may_share() and not self.awaits_paths()

    def take_over(self, root: Branch, branch: Branch) -> None:
        self.by_paths = 1
        super().take_over(root, branch)

    def take_round(self) -> None:
        count = self.problem.leaf_count
        is_due = self.pricer.work > PATHS_WORK * len(self.distinct) * count * count
        if is_due and self.awaits_paths():
            self.try_paths()
        else:
            super().take_round()

    def try_paths(self) -> None:
        """The largest set of paths that fit is a bound, and nearly always a forest too."""
        problem, count = self.problem, self.problem.leaf_count
        bound = 1
        with suppress(CertificateError):  # past the rule's limits
            paths = most_paths(problem.trees, self.pricer.poll)
            bound = max(count - len(paths), 1)
            stars: dict[int, list[int]] = {}
            for low, high in paths:
                stars.setdefault(low, [low]).append(high)
            block_of = filled(count, 0)
            for leaf in range(count):
                block_of[leaf] = leaf
            for low, leaves in stars.items():
                for leaf in leaves if _agree(problem.trees, leaves) else []:
                    block_of[leaf] = low
            self.packer.offer(block_of)
        self.by_paths = bound

    def proof(self) -> Proof:
        return PATHS if self.by_paths > super().lower() else super().proof()

    def written_prices(self, branch: Branch) -> list[int]:
        """A branch has the prices of F, and then the charges of T."""
        inner = self.problem.leaf_count - 1
        saved = branch.prices.tolist()
        prices = [0] * (inner * len(self.trees))
        for place, index in enumerate([*self.distinct[1:], self.distinct[0]]):
            prices[index * inner : (index + 1) * inner] = saved[place * inner : (place + 1) * inner]
        return prices

    def written_edge(self, edge: int) -> int:
        count, leaves = self.problem.leaf_count, self.problem.forest_leaves
        if edge < leaves:
            other, vertex = divmod(edge, count)
        else:
            other, vertex = divmod(edge - leaves, count - 1)
            vertex += count
        return self.distinct[other + 1] * (2 * count - 1) + vertex


def _agree(trees: list[Forest], leaves: list[int]) -> bool:
    shapes = [copy_subtrees(tree.restricted(leaves), leaves, False)[0].parent for tree in trees]
    return shapes.count(shapes[0]) == len(trees)
