"""Writing a file so that a crash leaves all of the old content or all of the new."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rspr_verified.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file, so that a crash leaves either all of the old content or all of the new.

    Text is written as UTF-8 with its line ends unchanged. A symbolic link is followed and a file
    keeps its permissions. A stream cannot be replaced, and is added to.
    """
    data = content.encode() if isinstance(content, str) else content
    with reported(f"cannot write {path}"):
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
    with reported(f"cannot write {path}"):
        if not is_stream(Path(path)):
            with _draft_beside(Path(os.path.realpath(path))):
                pass


def is_stream(path: Path) -> bool:
    """Whether a path is a device, a pipe, or like /dev/stdout a name for an open file."""
    if not path.is_file():
        return path.exists() and not path.is_dir()
    folder = path.parent.resolve()
    return folder in (Path("/dev"), Path("/dev/fd")) or folder.match("/proc/*/fd")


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
def reported(action: str) -> Iterator[None]:
    """Turn an error of the system into an `InputError` that names the action."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{action}: {error.strerror or error}") from None
