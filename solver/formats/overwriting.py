"""Refusing to write over anything that is the user's."""

import os
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

from solver.base.errors import InputError
from solver.formats.common.atomic import FilePath
from solver.formats.registry import BY_SUFFIX, SESSION

_HEAD = 1 << 16


def require_distinct(
    inputs: Iterable[FilePath], outputs: Iterable[tuple[str, FilePath]], *, saves_session: bool = True
) -> None:
    """Each output comes with what asks for it. A session may be saved over itself."""
    exempt = SESSION.suffixes if saves_session else ()
    read = {_identity(path) for path in inputs if Path(path).suffix.lower() not in exempt}
    written: dict[object, str] = {}
    for source, path in outputs:
        identity = _identity(path)
        if identity in read:
            raise InputError(
                f'{source} would replace "{os.fspath(path)}", which is an input. Choose another name.'
            )
        if identity in written:
            raise InputError(
                f'{written[identity]} and {source} would both write "{os.fspath(path)}". Choose another name '
                "for one."
            )
        written[identity] = source


def _identity(path: FilePath) -> object:
    """The same for every name of one file, links included."""
    try:
        status = os.stat(path)
        if status.st_ino:
            return status.st_dev, status.st_ino
    except OSError:
        pass
    return os.path.normcase(os.path.realpath(path))


def head_of(path: FilePath) -> str:
    """The start of a file's text. A missing file has none, and what is no file is left to the writer."""
    if not os.path.isfile(path):
        return ""
    try:
        with open(path, "rb") as file:
            return file.read(_HEAD).decode("utf-8-sig", "replace")
    except OSError as error:
        raise InputError(
            f'Cannot see what "{os.fspath(path)}" holds: {error.strerror}. Choose another name.'
        ) from None


def not_ours(path: FilePath, way_out: str = "name") -> InputError:
    return InputError(
        f'"{os.fspath(path)}" exists, and is not an earlier export of this kind from IMOLP. '
        f"Choose another {way_out}, or move or delete that file."
    )


def require_own(path: FilePath, mark: str) -> None:
    """For a file that the user named. `mark` matches our text's start, or our workbook's sheets and header.

    An empty file holds nothing to lose, and scripts make one to reserve a name.
    """
    head = head_of(path)
    if head and not re.search(mark, _workbook_head(path) if head.startswith("PK\x03\x04") else head):
        raise not_ours(path)


def require_own_model(path: FilePath) -> None:
    if (format := BY_SUFFIX.get(Path(path).suffix.lower())) and format.mark:
        require_own(path, format.mark)


def _workbook_head(path: FilePath) -> str:
    try:
        with (
            zipfile.ZipFile(path) as archive,
            archive.open("xl/workbook.xml") as contents,
            archive.open("xl/worksheets/sheet1.xml") as first_sheet,
        ):
            return (contents.read(_HEAD) + first_sheet.read(_HEAD)).decode("utf-8", "replace")
    except Exception:  # A damaged archive fails in many ways, and is not ours in any of them.
        return ""
