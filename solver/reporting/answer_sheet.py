"""The workbook's first sheet: the three answers, with numbers that show few digits and keep them all."""

import math
from typing import Any

from solver.base.phrases import Numbers
from solver.base.table import Cell
from solver.formats.workbooks.xlsx import write_cell
from solver.reporting.bars import Bars, Kind
from solver.reporting.summary import Summary

SHEET = "Answer"

_WIDTHS = (36, 14, 14, 14, 20)
# Letters that surely fit in a line of ordinary text across all columns, and such a line's height in points.
_LINE_LETTERS, _LINE_HEIGHT = 96, 15
_TALLEST_ROW = 409


def write_answer_sheet(book: Any, summary: Summary, numbers: Numbers) -> None:
    sheet = _Sheet(book)
    sheet.text(summary.name, size=16, bold=True)
    for line in (summary.byline(), *summary.notes()):
        sheet.text(line)
    for number, (question, answers) in enumerate(summary.sections(numbers)):
        sheet.row += 1
        sheet.text(question, size=13, bold=True, bottom=1)
        for place, answer in enumerate(answers):
            if answer.title:
                sheet.text(answer.title, italic=True)
            sheet.text(answer.sentence, bold=number == place == 0)
            if answer.bars is not None:
                sheet.table(answer.bars)
            for remark in answer.remarks:
                sheet.text(remark)
    sheet.row += 1
    sheet.text(f"{summary.check()} The other sheets have the method's results in full.", italic=True)


def number_format(value: Cell, kind: Kind) -> str:
    """About four significant digits, or three for a percentage."""
    if not isinstance(value, float | int) or kind == "text":
        return "General"
    size, digits = abs(value) * (100 if kind == "change" else 1), 4 if kind == "number" else 3
    places = max(digits - 1 - math.floor(math.log10(size)), 0) if 0 < size < math.inf else 0
    if kind != "change" and (places > 9 or size >= 1e15):
        return "0.000E+00"
    if kind == "number" and size < math.inf and math.isclose(size, round(size)):
        places = 0
    pattern = f"#,##0.{'0' * min(places, 9)}".rstrip(".")
    return f"+{pattern}%;-{pattern}%;0%" if kind == "change" else pattern


class _Sheet:
    def __init__(self, book: Any) -> None:
        self._book, self._sheet, self.row = book, book.add_worksheet(SHEET), 0
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 0)
        for column, width in enumerate(_WIDTHS):
            self._sheet.set_column(column, column, width)

    def text(self, text: str, size: int = 11, **looks: object) -> None:
        """A merged cell does not grow with its text, so its height is estimated."""
        style = self._book.add_format({"text_wrap": True, "valign": "top", "font_size": size, **looks})
        lines = math.ceil(len(text) * size / 11 * (1.1 if looks.get("bold") else 1) / _LINE_LETTERS)
        self._sheet.set_row(self.row, min(max(lines, 1) * _LINE_HEIGHT * size / 11 + 2, _TALLEST_ROW))
        self._sheet.merge_range(self.row, 0, self.row, len(_WIDTHS) - 1, "", style)
        write_cell(self._sheet, self.row, 0, text, style)
        self.row += 1

    def table(self, bars: Bars) -> None:
        for column, title in enumerate(bars.header):
            looks = {"bold": True, "bg_color": "#DDE6F0", "align": "right" if column else "left"}
            write_cell(self._sheet, self.row, column, title, self._book.add_format(looks))
        for line in bars.rows:
            self.row += 1
            for column, (cell, (_, kind)) in enumerate(zip(line.cells, bars.columns, strict=True)):
                looks = {"num_format": number_format(cell, kind), "align": "right" if column else "left"}
                style = self._book.add_format({**looks, "text_wrap": not column})
                write_cell(self._sheet, self.row, column, cell, style)
        self.row += 2
