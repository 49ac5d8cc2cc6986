"""The pairs that claims are checked on, for the quick run and for the full one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import Final, NamedTuple

from proofs.exhaustive.enumeration import tree_forest_pairs
from proofs.ledger import structures
from proofs.ledger.examined import ExaminedPair
from rspr_verified.preparation.loading import read_pair
from rspr_verified.trees.pair import Pair


class Enumerated(NamedTuple):
    """Every TF-pair up to a number of leaves and up to relabelling."""

    name: str
    quick: int
    full: int
    reduced: bool = True

    def most_leaves(self, quick: bool) -> int:
        return self.quick if quick else self.full

    def cases(self, quick: bool) -> Iterator[ExaminedPair]:
        for leaves in range(2, self.most_leaves(quick) + 1):
            for pair in tree_forest_pairs(leaves, reduced=self.reduced):
                yield ExaminedPair(pair)

    def describe(self, quick: bool) -> str:
        kind = "reduced TF-pair" if self.reduced else "TF-pair"
        return f"every {kind} up to {self.most_leaves(quick)} leaves"


class PlantedFamily(NamedTuple):
    """Seeded pairs, by the number of leaves under the planted vertex. Full includes quick."""

    name: str
    plant: Callable[[int, Random], Pair]
    quick: dict[int, int]
    full: dict[int, int]

    def cases(self, quick: bool) -> Iterator[ExaminedPair]:
        for size, count in (self.quick if quick else self.full).items():
            rng = Random(f"{self.name} {size}")
            for _ in range(count):
                yield ExaminedPair(self.plant(size, rng), size)

    def describe(self, quick: bool) -> str:
        counts = self.quick if quick else self.full
        sizes = f"{min(counts)} to {max(counts)}"
        return f"{sum(counts.values()):,} seeded pairs with {sizes} leaves under the planted vertex"


class Listed(NamedTuple):
    """Pairs in Newick."""

    name: str
    pairs: tuple[tuple[str, str], ...]

    def cases(self, quick: bool) -> Iterator[ExaminedPair]:
        return (ExaminedPair(read_pair(first, second).pair) for first, second in self.pairs)

    def describe(self, quick: bool) -> str:
        return f"known failures of a version of the algorithm: {len(self.pairs)}"


Family = Enumerated | PlantedFamily | Listed

TINY: Final = Enumerated("tiny", 5, 6)
SMALL: Final = Enumerated("small", 6, 7)
UNREDUCED: Final = Enumerated("unreduced", 5, 6, reduced=False)
CONSISTENT: Final = PlantedFamily(
    "consistent",
    structures.consistent,
    {2: 30, 3: 150, 4: 100, 5: 20},
    {2: 100, 3: 800, 4: 700, 5: 150, 6: 15},
)
APART: Final = PlantedFamily(
    "apart", structures.apart, {3: 30, 4: 60, 5: 40}, {3: 200, 4: 600, 5: 600, 6: 300, 7: 60}
)
OVERLAPPING: Final = PlantedFamily(
    "overlapping", structures.overlapping, {3: 30, 4: 60, 5: 20}, {3: 300, 4: 800, 5: 400, 6: 40}
)
DANGLING: Final = PlantedFamily(
    "dangling",
    structures.dangling,
    {3: 30, 4: 100, 5: 60},
    {3: 200, 4: 1500, 5: 1500, 6: 500, 7: 60},
)
INTERLEAVED: Final = PlantedFamily(
    "interleaved",
    structures.interleaved,
    {4: 20, 5: 80, 6: 120, 7: 40},
    {4: 200, 5: 1000, 6: 1500, 7: 600, 8: 100},
)
KNOWN: Final = Listed(
    "known",
    (
        ("((d,((((a,(c,b)),f),e),g)),r);", "((a,(((g,b),(e,(f,c))),d)),r);"),
        ("((((0,4),2),3),1);", "((2,((1,0),4)),3);"),
    ),
)
ABOVE_WEAK: Final = Listed(
    "above-weak",
    (
        (
            "(4,((6,(3,(8,9))),(5,(7,(0,((2,1),10))))));",
            "(6,((3,0),(((7,(2,4)),(8,1)),((9,5),10))));",
        ),
    ),
)

DEEP_DANGLE: Final = Listed(
    "deep-dangle",
    (
        (
            "((a,(j,k)),(((o,((n,m),(((((c,d),(e,f)),g),h),b))),i),l));",
            "(((((b,(c,a)),((d,i),h)),(((e,k),j),((f,l),m))),(g,n)),o);",
        ),
    ),
)
"""The robust way fails here two joins above v_1. PlantedFamily pairs seldom reach that."""

HARD: Final = (OVERLAPPING, DANGLING, INTERLEAVED, ABOVE_WEAK)
"""The families that hold overlapping stoppers."""
