"""Worker processes on this machine. They are replaced when lost and never outlive their parent."""

from __future__ import annotations

import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from rspr_verified.runtime.workers.pool import Outcome, Task, WorkerError

_PR_SET_PDEATHSIG: Final = 1


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._method = ""
        self._executor: ProcessPoolExecutor | None = None

    def size(self) -> int:
        return self._jobs

    def submit(self, function: Callable[[Task], Outcome], task: Task) -> Future[Outcome]:
        while True:
            executor = self._executor or self._start()
            try:
                with _interrupts_deferred():
                    return executor.submit(function, task)
            except BrokenExecutor:
                self.close()

    def check(self) -> None:
        # The executor misses the death of a worker that was halfway through sending a result.
        sentinels = [process.sentinel for process in self._processes()]
        if multiprocessing.connection.wait(sentinels, timeout=0):
            self.close()

    def is_loss(self, future: Future[Outcome]) -> bool:
        return isinstance(future.exception(), BrokenExecutor)

    def close(self) -> None:
        if self._executor is None:
            return
        with _interrupts_deferred():
            for process in self._processes():
                process.kill()
            # With no writer left, the executor stops waiting for the rest of a torn result.
            self._executor._result_queue._writer.close()  # type: ignore[attr-defined]
            self._executor.shutdown()
            self._executor = None

    def _processes(self) -> list[multiprocessing.Process]:
        # Before Python 3.14, an executor has no public way to stop a running task.
        return list(self._executor._processes.values()) if self._executor else []

    def _start(self) -> ProcessPoolExecutor:
        # Chosen once: the threads of a pool that was just closed may still be counted.
        self._method = self._method or _start_method()
        context = multiprocessing.get_context(self._method)
        try:
            self._executor = ProcessPoolExecutor(self._jobs, context, _prepare_worker)
            with _interrupts_deferred():
                probe = self._executor.submit(os.getpid)
            probe.result()
        except OSError as error:
            raise WorkerError(f"cannot start {self._jobs} worker processes: {error}") from None
        except BrokenExecutor:
            raise WorkerError(
                "the worker processes ended as they started. A script that asks for more than one "
                'job must do so under `if __name__ == "__main__":`.'
            ) from None
        return self._executor


def _start_method() -> str:
    """Forking saves each worker its imports, but is safe only in a process with one thread."""
    threads = Path("/proc/self/task")
    alone = sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == 1
    return "fork" if alone else "spawn"


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Hold Ctrl-C back. A process started meanwhile inherits that, so it prints no traceback."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker() -> None:
    # A terminal sends Ctrl-C to every process, and the parent alone acts on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        import ctypes

        # The thread below cannot run while compiled code holds the interpreter's lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
