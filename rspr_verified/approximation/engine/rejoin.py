"""Rejoining components of an agreement forest after the last stage.

A good cut may hold edges that the finished forest did not need. Two components can be joined if the
paths that connect them are unused in both T and F, and reach them at the same place. This is no
part of the paper. It only lowers the upper bound, so the ratio of 2 stays. It takes linear time.
"""

from __future__ import annotations

from typing import Final

from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair

_BUDGETS: Final = (2, 4, 7, 11, 16, 24, 48)
"""The most unused vertices that a join may take, pass by pass: short joins block fewest others."""

_LEAST_YIELD: Final = 1000
"""The passes end once one joins less than one component in this many. Later ones cost the most."""


def rejoined(pair: Pair, components: list[list[int]]) -> list[list[int]]:
    """An agreement forest whose components are unions of the given ones."""
    rejoiner = _Rejoiner(pair, components)
    for budget in _BUDGETS:
        before = rejoiner.count
        rejoiner.graft_all(budget)
        rejoiner.pair_all(rejoiner.in_tree, budget)
        rejoiner.pair_all(rejoiner.in_forest, budget)
        if (before - rejoiner.count + 1) * _LEAST_YIELD < before:
            break
    rejoiner.graft_all(_BUDGETS[-1])
    return rejoiner.components()


class _Span:
    """The vertices of T, or of F, that lie on paths between leaves of one component."""

    def __init__(self, forest: Forest, components: list[list[int]]) -> None:
        count = len(forest.parent)
        self.forest = forest
        self.top = [component[0] for component in components]
        """The lowest common ancestor of each component."""
        self.used = [vertex < forest.leaf_count for vertex in range(count)]
        self.through = [NONE] * count
        """The child by which a component passes through a vertex at which it does not fork."""
        self.name = list(range(count))
        """A fork goes by the larger of the least leaves on its two sides, in both T and F."""
        rising = [NONE] * count  # the component that goes on upwards from each vertex
        leaves_below, least = [1] * count, list(range(count))
        for index, component in enumerate(components):
            for leaf in component:
                rising[leaf] = index if len(component) > 1 else NONE
        for vertex in forest.vertices():
            if forest.is_leaf(vertex):
                continue
            first, second = forest.left[vertex], forest.right[vertex]
            if rising[first] == NONE:
                first, second = second, first
            index = rising[first]
            if index == NONE:
                continue
            self.used[vertex] = True
            if rising[second] == NONE:
                self.through[vertex] = first
                leaves_below[vertex], least[vertex] = leaves_below[first], least[first]
            else:
                leaves_below[vertex] = leaves_below[first] + leaves_below[second]
                least[vertex] = min(least[first], least[second])
                self.name[vertex] = forest.leaf_count + max(least[first], least[second])
            if leaves_below[vertex] < len(components[index]):
                rising[vertex] = index
            else:
                self.top[index] = vertex

    def landing(self, index: int, budget: int) -> tuple[int, int]:
        """The first used vertex above a component, and the number of unused ones on the way."""
        vertex = self.top[index]
        for length in range(budget + 1):
            vertex = self.forest.parent[vertex]
            if vertex == NONE:
                break
            if self.used[vertex]:
                return vertex, length
        return NONE, 0

    def edge_at(self, vertex: int, budget: int) -> int:
        """The name of the leaf or fork at the foot of the component's edge through `vertex`."""
        for _ in range(budget):
            vertex = self.through[vertex]
            if self.through[vertex] == NONE:
                return self.name[vertex]
        return NONE

    def meeting(self, index: int, other: int, budget: int) -> tuple[int, int]:
        """Where unused paths up from two components meet, and the vertices that they take."""
        first, second = self.top[index], self.top[other]
        for length in range(budget + 1):
            if first > second:
                first, second = second, first
            first = self.forest.parent[first]
            if first == NONE or self.used[first]:
                break
            if first == second:
                return first, length
        return NONE, 0

    def attach(self, index: int, fork: int, name: int) -> None:
        """Use the path from a component up to a new fork."""
        parent = self.forest.parent
        vertex = self.top[index]
        while parent[vertex] != fork:
            self.used[parent[vertex]] = True
            self.through[parent[vertex]] = vertex
            vertex = parent[vertex]
        self.used[fork] = True
        self.through[fork] = NONE
        self.name[fork] = name


class _Rejoiner:
    """Components by their index in the given list. A joined one lives on in its host."""

    def __init__(self, pair: Pair, components: list[list[int]]) -> None:
        self.in_tree = _Span(pair.tree, components)
        self.in_forest = _Span(pair.forest, components)
        self.count = len(components)
        self._given = components
        self._host = [NONE] * len(components)
        self._separate = list(range(len(components)))
        self._owner = [NONE] * (2 * pair.tree.leaf_count)
        """A component that each named leaf or fork belongs to."""
        for index, component in enumerate(components):
            for leaf in component:
                self._owner[leaf] = self._owner[pair.tree.leaf_count + leaf] = index

    def graft_all(self, budget: int) -> None:
        """Hang components from an edge of another, where T and F lead them to the same edge."""
        self._separate = [index for index in self._separate if self._host[index] == NONE]
        for index in self._separate:
            in_tree, length = self.in_tree.landing(index, budget)
            if in_tree == NONE:
                continue
            in_forest, _ = self.in_forest.landing(index, budget - length)
            if in_forest == NONE:
                continue
            edge = self.in_tree.edge_at(in_tree, _BUDGETS[-1])
            if edge != NONE and edge == self.in_forest.edge_at(in_forest, _BUDGETS[-1]):
                self._absorb(self._owner[edge], index, in_tree, in_forest)

    def pair_all(self, span: _Span, budget: int) -> None:
        """Put components under a new root, two at a time, trying those that are near in `span`."""
        forest = span.forest
        # The nearest component that has climbed to each vertex so far, and how far it came.
        climber, climbed = [NONE] * len(forest.parent), [budget + 1] * len(forest.parent)
        for index in self._separate:
            vertex = span.top[index]
            for length in range((budget + 2) // 3 if self._host[index] == NONE else 0):
                above = forest.parent[vertex]
                if above == NONE or span.used[above]:
                    break
                if length < climbed[vertex]:
                    climber[vertex], climbed[vertex] = index, length
                other = climber[forest.sibling(vertex)]
                if other != NONE and self._host[other] == NONE and self._pair(index, other, budget):
                    break
                vertex = above

    def components(self) -> list[list[int]]:
        groups: dict[int, list[int]] = {}
        for index, component in enumerate(self._given):
            groups.setdefault(self._current(index), []).extend(component)
        return list(groups.values())

    def _pair(self, index: int, other: int, budget: int) -> bool:
        in_tree, length = self.in_tree.meeting(index, other, budget)
        if in_tree == NONE:
            return False
        in_forest, _ = self.in_forest.meeting(index, other, budget - length)
        if in_forest == NONE:
            return False
        name = self._absorb(other, index, in_tree, in_forest)
        for span, fork in ((self.in_tree, in_tree), (self.in_forest, in_forest)):
            span.attach(other, fork, name)
            span.top[other] = fork
        return True

    def _absorb(self, host: int, index: int, in_tree: int, in_forest: int) -> int:
        """Attach a component to `host` at a new fork, and return the fork's name."""
        name = len(self._owner)
        host = self._current(host)
        self._owner.append(host)
        self._host[index] = host
        self.count -= 1
        self.in_tree.attach(index, in_tree, name)
        self.in_forest.attach(index, in_forest, name)
        return name

    def _current(self, index: int) -> int:
        """The separate component that a given one is now part of."""
        current = index
        while self._host[current] != NONE:
            current = self._host[current]
        while index != current:  # shorten the chain for next time
            following = self._host[index]
            self._host[index] = current
            index = following
        return current
