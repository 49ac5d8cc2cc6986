"""The feedback of the guided search: a few pairs for each kind of outcome seen so far."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import Final, Generic, NamedTuple, TypeVar

Item = TypeVar("Item")

_CELL_SIZE: Final = 16
_GROWTH: Final = 0.25
"""How often a pair may replace a smaller one. Small pairs are quick, and edits change them more."""


class Feature(NamedTuple):
    """What a pair showed. For a whole answer, `size` is the distance."""

    rule: str
    size: int
    slack: int
    """2·(fall in distance) − size. A cut is good if this is not negative."""
    context: str = ""
    """Something rare about the site or its key, which earns the pair a share of its own."""


class Pool(Generic[Item]):
    """Items by feature. Each rule and context is picked equally often, and low slack more often."""

    def __init__(self) -> None:
        self.cells: dict[Feature, list[tuple[int, Item]]] = {}
        self._groups: dict[tuple[str, str], list[Feature]] = {}

    def __iter__(self) -> Iterator[tuple[Feature, int, Item]]:
        for feature, cell in self.cells.items():
            for leaves, item in cell:
                yield feature, leaves, item

    def add(self, feature: Feature, leaves: int, item: Item, rng: Random) -> None:
        cell = self.cells.get(feature)
        if cell is None:
            self.cells[feature] = [(leaves, item)]
            self._groups.setdefault((feature.rule, feature.context), []).append(feature)
        elif len(cell) < _CELL_SIZE:
            cell.append((leaves, item))
        else:
            index = rng.randrange(_CELL_SIZE)
            if leaves <= cell[index][0] or rng.random() < _GROWTH:
                cell[index] = leaves, item

    def pick(self, rng: Random) -> tuple[Feature, int, Item]:
        """An entry of a pool that is not empty."""
        features = rng.choice(list(self._groups.values()))
        feature = min(rng.choices(features, k=3), key=lambda feature: feature.slack)
        leaves, item = rng.choice(self.cells[feature])
        return feature, leaves, item
