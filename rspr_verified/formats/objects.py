"""Tree objects as input: our own and other libraries', known by their attributes.

None of those libraries is imported. Each has a function here that shows one of its nodes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Final, NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import check_distinct
from rspr_verified.formats.limits import MAX_DEPTH, MAX_LEAVES
from rspr_verified.formats.networks import find_hybrid, network_message
from rspr_verified.formats.parsed import NO_LENGTH, NO_SUPPORT, ParsedTree, Support
from rspr_verified.formats.supports import SUPPORT_KEYS, comment_support, label_support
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
        support = support or _annotated(values) or _commented(*holder.comments)
    return _Node(children, label, node.edge.length, support or _attribute(node, "support"))


def _copy_biopython(given: Any, tree: ParsedTree) -> None:
    # `rooted` is false for every Newick file and true for every new tree, so the shape must tell.
    if given.root is not given:
        tree.name = str(given.name or "")
    _add(_nodes(given.root, _biopython_node, tree), tree)


def _biopython_node(node: Any) -> _Node:
    if hasattr(node, "confidences"):
        support = tuple([float(confidence.value) for confidence in node.confidences])
    else:
        support = _commented(getattr(node, "comment", None)) or _attribute(node, "confidence")
    return _Node(node.clades, node.name, node.branch_length, support)


def _copy_ete(given: Any, tree: ParsedTree) -> None:
    """ETE 3, ETE 4 and ToyTree, whose nodes descend from ETE's."""
    root = getattr(given, "treenode", given)
    nodes = _nodes(root, _ete_node, tree)
    # ETE 4, which has `props`, leaves out what the file left out.
    if not hasattr(root, "props") and all(node.length == _DEFAULT for node in nodes[1:]):
        nodes = [node._replace(length=None) for node in nodes]
    if hasattr(root, "features") and all(node.support == (_DEFAULT,) for node in nodes):
        nodes = [node._replace(support=NO_SUPPORT) for node in nodes]
    _add(nodes, tree)


def _ete_node(node: Any) -> _Node:
    values = node.props if hasattr(node, "props") else vars(node)
    support = _annotated(values) or _attribute(node, "support")
    return _Node(node.children, node.name, node.dist, support)


def _copy_scikit_bio(root: Any, tree: ParsedTree) -> None:
    def view(node: Any) -> _Node:
        return _Node(node.children, node.name, node.length, _attribute(node, "support"))

    _add(_nodes(root, view, tree), tree)


def _copy_treeswift(given: Any, tree: ParsedTree) -> None:
    # `is_rooted` is true for a file with no mark, so the shape must tell.
    _add(_nodes(getattr(given, "root", given), _treeswift_node, tree), tree)


def _treeswift_node(node: Any) -> _Node:
    support = _commented(getattr(node, "node_params", None), getattr(node, "edge_params", None))
    return _Node(node.children, node.label, node.edge_length, support)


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
    (("treenode",), _copy_ete),
    (("children", "dist"), _copy_ete),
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


def _commented(*comments: object) -> Support:
    """Libraries keep a comment with or without its brackets."""
    for comment in comments:
        if comment and (support := comment_support(f"[{str(comment).strip('[]')}]")):
            return support
    return NO_SUPPORT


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
    for children, label, given_length, support in reversed(nodes):
        length = NO_LENGTH if given_length is None else float(given_length)
        if children:
            if not support and label is not None:
                support = label_support(str(label))
            tree.add_parent(len(children), length, NONE, support)
        elif label is None or label == "":
            raise tree.error(f"leaf {len(tree.labels) + 1}, counted from the left, has no label")
        else:
            tree.add_leaf(str(label), length, NONE)
