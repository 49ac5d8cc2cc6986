"""The final agreement forest (Section 2). It is checked on every run, so this stands alone."""

from __future__ import annotations

from rspr_verified.errors import ContractViolation
from rspr_verified.trees.forest import ABSENT, NONE, Forest
from rspr_verified.trees.pair import Pair


def check_agreement_forest(pair: Pair, components: list[list[int]]) -> None:
    """Section 2: `components` are the leaf sets of an agreement forest of (T, F).

    They partition the leaves, each spans a subtree of T and a subtree of F of the same shape, and
    on neither side do two of those subtrees share a vertex. Linear time.
    """
    owner = _owners(pair, components)
    sizes = [len(component) for component in components]
    tree_partner, tree_size = _joins(pair, pair.tree, "T", owner, sizes)
    forest_partner, forest_size = _joins(pair, pair.forest, "F", owner, sizes)
    if tree_partner == forest_partner and tree_size == forest_size:
        return
    for leaf in range(len(owner)):
        if tree_partner[leaf] != forest_partner[leaf] or tree_size[leaf] != forest_size[leaf]:
            raise _violation(pair, f"the component of #{leaf} has different shapes in T and F")


def _owners(pair: Pair, components: list[list[int]]) -> list[int]:
    """The index of each leaf's component."""
    count, parent = pair.tree.leaf_count, pair.tree.parent
    owner = [NONE] * count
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
    pair: Pair, forest: Forest, side: str, owner: list[int], sizes: list[int]
) -> tuple[list[int], list[int]]:
    """The shape that each component has in `forest`, in a form that two forests can compare.

    Call a subtree of a component by its lowest leaf. Where two subtrees meet, the higher name is
    used for the last time, and it records the lower name and the size of the union. Sorting the
    records of one partner by size gives the order of its joins, so they fix the shape.
    """
    count, parent, left, right = forest.leaf_count, forest.parent, forest.left, forest.right
    partner, union_size = [NONE] * count, [0] * count
    rising = [NONE] * len(parent)  # the subtree that still has to leave a vertex upwards
    gathered = [1] * count
    for vertex in range(len(parent)):
        above = parent[vertex]
        if above == ABSENT:
            continue
        if vertex < count:
            name = vertex if sizes[owner[vertex]] > 1 else NONE
        else:
            name, other = rising[left[vertex]], rising[right[vertex]]
            if name == NONE:
                name = other
            elif other != NONE:
                if owner[name] != owner[other]:
                    detail = f"the components of #{name} and #{other} share a vertex of {side}"
                    raise _violation(pair, detail)
                if other < name:
                    name, other = other, name
                size = gathered[name] + gathered[other]
                gathered[name], partner[other], union_size[other] = size, name, size
                if size == sizes[owner[name]]:
                    name = NONE
        if name != NONE and above == NONE:
            raise _violation(pair, f"the component of #{name} is not connected in {side}")
        rising[vertex] = name
    return partner, union_size


def _violation(pair: Pair, detail: str) -> ContractViolation:
    first, second = pair.tree.newick(), pair.forest.newick()
    return ContractViolation("agreement forest", "Section 2", detail, first, second)
