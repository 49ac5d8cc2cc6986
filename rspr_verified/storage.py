"""Files that survive a crash: atomic writes, and an append-only journal to resume a run from."""

from __future__ import annotations

import errno
import json
import os
import stat
import sys
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Final, Self

from rspr_verified.errors import InputError

JOURNAL_FILE: Final = "journal.jsonl"
_LOCK_FILE: Final = "lock"
_SYNC_SECONDS: Final = 2.0

# The system's record locks do not keep a process from itself.
_locked_folders: Final[set[Path]] = set()


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file, so that a crash leaves either all of the old content or all of the new.

    Text is written as UTF-8 with its line ends unchanged. A symbolic link is followed and a file
    keeps its permissions. A stream cannot be replaced, and is added to.
    """
    data = content.encode() if isinstance(content, str) else content
    with _reported(f"cannot write {path}"):
        if is_stream(Path(path)):
            with Path(path).open("ab") as stream:
                stream.write(data)
            return
        target = Path(os.path.realpath(path))
        with _draft_beside(target) as draft:
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now what `write_atomically` would raise after a long run, and change nothing."""
    with _reported(f"cannot write {path}"):
        if not is_stream(Path(path)):
            with _draft_beside(Path(os.path.realpath(path))):
                pass


def is_stream(path: Path) -> bool:
    """Whether a path is a device, a pipe, or like /dev/stdout a name for an open file."""
    if not path.is_file():
        return path.exists() and not path.is_dir()
    folder = path.parent.resolve()
    return folder in (Path("/dev"), Path("/dev/fd")) or folder.match("/proc/*/fd")


class Journal:
    """The finished work of a run, kept in a folder so that the run can be resumed.

    The folder's `journal.jsonl` has one line `[checksum,value]` for each JSON value, the checksum
    being the CRC-32 of the value's bytes. The first value is a header with `format`, `version` and
    `settings`, and the others are records. A record survives `kill -9` once `append` has returned.

    Opening creates the folder or loads its `records`, and drops a last line that a crash has torn.
    It raises `InputError`, and leaves the journal as it is, if another run has the folder open, if
    the journal is damaged, or if it has another `kind`, a newer `version` or other `settings`.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        *,
        kind: str,
        version: int,
        settings: Mapping[str, object],
    ) -> None:
        if not os.fspath(folder):
            raise InputError("a folder for results needs a name")
        self.folder = Path(folder)
        self._path = self.folder / JOURNAL_FILE
        header = {"format": kind, "version": version, "settings": dict(settings)}
        with _reported(f"cannot use {self.folder} as a folder for results"), ExitStack() as stack:
            self.folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_locked(self.folder))
            if not self._path.exists():
                write_atomically(self._path, _encode(header))
            found, self.records, self._size = _load(self._path, kind, version)
            _check_settings(self.folder, found, json.loads(json.dumps(header["settings"])))
            self._stream = stack.enter_context(self._path.open("ab", buffering=0))
            self._stream.truncate(self._size)
            self._resources = stack.pop_all()
        self._synced = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def append(self, record: object) -> None:
        """Store one JSON value. `records` keeps only those that were there on opening."""
        line = _encode(record)
        with _reported(f"cannot write {self._path}"):
            try:
                written = 0
                while written < len(line):
                    written += self._stream.write(line[written:])
                self._size += written
            except BaseException:
                # Part of a line would spoil the next record too.
                self._stream.truncate(self._size)
                raise
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._stream.fileno())
                self._synced = time.monotonic()

    def close(self) -> None:
        with _reported(f"cannot write {self._path}"), self._resources:
            if not self._stream.closed:
                os.fsync(self._stream.fileno())


def read_journal(
    folder: str | os.PathLike[str], *, kind: str, version: int
) -> tuple[dict[str, Any], list[Any]]:
    """The settings and records of a journal. It changes nothing, so a run may be writing to it."""
    path = Path(folder) / JOURNAL_FILE
    with _reported(f"cannot read {path}"):
        settings, records, _ = _load(path, kind, version)
    return settings, records


def has_records(folder: str | os.PathLike[str]) -> bool:
    """Whether a folder has a journal with more than its header."""
    try:
        with (Path(folder) / JOURNAL_FILE).open("rb") as stream:
            return bool(stream.readline() and stream.read(1))
    except OSError:
        return False


def remove_journal(folder: str | os.PathLike[str]) -> None:
    """Remove a journal that no run has open, and its folder if that holds nothing else."""
    path = Path(folder)
    with suppress(OSError, InputError):
        with _locked(path):
            (path / JOURNAL_FILE).unlink(missing_ok=True)
        (path / _LOCK_FILE).unlink()
        path.rmdir()


def _encode(value: object) -> bytes:
    text = json.dumps(value, separators=(",", ":")).encode()
    return b"[%d,%s]\n" % (zlib.crc32(text), text)


def _decode(line: bytes, path: Path, number: int) -> Any:
    checksum, _, text = line.removesuffix(b"\r")[1:-1].partition(b",")
    if checksum == b"%d" % zlib.crc32(text):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    if number == 1:
        raise InputError(f"{path} is not a journal, or its first line is damaged")
    raise InputError(f"{path}, line {number} is damaged. Delete that line to have its work redone.")


def _load(path: Path, kind: str, version: int) -> tuple[dict[str, Any], list[Any], int]:
    """The settings, the records, and the size in bytes of the complete lines."""
    data = path.read_bytes()
    lines = data.split(b"\n")[:-1]
    header = _decode(lines[0] if lines else b"", path, 1)
    if not isinstance(header, dict) or header.get("format") != kind:
        raise InputError(f"{path.parent} holds results of another kind than {kind!r}")
    found, settings = header.get("version"), header.get("settings")
    if isinstance(found, int) and found > version:
        raise InputError(
            f"{path.parent} is in version {found} of its format, and this release reads up to "
            f"version {version}. Upgrade rspr-verified, or use another folder."
        )
    if not isinstance(found, int) or found < 1 or not isinstance(settings, dict):
        raise InputError(f"{path} has no valid version and settings in its first line")
    records = [_decode(line, path, number) for number, line in enumerate(lines[1:], 2)]
    return settings, records, data.rfind(b"\n") + 1


def _check_settings(folder: Path, found: dict[str, Any], wanted: dict[str, Any]) -> None:
    differences = [
        f"{key} was {json.dumps(found.get(key))} and is now {json.dumps(wanted.get(key))}"
        for key in sorted(found.keys() | wanted.keys())
        if found.get(key) != wanted.get(key)
    ]
    if differences:
        raise InputError(
            f"{folder} was made for other input or options: {'; '.join(differences)}. "
            "Repeat the first command to resume it, or use another folder."
        )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other runs out. The system frees the lock when the process ends, however it ends."""
    busy = InputError(f"{folder} is in use by another run. Wait for it, or use another folder.")
    key = folder.resolve()
    if key in _locked_folders:
        raise busy
    with (folder / _LOCK_FILE).open("ab") as stream:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                # Unlike `flock`, this lock does not pass to forked workers.
                fcntl.lockf(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise busy from None
        _locked_folders.add(key)
        try:
            yield
        finally:
            _locked_folders.discard(key)


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """A new empty file on the same file system as `target`, removed unless it is renamed."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if not target.parent.exists():
        raise FileNotFoundError(errno.ENOENT, f"the folder {target.parent} does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    draft = target.with_name(f".rspr-verified-{os.urandom(6).hex()}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _reported(action: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{action}: {error.strerror or error}") from None
