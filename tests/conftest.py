"""Settings for the whole suite: Hypothesis is seeded and has no deadlines."""

import signal
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# `proofs` and `fuzz` are not installed. Last on the path, they hide no compiled package.
sys.path.append(str(Path(__file__).resolve().parent.parent))

# A shell starts a background job with SIGINT ignored, and the tests' children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="insist on the compiled package")


def pytest_configure(config):
    from rspr_verified.runtime.version import is_compiled

    if config.getoption("--compiled") and not is_compiled():
        raise pytest.UsageError("rspr_verified is not compiled; is there a C compiler?")
