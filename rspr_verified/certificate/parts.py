"""The cluster rule: a part of a pair is bounded on its own, and then leaves the pair."""

from __future__ import annotations

from rspr_verified.errors import CertificateError
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.pair import Pair


def copy_subtrees(forest: Forest, leaves: list[int], stem: bool) -> tuple[Forest, int]:
    """The largest subtrees that hold only `leaves`, and how many of them hang below a vertex.

    Leaf i of the copy is `leaves[i]`, and inner vertices are numbered as the list completes them,
    so the order of children has no effect. A stem is one more leaf, beside the last subtree.
    """
    count = len(leaves) + stem
    left, right, parent = [NONE] * (2 * count), [NONE] * (2 * count), [NONE] * (2 * count)
    waiting: dict[int, int] = {}
    top, size = NONE, count
    for index, leaf in enumerate(leaves):
        top, above = index, forest.parent[leaf]
        while above != NONE:
            other = waiting.pop(above, NONE)
            if other == NONE:
                waiting[above] = top
                break
            left[size], right[size], parent[other], parent[top] = other, top, size, size
            top, size, above = size, size + 1, forest.parent[above]
    copy = Forest(count, left[:size], right[:size], parent[:size])
    if stem:
        copy.join(top, len(leaves))
    return copy, len(waiting)


def take_part(pair: Pair, leaves: list[int], stem: bool) -> Pair:
    """Take a cluster out of `pair`, and return it as a pair of its own. Linear in the cluster.

    The leaves must form one subtree of T. In F they must form whole components and at most one
    other subtree, which holds the last leaf. If there is such a subtree, then either the part has a
    stem or its last leaf stays in `pair`.
    """
    if not leaves or len(set(leaves)) < len(leaves) or not all(map(pair.tree.has, leaves)):
        raise CertificateError("its leaves are none, repeated, or taken by an earlier part")
    tree, _ = copy_subtrees(pair.tree, leaves, stem)
    forest, hanging = copy_subtrees(pair.forest, leaves, stem)
    for leaf in leaves[:-1]:
        pair.tree.delete_leaf(leaf)
        pair.forest.delete_leaf(leaf)
    last_hangs = not pair.forest.is_root(leaves[-1])
    if len(tree.parent) != 2 * tree.leaf_count - 1 or hanging != int(last_hangs):
        raise CertificateError("its leaves are not a cluster of both trees")
    if stem or not last_hangs:
        pair.tree.delete_leaf(leaves[-1])
        pair.forest.delete_leaf(leaves[-1])
    return Pair(tree, forest)
