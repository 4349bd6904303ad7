"""Writing files so that a failure leaves the old ones whole."""

import contextlib
import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Self

from solver.base.errors import InputError

FilePath = str | os.PathLike[str]

_WAYS_OUT = {
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.ENOENT: "Choose a folder that exists.",
    errno.EISDIR: "Choose a name that is not a folder's.",
    errno.EACCES: "Close it in other programs, or choose another name or folder.",
}


class Drafts:
    """Files that take their targets' places together, once all are whole. Failures are InputErrors."""

    def __init__(self) -> None:
        # By target: the name that the user gave, and the draft. A target with none is to be removed.
        self._drafts: dict[Path, tuple[FilePath, Path | None]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None:
                self._commit()
        finally:
            _discard(draft for _, draft in self._drafts.values())

    @contextlib.contextmanager
    def open(self, path: FilePath) -> Iterator[BinaryIO]:
        target = Path(os.path.realpath(path))
        draft = _beside(target)
        self._drafts[target] = path, draft
        with _explained(path):
            _require_replaceable(target)
            # Until it is whole, only its owner may read what replaces a file.
            mode = 0o600 if target.exists() else 0o666
            with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            _copy_rights(target, draft)

    def write_text(self, path: FilePath, pieces: Iterable[str]) -> None:
        with self.open(path) as file:
            file.writelines(piece.encode("utf-8", "replace") for piece in pieces)

    def remove(self, path: FilePath) -> None:
        self._drafts[Path(path)] = path, None

    def _commit(self) -> None:
        """Of several files, each old one is set aside first, so that all can come back if one will not go."""
        aside: dict[Path, Path | None] = {}
        try:
            for target, (path, draft) in self._drafts.items():
                with _explained(path):
                    if len(self._drafts) > 1 or draft is None:
                        aside[target] = old = _beside(target) if target.exists() else None
                        if old is not None:
                            os.replace(target, old)
                    if draft is not None:
                        os.replace(draft, target)
        except BaseException:
            for target, old in aside.items():
                with contextlib.suppress(OSError):
                    if old is None:
                        target.unlink()
                    else:
                        os.replace(old, target)
            raise
        _discard(aside.values())


@contextlib.contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends well. Failures are InputErrors."""
    with Drafts() as drafts, drafts.open(path) as file:
        yield file


@contextlib.contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        way_out = _WAYS_OUT.get(error.errno or 0, "Choose another name or folder.")
        raise InputError(f'Cannot write "{os.fspath(path)}": {error.strerror or error}. {way_out}') from error


def _beside(target: Path) -> Path:
    return target.parent / f".imolp-{secrets.token_hex(6)}.tmp"


def _discard(files: Iterable[Path | None]) -> None:
    for file in filter(None, files):
        with contextlib.suppress(OSError):
            file.unlink()


def _copy_rights(target: Path, draft: Path) -> None:
    """A new file has no rights to keep, and some file systems have none at all."""
    with contextlib.suppress(OSError):
        status = target.stat()
        mode = stat.S_IMODE(status.st_mode)
        if sys.platform != "win32" and status.st_gid != draft.stat().st_gid:
            try:
                os.chown(draft, -1, status.st_gid)
            except OSError:
                mode &= ~stat.S_IRWXG  # those rights were another group's
        draft.chmod(mode)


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
    with Drafts() as drafts:
        drafts.write_text(path, pieces)
