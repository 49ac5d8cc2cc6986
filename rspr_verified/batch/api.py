"""The public function for many trees."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from contextlib import ExitStack

from rspr_verified.api import checked_time_limit, plain, reading_options
from rspr_verified.batch.checkpoint import Checkpoint
from rspr_verified.batch.collection import read_members, read_reference
from rspr_verified.batch.grid import Grid
from rspr_verified.batch.result import Matrix
from rspr_verified.batch.schedule import Schedule
from rspr_verified.batch.solving import Method
from rspr_verified.errors import InputError
from rspr_verified.formats.reading import TreeInput
from rspr_verified.runtime.workers import Workers


def matrix(
    trees: TreeInput,
    *,
    reference: TreeInput | None = None,
    approx: bool = False,
    root: bool = True,
    time_limit: float | None = None,
    burnin: float = 0,
    jobs: int = 1,
    scheduler: object = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = False,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    shared_leaves: bool = False,
    encoding: str | None = None,
) -> Matrix:
    """The distances of all pairs of `trees`, or of each tree from `reference`.

    `trees` is a path or text with any number of trees, a list of such inputs or of tree objects,
    or a mapping from names to them. A bad tree is reported in the result's `errors`. Each pair of
    distinct topologies costs one call of `exact`, under `time_limit`, or of `approximate`.

    `burnin` drops that many trees, or that fraction, from the start of each file. The folder
    `checkpoint` keeps solved pairs for the next call.

    >>> matrix("((a,b),c); ((a,c),b); (c,(b,a));").upper
    [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    """
    time_limit, jobs, burnin = checked_time_limit(time_limit), plain(jobs), plain(burnin)
    if not isinstance(checkpoint, str | os.PathLike | None):
        raise InputError(f"checkpoint must be the path of a folder, not {checkpoint!r}")
    if approx and time_limit is not None:
        raise InputError("a time limit is for exact distances: the approximation takes none")
    reading = reading_options(outgroup, midpoint, shared_leaves, encoding)
    limit = None if time_limit == math.inf else time_limit
    method = Method(bool(approx), bool(root), reading.shared_leaves, limit)
    with ExitStack() as stack:
        workers = stack.enter_context(Workers(jobs=jobs, scheduler=scheduler))
        against = None if reference is None else read_reference(reference, reading)
        grid = Grid(read_members(trees, reading, burnin), against, method)
        journal = None if checkpoint is None else stack.enter_context(Checkpoint(checkpoint, grid))
        Schedule(grid, journal, workers).run(show_progress=progress)
    return grid.result()
