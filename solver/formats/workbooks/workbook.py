"""The sheets of an xlsx, xls or ods workbook, with formulas read by their stored values."""

import contextlib
import datetime
import io
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from solver.base.cancel import Cancelled
from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.common import size_limits
from solver.formats.common.numbers import DATE_ADVICE
from solver.formats.common.progress import ReadingProgress
from solver.formats.common.source import Source
from solver.formats.grids.sheet import Cell, Odd, Sheet
from solver.formats.workbooks.package import Package
from solver.formats.workbooks.survey import Survey, error_cell, survey_ods, survey_xlsx

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# How the xls files of xlwt, which computes nothing, begin. So do LibreOffice's, whose author is "Calc".
_XLWT_START = bytes.fromhex("0908 1000 0006 0500 bb0d cc07")


def is_workbook(source: Source) -> bool:
    """By its content, since many a file named .xls is text."""
    return source.head.startswith((_ZIP, _COMPOUND_FILE))


def is_xls(source: Source) -> bool:
    return source.head.startswith(_COMPOUND_FILE)


@contextlib.contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt, SystemExit):
        raise
    # The libraries fail on damaged input in every way, and a panic in calamine is not even an Exception.
    except BaseException as error:
        raise InputError(
            "The workbook cannot be read: it is damaged, has a password, or is not xlsx, xls or ods. "
            "Open it in a spreadsheet program and save it as xlsx, without a password."
        ) from error


def read_workbook(source: Source) -> list[Sheet]:
    """The sheets that have cells, or only the one chosen."""
    content = source.content()
    with refusing_damage():
        sheets = (_xls_sheets if is_xls(source) else _zipped_sheets)(content, source)
    if not sheets:
        raise InputError("The workbook has no filled cells here. Choose another sheet or file.")
    return sheets


def _chosen(names: list[str], source: Source) -> list[str]:
    wanted = source.choices.sheet
    source.used.add("sheet")
    chosen = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
    if wanted is not None and not chosen:
        raise InputError(
            f"The workbook has no sheet {quoted(wanted)}. It has {named(names, 10)}. Choose one."
        )
    return chosen


def _zipped_sheets(content: bytes, source: Source) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    choose = partial(_chosen, source=source)
    with Package(content, source.progress.part(0, 0.4)) as package:
        package.check_members()
        surveys = survey_ods(package) if package.is_ods else survey_xlsx(package, choose)
    size_limits.SHEET_CELLS.check(sum(survey.height * survey.width for survey in surveys), "The sheets have")
    chosen = choose([survey.name for survey in surveys])
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        return [
            Sheet(
                survey.name,
                _rows(book.get_sheet_by_name(survey.name), survey, source.progress),
                titled=len(book.sheet_names) > 1,
            )
            for survey in surveys
            if survey.height and survey.name in chosen
        ]


def _rows(sheet: Any, survey: Survey, progress: ReadingProgress) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    if sheet.start is not None:
        # Calamine's rows start at the sheet's top, but at its first filled column.
        margin: list[Cell] = [""] * sheet.start[1]
        for row in sheet.iter_rows():
            progress.tick(0.4 + 0.2 * len(rows) / survey.height)
            cells = [
                cell if type(cell) is str or (type(cell) is float and math.isfinite(cell)) else _cell(cell)
                for cell in row
            ]
            rows.append(_trimmed(margin + cells))
    rows += [[] for _ in range(survey.height - len(rows))]
    for (r, c), odd in survey.odd.items():
        rows[r] += [""] * (c + 1 - len(rows[r]))
        rows[r][c] = odd
    return rows


def _trimmed(row: list[Cell]) -> list[Cell]:
    while row and row[-1] == "":
        row.pop()
    return row


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        text = str(value).upper()
        return Odd(text, f"{text} is not a number. Give 1 or 0.", is_name=True)
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        text = str(value).removesuffix(" 00:00:00")
        return Odd(text, f"{text} is a date or time, not a number. {DATE_ADVICE}", is_name=True)
    return error_cell(str(value))


def _xls_sheets(content: bytes, source: Source) -> list[Sheet]:
    """Read with xlrd, because calamine cannot tell an error cell from an empty one."""
    import xlrd

    sheets, cells = [], 0
    with xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    ) as book:
        computed = book.user_name == "Calc" or _XLWT_START not in content
        for name in _chosen(book.sheet_names(), source):
            sheet = book.sheet_by_name(name)
            cells += sheet.nrows * sheet.ncols
            size_limits.SHEET_CELLS.check(cells, "The sheets have at least")
            lines = map(sheet.row, source.progress.part(0, 0.6).each(range(sheet.nrows)))
            rows = [_trimmed([_xls_cell(cell, book.datemode, computed) for cell in line]) for line in lines]
            if any(rows):
                sheets.append(Sheet(name, rows, titled=book.nsheets > 1))
    return sheets


def _xls_cell(cell: Any, datemode: int, computed: bool) -> Cell:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and not computed:
        # A formula that was never computed is stored as one that returned empty text.
        return Odd("", "the formula has no stored value. Give a number, or save the workbook as xlsx.")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return _cell(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
        return _cell(xlrd.xldate_as_datetime(cell.value, datemode))
    return cell.value if isinstance(cell.value, str) or math.isfinite(cell.value) else _cell(cell.value)
