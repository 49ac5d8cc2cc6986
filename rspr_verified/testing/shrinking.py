"""Making a failing case as small as we can while it still fails."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from random import Random
from typing import Generic, TypeVar

from rspr_verified.testing.shapes import (
    LEAST_LEAVES,
    Trees,
    nudged,
    on_other_leaves,
)

Subject = TypeVar("Subject")


class Shrinker(ABC, Generic[Subject]):
    """Deletes leaves until none can go, and then moves among the failing cases of that size.

    `subject` fails throughout. Deleting alone often ends above the smallest size.
    """

    least_leaves = 1

    def __init__(self, subject: Subject, rng: Random, out_of_time: Callable[[], bool]) -> None:
        self.subject = subject
        self.rng = rng
        self.out_of_time = out_of_time
        self.trials = 0

    @abstractmethod
    def leaves(self, subject: Subject) -> list[int]:
        """The leaves, with neighbours in the first tree side by side."""

    @abstractmethod
    def without(self, subject: Subject, leaves: set[int]) -> Subject: ...

    @abstractmethod
    def neighbour(self, subject: Subject) -> Subject:
        """A random small change that keeps the leaves."""

    @abstractmethod
    def attempt(self, subject: Subject) -> bool:
        """Count a trial, and make it the `subject` if it fails in the same way."""

    def simplify(self) -> bool:
        """Try the steps that are particular to the subject. Return whether one was taken."""
        return False

    def size(self) -> int:
        return len(self.leaves(self.subject))

    def descend(self) -> None:
        while self.simplify() or self._delete_leaves():
            pass

    def _delete_leaves(self) -> bool:
        """Delete runs of leaves, long ones first."""
        before = self.size()
        length = max(1, before // 4)
        while length:
            start = 0
            while start < self.size() >= self.least_leaves + length and not self.out_of_time():
                run = set(self.leaves(self.subject)[start : start + length])
                if not self.attempt(self.without(self.subject, run)):
                    start += length
            length //= 2
        return self.size() < before

    def wander(self, trials: int) -> None:
        """Edit at random until `trials` trials in a row have brought nothing smaller."""
        size, limit = self.size(), self.trials + trials
        while self.trials < limit and self.size() > LEAST_LEAVES and not self.out_of_time():
            subject = self.neighbour(self.subject)
            if self.rng.random() < 0.5:
                subject = self.without(subject, {self.rng.choice(self.leaves(subject))})
            if self.attempt(subject):
                self._delete_leaves()
            if self.size() < size:
                self.descend()
                size, limit = self.size(), self.trials + trials


def shrunk_trees(
    trees: Trees,
    fails: Callable[[Trees], bool],
    *,
    wander: int,
    out_of_time: Callable[[], bool] = lambda: False,
) -> Trees:
    """The last trees on which `fails` was true, or else `trees`. Binary trees stay binary."""
    shrinker = _TreesShrinker(trees, fails, out_of_time)
    shrinker.descend()
    shrinker.wander(wander)
    return shrinker.subject


class _TreesShrinker(Shrinker[Trees]):
    least_leaves = LEAST_LEAVES

    def __init__(
        self,
        trees: Trees,
        fails: Callable[[Trees], bool],
        out_of_time: Callable[[], bool],
    ) -> None:
        super().__init__(trees, Random(0), out_of_time)
        self._fails = fails
        self._polytomies = not all(tree.is_binary() for tree in trees)

    def leaves(self, subject: Trees) -> list[int]:
        tree = subject[0]
        return [vertex for vertex in tree.preorder(tree.root) if vertex < tree.leaf_count]

    def without(self, subject: Trees, leaves: set[int]) -> Trees:
        return on_other_leaves(subject, leaves)

    def neighbour(self, subject: Trees) -> Trees:
        return nudged(subject, self.rng, polytomies=self._polytomies)

    def attempt(self, subject: Trees) -> bool:
        self.trials += 1
        if self.out_of_time() or not self._fails(subject):
            return False
        self.subject = subject
        return True
