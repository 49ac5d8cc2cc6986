"""Timing a whole process or a call, and the rows of the report."""

from __future__ import annotations

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
OURS = [sys.executable, "-P", "-m", "rspr_verified"]

# A child's peak memory starts from that of the process it was forked from, so a small launcher
# stands between this process, which holds large trees, and the one that is measured.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - start, usage.ru_maxrss, file=report)
sys.exit(status != 0)
"""


class Row(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool | None
    """`None` where the target could not be judged, or there is none."""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run_process(command: list[str], stdin: Path | None = None, repeats: int = 3) -> Run:
    """The fastest of several runs of a command, by the wall clock, with its peak memory."""
    runs = []
    for _ in range(repeats):
        with tempfile.NamedTemporaryFile("r") as report, Path(stdin or os.devnull).open() as source:
            launch = [sys.executable, "-S", "-c", _LAUNCHER, report.name, *command]
            done = subprocess.run(launch, stdin=source, capture_output=True, text=True, check=False)
            if done.returncode:
                raise RuntimeError(f"{' '.join(command)} failed: {done.stderr}")
            seconds, peak = map(float, report.read().split())
        runs.append(Run(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), done.stdout))
    return min(runs)


def time_call(call: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of several calls, in seconds."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)
