import itertools
import os
import signal
import socket
import sys
import time
from functools import partial

import pytest

from rspr_verified.errors import InputError
from rspr_verified.runtime.journal import Journal
from rspr_verified.runtime.workers import WorkerError, Workers, cluster
from tests.batch import tasks
from tests.batch.clusters import local_cluster
from tests.batch.processes import python, wait_until

SQUARES = [(number, number * number) for number in range(12)]

IN_A_DAEMON = """
import multiprocessing, rspr_verified
def run():
    print(rspr_verified.matrix("((a,b),c);((a,c),b);", jobs=2).upper)
process = multiprocessing.get_context("fork").Process(target=run, daemon=True)
process.start()
process.join()
"""

BUSY_RUN = """
import functools, pathlib, sys, threading
from rspr_verified.runtime.journal import Journal
from rspr_verified.runtime.workers import Workers
from tests.batch.tasks import hold_the_interpreter
task = functools.partial(hold_the_interpreter, pathlib.Path(sys.argv[1]))
if sys.argv[3] == "spawn":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
try:
    with Journal(sys.argv[2], kind="test", version=1, settings={}), Workers(jobs=2) as workers:
        list(workers.run(task, range(9)))
except KeyboardInterrupt:
    print("interrupted")
"""


def test_one_job_runs_in_this_process():
    with Workers() as workers:
        assert list(workers.run(tasks.process_id, [0])) == [(0, os.getpid())]


@pytest.mark.parametrize("jobs", [1, 2])
def test_tasks_are_read_lazily_and_errors_pass_through(jobs):
    endless = itertools.count()
    with Workers(jobs=jobs) as workers:
        assert workers.count == jobs
        assert sorted(workers.run(tasks.square, range(12))) == SQUARES
        next(workers.run(tasks.square, endless))
        assert next(endless) <= 2 * jobs
        with pytest.raises(TypeError):
            list(workers.run(tasks.square, ["text"]))


@pytest.mark.parametrize("jobs", [0, -1, 10**6, 1.5, True])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="number of jobs"):
        Workers(jobs=jobs)


@pytest.mark.parametrize("task", [tasks.die_once, tasks.die_while_answering])
def test_a_lost_worker_loses_no_task(task, tmp_path):
    with Workers(jobs=2) as workers:
        assert sorted(workers.run(partial(task, tmp_path / "died"), range(12))) == SQUARES
    assert (tmp_path / "died").exists()


def test_only_the_task_that_kills_workers_is_given_up():
    with Workers(jobs=2) as workers:
        outcomes = dict(workers.run(tasks.die_on_three, range(12), lost=lambda _: "lost"))
        assert outcomes == dict(SQUARES) | {3: "lost"}
        with pytest.raises(WorkerError, match="killed its worker"):
            list(workers.run(tasks.die_on_three, [3]))


@pytest.mark.parametrize("stop", ["kill", "ctrl-c"])
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_busy_workers_and_the_lock_end_with_their_parent(start, stop, tmp_path, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    with python("-c", BUSY_RUN, tmp_path, folder, start) as parent:
        wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
        if stop == "kill":
            parent.kill()
        else:
            os.killpg(parent.pid, signal.SIGINT)
        parent.wait()
        Journal(folder, kind="test", version=1, settings={}).close()
        # The pipes close only when the workers, which share them, have ended too.
        printed = parent.communicate(timeout=120)
    assert printed == ("" if stop == "kill" else "interrupted\n", "")


def test_what_fails_in_a_task_or_cannot_be_sent_is_no_lost_worker(tmp_path):
    with Workers(jobs=2) as workers:
        with pytest.raises(FileNotFoundError) as raised:
            list(workers.run(tasks.open_file, [tmp_path / "file"]))
        assert "in open_file" in str(raised.value.__cause__)
        (tmp_path / "file").touch()
        with pytest.raises(TypeError, match="pickle"):
            list(workers.run(tasks.open_file, [tmp_path / "file"]))
        assert sorted(workers.run(tasks.square, range(12))) == SQUARES


def test_workers_that_die_while_idle_are_replaced():
    with Workers(jobs=2) as workers:
        for worker in set(dict(workers.run(tasks.process_id, range(8))).values()):
            os.kill(worker, signal.SIGKILL)
        assert sorted(workers.run(tasks.square, range(12))) == SQUARES


def test_a_daemonic_process_does_the_work_itself_and_says_so():
    with python("-c", IN_A_DAEMON) as process:
        out, err = process.communicate()
    assert out == "[[0, 1], [1, 0]]\n"
    assert "running one job in place of 2: this is a daemonic process" in err


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import threading\n"
        "from rspr_verified.runtime.workers import Workers\n"
        "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "with Workers(jobs=2) as workers: list(workers.run(abs, [1]))\n"
    )
    with python(script) as process:
        assert "must do so under `if __name__" in process.communicate(timeout=120)[1]


def test_a_scheduler_needs_the_cluster_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="`cluster` extra"):
        Workers(scheduler="unused")


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer_is_named(listening, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            Workers(scheduler=address)


def test_dask_outlives_a_worker_and_reports_a_lost_scheduler(tmp_path, monkeypatch):
    with local_cluster() as dask:
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "VERSION", "0.0")
            with pytest.raises(InputError, match=r"and this is 0\.0"):
                Workers(scheduler=dask.scheduler_address)
        with Workers(scheduler=dask.scheduler_address) as workers:
            assert workers.count == 2
            dying = partial(tasks.die_once, tmp_path / "died")
            assert sorted(workers.run(dying, range(12))) == SQUARES
            wait_until(lambda: sum(worker.poll() is None for worker in dask.workers) == 1)
            outcomes = workers.run(tasks.slow_square, range(10**6))
            next(outcomes)
            dask.stop_scheduler()
            with pytest.raises(WorkerError, match="has gone"):
                list(outcomes)


def test_a_client_or_a_cluster_serves_as_the_scheduler_and_stays_open():
    distributed = pytest.importorskip("distributed")
    with local_cluster(1) as dask:
        with distributed.Client(dask.scheduler_address, set_as_default=False) as client:
            for scheduler in (client, dask.dask_cluster):
                with Workers(scheduler=scheduler) as workers:
                    assert sorted(workers.run(tasks.square, range(12))) == SQUARES
                    next(workers.run(time.sleep, [0, 0.2, 0.2]))
                wait_until(lambda: not dask.dask_cluster.scheduler.tasks)
                assert client.submit(abs, -1).result() == 1
        with pytest.raises(InputError, match="client is closed"):
            Workers(scheduler=client)
    with pytest.raises(InputError, match="a Dask address, cluster or client, not 8786"):
        Workers(scheduler=8786)
