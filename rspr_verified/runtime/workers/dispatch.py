"""Hands tasks to a pool a few at a time, and reruns those whose worker died."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Final, Self

from rspr_verified.errors import InputError
from rspr_verified.runtime.signals import interrupts_deferred
from rspr_verified.runtime.workers.pool import Task, TaskResult, WorkerError, WorkerPool

if TYPE_CHECKING:
    from concurrent.futures import Future

MAX_JOBS: Final = 1024
_TICK_SECONDS: Final = 0.2
_TASKS_PER_WORKER: Final = 2
_TRIES_ALONE: Final = 2


class Workers:
    """`jobs` local processes, or the workers of `scheduler`: a Dask address, cluster or `Client`.

    One job runs in this process. So do more, with a warning, in a process that may start no others.
    Leaving the `with` block, on Ctrl-C too, stops local workers at once, and leaves the caller's
    cluster or `Client` open.

    >>> with Workers() as workers:
    ...     sorted(workers.run(abs, [-2, 1]))
    [(-2, 2), (1, 1)]
    """

    def __init__(self, *, jobs: int = 1, scheduler: object = None) -> None:
        if isinstance(jobs, bool) or not isinstance(jobs, int) or not 1 <= jobs <= MAX_JOBS:
            raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs!r}")
        self._pool: WorkerPool | None = None
        if scheduler is not None:
            from rspr_verified.runtime.workers.cluster import ClusterPool

            self._pool = ClusterPool(scheduler)
        elif jobs > 1:
            from rspr_verified.runtime.workers.local import LocalPool, may_start_processes

            if may_start_processes():
                self._pool = LocalPool(jobs)
            else:
                warnings.warn(
                    f"running one job in place of {jobs}: this is a daemonic process, such as "
                    "another pool's worker, and may not start processes of its own",
                    stacklevel=2,
                )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool is not None:
            self._pool.close()

    @property
    def count(self) -> int:
        """How many tasks can run at once."""
        return 1 if self._pool is None else self._pool.size()

    def run(
        self,
        function: Callable[[Task], TaskResult],
        tasks: Iterable[Task],
        *,
        tick: Callable[[], object] = lambda: None,
        lost: Callable[[Task], TaskResult] | None = None,
    ) -> Iterator[tuple[Task, TaskResult]]:
        """Yield `(task, function(task))` once for each task, in the order of finishing.

        `tasks` is read only two tasks a worker ahead, so it may be endless or depend on earlier
        results. An iterator that has run dry is asked again after each result.
        The function, tasks and results must pickle, and an exception passes through.
        `tick` is called five times a second while waiting for other processes.

        A task whose worker dies is run again. If it keeps killing workers, its result is
        `lost(task)`, computed here; without `lost`, that raises `WorkerError`.
        """
        if self._pool is None:
            return ((task, function(task)) for task in tasks)
        return _dispatch(self._pool, function, iter(tasks), tick, lost)


def _dispatch(
    pool: WorkerPool,
    function: Callable[[Task], TaskResult],
    tasks: Iterator[Task],
    tick: Callable[[], object],
    lost: Callable[[Task], TaskResult] | None,
) -> Iterator[tuple[Task, TaskResult]]:
    from queue import Empty, SimpleQueue

    # Each task goes with the number of times that it has been lost.
    running: dict[Future[TaskResult], tuple[Task, int]] = {}
    suspects: list[tuple[Task, int]] = []
    # An interrupt in `concurrent.futures.wait` can leave a future locked, and its thread stuck.
    # The queue holds ids: a cycle through the callbacks would keep abandoned tasks alive on Dask.
    done: SimpleQueue[int] = SimpleQueue()

    def start(task: Task, losses: int) -> None:
        future = pool.submit(function, task)
        running[future] = task, losses
        with interrupts_deferred():
            future.add_done_callback(lambda finished: done.put(id(finished)))

    while True:
        # One death can fail other tasks too. Only a task that runs alone can be blamed.
        if suspects and not running:
            start(*suspects.pop(0))
        elif not suspects and not any(losses for _, losses in running.values()):
            for task in islice(tasks, max(0, _TASKS_PER_WORKER * pool.size() - len(running))):
                start(task, 0)
        if not running:
            return
        ids = set()
        with suppress(Empty):
            ids.add(done.get(timeout=_TICK_SECONDS))
        ids.update(done.get() for _ in range(done.qsize()))
        finished = [future for future in running if id(future) in ids]
        if not finished:
            pool.check()
            tick()
        # Successes go first, so that an exception does not take finished work with it.
        for future in sorted(finished, key=lambda f: f.cancelled() or f.exception() is not None):
            task, losses = running.pop(future)
            if not pool.is_loss(future):
                yield task, future.result()
            elif losses < _TRIES_ALONE:
                suspects.append((task, losses + 1))
            elif lost is not None:
                yield task, lost(task)
            else:
                raise WorkerError(
                    f"one task killed its worker {losses + 1} times, perhaps for lack of memory"
                )
