"""The lock that keeps a second run out of a folder of results.

It is a record lock, which does not pass to forked workers and which every release takes. filelock
4.7 takes `flock` instead: on Linux, it acquires a folder that a run of release 0.1.0 holds. It also
adds 50 ms of imports to each `matrix`.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from rspr_verified.errors import InputError

LOCK_FILE: Final = "lock"

# Record locks do not keep a process from itself.
_holders: Final[dict[Path, object]] = {}


@contextmanager
def locked(folder: Path) -> Iterator[OSError | None]:
    """Keep other runs out. The system frees the lock when the process ends, however it ends.

    Yields None, or the system's error if it cannot lock files in `folder`: then only runs in this
    process are kept out. Raises `InputError` if another run holds the folder.
    """
    busy = InputError(f"{folder} is in use by another run. Wait for it, or use another folder.")
    key, this_run = folder.resolve(), object()
    if _holders.setdefault(key, this_run) is not this_run:
        raise busy
    try:
        with (folder / LOCK_FILE).open("ab") as stream:
            failure = None
            try:
                _lock(stream.fileno())
            except (BlockingIOError, PermissionError):
                raise busy from None
            except OSError as error:
                # Network file systems say so in many ways: ENOLCK, ENOSYS, EOPNOTSUPP, EINVAL.
                failure = error
            yield failure
    finally:
        del _holders[key]


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
