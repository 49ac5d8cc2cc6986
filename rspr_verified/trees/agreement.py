# cython: annotation_typing=False, infer_types=True, auto_pickle=False
"""The final agreement forest (Section 2). It is checked on every run, so this stands alone."""

from __future__ import annotations

from array import array
from typing import Final

from rspr_verified.errors import ContractViolation
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.pair import Pair

# As in `forest`. Compiled, a constant of this module is a C integer.
NONE: Final = -1
ABSENT: Final = -2


def check_agreement_forest(pair: Pair, components: list[list[int]]) -> None:
    """Section 2: `components` are the leaf sets of an agreement forest of (T, F).

    They partition the leaves, each spans a subtree of T and a subtree of F of the same shape, and
    on neither side do two of those subtrees share a vertex. Linear time.
    """
    owner = _owners(pair, components)
    sizes = array("i", map(len, components))
    in_tree = _joins(pair, pair.tree, "T", owner, sizes)
    in_forest = _joins(pair, pair.forest, "F", owner, sizes)
    for leaf in range(len(owner)):
        at = 2 * leaf
        if in_tree[at] != in_forest[at] or in_tree[at + 1] != in_forest[at + 1]:
            raise _violation(pair, f"the component of #{leaf} has different shapes in T and F")


def _filled(length: int, value: int) -> array[int]:
    return array("i", [value]) * length


def _owners(pair: Pair, components: list[list[int]]) -> array[int]:
    """The index of each leaf's component."""
    count, parent = pair.tree.leaf_count, pair.tree.parent
    owner = _filled(count, NONE)
    for index, component in enumerate(components):
        if not component:
            raise _violation(pair, "a component is empty")
        for leaf in component:
            if leaf < 0 or leaf >= count or parent[leaf] == ABSENT:
                raise _violation(pair, f"a component holds the number {leaf}, which is no leaf")
            if owner[leaf] != NONE:
                raise _violation(pair, f"#{leaf} is listed twice")
            owner[leaf] = index
    for leaf in range(count):
        if owner[leaf] == NONE and parent[leaf] != ABSENT:
            raise _violation(pair, f"#{leaf} is in no component")
    return owner


def _joins(
    pair: Pair, forest: Forest, side: str, owner: array[int], sizes: array[int]
) -> array[int]:
    """The shape that each component has in `forest`, in a form that two forests can compare.

    Call a subtree of a component by its lowest leaf. Where two subtrees meet, the higher name is
    used for the last time, and it records the lower name and the size of the union. Sorting the
    records of one partner by size gives the order of its joins, so they fix the shape.
    """
    count, parent = forest.leaf_count, array("i", forest.parent)
    records = _filled(2 * count, NONE)  # the partner of each name, and the size of their union
    arrived = _filled(len(parent), NONE)  # the subtree that has come up to a vertex, unfinished
    gathered = _filled(count, 1)
    for vertex in range(len(parent)):
        above = parent[vertex]
        name = vertex if vertex < count else arrived[vertex]
        if above == ABSENT or name == NONE or gathered[name] == sizes[owner[name]]:
            continue
        if above == NONE:
            raise _violation(pair, f"the component of #{name} is not connected in {side}")
        other = arrived[above]
        if other != NONE:
            if owner[name] != owner[other]:
                detail = f"the components of #{other} and #{name} share a vertex of {side}"
                raise _violation(pair, detail)
            if other < name:
                name, other = other, name
            gathered[name] += gathered[other]
            records[2 * other], records[2 * other + 1] = name, gathered[name]
        arrived[above] = name
    return records


def _violation(pair: Pair, detail: str) -> ContractViolation:
    first, second = pair.tree.newick(), pair.forest.newick()
    return ContractViolation("agreement forest", "Section 2", detail, first, second)
