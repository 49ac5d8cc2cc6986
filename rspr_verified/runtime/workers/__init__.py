"""Parallel work through `concurrent.futures`: in this process, in local processes or on Dask."""

from rspr_verified.runtime.workers.dispatch import Workers
from rspr_verified.runtime.workers.pool import WorkerError, available_cores

__all__ = ["WorkerError", "Workers", "available_cores"]
