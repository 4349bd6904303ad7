"""The formulas, names and tables of an xlsx or xlsm file.

openpyxl would read the file twice, once for values and once for formulas, and cannot be cancelled.
"""

from __future__ import annotations

import datetime
import math
import posixpath
import re
from collections.abc import Callable
from functools import partial

from solver.formats.grids.blocks import parse_range
from solver.formats.solver_sheets.book import (
    FILLED_CELLS,
    FORMULAS,
    LAST_COLUMN,
    Area,
    Book,
    ErrorValue,
    ListTable,
    Page,
    Stored,
    Written,
)
from solver.formats.workbooks.package import Attributes, Element, Package, local

Display = Callable[[float], str]

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_WORDED_NUMBER = re.compile(r'((?:"[^"]*"|\\.| )+)(?:0|#|General)')
# Solver for the web keeps its options in the sheet's last cells.
_SCRATCH_ROW = 1_048_000


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _related(package: Package, member: str) -> dict[str, tuple[str, str]]:
    """The kind and the member of each part that this one points to, within the file."""
    folder, name = posixpath.split(member)
    listing = package.member_at(folder, f"_rels/{name}.rels")
    return {
        a["Id"]: (a["Type"].rpartition("/")[2], part)
        for _, a, _ in (package.elements(listing, {"Relationship"}) if listing else ())
        if a.get("TargetMode") != "External" and (part := package.member_at(folder, a["Target"]))
    }


def read_xlsx(package: Package) -> Book:
    book = Book()
    contents, parts = package.elements("xl/workbook.xml"), _related(package, "xl/workbook.xml")
    by_kind = dict(parts.values())
    settings = {key: value for tag, a, _ in contents if tag.endswith("Pr") for key, value in a.items()}
    strings = _shared_strings(package, by_kind.get("sharedStrings"))
    displays = _displays(package, by_kind.get("styles"), settings.get("date1904") in ("1", "true"))
    sheets = [(a["name"], *parts.get(a["id"], ("", ""))) for tag, a, _ in contents if tag == "sheet"]
    sizes = [package.getinfo(member).file_size if member else 0 for *_, member in sheets]
    for number, (name, kind, member) in enumerate(sheets):
        book.pages.append(page := Page(_unescaped(name)))
        if kind == "worksheet":
            done, total = sum(sizes[:number]), max(sum(sizes), 1)
            reader = _SheetReader(book, page, strings, displays)
            stage = done / total, (done + sizes[number]) / total
            package.scan(member, reader.start, reader.text, reader.end, stage)
            reader.finish()
            for its_kind, table in _related(package, member).values():
                if its_kind == "table":
                    _add_table(book, number, package.elements(table))
    for tag, a, text in contents:
        if tag == "definedName":
            scope = int(a["localSheetId"]) if "localSheetId" in a else None
            book.names[scope, a["name"].casefold()] = Written("".join(text).strip().removeprefix("="))
    book.counts_booleans = any(a.get("appName") == "Calc" for _, a, _ in contents)
    book.uncomputed = settings.get("fullCalcOnLoad") in ("1", "true") and not any(
        page.values.get(position) for page in book.pages for position in page.formulas
    )
    return book


def _shared_strings(package: Package, member: str | None) -> list[str]:
    strings: list[list[str]] = []
    in_text = is_phonetic = False

    def start(tag: str, _: Attributes) -> None:
        nonlocal in_text, is_phonetic
        tag = local(tag)
        if tag == "si":
            strings.append([])
            FILLED_CELLS.check(len(strings), "The workbook has at least")
        is_phonetic = tag == "rPh" or (is_phonetic and tag != "si")
        in_text = tag == "t" and not is_phonetic

    def end(_: str) -> None:
        nonlocal in_text
        in_text = False

    def text(piece: str) -> None:
        if in_text:
            strings[-1].append(piece)

    if member:
        package.scan(member, start, text, end)
    return [_unescaped("".join(pieces)) for pieces in strings]


def _displays(package: Package, member: str | None, from_1904: bool) -> dict[str, Display]:
    """For each style that makes a number read as a date or as words, such as "Week 3", how it does."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    codes, styles, section = {str(key): code for key, code in BUILTIN_FORMATS.items()}, [], ""
    for tag, a, _ in package.elements(member) if member else ():
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[a["numFmtId"]] = a["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(codes.get(a.get("numFmtId", ""), ""))
    displays: dict[str, Display] = {}
    for style, code in enumerate(styles):
        if (words := _WORDED_NUMBER.fullmatch(code)) and re.search(r"[^\W\d]", words[1]):
            displays[str(style)] = partial("{}{:.10g}".format, re.sub(r'["\\]', "", words[1]))
        elif is_date_format(code):
            displays[str(style)] = partial(_date_text, code.lower(), from_1904)
    return displays


def _date_text(code: str, from_1904: bool, days: float) -> str:
    if not 0 <= days < 2e6:
        return ""
    moment = datetime.datetime(1899, 12, 30) + datetime.timedelta(
        seconds=round(86400 * (days + 1462 * from_1904))
    )
    letters = re.sub(r'\[[^]]*]|"[^"]*"', "", code)
    if "d" not in letters and "y" not in letters:
        return moment.strftime("%B" if letters == "mmmm" else "%b" if letters == "mmm" else "%H:%M")
    if "d" not in letters:
        return moment.strftime("%b %Y" if "m" in letters else "%Y")
    if letters in ("ddd", "dddd"):
        return moment.strftime("%a" if letters == "ddd" else "%A")
    return moment.strftime("%Y-%m-%d %H:%M").removesuffix(" 00:00")


def _add_table(book: Book, sheet: int, elements: list[Element]) -> None:
    a = elements[0][1]
    rows, columns = parse_range(a["ref"])
    book.tables[a.get("displayName", a.get("name", "")).casefold()] = ListTable(
        Area(sheet, rows[0], columns[0], rows[-1], columns[-1]),
        [_unescaped(column["name"]) for tag, column, _ in elements if tag == "tableColumn"],
        int(a.get("headerRowCount", 1)),
        int(a.get("totalsRowCount", 0)),
    )


class _SheetReader:
    def __init__(self, book: Book, page: Page, strings: list[str], displays: dict[str, Display]) -> None:
        self.page, self.strings, self.displays = page, strings, displays
        self.earlier_cells = sum(len(other.values) for other in book.pages)
        self.earlier_formulas = sum(len(other.formulas) for other in book.pages)
        self.r = self.c = -1
        self.cell: Attributes | None = None
        self.formula: Attributes | None = None
        self.tag = self.value = self.source = ""
        self.is_phonetic = False
        self.columns: dict[str, int] = {}
        self.shared: dict[str, Written] = {}
        self.sharers: dict[tuple[int, int], str] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.tag = tag = local(tag) if len(tag) > 1 else tag
        if tag == "c":
            self.cell, self.formula, self.is_phonetic = attributes, None, False
            self.value = self.source = ""
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                if letters not in self.columns:
                    self.columns[letters] = parse_range(f"{letters}1")[1][0]
                self.r, self.c = int(reference[len(letters) :]) - 1, self.columns[letters]
            else:
                self.c += 1
        elif tag == "f":
            self.formula = attributes
        elif tag == "row":
            self._check_size()
            self.r, self.c = int(attributes.get("r", self.r + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.page.hidden_rows.add(self.r)
        elif tag == "rPh":
            self.is_phonetic = True

    def text(self, text: str) -> None:
        if self.tag == "v" or (self.tag == "t" and not self.is_phonetic):
            self.value += text
        elif self.tag == "f":
            self.source += text

    def end(self, tag: str) -> None:
        self.tag = ""
        if (tag == "c" or tag.endswith(":c")) and self.cell is not None:
            if self.c != LAST_COLUMN or self.r < _SCRATCH_ROW:
                self._keep(self.cell)
            self.cell = None

    def _keep(self, cell: Attributes) -> None:
        position, kind = (self.r, self.c), cell.get("t", "n")
        if self.value or (kind == "str" and self.formula is not None):
            self.page.values[position] = value = self._stored(kind)
            if type(value) is float and (display := self.displays.get(cell.get("s", ""))):
                self.page.shown[position] = display(value)
        if self.formula is None:
            return
        kind = self.formula.get("t", "")
        if kind in ("array", "dataTable"):
            rows, columns = parse_range(self.formula["ref"])
            self._check_size(len(rows) * len(columns))
            # A what-if table has no formula text, and may depend on anything.
            text = self.source if kind == "array" else "TABLE()"
            written = Written(text, position, (len(rows), len(columns)))
            self.page.formulas.update({(r, c): written for r in rows for c in columns})
        elif self.source:
            self.page.formulas[position] = written = Written(self.source, position)
            if kind == "shared":
                self.shared[self.formula["si"]] = written
        elif kind == "shared":
            self.sharers[position] = self.formula["si"]

    def _stored(self, kind: str) -> Stored:
        if kind == "n":
            return number if math.isfinite(number := float(self.value)) else ErrorValue("#NUM!")
        if kind == "s":
            return self.strings[int(self.value)]
        if kind == "b":
            return self.value.strip() in ("1", "true")
        return ErrorValue(self.value) if kind == "e" else _unescaped(self.value)

    def _check_size(self, coming: int = 0) -> None:
        formulas = self.earlier_formulas + len(self.page.formulas) + len(self.sharers) + coming
        FORMULAS.check(formulas, "The workbook has at least")
        FILLED_CELLS.check(self.earlier_cells + len(self.page.values), "The workbook has at least")

    def finish(self) -> None:
        self._check_size()
        self.page.formulas.update({position: self.shared[key] for position, key in self.sharers.items()})
