"""Chooses the rows of a picture: single leaves, and large unchanged clades that are folded."""

from __future__ import annotations

from typing import Final, NamedTuple

from rspr_verified.drawing.outline import Resolution
from rspr_verified.trees.forest import NONE

PAGE_ROWS: Final = 50
"""Folding stops once the picture has no more rows than this."""

LEAST_FOLDED: Final = 4
LEAST_FOLDED_IF_MOVED: Final = 12
"""Readers look for the names of what moved, so those clades are folded later."""


class Tip(NamedTuple):
    """A leaf or a folded clade: its leaves in ascending order, and its vertex in each tree."""

    leaves: list[int]
    vertices: tuple[int, int]


def choose_rows(first: Resolution, second: Resolution, backbone: int, unfold: bool) -> list[Tip]:
    """Fold the backbone's clades before the others, and large ones before small ones."""
    count = first.tree.leaf_count
    clades = [] if unfold or count <= PAGE_ROWS else _unchanged_clades(first, second)
    clades.sort(key=lambda row: (first.owner[row.leaves[0]] != backbone, -len(row.leaves)))
    rows: list[Tip] = []
    single = set(range(count))
    for clade in clades:
        moved = first.owner[clade.leaves[0]] != backbone
        least = LEAST_FOLDED_IF_MOVED if moved else LEAST_FOLDED
        if len(clade.leaves) >= least and len(rows) + len(single) > PAGE_ROWS:
            rows.append(clade)
            single.difference_update(clade.leaves)
    return sorted(rows + [Tip([leaf], (leaf, leaf)) for leaf in single])


def _unchanged_clades(first: Resolution, second: Resolution) -> list[Tip]:
    """The largest clades of both resolved trees that hold no cut, other than a whole tree.

    Each is a clade of at least one tree as given. In the other it may be part of a polytomy.
    """
    tree, parent = first.tree, second.tree.parent
    twin = list(range(tree.leaf_count))
    for vertex in range(tree.leaf_count, len(tree.parent)):
        left, right = tree.left[vertex], tree.right[vertex]
        same = NONE not in (twin[left], twin[right]) and parent[twin[left]] == parent[twin[right]]
        twin.append(
            parent[twin[left]] if same and first.owner[left] == first.owner[right] else NONE
        )
    clades: list[Tip] = []
    pending = tree.roots()
    while pending:
        vertex = pending.pop()
        if not tree.is_leaf(vertex):
            invented = vertex in first.added and twin[vertex] in second.added
            if twin[vertex] == NONE or invented or tree.is_root(vertex):
                pending += tree.right[vertex], tree.left[vertex]
            else:
                clades.append(Tip(sorted(tree.leaves_under(vertex)), (vertex, twin[vertex])))
    return clades
