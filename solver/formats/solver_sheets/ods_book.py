"""The formulas and names of an ods file, put into Excel's syntax."""

from __future__ import annotations

import datetime
import re
from itertools import product

from solver.formats.grids.blocks import parse_range
from solver.formats.solver_sheets.book import (
    FILLED_CELLS,
    FORMULAS,
    Book,
    ErrorValue,
    Page,
    Stored,
    Written,
    sheet_prefix,
    unquoted_sheet,
)
from solver.formats.workbooks.package import Attributes, Package
from solver.formats.workbooks.survey import ODS_CELLS, following

_QUOTED = r"'(?:[^']|'')*'"
_PIECE = re.compile(
    rf"""("(?:[^"]|"")*")|\[((?:{_QUOTED}|[^]'])*)]|(COM\.MICROSOFT\.|\$\$)|([;|~!])|({_QUOTED}|\w+)\.(?=\$\$)"""
)
_END = re.compile(rf"\$?({_QUOTED}|[^.':]*)\.([$A-Za-z0-9]+)")
_SIGNS = {";": ",", "|": ";", "~": ",", "!": " "}
_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")
_NAMES = ("table:named-range", "table:named-expression")


def _reference(text: str) -> str:
    """$'My sheet'.$A$1:.B2 becomes 'My sheet'!$A$1:B2."""
    if "#REF!" in text:
        return "#REF!"
    if "'#" in text:
        return "[1]Elsewhere!A1"
    ends = _END.findall(text)
    sheets = dict.fromkeys(unquoted_sheet(sheet) for sheet, _ in ends if sheet)
    return (sheet_prefix(":".join(sheets)) if sheets else "") + ":".join(cell for _, cell in ends)


def _translated(formula: str) -> str:
    def replace(match: re.Match[str]) -> str:
        text, reference, _, sign, sheet = match.groups()
        if sheet:
            return sheet_prefix(unquoted_sheet(sheet))
        if sign == "!" and re.search(r"#[A-Z/0]+$", formula[max(match.start() - 8, 0) : match.start()]):
            return sign
        return text or (_reference(reference) if reference else _SIGNS.get(sign, ""))

    language, _, formula = formula.partition("=") if re.match(r"(\w+:)?=", formula) else ("", "", formula)
    return formula if language == "msoxl:" else _PIECE.sub(replace, formula)


def read_ods(package: Package) -> Book:
    reader = _ContentReader()
    package.scan("content.xml", reader.start, reader.text, reader.end, (0, 1))
    return reader.book


class _ContentReader:
    def __init__(self) -> None:
        self.book = Book(counts_booleans=True)
        self.scope: int | None = None
        self.rows = self.columns = range(0)
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.depth_in_cell = 0
        self.in_paragraph = self.has_paragraph = False
        self.cells = self.formulas = 0
        self.first_day = datetime.datetime(1899, 12, 30)

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.depth_in_cell:
            self._start_in_cell(tag, attributes)
        elif tag in ODS_CELLS:
            self.columns = following(self.columns, attributes, "columns")
            self.cell, self.pieces, self.depth_in_cell, self.has_paragraph = attributes, [], 1, False
        elif tag == "table:table-row":
            self.rows, self.columns = following(self.rows, attributes, "rows"), range(0)
            if attributes.get("table:visibility") in ("collapse", "filter"):
                self.book.pages[-1].hidden_rows.update(self.rows[:10_000])
        elif tag == "table:table":
            self.scope, self.rows = len(self.book.pages), range(0)
            self.book.pages.append(Page(attributes.get("table:name", "")))
        elif tag in _NAMES:
            self._add_name(attributes)
        elif tag == "table:null-date":
            self.first_day = datetime.datetime.fromisoformat(attributes.get("table:date-value", "1899-12-30"))

    def _start_in_cell(self, tag: str, attributes: Attributes) -> None:
        """Comments and drawings have paragraphs too, but deeper down."""
        self.depth_in_cell += 1
        if tag == "text:p" and self.depth_in_cell == 2:
            if self.has_paragraph:
                self.pieces.append("\n")
            self.in_paragraph = self.has_paragraph = True
        elif tag == "text:s":
            self.text(" " * min(int(attributes.get("text:c", 1)), 10_000))

    def text(self, text: str) -> None:
        if self.in_paragraph:
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        if self.depth_in_cell:
            self.depth_in_cell -= 1
            self.in_paragraph &= self.depth_in_cell > 1
            if not self.depth_in_cell:
                self._keep(self.book.pages[-1], self.cell)
        elif tag == "table:table":
            self.scope = None

    def _keep(self, page: Page, cell: Attributes) -> None:
        shown = "".join(self.pieces)
        if (value := self._stored(cell, shown)) is not None:
            self.cells += len(self.rows) * len(self.columns)
            FILLED_CELLS.check(self.cells, "The workbook has at least")
            for position in product(self.rows, self.columns):
                page.values[position] = value
                if cell.get("office:value-type") in ("date", "time") or (
                    type(value) is float and re.match(r"[^\W\d]{2}", shown)
                ):
                    page.shown[position] = shown
        if "table:formula" in cell:
            self._keep_formula(page, cell)

    def _keep_formula(self, page: Page, cell: Attributes) -> None:
        text, rows, columns, array = _translated(cell["table:formula"]), self.rows, self.columns, None
        if "table:number-matrix-rows-spanned" in cell:
            height, width = (
                int(cell.get(f"table:number-matrix-{axis}-spanned", 1)) for axis in ("rows", "columns")
            )
            rows, columns = range(rows[0], rows[0] + height), range(columns[0], columns[0] + width)
            array = height, width
        self.formulas += len(rows) * len(columns)
        FORMULAS.check(self.formulas, "The workbook has at least")
        for position in product(rows, columns):
            page.formulas[position] = Written(text, (rows[0], columns[0]) if array else position, array)

    def _stored(self, cell: Attributes, shown: str) -> Stored | None:
        if cell.get("calcext:value-type") == "error":
            return ErrorValue(shown)
        if "office:value" in cell:
            return float(cell["office:value"])
        if "office:boolean-value" in cell:
            return cell["office:boolean-value"] == "true"
        if "office:date-value" in cell:
            moment = datetime.datetime.fromisoformat(cell["office:date-value"]).replace(tzinfo=None)
            return (moment - self.first_day) / datetime.timedelta(days=1)
        if time := _DURATION.fullmatch(cell.get("office:time-value", "")):
            return float(f"{time[1]}1") * (int(time[2]) / 24 + int(time[3]) / 1440 + float(time[4]) / 86400)
        if "office:value-type" in cell or self.has_paragraph:
            return cell.get("office:string-value", shown)
        return None

    def _add_name(self, attributes: Attributes) -> None:
        cells = attributes.get("table:cell-range-address")
        text = _reference(cells) if cells else _translated(attributes.get("table:expression", ""))
        base = _END.fullmatch(attributes.get("table:base-cell-address", ""))
        rows, columns = parse_range(base[2] if base else "A1")
        name = attributes["table:name"].casefold()
        self.book.names[self.scope, name] = Written(text, (rows[0], columns[0]))
