# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The pricing dynamic program: the best blocks that are disjoint in T, at given prices on F.

`docs/certificates.md` defines gains and charges. This is the checker's recurrence on flat arrays,
with what it takes to trace the blocks back. It shares no code with the checker.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

from rspr_verified.certificate.prices import UNIT
from rspr_verified.solver.problem import Problem

FREE = 0
CUT = 1
KEPT = 2

POLL_INTERVAL = 100_000
"""Steps between two calls of `poll`: about 0.5 ms compiled, and 50 ms as plain Python."""


class Pricer:
    """Evaluates `prices` under the `decisions` (FREE, CUT or KEPT) on the edges of F.

    Kept edges join vertices into a *zone*, which is named by its highest vertex and has one price.
    An *item* is a leaf, or the join of two items at a vertex of T and a vertex of F. A *table*
    holds, for each vertex of F, the item that leaves it upwards with the highest positive gain. A
    vertex of T takes over its heavy child's table, so there is one table for each level of nesting.

    Four numbers make an entry of `items`: its two parts, its vertex of T and its vertex of F. Four
    make one of `joins`: the vertex of F, the sum of the two gains, and the two items.
    """

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.poll = poll
        self.set_up(problem)

    def set_up(self, problem: Problem) -> None:
        self.next_poll = POLL_INTERVAL
        self.unit = UNIT
        count = problem.leaf_count
        size = 2 * count
        self.leaf_count = count
        self.size = size
        self.prices = problem.allocate(size, 0)
        self.decisions = problem.allocate(size, FREE)
        self.zone = problem.allocate(size, 0)
        self.up = problem.allocate(size, 0)
        self.beside = problem.allocate(size, 0)
        # A gain is stored on top of its table's floor, so one addition charges or empties a table.
        cells = problem.levels * size
        self.gains = problem.allocate(cells, 0)
        self.holders = problem.allocate(cells, 0)
        # `entered` lists a table's vertices: those whose gain is above its first floor.
        self.entered = problem.allocate(cells, 0)
        self.entered_count = problem.allocate(problem.levels, 0)
        self.floor = problem.allocate(problem.levels, 0)
        self.first_floor = problem.allocate(problem.levels, 0)
        self.ceiling = 0
        self.joins = problem.allocate(4 * size, 0)
        self.join_count = 0
        self.capacity = 4 * count
        self.items = problem.allocate(4 * self.capacity, 0)
        self.item_count = count
        self.best_item = problem.allocate(size, 0)
        self.stack = problem.allocate(size, 0)
        self.load = problem.allocate(size, 0)
        self.flow = problem.allocate(size, 0)
        self.block_of = problem.allocate(size, 0)
        self.forest_top = problem.allocate(size, 0)
        self.work = 0
        for leaf in range(count):
            self.items[4 * leaf + 2] = leaf
            self.items[4 * leaf + 3] = leaf

    def go_to(self, prices: array[int], cut: list[int], kept: list[int]) -> None:
        """Take a price for each inner vertex, and decisions on some edges."""
        for vertex in range(self.size):
            self.decisions[vertex] = FREE
        for edge in cut:
            self.decisions[edge] = CUT
        for edge in kept:
            self.decisions[edge] = KEPT
        for vertex in range(self.leaf_count, self.problem.forest_size):
            self.prices[vertex] = prices[vertex - self.leaf_count]
        self.make_zones()

    def make_zones(self) -> None:
        """A zone takes the sum of its vertices' prices, which cannot lower the bound."""
        problem = self.problem
        nowhere = self.size - 1
        for vertex in range(problem.forest_size - 1, -1, -1):
            above = problem.forest_parent[vertex]
            decision = self.decisions[vertex]
            self.up[vertex] = -1 if decision == CUT else above
            self.beside[vertex] = nowhere
            self.zone[vertex] = vertex
            if self.up[vertex] >= 0:
                sibling = problem.forest_left[above] + problem.forest_right[above] - vertex
                if self.decisions[sibling] != CUT:
                    self.beside[vertex] = sibling
                if decision == KEPT:
                    self.zone[vertex] = self.zone[above]
                    self.prices[self.zone[above]] += self.prices[vertex]
                    self.prices[vertex] = 0

    def evaluate(self) -> int:
        """A lower bound on the components, in units. It costs a step for each positive gain."""
        problem = self.problem
        count = self.leaf_count
        bound = count * self.unit
        highest = 0
        for vertex in range(count, self.size):
            bound -= self.prices[vertex]
            if self.prices[vertex] > highest:
                highest = self.prices[vertex]
        for leaf in range(count):
            bound += self.prices[self.zone[leaf]]
        self.clear_tables(self.unit + highest)
        for step in range(problem.step_count):
            vertex = problem.step_vertex[step]
            level = problem.step_level[step]
            if vertex < count:
                self.floor[level] += self.ceiling
                self.first_floor[level] = self.floor[level]
                self.entered_count[level] = 0
                self.enter(level, vertex, self.unit + self.prices[self.zone[vertex]], vertex)
                continue
            light = problem.tree_light[vertex]
            if light < count:
                self.merge_leaf(level, light)
            else:
                self.merge_table(level)
            bound -= self.settle(level, vertex)
            if self.work > self.next_poll:
                self.next_poll = self.work + POLL_INTERVAL
                self.poll()
        self.work += self.size
        return bound

    def clear_tables(self, ceiling: int) -> None:
        """Start an evaluation in which no gain exceeds `ceiling`, with room below 2⁶³ for it."""
        self.item_count = self.leaf_count
        self.ceiling = max(self.ceiling, ceiling)
        for level in range(self.problem.levels):
            if self.floor[level] >> 61:
                self.floor[level] = 0
                for cell in range(level * self.size, (level + 1) * self.size):
                    self.gains[cell] = 0

    def enter(self, level: int, vertex: int, gain: int, item: int) -> None:
        """Carry an item up F from `vertex`, for as long as its gain is positive and the highest."""
        base = level * self.size
        floor = self.floor[level]
        first_floor = self.first_floor[level]
        end = base + self.entered_count[level]
        gain += floor
        while gain > floor and gain > self.gains[base + vertex]:
            self.entered[end] = vertex
            end += self.gains[base + vertex] <= first_floor
            self.gains[base + vertex] = gain
            self.holders[base + vertex] = item
            vertex = self.up[vertex]
            if vertex < 0:
                break
            gain -= self.prices[vertex]
        self.entered_count[level] = end - base

    def merge_leaf(self, level: int, leaf: int) -> None:
        """Add a leaf to a table, and list its joins with the items there."""
        base = level * self.size
        floor = self.floor[level]
        first_floor = self.first_floor[level]
        end = base + self.entered_count[level]
        gain = self.unit + self.prices[self.zone[leaf]]
        vertex = leaf
        slot = 0
        steps = 0
        while gain > 0:
            steps += 1
            above = self.up[vertex]
            if above < 0:
                break
            other = base + self.beside[vertex]
            if self.gains[other] > floor:
                self.joins[slot] = above
                self.joins[slot + 1] = gain + self.gains[other] - floor
                self.joins[slot + 2] = leaf
                self.joins[slot + 3] = self.holders[other]
                slot += 4
            if gain + floor > self.gains[base + vertex]:
                self.entered[end] = vertex
                end += self.gains[base + vertex] <= first_floor
                self.gains[base + vertex] = gain + floor
                self.holders[base + vertex] = leaf
            vertex = above
            gain -= self.prices[vertex]
        self.entered_count[level] = end - base
        self.join_count = slot
        self.work += steps

    def merge_table(self, level: int) -> None:
        """Add the next level's table to this level's, and list the joins between the two."""
        base = level * self.size
        source = base + self.size
        floor = self.floor[level]
        first_floor = self.first_floor[level]
        source_floor = self.floor[level + 1]
        live = source
        slot = 0
        for index in range(source, source + self.entered_count[level + 1]):
            vertex = self.entered[index]
            gain = self.gains[source + vertex] - source_floor
            self.entered[live] = vertex
            live += gain > 0
            other = base + self.beside[vertex]
            if (gain > 0) & (self.gains[other] > floor):
                self.joins[slot] = self.up[vertex]
                self.joins[slot + 1] = gain + self.gains[other] - floor
                self.joins[slot + 2] = self.holders[source + vertex]
                self.joins[slot + 3] = self.holders[other]
                slot += 4
        end = base + self.entered_count[level]
        for index in range(source, live):
            vertex = self.entered[index]
            gain = self.gains[source + vertex] - source_floor + floor
            if gain > self.gains[base + vertex]:
                self.entered[end] = vertex
                end += self.gains[base + vertex] <= first_floor
                self.gains[base + vertex] = gain
                self.holders[base + vertex] = self.holders[source + vertex]
        self.work += self.entered_count[level + 1]
        self.entered_count[level] = end - base
        self.join_count = slot

    def settle(self, level: int, tree_vertex: int) -> int:
        """Return a vertex's charge for its best join, and enter the joins that survive it."""
        charge = 0
        best = -1
        for slot in range(0, self.join_count, 4):
            profit = self.joins[slot + 1] - self.prices[self.zone[self.joins[slot]]] - self.unit
            if profit > charge:
                charge = profit
                best = slot
        self.floor[level] += charge
        self.best_item[tree_vertex] = -1
        if self.item_count + (self.join_count >> 2) > self.capacity:
            self.make_room()
        base = level * self.size
        floor = self.floor[level]
        for slot in range(0, self.join_count, 4):
            vertex = self.joins[slot]
            gain = self.joins[slot + 1] - self.prices[vertex] - charge
            if slot == best or (gain > 0 and gain + floor > self.gains[base + vertex]):
                item = self.item_count
                self.item_count += 1
                self.items[4 * item] = self.joins[slot + 2]
                self.items[4 * item + 1] = self.joins[slot + 3]
                self.items[4 * item + 2] = tree_vertex
                self.items[4 * item + 3] = vertex
                if slot == best:
                    self.best_item[tree_vertex] = item
                self.enter(level, vertex, gain, item)
        return charge

    def make_room(self) -> None:
        old = self.items
        self.capacity *= 2
        self.items = self.problem.allocate(4 * self.capacity, 0)
        for index in range(4 * self.item_count):
            self.items[index] = old[index]

    def trace(self) -> None:
        """Find the blocks behind the last bound.

        `block_of` gives each vertex of T the top of its block, or −1. `flow` counts the blocks on
        each edge of F, and `load` the components that touch each zone.
        """
        count = self.leaf_count
        for vertex in range(self.size):
            self.block_of[vertex] = -1
            self.flow[vertex] = 0
            self.load[vertex] = 0
        for vertex in range(self.size - 2, count - 1, -1):
            if self.block_of[vertex] < 0 and self.best_item[vertex] >= 0:
                self.trace_block(vertex)
        for leaf in range(count):
            if self.block_of[leaf] < 0:
                self.block_of[leaf] = leaf
                self.load[self.zone[leaf]] += 1
        for vertex in range(count, self.size):
            if self.zone[vertex] == vertex:
                self.load[vertex] += self.flow[vertex]

    def trace_block(self, top: int) -> None:
        problem = self.problem
        item = self.best_item[top]
        self.block_of[top] = top
        self.forest_top[top] = self.items[4 * item + 3]
        self.load[self.zone[self.forest_top[top]]] += 1
        self.stack[0] = item
        depth = 1
        while depth > 0:
            depth -= 1
            item = self.stack[depth]
            for side in range(2):
                part = self.items[4 * item + side]
                vertex = self.items[4 * part + 2]
                while vertex != self.items[4 * item + 2]:
                    self.block_of[vertex] = top
                    vertex = problem.tree_parent[vertex]
                vertex = self.items[4 * part + 3]
                while vertex != self.items[4 * item + 3]:
                    self.flow[vertex] += 1
                    vertex = self.up[vertex]
                if part >= self.leaf_count:
                    self.stack[depth] = part
                    depth += 1
