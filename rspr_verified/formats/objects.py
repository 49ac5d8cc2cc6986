"""Tree objects as input: our own, and those of DendroPy, Biopython and ETE, none imported here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import check_distinct
from rspr_verified.formats.limits import MAX_DEPTH, MAX_LEAVES
from rspr_verified.formats.parsed import NO_LENGTH, ParsedTree
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.tree import Tree


class _Node(NamedTuple):
    children: Sequence[Any]
    label: object
    length: float | None


def from_object(value: Any, origin: str) -> ParsedTree:
    """Copy a tree object, known by its attributes. Linear time."""
    tree = ParsedTree(origin)
    if isinstance(value, Tree):
        _copy_own(value, tree)
    elif hasattr(value, "seed_node"):
        # DendroPy has None here where the file had neither [&R] nor [&U].
        tree.mark = "U" if value.is_rooted is False else ""
        tree.name = str(value.label or "")
        _copy(value.seed_node, _dendropy_node, tree)
    elif hasattr(getattr(value, "root", None), "clades"):
        # Biopython's `rooted` is false for every Newick file, so only the shape can tell.
        tree.name = str(value.name or "")
        _copy(value.root, lambda node: _Node(node.clades, node.name, node.branch_length), tree)
    elif hasattr(value, "children") and hasattr(value, "dist"):
        _copy(value, lambda node: _Node(node.children, node.name, node.dist), tree)
    else:
        raise InputError(
            f"{origin} is of type {type(value).__name__}; give Newick or NEXUS text, a path, "
            "or a tree of this package, DendroPy, Biopython or ETE"
        )
    spellings = set(tree.labels)
    tree.literal = {
        label for label in spellings if "_" in label and label.replace("_", " ") in spellings
    }
    check_distinct(tree)
    return tree


def _copy_own(own: Tree, tree: ParsedTree) -> None:
    shape = own.shape
    roots = shape.roots()
    if len(roots) != 1 or shape.leaf_count != len(own.labels):
        raise tree.error("its shape is not one tree with a leaf for each label")
    tree.name = own.name
    pending = roots
    order: list[int] = []
    while pending:
        vertex = pending.pop()
        order.append(vertex)
        if not shape.is_leaf(vertex):
            pending += (shape.left[vertex], shape.right[vertex])
    for vertex in reversed(order):
        if shape.is_leaf(vertex):
            tree.add_leaf(own.labels[vertex], NO_LENGTH, NONE)
        else:
            tree.add_parent(2, NO_LENGTH, NONE)


def _dendropy_node(node: Any) -> _Node:
    label = node.label if node.taxon is None else node.taxon.label
    return _Node(node.child_nodes(), label, node.edge.length)


def _copy(root: Any, view: Callable[[Any], _Node], tree: ParsedTree) -> None:
    order: list[_Node] = []
    pending = [root]
    while pending:
        order.append(view(pending.pop()))
        pending.extend(order[-1].children)
        if len(order) > 2 * MAX_LEAVES + MAX_DEPTH:
            raise tree.error(f"the tree is larger than the limit of {MAX_LEAVES:,} leaves")
    for node in reversed(order):
        length = NO_LENGTH if node.length is None else float(node.length)
        if node.children:
            tree.add_parent(len(node.children), length, NONE)
        elif node.label is None or node.label == "":
            raise tree.error(f"leaf {len(tree.labels) + 1}, counted from the left, has no label")
        else:
            tree.add_leaf(str(node.label), length, NONE)
