"""Child processes for tests that interrupt or kill a run."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager


def child_environment():
    """Children import from the same places as the tests, so from a wheel when the tests do."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(entry or "." for entry in sys.path)}


@contextmanager
def python(*arguments):
    """Python in a process group of its own, as a shell would start it."""
    with subprocess.Popen(
        [sys.executable, "-P", *map(str, arguments)],
        env=child_environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    """The limit only keeps a failing test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
