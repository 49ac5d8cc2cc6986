"""`--solver`, on small programs that are right or wrong in one way each."""

import os
import shlex
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from fuzz.search.cases import FuzzCase, parse_pair
from fuzz.search.checks import examine
from fuzz.search.settings import CampaignSettings
from tests.batch.processes import child_environment, wait_until

CASE = FuzzCase(parse_pair("(((1,2),3),4);", "(((1,3),2),4);"), 0, ())
"""Its distance is 1."""
SINGLE_LEAVES = """
import sys
for leaf in range(int(sys.stdin.readline().split()[2])):
    print(f"{leaf + 1};")
"""


def script(text, *arguments):
    return (sys.executable, "-I", "-S", "-c", text, *map(str, arguments))


def printing(output):
    return script(f"import sys; sys.stdout.buffer.write({output!r})")


@pytest.mark.parametrize("output", [b"((1,2),4);\n3;\n", b"# a remark\r\n2;\r\n(4,(3,1));"])
def test_a_right_answer_passes(output):
    assert examine(CASE, CampaignSettings(solver=printing(output))) is None


@pytest.mark.parametrize(
    "output",
    [
        b"",
        b"(((1,2),3),4);",
        b"((1,2),4);",
        b"((1,2),4);3;3;",
        b"((1,2),4);5;",
        b"((1,4),2);3;",
        b"(1,2,4);3;",
        b"(1,2);(3,4);",
        b"\xff\x1b[2J((",
    ],
)
def test_anything_but_an_agreement_forest_fails(output):
    failure = examine(CASE, CampaignSettings(solver=printing(output)))
    assert failure.check == "the program gives an agreement forest"


@pytest.mark.parametrize(
    ("ratio", "check"),
    [("1", "the program is exact"), ("2.9", "the program keeps the ratio 29/10"), ("3", None)],
)
def test_the_ratio_is_of_cuts(ratio, check):
    failure = examine(CASE, CampaignSettings(solver=script(SINGLE_LEAVES), ratio=Fraction(ratio)))
    assert (failure and failure.check) == check


def test_the_exit_status_and_the_last_words_are_reported():
    failure = examine(CASE, CampaignSettings(solver=script("raise SystemExit('out of ideas')")))
    assert failure.detail == "it exits with 1 and says 'out of ideas'"


def test_endless_output_is_cut_short():
    failure = examine(CASE, CampaignSettings(solver=script("while True: print('1' * 10_000)")))
    assert failure.check == "the program's output is bounded"


def test_a_program_that_hangs_is_stopped():
    settings = CampaignSettings(solver=script("import time; time.sleep(600)"), solver_seconds=0.1)
    assert examine(CASE, settings).check == "the program ends in time"


def test_what_a_program_leaves_running_ends_with_it(tmp_path):
    """The child holds a pipe open, so the end of the pipe shows that the child has gone."""
    os.mkfifo(tmp_path / "pipe")
    pipe = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    text = """
import os, sys, time
os.write(os.open(sys.argv[1], os.O_WRONLY), b"x")
print("((1,2),4);3;") if os.fork() else time.sleep(600)
"""

    def has_ended():
        try:
            return os.read(pipe, 1) == b""
        except BlockingIOError:
            return False

    assert examine(CASE, CampaignSettings(solver=script(text, tmp_path / "pipe"))) is None
    assert os.read(pipe, 1) == b"x"
    wait_until(has_ended)
    os.close(pipe)


def test_a_wrong_program_is_shrunk_and_replayed_with_no_shell(fuzz, tmp_path):
    command = shlex.join(script(SINGLE_LEAVES)) + " > made ; touch made"
    status, report = fuzz("--solver", command, "--stop-at-failure")
    (failure,) = report["failures"]
    assert (status, failure["leaves"], failure["check"]) == (1, 2, "the program is exact")
    assert fuzz(*shlex.split(failure["replay"])[3:])[0] == 1
    assert not (tmp_path / "made").exists()


def test_maffe_is_exact(fuzz, monkeypatch):
    pytest.importorskip("maffe")
    monkeypatch.setenv("PYTHONPATH", child_environment()["PYTHONPATH"])
    monkeypatch.setattr("fuzz.campaign.rounds._PROGRAM_CASES", 6)
    command = [sys.executable, str(Path(__file__).parent / "programs" / "with_maffe.py")]
    options = ["--no-corpus", "--cases", 13, "--solver-seconds", 600]
    status, report = fuzz("--solver", shlex.join(command), *options)
    assert (status, report["certified"], report["large_cases"]) == (0, 13, 1)
    assert report["worst"]["program"]["ratio"] == 1
