# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Subgradient steps on the prices, in fixed-point integers so that every build takes the same."""

from __future__ import annotations

from array import array

from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pricer import Pricer
from rspr_verified.solver.problem import Problem
from rspr_verified.solver.shortlist import Shortlist

ONE = 1 << 10
"""The fixed-point 1 of loads, flows and steps."""

MEAN_INTERVAL = 10
"""Steps between two evaluations of the mean prices."""


class Ascent:
    """Raises `bound`, and offers the blocks of each step to the packer.

    A price follows its zone's overload, with momentum and in proportion to its own size. The prices
    oscillate about the optimum, so their running mean is evaluated too. The mean loads and flows
    estimate a solution of the linear program.
    """

    def __init__(self, pricer: Pricer, packer: Packer) -> None:
        self.pricer = pricer
        self.packer = packer
        self.shortlist: Shortlist | None = None
        """If there is one, the steps look only at its blocks. `bound` still holds for all."""
        self.refresh = MEAN_INTERVAL
        """Steps between two full evaluations, with a shortlist."""
        self.pack_interval = MEAN_INTERVAL // 2
        """Steps between two offers to the packer, with a shortlist."""
        self.set_up(pricer.problem)

    def set_up(self, problem: Problem) -> None:
        size = self.pricer.size
        self.first, self.end = problem.forest_leaves, problem.forest_size  # the priced vertices
        self.least_price = self.pricer.unit // (13 * problem.others)  # lets a price leave 0
        # One overloaded zone at this price outweighs any forest, which closes an empty branch.
        self.price_limit = (problem.leaf_count + 1) * self.pricer.unit
        self.best_prices = problem.allocate(
            self.pricer.saved_end - self.first, self.pricer.unit // (3 * problem.others)
        )
        self.bound = 0
        self.direction = problem.allocate(size, 0)
        self.mean_price = problem.allocate(size, 0)
        self.total_load = problem.allocate(size, 0)
        self.total_flow = problem.allocate(size, 0)
        self.samples = 0
        self.free_common_subtrees(problem)

    def free_common_subtrees(self, problem: Problem) -> None:
        """Where a subtree of F is one of T too, the charges do the work of its prices."""
        twin = problem.allocate(self.end, -1)
        for vertex in range(self.first):
            twin[vertex] = vertex % problem.leaf_count
        for vertex in range(self.first, self.end):
            left, right = twin[problem.forest_left[vertex]], twin[problem.forest_right[vertex]]
            if left >= 0 and right >= 0 and problem.tree_parent[left] == problem.tree_parent[right]:
                twin[vertex] = problem.tree_parent[left]
                self.best_prices[vertex - self.first] = 0

    def start(self, prices: array[int], cut: list[int], kept: list[int]) -> None:
        """Go to the branch with these edges cut and kept, and evaluate its first prices."""
        self.bound = -(1 << 62)
        self.pricer.go_to(prices, cut, kept)
        self.measure()

    def descend(self, prices: array[int], cut: list[int], kept: list[int], bound: int) -> None:
        """As `start`, for prices that prove `bound` on a branch above, and so on this one."""
        pricer, shortlist = self.pricer, self.shortlist
        if shortlist is None:
            self.start(prices, cut, kept)
            return
        pricer.go_to(prices, cut, kept)
        self.keep_prices(bound)
        shortlist.evaluate()
        shortlist.trace()

    def keep_prices(self, bound: int) -> None:
        self.bound = bound
        for vertex in range(self.first, self.pricer.saved_end):
            self.best_prices[vertex - self.first] = self.pricer.prices[vertex]

    def measure(self) -> None:
        """Evaluate the pricer's prices, keep them if they are the best, and pack their blocks."""
        pricer = self.pricer
        bound = pricer.evaluate()
        if bound > self.bound:
            self.keep_prices(bound)
        pricer.trace()
        self.packer.offer(pricer.block_of)
        if self.shortlist is not None:
            self.shortlist.update()

    def saved_prices(self) -> array[int]:
        return array("q", bytes(self.best_prices))

    def is_closed(self) -> bool:
        """Whether the bound shows that this branch holds no better forest than the packer's."""
        return self.closes(self.bound)

    def closes(self, bound: int) -> bool:
        return bound > (self.packer.best_count - 1) * self.pricer.unit

    def run(self, iterations: int, step: int, shrinkage: int) -> None:
        """Take steps from the best prices until `is_closed`. They shrink by e^shrinkage in all."""
        pricer, shortlist = self.pricer, self.shortlist
        for vertex in range(self.first, self.end):
            pricer.prices[vertex] = self.best_prices[vertex - self.first]
            self.mean_price[vertex] = pricer.prices[vertex]
            self.direction[vertex] = 0
        self.clear_samples()
        step *= ONE
        for iteration in range(1, iterations + 1):
            if self.is_closed():
                return
            self.move(step)
            if shortlist is None:
                self.measure()
            else:
                shortlist.evaluate()
                shortlist.trace()
                if iteration % self.pack_interval == 0:
                    self.packer.offer(pricer.block_of)
            if 3 * iteration > iterations:
                self.sample()
            if iteration % MEAN_INTERVAL == 0:
                self.swap_mean()
                is_due = iteration % self.refresh == 0 or iteration == iterations
                if shortlist is None or is_due or self.closes(shortlist.evaluate()):
                    self.measure()
                self.swap_mean()
            step -= step * shrinkage // iterations

    def move(self, step: int) -> None:
        pricer = self.pricer
        least = self.least_price
        for vertex in range(self.first, self.end):
            if pricer.zone[vertex] != vertex:
                continue
            overload = min(pricer.load[vertex] - 1, 8) * ONE
            self.direction[vertex] += (overload - self.direction[vertex]) >> 1
            change = ((self.mean_price[vertex] + least) * self.direction[vertex] >> 14) * step >> 16
            price = max(0, min(pricer.prices[vertex] + change, self.price_limit))
            pricer.prices[vertex] = price
            self.mean_price[vertex] += (price - self.mean_price[vertex]) >> 3

    def swap_mean(self) -> None:
        prices = self.pricer.prices
        for vertex in range(self.first, self.end):
            prices[vertex], self.mean_price[vertex] = self.mean_price[vertex], prices[vertex]

    def clear_samples(self) -> None:
        self.samples = 0
        for vertex in range(self.end):
            self.total_flow[vertex] = 0
            self.total_load[vertex] = 0

    def sample(self) -> None:
        self.samples += 1
        for vertex in range(self.end):
            self.total_flow[vertex] += self.pricer.flow[vertex]
            self.total_load[vertex] += self.pricer.load[vertex]

    def fractional_edges(self, least: int) -> list[tuple[int, int, int]]:
        """The undecided edges that the last run neither cut nor kept, by `least` each way.

        Each comes as (score, flow, edge). Its *excess* is the overload of the zone that keeping it
        would make. The score guesses how much both branches would raise the bound.
        """
        pricer = self.pricer
        count = self.first
        found = []
        for edge in range(self.end if self.samples else 0):
            if pricer.up[edge] < 0 or pricer.zone[edge] != edge:
                continue
            above = pricer.zone[pricer.up[edge]]
            load = self.total_load[edge] if edge >= count else self.samples
            flow = self.total_flow[edge] * ONE // self.samples
            excess = (load + self.total_load[above]) * ONE // self.samples - flow - ONE
            if flow >= least and excess >= least:
                price = self.best_prices[edge - count] if edge >= count else 0
                price = min(price, self.best_prices[above - count], pricer.unit) + ONE
                flow, excess = min(flow, 2 * ONE), min(excess, 2 * ONE)
                found.append((flow * excess * excess * price, flow, edge))
        return found
