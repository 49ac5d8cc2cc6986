"""Worker processes on this machine. They are replaced when lost and never outlive their parent.

Each worker has a pipe of its own, so one that is killed halfway through sending a result harms no
other. The workers of `ProcessPoolExecutor`, loky 3.7 and pebble 5.2 share a pipe, and such a kill
stalls all the tasks that follow it.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Final

from rspr_verified.runtime.signals import interrupts_deferred
from rspr_verified.runtime.workers.pool import Task, TaskResult, WorkerError

_PR_SET_PDEATHSIG: Final = 1


class _WorkerDied(Exception):
    pass


class LocalPool:
    """A thread for each worker hands it one task at a time, and waits for the result."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._method = ""
        self._processes: list[BaseProcess] = []
        self._idle: SimpleQueue[Connection] = SimpleQueue()
        self._threads = ThreadPoolExecutor(jobs)
        self._complete = False

    def size(self) -> int:
        return self._jobs

    def submit(self, function: Callable[[Task], TaskResult], task: Task) -> Future[TaskResult]:
        if not self._complete:
            # Forking is safe only once the threads have ended, so all workers are replaced.
            self.close()
            self._start()
        request = pickle.dumps((function, task))
        with interrupts_deferred():
            return self._threads.submit(self._ask, request)

    def check(self) -> None:
        """A worker's death closes its pipe, so every future finishes."""

    def is_loss(self, future: Future[TaskResult]) -> bool:
        return isinstance(future.exception(), _WorkerDied)

    def close(self) -> None:
        with interrupts_deferred():
            for process in self._processes:
                process.kill()
            self._threads.shutdown()
            while self._processes:
                self._processes.pop().join()
            while not self._idle.empty():
                self._idle.get().close()
            self._complete = False

    def _ask(self, request: bytes) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send_bytes(request)
            reply = pipe.recv_bytes()
        except (EOFError, OSError):
            self._complete = False
            raise _WorkerDied from None
        finally:
            self._idle.put(pipe)
        value, trace = pickle.loads(reply)
        if trace:
            raise value from WorkerError(f"in a worker process:\n{trace}")
        return value

    def _start(self) -> None:
        # Chosen once: the threads of a pool that was just closed may still be counted.
        self._method = self._method or _start_method()
        context: Any = multiprocessing.get_context(self._method)
        pipes = []
        try:
            if self._method == "spawn" and sys.platform != "win32":
                from multiprocessing import resource_tracker

                # Left to the first worker's start, this would let Ctrl-C through again.
                resource_tracker.ensure_running()
            for _ in range(self._jobs):
                ours, theirs = context.Pipe()
                pipes.append(ours)
                self._idle.put(ours)
                with theirs, interrupts_deferred():
                    process = context.Process(target=_serve, args=(theirs,), daemon=True)
                    process.start()
                    self._processes.append(process)
            for pipe in pipes:
                pipe.recv_bytes()
        except OSError as error:
            raise WorkerError(f"cannot start {self._jobs} worker processes: {error}") from None
        except EOFError:
            raise WorkerError(
                "the worker processes ended as they started. A script that asks for more than one "
                'job must do so under `if __name__ == "__main__":`.'
            ) from None
        self._threads = ThreadPoolExecutor(self._jobs)
        self._complete = True


def may_start_processes() -> bool:
    """A daemonic process, such as a worker of `multiprocessing.Pool` or of Dask, may not."""
    return not multiprocessing.current_process().daemon


def _serve(pipe: Connection) -> None:
    _prepare_worker()
    with suppress(EOFError, ConnectionError):
        pipe.send_bytes(b"ready")
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes()))


def _reply(request: bytes) -> bytes:
    """A task's result, or its exception with the traceback."""
    try:
        function, task = pickle.loads(request)
        return pickle.dumps((function(task), ""))
    except BaseException as error:
        trace = traceback.format_exc()
        try:
            return pickle.dumps((error, trace))
        except Exception as unsendable:
            return pickle.dumps((unsendable, trace))


def _start_method() -> str:
    """Forking saves each worker its imports, but is safe only in a process with one thread."""
    threads = Path("/proc/self/task")
    alone = sys.platform == "linux" and threads.is_dir() and len(list(threads.iterdir())) == 1
    return "fork" if alone else "spawn"


def _prepare_worker() -> None:
    # A terminal sends Ctrl-C to every process, and the parent alone acts on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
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
