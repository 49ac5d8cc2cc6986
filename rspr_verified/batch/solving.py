"""What a worker does: solve a chunk of pairs, each with every check of a single call."""

from __future__ import annotations

import time
from typing import Final, NamedTuple

from rspr_verified.batch.topology import Topology
from rspr_verified.errors import CertificateError, InputError
from rspr_verified.formats.pairs import join_rooted
from rspr_verified.formats.parsed import ParsedTree

CHUNK_SECONDS: Final = 0.1
"""A worker reports after the first pair that ends later than this, so a crash loses little."""


class Method(NamedTuple):
    approx: bool
    root: bool
    shared_leaves: bool
    time_limit: float | None


class Cell(NamedTuple):
    lower: int
    upper: int
    leaves: int


class Chunk(NamedTuple):
    method: Method
    topologies: dict[int, Topology]
    pairs: list[tuple[int, int]]


class Solved(NamedTuple):
    outcomes: list[tuple[int, int, int] | str]
    """For the first pairs of a chunk, the fields of a `Cell` or the reason for having none."""
    seconds: float


def solve_chunk(chunk: Chunk) -> Solved:
    trees = {index: topology.parsed() for index, topology in chunk.topologies.items()}
    outcomes: list[tuple[int, int, int] | str] = []
    started = time.monotonic()
    for first, second in chunk.pairs:
        try:
            outcomes.append(_solve(trees[first], trees[second], chunk.method))
        except (InputError, CertificateError) as error:
            outcomes.append(str(error))
        except MemoryError:
            outcomes.append("out of memory")
        if time.monotonic() - started > CHUNK_SECONDS:
            break
    return Solved(outcomes, time.monotonic() - started)


def _solve(first: ParsedTree, second: ParsedTree, method: Method) -> tuple[int, int, int]:
    instance = join_rooted(first, second, method.root, method.shared_leaves).instance
    if method.approx:
        from rspr_verified.approximation import approximate_instance

        found = approximate_instance(instance)
        return found.lower, len(found.components) - 1, len(instance.labels)
    from rspr_verified.solver import certify

    proved = certify(instance, time_limit=method.time_limit)
    if not proved.confirmed:
        # A matrix keeps no certificate that could be checked later, so the limit has to give.
        from rspr_verified.certificate import check

        check(instance, proved.certificate)
    return proved.lower, proved.upper, len(instance.labels)
