"""A look through a workbook's XML before calamine reads it.

Calamine sets memory aside for the whole rectangle around a sheet's cells, and reads an error, or a formula
with no stored value, as an empty cell, which would count as 0. The survey guards against both.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product

from solver.formats.common import size_limits
from solver.formats.grids.sheet import Odd, cell_name, column_index
from solver.formats.workbooks.package import Attributes, Package, local

NO_STORED_VALUE = Odd(
    "", "the formula has no stored value. Open the workbook in a spreadsheet program and save it again."
)
ODS_CELLS = ("table:table-cell", "table:covered-table-cell")
_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,10})")


def error_cell(text: str) -> Odd:
    return Odd(text, f"the cell holds the error {text or 'value'}. Correct its formula, or give a number.")


@dataclass
class Survey:
    name: str
    height: int = 0
    width: int = 0
    odd: dict[tuple[int, int], Odd] = field(default_factory=dict)

    def reach(self, r: int, c: int) -> None:
        if r >= self.height or c >= self.width:
            self.height, self.width = max(self.height, r + 1), max(self.width, c + 1)
            if self.height * self.width > size_limits.SHEET_CELLS.most:
                corner = cell_name(self.height - 1, self.width - 1)
                size_limits.SHEET_CELLS.check(
                    self.height * self.width, f'Sheet "{self.name}" reaches {corner}, and so has'
                )


class _XlsxSheet:
    """Each cell is judged when the next one starts."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.r = self.c = -1
        self.kind = self.value = self.tag = ""
        self.has_formula = self.has_content = False
        self.zero_formulas: list[tuple[int, int]] = []
        self.has_computed_formula = False
        self.columns: dict[str, int] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        self.tag = tag = local(tag) if len(tag) > 1 else tag
        if tag == "c":
            self.finish_cell()
            self.kind = attributes.get("t", "")
            self._move(attributes.get("r"))
        elif tag == "row":
            self.finish_cell()
            self.r, self.c = int(attributes.get("r", self.r + 2)) - 1, -1
        elif tag in ("v", "is", "f") and self.c >= 0:
            self.has_content = True
            self.has_formula |= tag == "f"
        elif len(tag) > 8:
            # Later parts of the sheet, such as its validation rules, have "f" elements too.
            self.finish_cell()
            self.c = -1

    def _move(self, reference: str | None) -> None:
        if reference is None:
            self.c += 1
            return
        letters = reference.rstrip("0123456789")
        if letters not in self.columns:
            if not _REFERENCE.fullmatch(reference):
                raise ValueError(reference)
            self.columns[letters] = column_index(letters)
        self.r, self.c = int(reference[len(letters) :]) - 1, self.columns[letters]

    def text(self, text: str) -> None:
        if self.tag == "v":
            self.value += text

    def finish_cell(self) -> None:
        if self.has_content:
            if self.r < 0:
                raise ValueError(self.r)
            self.survey.reach(self.r, self.c)
            if self.kind == "e" or self.has_formula:
                self._judge(self.value.strip())
        self.value, self.has_formula, self.has_content = "", False, False

    def _judge(self, value: str) -> None:
        if self.kind == "e":
            self.survey.odd[self.r, self.c] = error_cell(value)
        elif not value and self.kind not in ("str", "inlineStr"):
            self.survey.odd[self.r, self.c] = NO_STORED_VALUE
        elif value == "0":
            self.zero_formulas.append((self.r, self.c))
        else:
            self.has_computed_formula = True


def survey_xlsx(package: Package, choose: Callable[[list[str]], list[str]]) -> list[Survey]:
    book = package.elements("xl/workbook.xml", {"sheet", "calcPr"})
    links = package.elements("xl/_rels/workbook.xml.rels", {"Relationship"})
    members = {a["Id"]: package.member_at("xl", a["Target"]) or "" for _, a, _ in links}
    names = choose([a["name"] for tag, a, _ in book if tag == "sheet"])
    if len(set(names)) < len(names):
        raise ValueError("repeated sheet names")
    sheets = [a for tag, a, _ in book if tag == "sheet" and a["name"] in names]
    scanned = []
    for done, sheet in enumerate(sheets):
        scanned.append(reader := _XlsxSheet(Survey(sheet["name"])))
        stage = done / len(sheets), (done + 1) / len(sheets)
        package.scan(members[sheet["id"]], reader.start, reader.text, stage=stage)
        reader.finish_cell()
    # Libraries that cannot compute store 0 for every formula, and ask for a calculation on opening.
    asks = any(tag == "calcPr" and a.get("fullCalcOnLoad") in ("1", "true") for tag, a, _ in book)
    if asks and not any(reader.has_computed_formula for reader in scanned):
        for reader in scanned:
            reader.survey.odd.update(dict.fromkeys(reader.zero_formulas, NO_STORED_VALUE))
    return [reader.survey for reader in scanned]


class _OdsContent:
    def __init__(self) -> None:
        self.surveys: list[Survey] = []
        self.rows = self.columns = range(0)
        self.in_error = self.awaits_text = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.surveys.append(Survey(attributes.get("table:name", "")))
            self.rows = range(0)
        elif tag == "table:table-row":
            self.rows, self.columns = following(self.rows, attributes, "rows"), range(0)
        elif tag in ODS_CELLS:
            self.columns = following(self.columns, attributes, "columns")
            self._cell(attributes)
        elif tag == "text:p" and self.awaits_text:
            # A formula that returned empty text is stored as an empty paragraph, with no value.
            self._mark(None)
        elif tag == "text:s" and int(attributes.get("text:c", 1)) > 10_000:
            raise ValueError("an absurd run of spaces")

    def _cell(self, attributes: Attributes) -> None:
        self.in_error = attributes.get("calcext:value-type") == "error"
        stored = any(key.startswith("office:") for key in attributes)
        self.awaits_text = not stored and not self.in_error and "table:formula" in attributes
        if stored or "table:formula" in attributes:
            self.surveys[-1].reach(self.rows[-1], self.columns[-1])
            if self.in_error or not stored:
                self._mark(error_cell("") if self.in_error else NO_STORED_VALUE)

    def _mark(self, cell: Odd | None) -> None:
        odd = self.surveys[-1].odd
        for place in product(self.rows[:100], self.columns[:100]):
            if cell is None:
                odd.pop(place, None)
            else:
                odd[place] = cell

    def text(self, text: str) -> None:
        if (self.in_error or self.awaits_text) and text.strip():
            self._mark(error_cell(text.strip()) if self.in_error else NO_STORED_VALUE)
            self.in_error = self.awaits_text = False


def following(last: range, attributes: Attributes, axis: str) -> range:
    return range(last.stop, last.stop + int(attributes.get(f"table:number-{axis}-repeated", 1)))


def survey_ods(package: Package) -> list[Survey]:
    content = _OdsContent()
    package.scan("content.xml", content.start, content.text, stage=(0, 1))
    return content.surveys
