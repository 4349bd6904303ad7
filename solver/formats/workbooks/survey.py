"""A look through a workbook's XML before calamine reads it.

Calamine sets memory aside for the whole rectangle around a sheet's cells, and reads an error, or a formula
with no stored value, as an empty cell, which would count as 0. The survey guards against both.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from xml.parsers import expat

from solver.base.errors import InputError
from solver.formats.common import size_limits
from solver.formats.common.progress import ReadingProgress
from solver.formats.grids.sheet import Odd, cell_name, column_index

NO_STORED_VALUE = Odd(
    "", "the formula has no stored value. Open the workbook in a spreadsheet program and save it again."
)
_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,10})")
_CHUNK = 1 << 16

Attributes = dict[str, str]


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


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def scan(
    archive: zipfile.ZipFile,
    member: str,
    progress: ReadingProgress,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
    end: Callable[[str], None] | None = None,
) -> None:
    """Stream one XML member to the handlers."""

    def refuse_doctype(*_: object) -> None:
        raise InputError("The workbook defines XML entities, which no spreadsheet does. Save it again.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    parser.buffer_text, parser.CharacterDataHandler, parser.EndElementHandler = True, text, end
    size = max(archive.getinfo(member).file_size, 1)
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK):
            progress.tick(file.tell() / size)
            parser.Parse(chunk)
    parser.Parse(b"", True)


def _elements(
    archive: zipfile.ZipFile, member: str, progress: ReadingProgress
) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def keep(tag: str, attributes: Attributes) -> None:
        if _local(tag) in ("sheet", "calcPr", "Relationship"):
            found.append((_local(tag), {_local(key): value for key, value in attributes.items()}))

    scan(archive, member, progress.part(0, 0), keep)
    return found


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
        self.tag = tag = _local(tag) if len(tag) > 1 else tag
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


def survey_xlsx(
    archive: zipfile.ZipFile, choose: Callable[[list[str]], list[str]], progress: ReadingProgress
) -> list[Survey]:
    book = _elements(archive, "xl/workbook.xml", progress)
    targets = {a["Id"]: a["Target"] for _, a in _elements(archive, "xl/_rels/workbook.xml.rels", progress)}
    members = {name.lower(): name for name in archive.namelist()}
    names = choose([a["name"] for tag, a in book if tag == "sheet"])
    if len(set(names)) < len(names):
        raise ValueError("repeated sheet names")
    sheets = [a for tag, a in book if tag == "sheet" and a["name"] in names]
    scanned = []
    for done, sheet in enumerate(sheets):
        member = members[posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]])).lstrip("/").lower()]
        scanned.append(reader := _XlsxSheet(Survey(sheet["name"])))
        part = progress.part(done / len(sheets), (done + 1) / len(sheets))
        scan(archive, member, part, reader.start, reader.text)
        reader.finish_cell()
    # Libraries that cannot compute store 0 for every formula, and ask for a calculation on opening.
    asks = any(tag == "calcPr" and a.get("fullCalcOnLoad") in ("1", "true") for tag, a in book)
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
        elif tag in ("table:table-cell", "table:covered-table-cell"):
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


def survey_ods(archive: zipfile.ZipFile, progress: ReadingProgress) -> list[Survey]:
    content = _OdsContent()
    scan(archive, "content.xml", progress, content.start, content.text)
    return content.surveys
