import json
import os
import shutil
import signal
from pathlib import Path

import pytest

import rspr_verified as rv
from rspr_verified.batch import checkpoint, schedule, solving
from rspr_verified.cli import main
from rspr_verified.runtime.journal import Journal, has_records, read_journal
from tests.batch import tasks
from tests.batch.clusters import local_cluster
from tests.batch.processes import python, wait_until
from tests.batch.samples import gene_trees

SAMPLE = Path(__file__).parent / "checkpoint_v1"

# The command, made to hang in its 20th pair, so that a signal always arrives in mid-run.
STALLING = """
import itertools, pathlib, sys, time
from rspr_verified.batch import solving
from rspr_verified.cli import main
solve, calls = solving._solve, itertools.count(1)
def stalling(*arguments):
    if next(calls) == 20:
        pathlib.Path("stalled").touch()
        time.sleep(300)
    return solve(*arguments)
solving._solve = stalling
sys.exit(main(sys.argv[1:]))
"""


def stored_pairs(folder):
    records = read_journal(folder, kind=checkpoint.KIND, version=1)[1]
    return sum(len(record["pairs"]) for record in records)


@pytest.mark.parametrize(
    ("stop", "options"),
    [
        (signal.SIGKILL, ["--output", "out.json"]),
        (signal.SIGTERM, ["--checkpoint", "saved"]),
        (signal.SIGINT, ["--jobs", "2"]),
    ],
)
def test_an_interrupted_run_resumes(stop, options, scratch, solved, capsys):
    (scratch / "genes").write_text("\n".join(gene_trees(12)))
    words = ["matrix", "genes", "--approx", "--json"]
    with python("-c", STALLING, *words, *options) as run:
        wait_until((scratch / "stalled").exists)
        (folder,) = (path for path in scratch.iterdir() if path.is_dir())
        wait_until(lambda: has_records(folder))
        assert main([*words, "--checkpoint", str(folder)]) == 2
        assert "in use by another run" in capsys.readouterr().err
        os.killpg(run.pid, stop)
        out, err = run.communicate(timeout=120)
    assert out == ""
    if stop != signal.SIGKILL:
        assert (run.returncode, "To resume" in err, "Traceback" in err) == (130, True, False)
    if stop == signal.SIGINT:
        assert f"--checkpoint {folder}" in err
        options = ["--checkpoint", str(folder)]
    kept = stored_pairs(folder)
    assert main([*words, *options]) == 0
    assert 0 < len(solved) == 66 - kept
    text = capsys.readouterr().out or (scratch / "out.json").read_text()
    assert json.loads(text) == rv.matrix(scratch / "genes", approx=True).to_dict()
    assert folder.exists() == ("--checkpoint" in options)


def test_changed_input_reuses_only_the_pairs_that_remain(tmp_path, solved):
    trees = gene_trees(6)
    rv.matrix(trees[:5], checkpoint=tmp_path)
    changed = trees[:0:-1]
    found = rv.matrix(changed, checkpoint=tmp_path)
    assert len(solved) == 10 + 4
    assert found == rv.matrix(changed)
    for other in ({"root": False}, {"approx": True}):
        with pytest.raises(rv.InputError, match="other input or options"):
            rv.matrix(trees, checkpoint=tmp_path, **other)


def test_a_distance_on_shared_leaves_is_not_reused_without_them(tmp_path):
    trees = "((a,b),c); ((a,c),(b,d));"
    assert rv.matrix(trees, checkpoint=tmp_path, shared_leaves=True).upper[0] == [0, 1]
    assert rv.matrix(trees, checkpoint=tmp_path).upper[0] == [0, None]


def test_bounds_are_tried_again_only_with_more_time(tmp_path, solved, monkeypatch):
    trees, solve = gene_trees(2, leaves=30, moves=10), solving._solve

    def hurried(first, second, method):
        return solve(first, second, method._replace(approx=method.time_limit is not None))

    monkeypatch.setattr(solving, "_solve", hurried)
    assert not rv.matrix(trees, checkpoint=tmp_path, time_limit=0).exact
    assert not rv.matrix(trees, checkpoint=tmp_path, time_limit=0).exact
    assert len(solved) == 1
    assert rv.matrix(trees, checkpoint=tmp_path).exact
    assert rv.matrix(trees, checkpoint=tmp_path, time_limit=5).exact
    assert len(solved) == 2


def test_a_version_1_checkpoint_opens(tmp_path, solved):
    shutil.copy(SAMPLE / "journal.jsonl", tmp_path)
    found = rv.matrix(SAMPLE / "trees.nwk", checkpoint=tmp_path)
    assert solved == []
    assert found == rv.matrix(SAMPLE / "trees.nwk")


@pytest.mark.parametrize(("version", "cause"), [(2, "Upgrade"), (1, "no list of solved pairs")])
def test_a_newer_or_malformed_checkpoint_is_refused(version, cause, tmp_path):
    settings = {"approx": False, "root": True}
    with Journal(tmp_path, kind=checkpoint.KIND, version=version, settings=settings) as journal:
        journal.append({"trees": [], "time_limit": None, "pairs": [[0, 1]]})
    with pytest.raises(rv.InputError, match=cause):
        rv.matrix(gene_trees(2), checkpoint=tmp_path)


def test_only_the_pair_that_kills_workers_fails(monkeypatch):
    trees = gene_trees(9)
    expected = rv.matrix(trees, approx=True).upper
    expected[2][5] = expected[5][2] = None
    monkeypatch.setattr(schedule, "solve_chunk", tasks.die_on_one_pair)
    found = rv.matrix(trees, approx=True, jobs=2)
    assert found.upper == expected
    assert "worker died" in found.errors[5]


def test_dask_gives_the_same_matrix_when_it_loses_a_worker(scratch, monkeypatch, capsys):
    (scratch / "genes").write_text("\n".join(gene_trees(12)))
    save = checkpoint.Checkpoint.save
    with local_cluster() as cluster:

        def save_and_kill(*arguments):
            save(*arguments)
            if len(cluster.workers) == 2:
                cluster.kill_one_worker()

        monkeypatch.setattr(checkpoint.Checkpoint, "save", save_and_kill)
        assert main(["matrix", "genes", "--scheduler", cluster.scheduler_address]) == 0
        assert len(cluster.workers) == 1
    assert capsys.readouterr().out == rv.matrix(scratch / "genes").to_table()
