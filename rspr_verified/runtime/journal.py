"""An append-only journal, from which a run resumes after a crash."""

from __future__ import annotations

import json
import os
import time
import warnings
import zlib
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Final, Self

from rspr_verified.errors import InputError
from rspr_verified.runtime.atomic import reported, write_atomically
from rspr_verified.runtime.lock import LOCK_FILE, locked

JOURNAL_FILE: Final = "journal.jsonl"
_SYNC_SECONDS: Final = 2.0


class Journal:
    """The finished work of a run, kept in a folder so that the run can be resumed.

    The folder's `journal.jsonl` has one line `[checksum,value]` for each JSON value, the checksum
    being the CRC-32 of the value's bytes. The first value is a header with `format`, `version` and
    `settings`, and the others are records. A record survives `kill -9` once `append` has returned.

    Opening creates the folder or loads its `records`, and drops a last line that a crash has torn.
    It raises `InputError`, and leaves the journal as it is, if another run has the folder open, if
    the journal is damaged, or if it has another `kind`, a newer `version` or other `settings`.
    It warns where the file system has no locks.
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
        with reported(f"cannot use {self.folder} as a folder for results"), ExitStack() as stack:
            self.folder.mkdir(parents=True, exist_ok=True)
            if failure := stack.enter_context(locked(self.folder)):
                warnings.warn(
                    f"the file system cannot lock {self.folder} ({failure.strerror}). "
                    "Start no other run on that folder until this one ends.",
                    stacklevel=2,
                )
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
        with reported(f"cannot write {self._path}"):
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
        with reported(f"cannot write {self._path}"), self._resources:
            if not self._stream.closed:
                os.fsync(self._stream.fileno())


def read_journal(
    folder: str | os.PathLike[str], *, kind: str, version: int
) -> tuple[dict[str, Any], list[Any]]:
    """The settings and records of a journal. It changes nothing, so a run may be writing to it."""
    path = Path(folder) / JOURNAL_FILE
    with reported(f"cannot read {path}"):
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
        with locked(path):
            (path / JOURNAL_FILE).unlink(missing_ok=True)
        (path / LOCK_FILE).unlink()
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
