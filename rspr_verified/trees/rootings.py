"""The rootings of a tree of any degree. A root with two children counts as a point on an edge."""

from __future__ import annotations

from rspr_verified.trees.forest import NONE
from rspr_verified.trees.pruning import Pruning
from rspr_verified.trees.shape import Shape


def moved_root(shape: Shape, vertex: int, on_edge: bool) -> list[int]:
    """The vertices' parents, once the root is an inner vertex, or a new one on the edge above it.

    The former root may be left with one child.
    """
    parent = shape.parent.copy()
    below = NONE
    if on_edge and vertex != shape.root:
        below = len(parent)
        parent.append(NONE)
        parent[vertex], vertex = below, shape.parent[vertex]
    while vertex != NONE:
        parent[vertex], below, vertex = below, vertex, shape.parent[vertex]
    return parent


def rerooted(shape: Shape, vertex: int, on_edge: bool) -> Shape:
    """The tree that `moved_root` describes."""
    return Pruning(moved_root(shape, vertex, on_edge)).shape(range(shape.leaf_count))


def standard_rooting(shape: Shape) -> Shape:
    """The tree rooted on the edge of leaf 0. It has the same numbers however it was written."""
    return rerooted(shape, 0, True)


def is_wide(shape: Shape, vertex: int) -> bool:
    """Whether a vertex is a polytomy."""
    return len(shape.children[vertex]) > 2


def rootings(standard: Shape) -> list[int]:
    """The vertices of a `standard_rooting` that name a rooting, each before those under it.

    They are the polytomies, and the lower ends of the edges that touch none. Every rooted binary
    refinement of the unrooted tree refines one of these rootings.
    """
    below = [vertex for vertex in standard.preorder(standard.root)[1:] if vertex != 0]
    named = [v for v in below if is_wide(standard, v) or not is_wide(standard, standard.parent[v])]
    return named or [0]


def rooting(standard: Shape, name: int) -> Shape:
    """The tree that one of `rootings` names.

    >>> standard = standard_rooting(Shape(5, [(0, 1, 2), (5, 3, 4)]))
    >>> [rooting(standard, name).newick("abcde") for name in rootings(standard)]
    ['(a,b,c,(d,e));', '(d,((a,b,c),e));', '(((a,b,c),d),e);']
    """
    return rerooted(standard, name, not is_wide(standard, name))
