"""Rooted trees of any degree, on numbered leaves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rspr_verified.trees.forest import NONE, Forest


class Shape:
    """A rooted tree whose inner vertices have two or more children. It does not change.

    As in a `Forest`, leaves are the numbers below `leaf_count`, every vertex has a higher number
    than its children, and an edge is named by its head. So the last vertex is the root.

    >>> shape = Shape(4, [(0, 1, 2), (4, 3)])
    >>> shape.newick("abcd"), shape.is_binary()
    ('((a,b,c),d);', False)
    """

    def __init__(self, leaf_count: int, joins: Iterable[Sequence[int]]) -> None:
        """Join number i lists the children of the vertex `leaf_count + i`."""
        self.leaf_count = leaf_count
        self.children: list[tuple[int, ...]] = [()] * leaf_count
        self.children += [tuple(join) for join in joins]
        self.root = len(self.children) - 1
        self.parent = [NONE] * len(self.children)
        for vertex in range(leaf_count, len(self.children)):
            if len(self.children[vertex]) < 2:
                raise ValueError(f"vertex {vertex} has fewer than two children")
            for child in self.children[vertex]:
                if not 0 <= child < vertex or self.parent[child] != NONE:
                    raise ValueError(f"vertex {child} cannot be a child of {vertex}")
                self.parent[child] = vertex
        if self.parent.count(NONE) != 1:
            raise ValueError("the joins do not make one tree")

    @staticmethod
    def from_binary(tree: Forest) -> Shape:
        """The same tree, with the same numbers. It must have no absent vertex."""
        count = tree.leaf_count
        return Shape(count, zip(tree.left[count:], tree.right[count:], strict=True))

    def __reduce__(self) -> tuple[type[Shape], tuple[int, list[tuple[int, ...]]]]:
        return Shape, (self.leaf_count, self.children[self.leaf_count :])

    def __repr__(self) -> str:
        return f"<Shape {self.newick()}>"

    def is_binary(self) -> bool:
        return len(self.parent) == 2 * self.leaf_count - 1

    def binary(self) -> Forest:
        """This tree, which must be binary, as a `Forest` with the same numbers."""
        joins = self.children[self.leaf_count :]
        return Forest.from_joins(self.leaf_count, [(left, right) for left, right in joins])

    def with_root_leaf(self) -> Shape:
        """This tree under a new root, whose other child is a new last leaf."""
        count = self.leaf_count
        joins = [[v + 1 if v >= count else v for v in join] for join in self.children[count:]]
        return Shape(count + 1, [*joins, [self.root + 1 if count > 1 else 0, count]])

    def preorder(self, top: int) -> list[int]:
        """The descendants of `top`, each before its children, from left to right."""
        order: list[int] = []
        pending = [top]
        while pending:
            vertex = pending.pop()
            order.append(vertex)
            pending += self.children[vertex][::-1]
        return order

    def newick(self, names: Sequence[str] | None = None) -> str:
        """The topology, with a semicolon. `names` go in as they are, unquoted."""
        comma, bracket = -1, -2
        parts: list[str] = []
        pending = [self.root]
        while pending:
            item = pending.pop()
            if item < 0:
                parts.append("," if item == comma else ")")
            elif item < self.leaf_count:
                parts.append(str(item) if names is None else names[item])
            else:
                parts.append("(")
                pending.append(bracket)
                for child in self.children[item][::-1]:
                    pending += (child, comma)
                pending.pop()
        return "".join(parts) + ";"
