"""From a workbook's file to its formulas. No macro is run, and no link is followed."""

import re
from typing import NamedTuple

from solver.base.errors import InputError
from solver.formats.common.progress import ReadingProgress
from solver.formats.common.source import Source
from solver.formats.solver_sheets.book import FORMULAS, LAST_COLUMN, LAST_ROW, Book
from solver.formats.solver_sheets.ods_book import read_ods
from solver.formats.solver_sheets.xlsx_book import read_xlsx
from solver.formats.workbooks.package import Package
from solver.formats.workbooks.workbook import is_workbook, is_xls, refusing_damage

_SOLVER_NAME = re.compile(rb"""name=["']solver_adj["']""", re.IGNORECASE)
_FORMULA_MARKS = (b"<f>", b"<f ", b":f>", b" table:formula=")
_SHEET_PART = re.compile(r"xl/work(book|sheets/[^/]*)\.xml|content\.xml", re.IGNORECASE)


class Glance(NamedTuple):
    """What a quick search of the file's bytes shows."""

    has_solver_model: bool = False
    formulas: int = 0


def glance(source: Source) -> Glance:
    if not is_workbook(source):
        return Glance()
    if is_xls(source):
        return Glance(b"solver_adj" in source.content())
    has_model, formulas = False, 0
    with refusing_damage(), Package(source.content(), source.progress) as package:
        for member in filter(_SHEET_PART.fullmatch, package.namelist()):
            with package.open(member) as file:
                tail = b""
                while chunk := file.read(1 << 20):
                    source.progress.cancel.check()
                    # A prefixed element matches at its start and at its end.
                    plain, spaced, prefixed, in_ods = map(chunk.count, _FORMULA_MARKS)
                    formulas += plain + spaced + prefixed // 2 + in_ods
                    if "worksheets" not in member:
                        has_model |= bool(_SOLVER_NAME.search(tail + chunk))
                    tail = chunk[-20:]
    return Glance(has_model, formulas)


def load_book(source: Source, seen: Glance, progress: ReadingProgress) -> Book:
    FORMULAS.check(seen.formulas, "The workbook has")
    with refusing_damage(), Package(source.content(), progress) as package:
        book = read_ods(package) if package.is_ods else read_xlsx(package)
    # Measuring the sheets here also spares the window's thread from doing it.
    if any(page.extent[0] > LAST_ROW + 1 or page.extent[1] > LAST_COLUMN + 1 for page in book.pages):
        raise InputError("A sheet reaches beyond cell XFD1048576. Delete the cells beyond it.")
    return book
