"""The feedback of the guided search: a few pairs for each kind of outcome seen so far."""

from __future__ import annotations

from collections.abc import Mapping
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


class FeaturePool(Generic[Item]):
    """Items by feature. Picking favours rare rules, and within a rule and context, low slack."""

    def __init__(self, cuts: Mapping[str, int]) -> None:
        """`cuts` says how often each rule has been reached. It is read at every pick."""
        self._cuts = cuts
        self.cells: dict[Feature, list[tuple[int, Item]]] = {}
        self._groups: dict[tuple[str, str], list[Feature]] = {}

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
        weights = [(1 + self._cuts.get(rule, 0)) ** -0.5 for rule, _ in self._groups]
        (features,) = rng.choices(list(self._groups.values()), weights)
        feature = min(rng.choices(features, k=3), key=lambda feature: feature.slack)
        leaves, item = rng.choice(self.cells[feature])
        return feature, leaves, item
