"""Rooting on request, and the refusal of trees that are unrooted or not binary. Linear time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Final

from rspr_verified.formats.labels import bare_labels, listed, match_labels, near_matches
from rspr_verified.formats.parsed import NO_LENGTH, ParsedTree
from rspr_verified.trees.forest import NONE

_HOW_TO_ROOT: Final = "Root it with --outgroup LABELS or --midpoint."
_ROUNDING: Final = 1e-12
"""A midpoint this close to a node, relative to the longest path, is on the node."""


def check_rooted(tree: ParsedTree) -> None:
    if tree.mark == "U" and len(tree.labels) > 2:
        raise tree.error(f"the tree is unrooted: it is marked [&U]. {_HOW_TO_ROOT}")
    if tree.arity[-1] == 3:
        raise tree.error(
            f"the tree is unrooted, or not binary at its root.\n  The root has three children: "
            f"{_children(tree, len(tree.arity) - 1)}\n{_HOW_TO_ROOT}",
            tree.offsets[-1],
        )


def check_binary(tree: ParsedTree) -> None:
    for node, children in enumerate(tree.arity):
        if children > 2:
            raise tree.error(
                f"the tree is not binary.\n  A polytomy has {children:,} children: "
                f"{_children(tree, node)}\nThe rSPR distance needs fully resolved trees.",
                tree.offsets[node],
            )


def _children(tree: ParsedTree, top: int) -> str:
    """A few leaves under each of a node's first few children."""
    starts: list[int] = []
    leaves = 0
    for children in tree.arity[:top]:
        if children == 0:
            starts.append(leaves)
            leaves += 1
        else:
            del starts[len(starts) - children + 1 :]
    bounds = [*starts[-tree.arity[top] :], leaves]
    shown = min(tree.arity[top], 6)
    groups = [tree.labels[bounds[child] : bounds[child + 1]] for child in range(shown)]
    parts = [listed(group) if len(group) == 1 else f"({listed(group, 3)})" for group in groups]
    return ", ".join(parts) + (", ..." if shown < tree.arity[top] else "")


def root_at_outgroup(tree: ParsedTree, outgroup: Sequence[str], partial: bool) -> ParsedTree:
    """Root on the branch between the outgroup and the rest. With `partial`, some may be absent."""
    wanted = list(dict.fromkeys(outgroup))
    found = match_labels(tree, [bare_labels(wanted)])
    missing = [label for label, leaf in zip(wanted, found, strict=True) if leaf == NONE]
    if missing and (not partial or len(missing) == len(wanted)):
        remarks = "".join([f"; {remark}" for remark in near_matches(missing, tree.labels)])
        raise tree.error(f"the outgroup's {listed(missing)} is not among its leaves{remarks}")
    size = len(wanted) - len(missing)
    if size == len(tree.labels):
        raise tree.error("the outgroup holds every leaf")
    parent, nodes = tree.parents(), tree.leaf_nodes()
    inside, outside = [0] * len(parent), [0] * len(parent)
    chosen = set(found)
    for leaf, node in enumerate(nodes):
        (inside if leaf in chosen else outside)[node] = 1
    rest = len(nodes) - size
    for node in range(len(parent) - 1):
        if (inside[node], outside[node]) in ((size, 0), (0, rest)):
            return _rerooted(tree, parent, node)
        inside[parent[node]] += inside[node]
        outside[parent[node]] += outside[node]
    raise tree.error(
        f"no branch separates the outgroup {listed(wanted)} from the other leaves. "
        "Name fewer of them: one is enough."
    )


def root_at_midpoint(tree: ParsedTree) -> ParsedTree:
    """Root halfway along the longest path between two leaves."""
    if len(tree.labels) < 3:
        return _rerooted(tree, tree.parents(), 0) if len(tree.labels) == 2 else tree
    parent, lengths = tree.parents(), tree.lengths
    _check_lengths(tree)
    root = len(parent) - 1
    # For each node, the longest way down to a leaf and that leaf.
    height, deepest = [0.0] * len(parent), list(range(len(parent)))
    longest, end = 0.0, NONE
    for node in range(root):
        above, reach = parent[node], height[node] + lengths[node]
        first_child = deepest[above] == above
        if not first_child and reach + height[above] > longest:
            longest = reach + height[above]
            end = deepest[node] if reach > height[above] else deepest[above]
        if first_child or reach > height[above]:
            height[above], deepest[above] = reach, deepest[node]
    if not 0 < longest < math.inf:
        raise tree.error("its branch lengths give no midpoint. Root it with --outgroup LABELS.")
    # `end` is the farther end from the top of the path, so the midpoint lies above it.
    slack = longest * _ROUNDING
    node, left = end, longest / 2
    while lengths[node] < left - slack and parent[node] != root:
        node, left = parent[node], left - lengths[node]
    if lengths[node] <= left + slack and not _is_within_branch(tree, parent, node, slack):
        raise tree.error(
            "the midpoint falls on a node, so it gives no binary root. "
            "Root it with --outgroup LABELS.",
            tree.offsets[parent[node]],
        )
    return _rerooted(tree, parent, node)


def _is_within_branch(tree: ParsedTree, parent: list[int], node: int, slack: float) -> bool:
    """Whether a node's parent is a root of two children, and apart from the other child."""
    root = len(parent) - 1
    if parent[node] != root or tree.arity[root] != 2:
        return False
    other = parent.index(root) if node == root - 1 else root - 1
    return tree.arity[other] == 0 or tree.lengths[other] > slack


def _check_lengths(tree: ParsedTree) -> None:
    for node, length in enumerate(tree.lengths[:-1]):
        if not length >= 0:
            fault = "has no length" if math.isnan(length) else "has a negative length"
            raise tree.error(
                f"--midpoint needs branch lengths, and a branch {fault}. "
                "Root it with --outgroup LABELS.",
                tree.offsets[node],
            )


def _rerooted(tree: ParsedTree, parent: list[int], below: int) -> ParsedTree:
    """The tree with its root on the branch above `below`, and without branch lengths."""
    children: list[list[int]] = [[] for _ in range(len(parent) + 1)]
    for node in range(len(parent) - 1):
        children[parent[node]].append(node)
    # Turn the path from `below` to the old root round.
    new_root = len(parent)
    children[new_root].append(below)
    previous, node = new_root, below
    while parent[node] != NONE:
        above = parent[node]
        children[above].remove(node)
        children[previous].append(above)
        previous = node = above
    order: list[int] = []
    pending = [new_root]
    while pending:
        order.append(pending.pop())
        pending.extend(children[order[-1]])
    label_of = dict(zip(tree.leaf_nodes(), tree.labels, strict=True))
    offsets = [*tree.offsets, tree.offsets[-1]]
    result = tree.emptied()
    for node in reversed(order):
        if children[node]:
            result.add_parent(len(children[node]), NO_LENGTH, offsets[node])
        else:
            result.add_leaf(label_of[node], NO_LENGTH, offsets[node])
    return result
