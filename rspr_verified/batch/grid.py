"""The distinct topologies of a batch, and what is known about each pair of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from copy import copy
from typing import Final

from rspr_verified.batch.collection import Member
from rspr_verified.batch.result import Matrix, count_causes
from rspr_verified.batch.solving import PairAnswer, PairBounds, PairOptions
from rspr_verified.batch.topology import Topology
from rspr_verified.errors import InputError
from rspr_verified.formats.labels import match_labels
from rspr_verified.preparation.notes import SOFT
from rspr_verified.preparation.options import Preparation, as_options
from rspr_verified.trees.forest import NONE

MAX_TREES: Final = 20_000
"""For all pairs. The rows of the result alone take 16 bytes a cell."""


class Grid:
    """Topologies are numbered as they first appear, and a reference is number 0.

    `cells[first][second]`, for `first <= second`, is `None` until that pair has bounds. With a
    reference there is only row 0.
    """

    def __init__(
        self, members: list[Member], reference: Member | None, method: PairOptions
    ) -> None:
        if reference is None and len(members) > MAX_TREES:
            raise InputError(
                f"all pairs of {len(members):,} trees are too many: the limit is {MAX_TREES:,} "
                "trees. Thin the sample, or use --burnin or --reference."
            )
        self.method = method
        self.topologies: list[Topology] = []
        self.failures: dict[tuple[int, int], str] = {}
        self.roots: dict[int, list[str]] = {}
        """With `best_root`, the root under which each topology has its upper bound."""
        self._members, self._reference = members, reference
        self._origins: list[str] = []
        self._leaf_sets: list[str] = []
        self._numbers: dict[tuple[str, str], int] = {}
        if reference is not None:
            self._add(reference)
        self._number_of = [self._add(member) for member in members]
        if all(number == NONE for number in self._number_of):
            more = f"\nNone of the {len(members):,} trees can be used." if len(members) > 1 else ""
            causes = [_cause(member.error) for member in members]
            counts = "".join([f"\n{line}" for line in count_causes(causes)]) if more else ""
            raise InputError(f"{members[0].error}{more}{counts}")
        count = len(self.topologies)
        self._interned: dict[tuple[int, int, int], PairBounds] = {}
        self.cells: list[list[PairBounds | None]] = [
            [None] * count for _ in range(count if reference is None else 1)
        ]
        # A tree that equals the reference is solved like any other, to name its root.
        self._offset = 0 if method.best_root and 0 in self._number_of else 1
        for number, topology in enumerate(self.topologies[: len(self.cells)]):
            if self._offset and (topology.is_binary() or not method.approx):
                self.cells[number][number] = PairBounds(0, 0, len(topology.labels))

    def _add(self, member: Member) -> int:
        if member.topology is None:
            return NONE
        key = member.topology.canonical()
        if key not in self._numbers:
            self._numbers[key] = len(self.topologies)
            self.topologies.append(member.topology)
            self._origins.append(member.origin)
            self._leaf_sets.append(key[0])
        return self._numbers[key]

    def pairs(self) -> Iterator[tuple[int, int]]:
        for first in range(len(self.cells)):
            for second in range(first + self._offset, len(self.topologies)):
                yield first, second

    def pair_count(self) -> int:
        return sum(len(self.topologies) - self._offset - first for first in range(len(self.cells)))

    def has_pair(self, first: int, second: int) -> bool:
        """Whether it is among the `pairs`, and its leaves allow a distance."""
        is_listed = first < len(self.cells) and first + self._offset <= second
        return is_listed and self.is_comparable(first, second)

    def is_comparable(self, first: int, second: int) -> bool:
        """Whether the leaves allow a distance. Far cheaper than saying why they do not."""
        if self._leaf_sets[first] == self._leaf_sets[second]:
            return True
        one, other = self.topologies[first], self.topologies[second]
        if not self.method.shared_leaves and len(one.labels) != len(other.labels):
            return False
        leaves = match_labels(one.parsed(), [other.parsed()])
        return max(leaves) != NONE if self.method.shared_leaves else NONE not in leaves

    def record(self, first: int, second: int, answer: PairAnswer) -> None:
        """Keep the better of the old and the new bounds."""
        known, found = self.cells[first][second], answer[:3]
        if len(answer) > 3 and (known is None or found[1] < known.upper):
            self.roots[second] = answer[3]
        if known is not None:
            found = max(known.lower, found[0]), min(known.upper, found[1]), found[2]
        if found not in self._interned:
            self._interned[found] = PairBounds(*found)
        self.cells[first][second] = self._interned[found]

    def result(self, preparation: Preparation, notes: list[str]) -> Matrix:
        columns = self._number_of if self._reference is None else [0]
        rows = {
            number: [self._cell(number, column) for column in columns]
            for number in set(self._number_of)
        }

        def field(index: int) -> list[list[int | None]]:
            lines = {key: [cell and cell[index] for cell in row] for key, row in rows.items()}
            # Equal trees get rows of their own, so that changing one changes no other.
            used: set[int] = set()
            table = []
            for number in self._number_of:
                table.append(lines[number].copy() if number in used else lines[number])
                used.add(number)
            return table

        shared, errors = self.method.shared_leaves, self._errors()
        is_rooted = not self.method.best_root
        return Matrix(
            names=[member.name for member in self._members],
            reference=None if self._reference is None else self._reference.name,
            lower=field(0),
            upper=field(1),
            errors=[None if error is None else str(error) for error in errors],
            causes=[_cause(error) for error in errors],
            root=self.method.root,
            method="approximation" if self.method.approx else "certificate",
            leaves=field(2) if shared else None,
            dropped=self._dropped() if shared else None,
            polytomies=[
                member.topology and member.topology.polytomies(is_rooted=is_rooted)
                for member in self._members
            ],
            best_root=None if is_rooted else [copy(self.roots.get(n)) for n in self._number_of],
            preparation=as_options(preparation.record()),
            notes=notes + self._polytomy_note(),
        )

    def _polytomy_note(self) -> list[str]:
        trees = [(member, not self.method.best_root) for member in self._members]
        trees += [] if self._reference is None else [(self._reference, True)]
        count = sum(
            member.topology is not None and member.topology.polytomies(is_rooted=is_rooted) > 0
            for member, is_rooted in trees
        )
        if self.method.approx or not count:
            return []
        return [f"{count:,} of the {len(trees):,} trees {'has' if count == 1 else 'have'} {SOFT}"]

    def _cell(self, one: int, other: int) -> PairBounds | None:
        if one == NONE or other == NONE:
            return None
        return self.cells[one][other] if one < other else self.cells[other][one]

    def _errors(self) -> list[InputError | None]:
        """Each failed pair is blamed on its odder tree, and each tree names one such pair."""
        frequency = Counter(self._leaf_sets[number] for number in self._number_of if number != NONE)
        usual_first = sorted(
            range(len(self.topologies)),
            key=lambda n: (
                self.method.approx and not self.topologies[n].is_binary(),
                -frequency[self._leaf_sets[n]],
            ),
        )
        partner: dict[int, int] = {}
        for place, number in enumerate(usual_first):
            others = usual_first[: place + 1] if self._reference is None else [0]
            partner[number] = next((n for n in others if self._cell(n, number) is None), NONE)
        return [
            member.error
            if number == NONE or partner[number] == NONE
            else self._reason(partner[number], number, member.origin)
            for member, number in zip(self._members, self._number_of, strict=True)
        ]

    def _reason(self, partner: int, number: int, origin: str) -> InputError:
        first = self.topologies[partner].parsed(self._origins[partner])
        second = self.topologies[number].parsed(origin)
        try:
            self.method.question(first, second)
        except InputError as error:
            return error.with_traceback(None)
        cause = self.failures.get((min(partner, number), max(partner, number)), "the leaves differ")
        return InputError(f"{first.origin} against {origin}: {cause}")

    def _dropped(self) -> list[list[str]]:
        """For each tree, the leaves that some comparison with it left out."""
        first = self.topologies[0].parsed()
        matches = [match_labels(first, [topology.parsed()]) for topology in self.topologies]
        everywhere = set(matches[0]).intersection(*matches)
        dropped: dict[int, list[str]] = {NONE: []}
        for number, leaves in enumerate(matches):
            kept = everywhere if self._reference is None else set(leaves) - {NONE}
            own = zip(self.topologies[number].labels, leaves, strict=True)
            dropped[number] = [label for label, leaf in own if leaf not in kept]
            if self._reference is not None:
                lacking = [label for leaf, label in enumerate(first.labels) if leaf not in kept]
                dropped[number] = lacking + dropped[number]
        return [dropped[number].copy() for number in self._number_of]


def _cause(error: InputError | None) -> str | None:
    return None if error is None else error.cause or "for other reasons, such as malformed text"
