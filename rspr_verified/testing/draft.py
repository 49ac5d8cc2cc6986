"""A forest under edit. `Forest` numbers children below parents, which a regraft would break."""

from __future__ import annotations

from rspr_verified.trees.forest import ABSENT, NONE, Forest


class Draft:
    """A forest whose vertices may have any numbers. Every edit takes constant time.

    A leaf is a vertex with no children, and `label` holds its name.
    """

    def __init__(self, forest: Forest) -> None:
        self.left = forest.left.copy()
        self.right = forest.right.copy()
        self.parent = forest.parent.copy()
        self.label = {leaf: leaf for leaf in forest.leaves()}

    def vertices(self) -> list[int]:
        return [vertex for vertex, above in enumerate(self.parent) if above != ABSENT]

    def is_below(self, vertex: int, top: int) -> bool:
        """Whether `vertex` is a descendant of `top`. Costs the depth of `vertex`."""
        if self.left[top] != NONE:
            parent = self.parent
            while vertex != top and vertex != NONE:
                vertex = parent[vertex]
        return vertex == top

    def add_leaf(self, label: int) -> int:
        """Add a component of one leaf, and return its vertex."""
        vertex = self._fresh()
        self.label[vertex] = label
        return vertex

    def prune(self, vertex: int) -> int:
        """Make `vertex` a root. Return its suppressed parent, or `NONE` if it had none."""
        above = self.parent[vertex]
        if above != NONE:
            sibling = self.right[above] if self.left[above] == vertex else self.left[above]
            self._replace(above, sibling)
            self.parent[vertex] = NONE
            self.parent[above] = ABSENT
        return above

    def graft(self, root: int, target: int, spare: int = NONE) -> int:
        """Make a root the sibling of `target`, under the suppressed vertex `spare` or a new one."""
        joint = self._fresh() if spare == NONE else spare
        self._replace(target, joint)
        self.left[joint], self.right[joint] = target, root
        self.parent[target] = self.parent[root] = joint
        return joint

    def finished(self) -> Forest:
        """The `Forest` whose leaves are the labels, which must be 0 to n − 1. Linear time."""
        left, right = self.left, self.right
        order = [vertex for vertex, above in enumerate(self.parent) if above == NONE]
        for vertex in order:
            if left[vertex] != NONE:
                order += (left[vertex], right[vertex])
        forest = Forest.from_joins(len(self.label), [])
        number = self.label.copy()
        for vertex in reversed(order):
            if left[vertex] != NONE:
                number[vertex] = forest.join(number[left[vertex]], number[right[vertex]])
        return forest

    def _fresh(self) -> int:
        self.left.append(NONE)
        self.right.append(NONE)
        self.parent.append(NONE)
        return len(self.parent) - 1

    def _replace(self, old: int, new: int) -> None:
        above = self.parent[new] = self.parent[old]
        if above != NONE:
            if self.left[above] == old:
                self.left[above] = new
            else:
                self.right[above] = new
