"""Writing xlsx workbooks, in which text stays text and numbers keep every digit."""

import contextlib
import io
import math
import os
import tempfile
from collections.abc import Iterator
from typing import Any

from solver.base.errors import InputError
from solver.formats.common.atomic import FilePath, atomic_write

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384


class _Exact(float):
    """XlsxWriter formats a number with 16 digits, and some need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


class _Content(io.BytesIO):
    """After a failure XlsxWriter leaves its archive open, which would complain later of a closed file."""

    def close(self) -> None:
        pass


@contextlib.contextmanager
def new_workbook(path: FilePath) -> Iterator[Any]:
    """An XlsxWriter workbook that is saved atomically. Write each sheet's rows from the top down."""
    import xlsxwriter

    content = _Content()
    try:
        # Each sheet is put together in a file. A folder of our own is private, and goes after a failure too.
        with tempfile.TemporaryDirectory(prefix="imolp-", ignore_cleanup_errors=True) as folder:
            book = xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": folder})
            try:
                yield book
            finally:
                book.close()
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        cause = error if isinstance(error, OSError) else error.args[0]
        raise InputError(
            f'Cannot write "{os.fspath(path)}": the temporary folder "{tempfile.tempdir or "TMPDIR"}" is '
            f"full or cannot be used ({cause.strerror or cause}). "
            "Free some space there, or set TMPDIR to another folder."
        ) from error
    with atomic_write(path) as file:
        file.write(content.getbuffer())


def write_cell(sheet: Any, r: int, c: int, value: object, style: Any = None) -> None:
    """Text, a number, or nothing for None or "". Infinities become text, as a cell cannot hold them."""
    if value is None or value == "":
        if style is not None:
            sheet.write_blank(r, c, None, style)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(r, c, _Exact(value), style)
    elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such text into the file as markup, but escapes the pieces of a rich string.
        sheet.write_rich_string(r, c, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(r, c, text, style)
