"""Workers behind a Dask scheduler, which itself reruns the tasks of a worker that it loses."""

from __future__ import annotations

import asyncio
import importlib
import logging
import pkgutil
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Final
from weakref import WeakSet

from rspr_verified.errors import InputError
from rspr_verified.runtime.version import VERSION
from rspr_verified.runtime.workers.pool import Task, TaskResult, WorkerError

CONNECT_SECONDS = 10.0
_RECOUNT_SECONDS: Final = 2.0


class ClusterPool:
    def __init__(self, scheduler: object) -> None:
        self._address = ""
        try:
            self._dask = importlib.import_module("distributed")
        except ImportError:
            raise InputError(
                "a scheduler needs Dask. Install this package with its `cluster` extra, "
                "or run: pip install 'dask[distributed]'"
            ) from None
        self._borrowed = isinstance(scheduler, self._dask.Client)
        self._client = self._borrow(scheduler) if self._borrowed else self._connect(scheduler)
        self._fetching: WeakSet[Future[Any]] = WeakSet()
        try:
            self._check_versions()
        except BaseException:
            self.close()
            raise
        self._threads = -1
        self._next_count = 0.0

    def size(self) -> int:
        if time.monotonic() >= self._next_count:
            with self._connected():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                print(f"Waiting for a worker to join {self._address}", file=sys.stderr)
            self._threads, self._next_count = threads, time.monotonic() + _RECOUNT_SECONDS
        return max(self._threads, 1)

    def submit(self, function: Callable[[Task], TaskResult], task: Task) -> Future[TaskResult]:
        with self._connected():
            remote = self._client.submit(function, task, pure=False)

        async def fetch() -> TaskResult:
            result: TaskResult = await remote
            return result

        # The futures of Dask's own executor never finish if fetching a result fails.
        future = asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)
        self._fetching.add(future)
        return future

    def check(self) -> None:
        if self._client.status != "running":
            raise self._gone()

    def is_loss(self, future: Future[TaskResult]) -> bool:
        broken = CancelledError, asyncio.CancelledError, self._dask.comm.CommClosedError
        if future.cancelled() or isinstance(future.exception(), broken):
            raise self._gone()
        if future.exception() is not None:
            self.check()
        return isinstance(future.exception(), self._dask.KilledWorker)

    def close(self) -> None:
        if self._borrowed:
            # Dask drops a task once nothing refers to its result.
            for future in list(self._fetching):
                future.cancel()
            return
        # A client that is closed while it tries to reconnect logs tracebacks of no use to anyone.
        log = logging.getLogger("distributed.client")
        disabled, log.disabled = log.disabled, True
        try:
            self._client.close()
        finally:
            log.disabled = disabled

    def _borrow(self, client: Any) -> Any:
        if client.asynchronous:
            raise InputError(
                "an asynchronous Dask client cannot be the scheduler: give its address"
            )
        if client.status != "running":
            raise InputError(f"the Dask client is {client.status}, so it cannot be the scheduler")
        self._address = client.scheduler.address
        return client

    def _connect(self, scheduler: object) -> Any:
        address = getattr(scheduler, "scheduler_address", scheduler)
        if not isinstance(address, str):
            raise InputError(
                f"the scheduler must be a Dask address, cluster or client, not {scheduler!r}"
            )
        self._address = address
        security = getattr(scheduler, "security", None) or self._dask.Security()
        try:
            # The caller may have an event loop running, as in Jupyter, so this one gets a thread.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(asyncio.run, self._greet(security)).result()
            return self._dask.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False, security=security
            )
        except Exception as error:  # Dask passes on whatever a bad address or a stranger causes.
            cause = str(error) or f"nothing came in {CONNECT_SECONDS:g} s"
            raise InputError(f"no Dask scheduler answers at {address}: {cause}") from None

    async def _greet(self, security: Any) -> None:
        """`Client` ignores its time limit when the other side accepts and then stays silent."""
        arguments = security.get_connection_args("client")
        connecting = self._dask.comm.connect(self._address, CONNECT_SECONDS, **arguments)
        connection = await asyncio.wait_for(connecting, CONNECT_SECONDS)
        await connection.close()

    def _check_versions(self) -> None:
        """Results of another release must not pass for ours. The probe needs only Python."""
        name = "rspr_verified.runtime.version:VERSION"
        try:
            with self._connected():
                found = self._client.run(pkgutil.resolve_name, name)
                found[self._address] = self._client.run_on_scheduler(pkgutil.resolve_name, name)
        except ImportError:
            raise InputError(
                f"install rspr-verified {VERSION} for the scheduler at {self._address} "
                "and for each of its workers"
            ) from None
        for place, version in found.items():
            if version != VERSION:
                raise InputError(f"{place} runs rspr-verified {version}, and this is {VERSION}")

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # Dask reports a closed connection under many types, plain `Exception` among them.
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._gone() from None
            raise

    def _gone(self) -> WorkerError:
        return WorkerError(f"the Dask scheduler at {self._address} has gone, or dropped this run")
