"""Tree objects as input: our own and other libraries', known by their attributes.

None of those libraries is imported. Each has a function here that shows one of its nodes.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any, Final, NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import check_distinct
from rspr_verified.formats.limits import MAX_DEPTH, MAX_LEAVES
from rspr_verified.formats.networks import find_hybrid, network_message
from rspr_verified.formats.parsed import NO_LENGTH, NO_SUPPORT, ParsedTree, Support
from rspr_verified.formats.supports import (
    SUPPORT_KEYS,
    bare_number,
    comment_support,
    label_support,
)
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.shape import Shape
from rspr_verified.trees.tree import Tree

_DEFAULT: Final = 1.0
"""What ETE 3 and ToyTree put in place of a missing length, and ETE 3 of a missing support."""


class _Node(NamedTuple):
    children: Sequence[Any]
    label: object
    length: float | None
    support: Support = NO_SUPPORT
    """As the library holds it. Without one, the label is read for it."""
    comments: Sequence[object] = ()
    """With or without their brackets. A support in one of them outranks the other."""


def is_tree_object(value: object) -> bool:
    """Whether this is one tree, or a node that stands for the tree below it.

    Many such objects can be iterated over, and must not be taken for a list of trees.
    """
    return _copier(value) is not None


def from_object(value: object, origin: str) -> ParsedTree:
    """Copy a tree object, in linear time. `origin` names it in each `InputError`."""
    copy = _copier(value)
    if copy is None:
        raise InputError(
            f"{origin} is of type {type(value).__name__}; give Newick or NEXUS text, a path, or a "
            "tree of this package, DendroPy, Biopython, ETE, scikit-bio, ToyTree, "
            "TreeSwift or tskit"
        )
    tree = ParsedTree(origin)
    copy(value, tree)
    spellings = set(tree.labels)
    tree.literal = {
        label for label in spellings if "_" in label and label.replace("_", " ") in spellings
    }
    check_distinct(tree)
    return tree


def _copier(value: object) -> Callable[[Any, ParsedTree], None] | None:
    if isinstance(value, Tree):
        return _copy_own
    for attributes, copy in _LIBRARIES:
        if all(hasattr(value, attribute) for attribute in attributes):
            return copy
    return None


def _copy_own(own: Tree, tree: ParsedTree) -> None:
    shape: Forest | Shape = own.shape
    roots = [shape.root] if isinstance(shape, Shape) else shape.roots()
    if len(roots) != 1 or shape.leaf_count != len(own.labels):
        raise tree.error("its shape is not one tree with a leaf for each label")

    def view(vertex: int) -> _Node:
        if vertex < shape.leaf_count:
            return _Node((), own.labels[vertex], None)
        if isinstance(shape, Shape):
            return _Node(shape.children[vertex], None, None)
        return _Node((shape.left[vertex], shape.right[vertex]), None, None)

    tree.name = own.name
    # A `Tree` is rooted, however many children its root has.
    tree.mark = "R" if isinstance(shape, Shape) else ""
    _add(_nodes(roots[0], view, tree), tree)


def _copy_dendropy(given: Any, tree: ParsedTree) -> None:
    if hasattr(given, "seed_node"):
        # DendroPy has None here where the file had neither [&R] nor [&U].
        tree.mark = {True: "R", False: "U"}.get(given.is_rooted, "")
        tree.name = str(given.label or "")
    _add(_nodes(getattr(given, "seed_node", given), _dendropy_node, tree), tree)


def _dendropy_node(node: Any) -> _Node:
    label = node.label if node.taxon is None else node.taxon.label
    children, support = node.child_nodes(), NO_SUPPORT
    for holder in (node, node.edge) if children else ():
        values = holder.annotations.values_as_dict() if holder.has_annotations else {}
        support = support or _annotated(values)
    comments = [] if support else [*node.comments, *node.edge.comments]
    support = support or _attribute(node, "support")
    return _Node(children, label, node.edge.length, support, comments)


def _copy_biopython(given: Any, tree: ParsedTree) -> None:
    # `rooted` is false for every Newick file and true for every new tree, so the shape must tell.
    if given.root is not given:
        tree.name = str(given.name or "")
    _add(_nodes(given.root, _biopython_node, tree), tree)


def _biopython_node(node: Any) -> _Node:
    if hasattr(node, "confidences"):
        support = tuple([float(confidence.value) for confidence in node.confidences])
    else:
        support = _attribute(node, "confidence")
    comments = [getattr(node, "comment", None)]
    return _Node(node.clades, node.name, node.branch_length, support, comments)


def _copy_ete4(root: Any, tree: ParsedTree) -> None:
    """ETE 4 leaves out what the file left out."""

    def view(node: Any) -> _Node:
        fields = tuple(map(float, node.props.get("multisupport", ())))
        return _Node(node.children, node.name, node.dist, _annotated(node.props) or fields)

    _add(_nodes(root, view, tree), tree)


def _copy_ete3(root: Any, tree: ParsedTree) -> None:
    """A missing value is ETE's own object for 1, and a 1 from the file is another.

    `copy` and `pickle` lose that difference, which shows in the supports of the leaves.
    """
    module = sys.modules.get("ete3.coretype.tree")
    no_length = getattr(module, "DEFAULT_DIST", None)
    no_support = getattr(module, "DEFAULT_SUPPORT", None)
    is_copy = False

    def view(node: Any) -> _Node:
        nonlocal is_copy
        is_copy |= not node.children and node.support is not no_support
        support = NO_SUPPORT if node.support is no_support else _attribute(node, "support")
        length = None if node.dist is no_length else node.dist
        return _Node(node.children, node.name, length, _annotated(vars(node)) or support)

    nodes = _nodes(root, view, tree)
    if is_copy:
        nodes = _without_default_supports(_without_default_lengths(nodes))
        tree.may_hold_defaults = ("length", "support")
    _add(nodes, tree)


def _copy_toytree(given: Any, tree: ParsedTree) -> None:
    def view(node: Any) -> _Node:
        values = dict(vars(node))
        # This is where ToyTree keeps a comment that has no key.
        comment = str(values.pop("label", "")).removesuffix(".0")
        if support := _annotated(values):
            return _Node(node.children, node.name, node.dist, support)
        return _Node(node.children, node.name, node.dist, _attribute(node, "support"), [comment])

    tree.may_hold_defaults = ("length",)
    _add(_without_default_lengths(_nodes(getattr(given, "treenode", given), view, tree)), tree)


def _without_default_lengths(nodes: list[_Node]) -> list[_Node]:
    if any(node.length not in (_DEFAULT, None) for node in nodes[1:]):
        return nodes
    return [node._replace(length=None) for node in nodes]


def _without_default_supports(nodes: list[_Node]) -> list[_Node]:
    if any(node.support not in ((_DEFAULT,), NO_SUPPORT) for node in nodes):
        return nodes
    return [node._replace(support=NO_SUPPORT) for node in nodes]


def _copy_scikit_bio(root: Any, tree: ParsedTree) -> None:
    def view(node: Any) -> _Node:
        return _Node(node.children, node.name, node.length, _attribute(node, "support"))

    _add(_nodes(root, view, tree), tree)


def _copy_treeswift(given: Any, tree: ParsedTree) -> None:
    # `is_rooted` is true for a file with no mark, so the shape must tell.
    _add(_nodes(getattr(given, "root", given), _treeswift_node, tree), tree)


def _treeswift_node(node: Any) -> _Node:
    comments = [getattr(node, "node_params", None), getattr(node, "edge_params", None)]
    return _Node(node.children, node.label, node.edge_length, NO_SUPPORT, comments)


def _copy_tskit(given: Any, tree: ParsedTree) -> None:
    """Leaves are named as tskit's own Newick names them: n0, n1 and so on."""
    if hasattr(given, "num_trees"):
        if given.num_trees != 1:
            raise tree.error(
                f"it is a sequence of {given.num_trees:,} trees; "
                "give one of them, or to `matrix` its `aslist()`"
            )
        given = given.first()
    if given.index < 0:
        raise tree.error(
            "tskit has cleared this tree, since `trees()` reuses one object; use `aslist()`"
        )
    if given.num_roots != 1:
        raise tree.error(f"it has {given.num_roots:,} roots: its samples have not coalesced")

    def view(node: int) -> _Node:
        children = [child for child in given.children(node) if given.num_samples(child)]
        if children and given.is_sample(node):
            raise tree.error(f"the sample n{node} is an ancestor of other samples, not a leaf")
        return _Node(children, f"n{node}", given.branch_length(node))

    tree.mark = "R"
    _add(_nodes(given.root, view, tree), tree)


_LIBRARIES: Final = (
    (("seed_node",), _copy_dendropy),
    (("child_nodes", "edge", "taxon"), _copy_dendropy),
    (("find_clades", "root"), _copy_biopython),
    (("treenode",), _copy_toytree),
    (("children", "dist", "props"), _copy_ete4),
    (("children", "dist", "features"), _copy_ete3),
    (("children", "dist"), _copy_toytree),
    (("children", "length", "name"), _copy_scikit_bio),
    (("children", "edge_length", "label"), _copy_treeswift),
    (("traverse_postorder", "root"), _copy_treeswift),
    (("tree_sequence", "num_roots"), _copy_tskit),
    (("num_trees", "aslist"), _copy_tskit),
)


def _attribute(node: Any, name: str) -> Support:
    value = getattr(node, name, None)
    return NO_SUPPORT if value is None else label_support(str(value))


def _annotated(values: dict[str, Any]) -> Support:
    for key in SUPPORT_KEYS:
        if key in values and (support := label_support(str(values[key]).strip('"'))):
            return support
    return NO_SUPPORT


def _bracketed(comments: Sequence[object]) -> list[str]:
    return [f"[{str(comment).strip('[]')}]" for comment in comments if comment]


def _commented(comments: Sequence[object], edges_are_numbered: bool) -> Support:
    for comment in _bracketed(comments):
        support = comment_support(comment)
        if support and not (edges_are_numbered and bare_number(comment)):
            return support
    return NO_SUPPORT


def _edges_are_numbered(nodes: list[_Node]) -> bool:
    seen = {""}
    for node in nodes:
        if not node.children:
            number = max(map(bare_number, _bracketed(node.comments)), default="")
            if number in seen:
                return False
            seen.add(number)
    return True


def _nodes(root: Any, view: Callable[[Any], _Node], tree: ParsedTree) -> list[_Node]:
    """The nodes in the reverse of postorder."""
    nodes: list[_Node] = []
    pending = [root]
    while pending:
        nodes.append(view(pending.pop()))
        pending.extend(nodes[-1].children)
        if len(nodes) > 2 * MAX_LEAVES + MAX_DEPTH:
            raise tree.error(f"the tree is larger than the limit of {MAX_LEAVES:,} leaves")
    return nodes


def _add(nodes: list[_Node], tree: ParsedTree) -> None:
    tagged = [node for node in nodes if isinstance(node.label, str) and "#" in node.label]
    leaves = [str(node.label) for node in tagged if not node.children]
    inner = [str(node.label) for node in tagged if node.children]
    if inner and (hybrid := find_hybrid(leaves, inner)) is not None:
        raise tree.error(network_message(leaves[hybrid]))
    numbered = _edges_are_numbered(nodes)
    for children, label, given_length, held, comments in reversed(nodes):
        length = NO_LENGTH if given_length is None else float(given_length)
        if children:
            support = _commented(comments, numbered) or held
            if not support and label is not None:
                support = label_support(str(label))
            tree.add_parent(len(children), length, NONE, support)
        elif label is None or label == "":
            raise tree.error(f"leaf {len(tree.labels) + 1}, counted from the left, has no label")
        else:
            tree.add_leaf(str(label), length, NONE)
