# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""A TF-pair laid out on flat arrays, as the kernels read it."""

from __future__ import annotations

from array import array

from rspr_verified.trees.pair import Pair


def filled(length: int, value: int) -> array[int]:
    return array("q", (value,)) * length


class Problem:
    """A pair that has no absent vertex. Vertices keep their numbers."""

    def __init__(self, pair: Pair) -> None:
        self.spare = filled(4096, 0)
        self.used = 0
        self.leaf_count = pair.tree.leaf_count
        size = 2 * self.leaf_count
        self.forest_size = len(pair.forest.parent)
        self.forest_parent = self.allocate(size, -1)
        self.forest_left = self.allocate(size, -1)
        self.forest_right = self.allocate(size, -1)
        self.link_forest(pair.forest.left, pair.forest.right)
        self.tree_parent = self.allocate(size, -1)
        self.tree_heavy = self.allocate(size, -1)
        self.tree_light = self.allocate(size, -1)
        self.link_tree(pair.tree.left, pair.tree.right)
        self.step_vertex = self.allocate(size, 0)
        self.step_level = self.allocate(size, 0)
        self.schedule()

    def allocate(self, length: int, value: int) -> array[int]:
        """A new array. Compiled, slices of one buffer cost far less than a buffer each."""
        if self.used + length > len(self.spare):
            return filled(length, value)
        self.used += length
        for index in range(self.used - length, self.used):
            self.spare[index] = value
        return self.spare[self.used - length : self.used]

    def link_forest(self, left: list[int], right: list[int]) -> None:
        for vertex in range(self.leaf_count, self.forest_size):
            self.forest_left[vertex] = left[vertex]
            self.forest_right[vertex] = right[vertex]
            self.forest_parent[self.forest_left[vertex]] = vertex
            self.forest_parent[self.forest_right[vertex]] = vertex

    def link_tree(self, left: list[int], right: list[int]) -> None:
        count = self.leaf_count
        weight = self.allocate(2 * count, 1)
        for vertex in range(count, 2 * count - 1):
            heavy, light = left[vertex], right[vertex]
            if weight[heavy] < weight[light]:
                heavy, light = light, heavy
            weight[vertex] = weight[heavy] + weight[light]
            self.tree_heavy[vertex] = heavy
            self.tree_light[vertex] = light
            self.tree_parent[heavy] = vertex
            self.tree_parent[light] = vertex

    def schedule(self) -> None:
        """Order T: a vertex follows its heavy child and, a level deeper, its inner light child."""
        count = self.leaf_count
        steps = self.allocate(2 * count, 1)
        for vertex in range(count, 2 * count - 1):
            light = self.tree_light[vertex]
            steps[vertex] += steps[self.tree_heavy[vertex]] + (
                steps[light] if light >= count else 0
            )
        root = 2 * count - 2
        self.step_count = steps[root]
        self.levels = 1
        place = self.allocate(2 * count, 0)
        place[root] = self.step_count - 1
        self.step_vertex[place[root]] = root
        for vertex in range(root, count - 1, -1):
            heavy, light = self.tree_heavy[vertex], self.tree_light[vertex]
            last = place[vertex] - 1
            level = self.step_level[last + 1]
            if light >= count:
                place[light] = last
                self.step_vertex[last] = light
                self.step_level[last] = level + 1
                self.levels = max(self.levels, level + 2)
                last -= steps[light]
            place[heavy] = last
            self.step_vertex[last] = heavy
            self.step_level[last] = level
