"""The files in `stored/` were written by commit 09da830, and are never written again.

Campaign folders are pinned in `tests/fuzzing/`, and exhaustive journals in `tests/exhaustive/`.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rspr_verified as rv

STORED = Path(__file__).parent / "stored"


def test_a_certificate_still_verifies():
    result = rv.verify(*rv.read_trees(STORED / "pair.nwk"), STORED / "certificate.json")
    assert (result.lower, result.upper, result.root) == (7, 7, False)


def test_a_matrix_checkpoint_opens_with_nothing_left_to_solve(tmp_path):
    folder = shutil.copytree(STORED / "checkpoint", tmp_path / "checkpoint")
    table = rv.matrix(STORED / "genes.nwk", checkpoint=folder)
    assert table.upper[1] == [2, 0, 2, 2, 4, 4]
    journal = "journal.jsonl"
    assert (folder / journal).read_bytes() == (STORED / "checkpoint" / journal).read_bytes()


@pytest.mark.source
def test_a_saved_failure_still_replays():
    command = [sys.executable, "-m", "fuzz", "--replay", STORED / "failure.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "3 edges are cut, and the distance falls by 1" in done.stdout
