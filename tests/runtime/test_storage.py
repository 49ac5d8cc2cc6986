import errno
import os
import resource
import signal

import pytest

from rspr_verified.cli import main
from rspr_verified.errors import InputError
from rspr_verified.runtime.atomic import check_writable, write_atomically
from rspr_verified.runtime.journal import Journal, read_journal
from tests.batch.processes import python

RECORDS = [{"name": "é\n"}, [1, 2], "three"]

WRITER = """
import itertools, sys
from rspr_verified.runtime.journal import Journal
with Journal(sys.argv[1], kind="test", version=1, settings={"seed": [1, 2]}) as journal:
    for number in itertools.count():
        journal.append(number)
        print(number, flush=True)
"""


def journal(folder, **changes):
    return Journal(folder, **{"kind": "test", "version": 1, "settings": {"seed": (1, 2)}} | changes)


def filled(folder, **changes):
    with journal(folder, **changes) as opened:
        for record in RECORDS:
            opened.append(record)
    return folder / "journal.jsonl"


def test_writing_follows_links_and_keeps_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o640)
    link.symlink_to(target)
    check_writable(link)
    write_atomically(link, "é\r\n")
    assert target.read_bytes() == b"\xc3\xa9\r\n"
    assert (target.stat().st_mode & 0o777, link.is_symlink()) == (0o640, True)
    assert sorted(tmp_path.iterdir()) == [link, target]


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", b"through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)


def test_the_file_behind_an_open_descriptor_is_added_to(tmp_path):
    with (tmp_path / "log").open("a") as log:
        print("before", file=log, flush=True)
        write_atomically(f"/dev/fd/{log.fileno()}", "result\n")
        print("after", file=log)
    assert (tmp_path / "log").read_text() == "before\nresult\nafter\n"


@pytest.mark.parametrize("act", [check_writable, lambda path: write_atomically(path, "")])
def test_an_unusable_path_is_named(act, tmp_path):
    with pytest.raises(InputError, match="missing does not exist"):
        act(tmp_path / "missing" / "file")
    with pytest.raises(InputError, match="it is a folder"):
        act(tmp_path)


def test_a_full_disk_spoils_neither_a_file_nor_a_journal(tmp_path):
    write_atomically(tmp_path / "file", "old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with journal(tmp_path / "run") as opened:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
        try:
            with pytest.raises(InputError, match="cannot write"):
                write_atomically(tmp_path / "file", "x" * 2000)
            with pytest.raises(InputError, match="cannot write"):
                opened.append("x" * 2000)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        opened.append("next")
    assert (tmp_path / "file").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "run"]
    assert read_journal(tmp_path / "run", kind="test", version=1) == ({"seed": [1, 2]}, ["next"])


def test_a_journal_cut_at_any_byte_keeps_its_whole_lines(tmp_path):
    path = filled(tmp_path)
    data = path.read_bytes()
    for size in range(data.index(b"\n") + 1, len(data) + 1):
        path.write_bytes(data[:size])
        whole = RECORDS[: data[:size].count(b"\n") - 1]
        with journal(tmp_path) as opened:
            assert opened.records == whole
            opened.append("next")
        assert read_journal(tmp_path, kind="test", version=1)[1] == [*whole, "next"]


def test_a_changed_byte_is_noticed(tmp_path):
    path = filled(tmp_path)
    path.write_bytes(path.read_bytes().replace(b",[1,2]]", b",[1,3]]"))
    with pytest.raises(InputError, match="line 3 is damaged"):
        journal(tmp_path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "version 2 of its format"),
        ({"kind": "other"}, "another kind"),
        ({"settings": {"seed": 5}}, r"seed was 5 and is now \[1, 2\]"),
    ],
)
def test_a_folder_made_for_something_else_is_left_alone(changes, message, tmp_path):
    path = filled(tmp_path, **changes)
    before = path.read_bytes()
    with pytest.raises(InputError, match=message):
        journal(tmp_path)
    assert path.read_bytes() == before
    with journal(tmp_path, **changes) as opened:
        assert opened.records == RECORDS


@pytest.mark.parametrize("content", [b"", b"notes", b'{"a": 1}\n', b"\xff\n"])
def test_a_foreign_file_is_left_alone(content, tmp_path):
    (tmp_path / "journal.jsonl").write_bytes(content)
    with pytest.raises(InputError, match="not a journal"):
        journal(tmp_path)
    assert (tmp_path / "journal.jsonl").read_bytes() == content


def test_one_process_cannot_open_a_folder_twice(tmp_path):
    with journal(tmp_path), pytest.raises(InputError, match="in use"):
        journal(tmp_path)


def test_a_killed_run_frees_its_folder_and_loses_nothing(tmp_path):
    with python("-c", WRITER, tmp_path) as writer:
        assert writer.stdout.readline() == "0\n"
        with pytest.raises(InputError, match="in use"):
            journal(tmp_path)
        writer.send_signal(signal.SIGKILL)
        confirmed = 1 + writer.stdout.read().count("\n")
    with journal(tmp_path) as opened:
        assert opened.records == list(range(len(opened.records)))
        assert len(opened.records) >= confirmed


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL])
def test_a_file_system_without_locks_gets_one_warning(number, tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.lockf", refuse)
    trees, table = tmp_path / "trees.nwk", tmp_path / "table.tsv"
    trees.write_text("((a,b),c);((a,c),b);")
    assert main(["matrix", str(trees), "--output", str(table)]) == 0
    assert capsys.readouterr().err.count("warning: the file system cannot lock") == 1
    assert sorted(tmp_path.iterdir()) == [table, trees]
    with pytest.warns(UserWarning, match=os.strerror(number)):
        opened = journal(tmp_path / "run")
    with opened, pytest.raises(InputError, match="in use"):
        journal(tmp_path / "run")
