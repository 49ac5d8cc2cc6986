"""Search trees as explicit objects (Section 4 of the paper)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.search_tree.region import Pick, Region
from rspr_verified.trees.pair import Pair


class Cherry(NamedTuple):
    """(Y1, Y2): the leaves that two sibling leaves of an induced pair stand for."""

    first: tuple[int, ...]
    second: tuple[int, ...]


class Step(NamedTuple):
    """An edge of a search tree."""

    cherry: Cherry
    way: int
    """1 isolates Y1, 2 isolates Y2 and 3 creates Y1 ∪ Y2."""
    edges: tuple[int, ...]
    """The edges of F that are associated with it."""


class Path(NamedTuple):
    """A root-path P."""

    steps: tuple[Step, ...]

    @property
    def cut(self) -> tuple[int, ...]:
        """C(P)."""
        return tuple(sorted([edge for step in self.steps for edge in step.edges]))


class Node:
    """A node ϖ with its cut C(ϖ). A leaf node has no `cherry` and no `children`.

    The children are in the order of the ways. There is no third where Y1 and Y2 lie in different
    components.
    """

    def __init__(
        self, cut: tuple[int, ...], cherry: Cherry | None, children: tuple[Node, ...]
    ) -> None:
        self.cut = cut
        self.cherry = cherry
        self.children = children

    def __reduce__(self) -> tuple[type[Node], tuple[object, ...]]:
        return Node, (self.cut, self.cherry, self.children)

    def __repr__(self) -> str:
        return f"<Node with cut {self.cut} and {len(self.children)} children>"

    def branches(self) -> list[tuple[Step, Node]]:
        """Each child with the edge that leads to it."""
        if self.cherry is None:
            return []
        branches: list[tuple[Step, Node]] = []
        for index, child in enumerate(self.children):
            edges = tuple([edge for edge in child.cut if edge not in self.cut])
            branches.append((Step(self.cherry, index + 1, edges), child))
        return branches


class SearchTree(NamedTuple):
    """A Z-search tree Γ of a pair. With every leaf in Z it is a search tree."""

    pair: Pair
    leaves: tuple[int, ...]
    """Z."""
    root: Node

    def paths(self) -> Iterator[Path]:
        """The root-leaf paths, from left to right."""
        pending: list[tuple[Node, list[Step]]] = [(self.root, [])]
        while pending:
            node, steps = pending.pop()
            if not node.children:
                yield Path(tuple(steps))
            for step, child in reversed(node.branches()):
                pending.append((child, [*steps, step]))

    def cheapest_path(self) -> Path:
        """The first root-leaf path with the smallest cut. In a search tree its size is d(T, F)."""
        return min(self.paths(), key=_cut_size)


def _cut_size(path: Path) -> int:
    return len(path.cut)


def build_search_tree(
    pair: Pair,
    leaves: Iterable[int] | None = None,
    *,
    choose: Callable[[list[Cherry]], Cherry] | None = None,
) -> SearchTree:
    """The Z-search tree that picks the cherry which `choose` takes, or else the first.

    Z is `leaves`, by default all of them. It may be any set: the tree picks cherries within Z for
    as long as there is one, which for the leaves of dangling subtrees is the paper's definition.
    It has up to 3^(|Z| - 1) paths. Raises `OutOfReach` when Z has more than 12 leaves.
    """
    region = Region(pair, pair.leaves() if leaves is None else leaves)
    region.check_size()

    def select(cut: int) -> Pick:
        picks = region.picks(cut)
        if choose is None:
            return picks[0]
        cherries = [cherry_of(region, pick) for pick in picks]
        chosen = choose(cherries.copy())
        if chosen not in cherries:
            raise InputError(f"choose returned {chosen}, which is none of {cherries}")
        return picks[cherries.index(chosen)]

    return grow(region, select)


def cherry_of(region: Region, pick: Pick) -> Cherry:
    return Cherry(region.members(pick.first), region.members(pick.second))


def grow(region: Region, select: Callable[[int], Pick]) -> SearchTree:
    """The tree that takes `select(cut)` at each node that has a cherry."""
    return SearchTree(region.pair, tuple(region.leaves), _grow_node(region, select, 0))


def _grow_node(region: Region, select: Callable[[int], Pick], cut: int) -> Node:
    if not region.picks(cut):
        return Node(region.members(cut), None, ())
    pick = select(cut)
    children = tuple([_grow_node(region, select, cut | way) for way in pick.ways])
    return Node(region.members(cut), cherry_of(region, pick), children)
