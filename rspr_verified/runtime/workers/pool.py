"""What `Workers` needs from a place that runs tasks."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, TypeVar

from rspr_verified.errors import RsprError

if TYPE_CHECKING:
    from concurrent.futures import Future

Task = TypeVar("Task")
TaskResult = TypeVar("TaskResult")


class WorkerError(RsprError):
    """Workers cannot start, a task kills each worker that runs it, or the scheduler has gone."""


class WorkerPool(Protocol):
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, function: Callable[[Task], TaskResult], task: Task) -> Future[TaskResult]: ...

    def check(self) -> None:
        """Called while nothing finishes. Make futures that never will finish fail, or raise."""

    def is_loss(self, future: Future[TaskResult]) -> bool:
        """Whether a finished future failed because its worker died."""

    def close(self) -> None:
        """Give up unfinished tasks at once."""


def available_cores() -> int:
    """The number of cores that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
