"""A small Dask cluster for tests: real worker processes, on the loopback address only."""

import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.batch.processes import child_environment

WORKER = """
import asyncio, sys
from distributed import Worker

async def main():
    async with Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
        dashboard_address="127.0.0.1:0", death_timeout=30,
    ) as worker:
        await worker.finished()

asyncio.run(main())
"""


class Cluster:
    def __init__(self, cluster):
        self.dask_cluster = cluster
        self.scheduler_address = cluster.scheduler_address
        self.workers = []

    def add_worker(self):
        command = [sys.executable, "-P", "-c", WORKER, self.scheduler_address]
        self.workers.append(
            subprocess.Popen(command, env=child_environment(), stderr=subprocess.DEVNULL)
        )

    def kill_one_worker(self):
        worker = self.workers.pop()
        worker.kill()
        worker.wait()

    def stop_scheduler(self):
        self.dask_cluster.close()


@contextmanager
def local_cluster(workers=2):
    distributed = pytest.importorskip("distributed")
    # The scheduler tries this long to fetch a result from a worker that has just been killed.
    patience = {"distributed.comm.timeouts.connect": "5s"}
    with (
        pytest.importorskip("dask.config").set(patience),
        distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=50,
        ) as scheduler,
    ):
        cluster = Cluster(scheduler)
        try:
            for _ in range(workers):
                cluster.add_worker()
            if workers:
                scheduler.wait_for_workers(workers, timeout=120)
            yield cluster
        finally:
            while cluster.workers:
                cluster.kill_one_worker()
