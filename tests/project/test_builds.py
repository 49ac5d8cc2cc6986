"""The compiled package and its source give the same bounds, forests, traces and certificates."""

import os
import subprocess
import sys

import pytest

from rspr_verified.runtime.version import is_compiled
from tests.project.answers import answers
from tests.shared_data import CHECKOUT


@pytest.mark.skipif(not is_compiled(), reason="`make test-compiled` compares the two builds")
def test_both_builds_give_the_same_answers():
    source = subprocess.run(
        [sys.executable, "-m", "tests.project.answers"],
        cwd=CHECKOUT,
        env=os.environ | {"PYTHONPATH": str(CHECKOUT)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert source.stdout.splitlines() == ["False", *answers()]
