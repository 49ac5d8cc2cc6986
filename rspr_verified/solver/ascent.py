# cython: annotation_typing=False, infer_types=True, auto_pickle=False
# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Subgradient steps on the prices, in fixed-point integers so that every build takes the same."""

from __future__ import annotations

from array import array
from collections.abc import Callable

from rspr_verified.solver.packing import Packer
from rspr_verified.solver.pricing import Pricer
from rspr_verified.solver.problem import Problem, filled

ONE = 1 << 10
"""The fixed-point 1 of loads, flows and steps."""
import os

P = array("q", [int(x) for x in os.environ.get("PP", "77,4,10,3,2,0,0,0").split(",")])


class Ascent:
    """Raises the bound, and offers the blocks of each step to the packer.

    A price follows its zone's overload, with momentum and in proportion to its own size. The prices
    oscillate about the optimum, so their running mean is evaluated too. The mean loads and flows
    estimate a solution of the linear program.
    """

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        self.problem = problem
        self.pricer = Pricer(problem, poll)
        self.packer = Packer(problem)
        size = 2 * problem.leaf_count
        self.price_limit = (problem.leaf_count + 1) * self.pricer.unit
        self.best_prices = filled(problem.forest_size - problem.leaf_count, self.pricer.unit // 3)
        self.bound = 0
        self.direction = filled(size, 0)
        self.mean_price = filled(size, 0)
        self.mean_load = filled(size, 0)
        self.mean_flow = filled(size, 0)
        self.samples = 0

    def start(self, prices: array[int], cut: list[int], kept: list[int]) -> None:
        """Go to the branch with these edges cut and kept, and to its first prices."""
        pricer = self.pricer
        pricer.reset(prices)
        for edge in cut:
            pricer.decide(edge, False)
        for edge in kept:
            pricer.decide(edge, True)
        pricer.apply_decisions()
        self.bound = -(1 << 62)
        self.measure()

    def measure(self) -> None:
        """Evaluate the pricer's prices, keep them if they are the best, and pack their blocks."""
        pricer = self.pricer
        bound = pricer.evaluate()
        if bound > self.bound:
            self.bound = bound
            for vertex in range(pricer.leaf_count, self.problem.forest_size):
                self.best_prices[vertex - pricer.leaf_count] = pricer.prices[vertex]
        pricer.trace()
        self.packer.offer(pricer.block_of, pricer.forest_top, P[3])

    def is_closed(self) -> bool:
        """Whether the bound shows that this branch holds no better forest than the packer's."""
        return self.bound > (self.packer.best_count - 1) * self.pricer.unit

    def run(self, iterations: int, step: int, shrinkage: int) -> None:
        """Take steps from the best prices until `is_closed`. They shrink by e^`shrinkage` in all."""
        pricer = self.pricer
        count = pricer.leaf_count
        for vertex in range(count, self.problem.forest_size):
            pricer.prices[vertex] = self.mean_price[vertex] = self.best_prices[vertex - count]
            self.direction[vertex] = 0
        for vertex in range(pricer.size):
            self.mean_flow[vertex] = self.mean_load[vertex] = 0
        self.samples = 0
        step *= ONE
        for iteration in range(1, iterations + 1):
            if self.is_closed():
                return
            self.move(step)
            self.measure()
            if 3 * iteration > iterations:
                self.sample()
            if iteration % P[2] == 0:
                self.swap_mean()
                self.measure()
                self.swap_mean()
            step -= step * shrinkage // iterations

    def move(self, step: int) -> None:
        pricer = self.pricer
        least = pricer.unit * P[0] >> 10
        for vertex in range(pricer.leaf_count, self.problem.forest_size):
            if pricer.zone[vertex] != vertex:
                continue
            overload = min(pricer.load[vertex] - 1, 8) * ONE
            self.direction[vertex] += (overload - self.direction[vertex]) * P[1] >> 3
            change = ((self.mean_price[vertex] + least) * self.direction[vertex] >> 14) * step >> 16
            price = max(0, min(pricer.prices[vertex] + change, self.price_limit))
            pricer.prices[vertex] = price
            self.mean_price[vertex] += (price - self.mean_price[vertex]) * P[4] >> 4

    def swap_mean(self) -> None:
        prices = self.pricer.prices
        for vertex in range(self.pricer.leaf_count, self.problem.forest_size):
            prices[vertex], self.mean_price[vertex] = self.mean_price[vertex], prices[vertex]

    def sample(self) -> None:
        self.samples += 1
        for vertex in range(self.problem.forest_size):
            self.mean_flow[vertex] += self.pricer.flow[vertex]
            self.mean_load[vertex] += self.pricer.load[vertex]

    def saved_prices(self) -> array[int]:
        return array("q", bytes(self.best_prices))

    def fractional_edges(self) -> list[tuple[int, int, int, int, int]]:
        """The undecided edges that the estimated solution neither cuts nor keeps.

        For each: the edge, by how much it violates a cut, and by how much a keep.
        """
        pricer = self.pricer
        count = pricer.leaf_count
        found = []
        for edge in range(self.problem.forest_size):
            if pricer.up[edge] < 0 or pricer.zone[edge] != edge:
                continue
            flow = self.mean_flow[edge]
            above = pricer.zone[pricer.up[edge]]
            load = self.mean_load[edge] if edge >= count else self.samples
            excess = load + self.mean_load[above] - flow - self.samples
            if flow > 0 and excess > 0:
                low = self.best_prices[edge - count] if edge >= count else -1
                found.append(
                    (
                        edge,
                        flow * ONE // self.samples,
                        excess * ONE // self.samples,
                        low,
                        self.best_prices[above - count],
                    )
                )
        return found
