"""Ancestor and lowest-common-ancestor queries that stay valid as a forest is cut down."""

from __future__ import annotations

from rspr_verified.trees.forest import NONE, Forest


class Ancestry:
    """An index of a forest, built in linear time. Queries and updates take O(log n).

    Cutting edges and deleting leaves never changes the lowest common ancestor of two vertices that
    stay connected. So the index describes the forest as it was given, and only has to be told,
    through `sever`, which edges have been cut since.
    """

    def __init__(self, forest: Forest) -> None:
        count = len(forest.parent)
        left, right = forest.left, forest.right
        inner = [vertex for vertex in forest.vertices() if vertex >= forest.leaf_count]
        size = [1] * count
        for vertex in inner:
            size[vertex] = size[left[vertex]] + size[right[vertex]] + 1
        position = [0] * count
        start = 0
        for root in forest.roots():
            position[root] = start
            start += size[root]
        # Each vertex continues the heavy path of its parent if it is the larger child.
        head = list(range(count))
        for vertex in reversed(inner):
            first, second = left[vertex], right[vertex]
            position[first] = position[vertex] + 1
            position[second] = position[first] + size[first]
            head[first if size[first] >= size[second] else second] = head[vertex]
        self.position = position
        """The place of each vertex in preorder."""
        self._size = size
        self._head = head
        self._parent = forest.parent.copy()
        # A Fenwick tree: its prefix sum at a vertex's position counts the cut edges above it.
        self._severed = [0] * (count + 1)

    def contains(self, top: int, vertex: int) -> bool:
        """Whether `vertex` was a descendant of `top` before any cut."""
        return 0 <= self.position[vertex] - self.position[top] < self._size[top]

    def join(self, first: int, second: int) -> int:
        """The lowest common ancestor before any cut, or `NONE`."""
        head = self._head
        while head[first] != head[second]:
            # The head with the lower number is not above the other one, so it cannot hold the join.
            if head[first] > head[second]:
                first, second = second, first
            first = self._parent[head[first]]
            if first == NONE:
                return NONE
        return first if first > second else second

    def lowest_common_ancestor(self, first: int, second: int) -> int:
        """ℓ_F(first, second) in the forest as it is now, or `NONE` where that is undefined."""
        top = self.join(first, second)
        if top == NONE:
            return NONE
        above = self._cuts_above(top)
        connected = self._cuts_above(first) == above and self._cuts_above(second) == above
        return top if connected else NONE

    def sever(self, vertex: int) -> None:
        """Note that the edge entering `vertex` has been cut."""
        self._add(self.position[vertex], 1)
        self._add(self.position[vertex] + self._size[vertex], -1)

    def _add(self, position: int, amount: int) -> None:
        sums = self._severed
        index = position + 1
        while index < len(sums):
            sums[index] += amount
            index += index & -index

    def _cuts_above(self, vertex: int) -> int:
        sums = self._severed
        total = 0
        index = self.position[vertex] + 1
        while index > 0:
            total += sums[index]
            index &= index - 1
        return total
