"""Phylogenetic forests on integer arrays (Section 2 of the paper)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Final

NONE: Final = -1
"""The parent of a root, and both children of a leaf."""

ABSENT: Final = -2
"""The parent of a vertex that has left the forest."""


class Forest:
    """A rooted binary forest whose vertices keep their numbers when it shrinks.

    Leaves are the numbers below `leaf_count`, and every vertex has a higher number than its
    children, so counting upwards visits children first. An edge is named by its head: e_F(v) is
    `v`. A vertex that is suppressed or deleted stays in the arrays with `ABSENT` as its parent.

    >>> forest = Forest.from_joins(3, [(0, 1), (3, 2)])
    >>> forest.newick("abc"), forest.without([1]).newick("abc")
    ('((a,b),c);', 'b;(a,c);')
    """

    def __init__(
        self, leaf_count: int, left: list[int], right: list[int], parent: list[int]
    ) -> None:
        self.leaf_count = leaf_count
        self.left = left
        self.right = right
        self.parent = parent

    @staticmethod
    def from_joins(leaf_count: int, joins: Iterable[tuple[int, int]]) -> Forest:
        """Build a forest in which join number i makes the parent `leaf_count + i` of two roots."""
        forest = Forest(leaf_count, [NONE] * leaf_count, [NONE] * leaf_count, [NONE] * leaf_count)
        for left, right in joins:
            forest.join(left, right)
        return forest

    def __reduce__(self) -> tuple[type[Forest], tuple[int, list[int], list[int], list[int]]]:
        return Forest, (self.leaf_count, self.left, self.right, self.parent)

    def __repr__(self) -> str:
        return f"<Forest {self.newick()}>"

    def copy(self) -> Forest:
        return Forest(self.leaf_count, self.left.copy(), self.right.copy(), self.parent.copy())

    def has(self, vertex: int) -> bool:
        return 0 <= vertex < len(self.parent) and self.parent[vertex] != ABSENT

    def is_leaf(self, vertex: int) -> bool:
        return vertex < self.leaf_count

    def is_root(self, vertex: int) -> bool:
        return self.parent[vertex] == NONE

    def vertices(self) -> list[int]:
        """The vertices, children before parents."""
        parent = self.parent
        return [vertex for vertex in range(len(parent)) if parent[vertex] != ABSENT]

    def leaves(self) -> list[int]:
        parent = self.parent
        return [leaf for leaf in range(self.leaf_count) if parent[leaf] != ABSENT]

    def roots(self) -> list[int]:
        parent = self.parent
        return [vertex for vertex in range(len(parent)) if parent[vertex] == NONE]

    def sibling(self, vertex: int) -> int:
        """The other child of the parent of a vertex that is not a root."""
        above = self.parent[vertex]
        left = self.left[above]
        return self.right[above] if left == vertex else left

    def preorder(self, top: int) -> list[int]:
        """The descendants of `top`, each before its children and left subtrees first."""
        order: list[int] = []
        pending = [top]
        while pending:
            vertex = pending.pop()
            order.append(vertex)
            if vertex >= self.leaf_count:
                pending.append(self.right[vertex])
                pending.append(self.left[vertex])
        return order

    def leaves_under(self, top: int) -> list[int]:
        """The leaf descendants of `top`, from left to right."""
        return [vertex for vertex in self.preorder(top) if vertex < self.leaf_count]

    def components(self) -> list[list[int]]:
        """The leaves of each component."""
        return [self.leaves_under(root) for root in self.roots()]

    def without(self, edges: Iterable[int]) -> Forest:
        """F ⊖ C, as a new forest."""
        forest = self.copy()
        forest.cut_all(edges)
        return forest

    def restricted(self, leaves: Iterable[int]) -> Forest:
        """The forest that is left when every other leaf is deleted."""
        kept = set(leaves)
        forest = self.copy()
        for leaf in self.leaves():
            if leaf not in kept:
                forest.delete_leaf(leaf)
        return forest

    def renumbered(self, number: Sequence[int], leaf_count: int) -> Forest:
        """The same forest with leaf x renamed `number[x]`, and no gaps among the inner vertices."""
        forest = Forest.from_joins(leaf_count, [])
        renamed = [NONE] * len(self.parent)
        for vertex in self.vertices():
            if vertex < self.leaf_count:
                renamed[vertex] = number[vertex]
            else:
                left, right = self.left[vertex], self.right[vertex]
                renamed[vertex] = forest.join(renamed[left], renamed[right])
        return forest

    def newick(self, names: Sequence[str] | None = None) -> str:
        """Every component with a semicolon after it. `names` go in as they are, unquoted."""
        return "".join([self.subtree_newick(root, names) + ";" for root in self.roots()])

    def subtree_newick(self, top: int, names: Sequence[str] | None = None) -> str:
        comma, bracket = -1, -2
        parts: list[str] = []
        pending = [top]
        while pending:
            item = pending.pop()
            if item < 0:
                parts.append("," if item == comma else ")")
            elif item < self.leaf_count:
                parts.append(str(item) if names is None else names[item])
            else:
                parts.append("(")
                pending.extend((bracket, self.right[item], comma, self.left[item]))
        return "".join(parts)

    # The methods below change the forest in place.

    def join(self, left: int, right: int) -> int:
        """Give two roots a new parent, and return it."""
        if left == right or self.parent[left] != NONE or self.parent[right] != NONE:
            raise ValueError(f"vertices {left} and {right} are not two roots")
        vertex = len(self.parent)
        self.left.append(left)
        self.right.append(right)
        self.parent.append(NONE)
        self.parent[left] = vertex
        self.parent[right] = vertex
        return vertex

    def cut(self, vertex: int) -> int:
        """Make `vertex` a root and suppress its parent. Return its former sibling, or `NONE`."""
        above = self.parent[vertex]
        if above < 0:
            return NONE
        sibling = self.sibling(vertex)
        top = self.parent[above]
        self.parent[sibling] = top
        if top != NONE:
            if self.left[top] == above:
                self.left[top] = sibling
            else:
                self.right[top] = sibling
        self.parent[vertex] = NONE
        self.parent[above] = ABSENT
        return sibling

    def uncut(self, vertex: int, above: int) -> None:
        """Undo the latest cut, which took `vertex` from its parent `above`."""
        sibling = self.right[above] if self.left[above] == vertex else self.left[above]
        top = self.parent[sibling]
        if top != NONE:
            if self.left[top] == sibling:
                self.left[top] = above
            else:
                self.right[top] = above
        self.parent[above] = top
        self.parent[vertex] = above
        self.parent[sibling] = above

    def cut_all(self, edges: Iterable[int]) -> None:
        """Turn F into F ⊖ C."""
        # Highest first: a vertex is suppressed only by a cut below it, so no head is lost early.
        for vertex in sorted(edges, reverse=True):
            self.cut(vertex)

    def delete_leaf(self, leaf: int) -> int:
        """Delete a leaf and suppress its parent. Return its former sibling, or `NONE`."""
        sibling = self.cut(leaf)
        self.parent[leaf] = ABSENT
        return sibling
