"""A result as a folder of CSV files, or as one formatted workbook."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers
from solver.base.table import Table
from solver.formats.common.atomic import Drafts, FilePath
from solver.formats.grids.delimited import text_rows
from solver.formats.overwriting import require_distinct, require_own
from solver.formats.workbooks.xlsx import MOST_COLUMNS, MOST_ROWS, new_workbook, write_cell
from solver.model.result import Result
from solver.reporting.answer_sheet import SHEET, write_answer_sheet
from solver.reporting.folder import csv_file, left_over, require_own_folder, vouched_for
from solver.reporting.summary import Summary
from solver.reporting.tables import result_tables

_HEADER_ROW = 1
_NARROWEST, _WIDEST = 14, 90
_ROWS_MEASURED = 200


def write_csv_folder(
    folder: FilePath,
    explanation: Explanation,
    findings: Sequence[Finding] = (),
    numbers: Numbers = POINT,
    *,
    inputs: Sequence[FilePath] = (),
) -> None:
    """One file for each table: all of them, or none. They replace only an earlier export, and no input."""
    tables = vouched_for(result_tables(explanation, findings, numbers, keep_empty=True))
    require_distinct(inputs, [("The export", csv_file(folder, table.name)) for table in tables])
    require_own_folder(folder, tables)
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f'Cannot make the folder "{folder}": {error.strerror}. Choose another.') from error
    with Drafts() as drafts:
        for table in tables:
            drafts.write_text(
                csv_file(folder, table.name), text_rows([table.header, *table.rows], numbers.decimal)
            )
        for path in left_over(folder, tables):
            drafts.remove(path)


def require_own_workbook(path: FilePath) -> None:
    require_own(
        path, rf'<sheets>(<sheet name="{SHEET}"[^>]*>)?<sheet name="Summary"[^>]*><sheet name="Explanation"'
    )


def require_own_pdf(path: FilePath) -> None:
    """Qt writes the creator's name near the start, in ASCII or in UTF-16."""
    require_own(path, r"(?s)\A%PDF.*?/Creator \([^)]{0,3}I\0?M\0?O\0?L\0?P\)")


def write_workbook(
    path: FilePath, summary: Summary, findings: Sequence[Finding] = (), numbers: Numbers = POINT
) -> None:
    """The three answers, and then each table. One too wide is turned, and one too long continues."""
    explanation, shown = summary.explanation, summary.explanation.result
    with new_workbook(path) as book:
        write_answer_sheet(book, summary, numbers)
        styles = _Styles(book)
        for table in result_tables(explanation, findings, numbers):
            marked = _changed_cells(shown) if table.name in ("modified_objectives", "differences") else set()
            for part, cells in _sheets(table, marked):
                _write_sheet(book.add_worksheet(part.name), part, cells, styles)


class _Styles:
    def __init__(self, book: Any) -> None:
        self.title = book.add_format({"bold": True, "font_size": 13})
        self.header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#DDE6F0", "text_wrap": True})
        self.text = book.add_format({"text_wrap": True, "valign": "top"})
        self.number = book.add_format({"valign": "top"})
        self.changed = book.add_format({"bold": True, "bg_color": "#FFF2CC", "valign": "top"})


def _changed_cells(result: Result) -> set[tuple[int, int]]:
    """As (row, column) of a table whose header is row 0 and whose names are column 0."""
    if result.modified_objectives is None:
        return set()
    rows, columns = np.nonzero(result.modified_objectives - result.problem.objectives)
    return set(zip((rows + 1).tolist(), (columns + 1).tolist(), strict=True))


def _sheets(table: Table, marked: set[tuple[int, int]]) -> Iterator[tuple[Table, set[tuple[int, int]]]]:
    header, rows = table.header, table.rows
    title = table.title + (". Changed cells are bold" if marked else "")
    if len(header) > MOST_COLUMNS:
        header = ["Variable", *(str(row[0]) for row in rows)]
        rows = [list(column) for column in zip(table.header, *rows, strict=True)][1:]
        marked = {(column, row) for row, column in marked}
    name, height = table.name.replace("_", " ").capitalize(), MOST_ROWS - _HEADER_ROW - 1
    for number, start in enumerate(range(0, len(rows), height), start=1):
        part = Table(name if number == 1 else f"{name} {number}", title, header, rows[start : start + height])
        yield part, {(row - start, column) for row, column in marked if row > start}


def _write_sheet(sheet: Any, table: Table, marked: set[tuple[int, int]], styles: _Styles) -> None:
    sheet.write_string(0, 0, table.title, styles.title)
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
    for column, heading in enumerate(table.header):
        texts = [heading, *(row[column] for row in table.rows[:_ROWS_MEASURED])]
        longest = max(len(text) for text in texts if isinstance(text, str))
        sheet.set_column(column, column, min(max(longest + 2, _NARROWEST), _WIDEST))
        write_cell(sheet, _HEADER_ROW, column, heading, styles.header)
    for row, cells in enumerate(table.rows, start=1):
        for column, cell in enumerate(cells):
            plain = styles.text if isinstance(cell, str) else styles.number
            write_cell(
                sheet, _HEADER_ROW + row, column, cell, styles.changed if (row, column) in marked else plain
            )
