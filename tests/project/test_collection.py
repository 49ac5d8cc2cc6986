"""Every process collects the same tests, or the workers of `make test` refuse to start."""

import os
import subprocess
import sys

import pytest

from tests.shared_data import CHECKOUT

pytestmark = pytest.mark.source


def collected(hash_seed, days_ahead):
    program = (
        "import time, pytest; now = time.time;"
        f"time.time = lambda: now() + {days_ahead} * 86400;"
        "raise SystemExit(pytest.main(['--collect-only', '-q', '-p', 'no:cacheprovider']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program],
        cwd=CHECKOUT,
        env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return [line for line in done.stdout.splitlines() if "::" in line]


def test_no_test_is_named_after_the_clock_or_the_order_of_a_set():
    names = collected(hash_seed=1, days_ahead=0)
    assert any("test_no_test_is_named_after_the_clock" in name for name in names)
    assert collected(hash_seed=2, days_ahead=1) == names
