# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The primal heuristic: from blocks that are disjoint in T only, to an agreement forest."""

from __future__ import annotations

from array import array

from rspr_verified.solver.problem import Problem


class Packer:
    """Keeps the best agreement forest seen: `best` names the component of each leaf.

    The forest under construction is a union-find structure on the leaves, in `leader`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.set_up(problem)

    def set_up(self, problem: Problem) -> None:
        count = problem.leaf_count
        self.leaf_count = count
        self.best = problem.allocate(count, 0)
        self.best_count = count
        self.count = count
        self.leader = problem.allocate(count, 0)
        self.members = problem.allocate(count, 0)
        self.following = problem.allocate(count, 0)
        self.seen_at = problem.allocate(2 * count, 0)
        self.seen_piece = problem.allocate(2 * count, 0)
        self.rising = problem.allocate(2 * count, 0)
        # The arrays below hold T's vertices first, then F's.
        self.parent = problem.allocate(4 * count, -1)
        self.owner = problem.allocate(4 * count, 0)
        self.below = problem.allocate(4 * count, 0)
        self.name = problem.allocate(4 * count, 0)
        self.foot = problem.allocate(4 * count, 0)
        self.region = problem.allocate(4 * count, 0)
        self.top = problem.allocate(4 * count, 0)
        for leaf in range(self.leaf_count):
            self.best[leaf] = leaf
        size = 2 * self.leaf_count
        for vertex in range(size):
            self.parent[vertex] = self.problem.tree_parent[vertex]
            if self.problem.forest_parent[vertex] >= 0:
                self.parent[size + vertex] = size + self.problem.forest_parent[vertex]

    def offer(self, block_of: array[int], forest_top: array[int]) -> None:
        """Make a forest of the blocks, and keep it if it is the best. Linear time.

        `block_of` gives each leaf its block, or itself if it is alone, and `forest_top` gives each
        block its highest vertex in F.
        """
        self.split(block_of, forest_top)
        if self.count <= self.best_count + 3 + self.count // 200:  # rejoining seldom gains more
            self.rejoin()
        if self.count < self.best_count:
            self.best_count = self.count
            for leaf in range(self.leaf_count):
                self.best[leaf] = self.find(leaf)

    def adopt(self, components: list[list[int]]) -> None:
        """Keep an agreement forest from elsewhere, if it is the best."""
        if len(components) < self.best_count:
            self.best_count = len(components)
            for component in components:
                for leaf in component:
                    self.best[leaf] = component[0]

    def components(self) -> list[list[int]]:
        """The best forest, in the order of the components' first leaves."""
        found: dict[int, list[int]] = {}
        for leaf in range(self.leaf_count):
            found.setdefault(self.best[leaf], []).append(leaf)
        return list(found.values())

    def find(self, leaf: int) -> int:
        while self.leader[leaf] != leaf:
            self.leader[leaf] = self.leader[self.leader[leaf]]
            leaf = self.leader[leaf]
        return leaf

    def unite(self, leaf: int, other: int) -> None:
        """Put the component led by `other` into the one led by `leaf`."""
        self.leader[other] = leaf
        self.members[leaf] += self.members[other]
        self.count -= 1

    def split(self, block_of: array[int], forest_top: array[int]) -> None:
        """Split the blocks where they meet in F, in the manner of Fitch's parsimony algorithm.

        Pieces rise through F in a linked list. Where two pieces of one block meet they take the
        vertex, and the other pieces stop. Pieces of a block that are disjoint in F are so in T too.
        """
        problem = self.problem
        self.count = self.leaf_count
        for leaf in range(self.leaf_count):
            self.leader[leaf] = leaf
            self.members[leaf] = 1
            self.following[leaf] = -1
            self.rising[leaf] = leaf if block_of[leaf] != leaf else -1
            self.seen_at[block_of[leaf]] = -1
        for vertex in range(self.leaf_count, problem.forest_size):
            first = self.rising[problem.forest_left[vertex]]
            second = self.rising[problem.forest_right[vertex]]
            if first < 0 or second < 0:
                self.rising[vertex] = max(first, second)
                continue
            last = piece = first
            while piece >= 0:
                self.seen_at[block_of[piece]] = vertex
                self.seen_piece[block_of[piece]] = piece
                last = piece
                piece = self.following[piece]
            chosen = -1
            piece = second
            while piece >= 0:
                block = block_of[piece]
                if self.seen_at[block] == vertex and (chosen < 0 or block > block_of[chosen]):
                    chosen = piece
                piece = self.following[piece]
            if chosen < 0:
                self.following[last] = second
                self.rising[vertex] = first
            else:
                self.unite(chosen, self.seen_piece[block_of[chosen]])
                self.following[chosen] = -1
                self.rising[vertex] = chosen if forest_top[block_of[chosen]] != vertex else -1

    def rejoin(self) -> None:
        """Join components along paths that are free in both T and F.

        A component climbs through a region of free vertices on each side. It may reach the same
        edge of another component on both, or share both regions with another component.
        """
        count = self.leaf_count
        size = 2 * count
        self.survey(0, size - 1, self.problem.tree_heavy, self.problem.tree_light)
        self.survey(
            size, self.problem.forest_size, self.problem.forest_left, self.problem.forest_right
        )
        for vertex in range(size):
            self.seen_at[vertex] = -1
        for leaf in range(count):
            if self.leader[leaf] != leaf:
                continue
            tree_region = self.region[self.top[leaf]]
            forest_region = self.region[self.top[size + leaf]]
            if self.attach(leaf, self.parent[tree_region], self.parent[forest_region]):
                continue
            if tree_region == self.top[leaf] or forest_region == self.top[size + leaf]:
                continue
            if not self.find_partner(leaf, self.seen_at[tree_region], forest_region):
                self.following[leaf] = self.seen_at[tree_region]
                self.seen_at[tree_region] = leaf

    def find_partner(self, leaf: int, other: int, forest_region: int) -> bool:
        """Pair a component with one of the first few in the list that starts at `other`."""
        for _ in range(64):
            if other < 0:
                break
            near = self.region[self.top[2 * self.leaf_count + other]] == forest_region
            if near and self.pair_up(other, leaf):
                return True
            other = self.following[other]
        return False

    def survey(self, base: int, end: int, left: array[int], right: array[int]) -> None:
        """On one side, find each vertex's owner, each component's top, and the free regions.

        An edge of a component is known by the number of its leaves below and the lowest of them. A
        vertex's region is the highest vertex that it reaches through free vertices.
        """
        for leaf in range(self.leaf_count):
            owner = self.find(leaf)
            self.owner[base + leaf] = owner
            self.name[base + leaf] = leaf
            self.below[base + leaf] = 1
            self.foot[base + leaf] = base + leaf
            self.rising[leaf] = self.members[owner] > 1
            self.top[base + leaf] = base + leaf
        for vertex in range(self.leaf_count, end):
            child, other = left[vertex], right[vertex]
            if not self.rising[child]:
                child, other = other, child
            self.rising[vertex] = self.rising[child]
            if not self.rising[child]:
                self.owner[base + vertex] = -1
                continue
            owner = self.owner[base + child]
            below, name = self.below[base + child], self.name[base + child]
            self.foot[base + vertex] = self.foot[base + child]
            if self.rising[other]:
                self.foot[base + vertex] = base + vertex
                below += self.below[base + other]
                name = min(name, self.name[base + other])
                if below == self.members[owner]:
                    self.rising[vertex] = 0
                    self.top[base + owner] = base + vertex
            self.owner[base + vertex] = owner
            self.below[base + vertex] = below
            self.name[base + vertex] = name
        for vertex in range(base + end - 1, base - 1, -1):
            above = self.parent[vertex]
            free = above >= 0 and self.owner[above] < 0
            self.region[vertex] = self.region[above] if free else vertex

    def attach(self, leaf: int, tree_vertex: int, forest_vertex: int) -> bool:
        """Hang a component on the edge of another that passes the two vertices, if there is one."""
        if tree_vertex < 0 or forest_vertex < 0:
            return False
        name = self.name[tree_vertex]
        if name != self.name[forest_vertex] or self.below[tree_vertex] != self.below[forest_vertex]:
            return False
        # One component to an edge: two might come in different orders on the two sides.
        edge = self.foot[tree_vertex]
        tree_top, forest_top = self.top[leaf], self.top[2 * self.leaf_count + leaf]
        if self.foot[edge] < 0 or not self.take_paths(
            tree_top, tree_vertex, forest_top, forest_vertex
        ):
            return False
        self.foot[edge] = -1
        self.unite(self.find(name), leaf)
        return True

    def pair_up(self, leaf: int, other: int) -> bool:
        """Give two components a new common top on both sides, if the way is still free."""
        size = 2 * self.leaf_count
        tree_top, forest_top = self.top[leaf], self.top[size + leaf]
        if self.owner[self.parent[tree_top]] >= 0:
            return False
        if not self.take_paths(tree_top, self.top[other], forest_top, self.top[size + other]):
            return False
        self.unite(leaf, other)
        return True

    def take_paths(
        self, tree_start: int, tree_end: int, forest_start: int, forest_end: int
    ) -> bool:
        """Occupy the inner vertices of a path on each side, if they are all free."""
        if not (self.walk(tree_start, tree_end, -1) and self.walk(forest_start, forest_end, -1)):
            return False
        self.walk(tree_start, tree_end, 0)
        self.walk(forest_start, forest_end, 0)
        return True

    def walk(self, start: int, end: int, mark: int) -> bool:
        """Whether the inner vertices of a path are free. They get `mark` as their owner."""
        while True:
            if end < start:
                start, end = end, start
            start = self.parent[start]
            if start == end:
                return True
            if self.owner[start] >= 0:
                return False
            self.owner[start] = mark
