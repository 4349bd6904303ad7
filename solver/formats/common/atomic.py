"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from solver.base.errors import InputError

FilePath = str | os.PathLike[str]

_WAYS_OUT = {
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.ENOENT: "Choose a folder that exists.",
    errno.EISDIR: "Choose a name that is not a folder's.",
    errno.EACCES: "Close it in other programs, or choose another name or folder.",
}


@contextlib.contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends well. Failures are InputErrors."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".imolp-{secrets.token_hex(6)}.tmp"
    try:
        _require_replaceable(target)
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        # A new file has no mode to keep, and some file systems have no modes.
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        way_out = _WAYS_OUT.get(error.errno or 0, "Choose another name or folder.")
        raise InputError(f'Cannot write "{os.fspath(path)}": {error.strerror or error}. {way_out}') from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _require_replaceable(target: Path) -> None:
    """Renaming would also replace a read-only file or a device."""
    if target.is_dir():
        raise OSError(errno.EISDIR, "It is a folder")
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "It is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "It is read-only")


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """Write the pieces as UTF-8, atomically."""
    with atomic_write(path) as file:
        file.writelines(piece.encode("utf-8", "replace") for piece in pieces)
