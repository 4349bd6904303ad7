"""Blocks of cells as spreadsheets copy and paste them."""

import io
from collections.abc import Iterable
from dataclasses import replace

from solver.base.errors import InputError
from solver.formats.common.choices import NO_CHOICES, Choices, NeedsReview
from solver.formats.common.numbers import try_number
from solver.formats.grids.cells import PASTED
from solver.formats.grids.delimited import BLANKS, find_separator, join_rows, split_text, unprotect
from solver.formats.grids.row_words import GOALS
from solver.formats.grids.sheet import Sheet, text_sheet
from solver.formats.solver_sheets.drafts import SheetDraft
from solver.formats.solver_sheets.retracing import retraced
from solver.formats.tables.item_roles import find_item_table, is_surely_a_model
from solver.formats.tables.layout import find_layout, has_rows
from solver.formats.tables.table import read_table
from solver.model.problem import Problem


def _cleaned(text: str) -> str:
    return text.replace("\0", "").removeprefix("\ufeff")


def _lines(text: str) -> io.StringIO:
    return io.StringIO(text, newline=None)


def _separator(text: str) -> str:
    """Spreadsheets use tabs. Other text is split at another separator only if that sets numbers apart."""
    lines = [line for line in text[:10_000].splitlines() if line.strip()]
    if "\t" in text or all(try_number(line) is not None for line in lines[1:] or lines):
        return "\t"
    separator, _ = find_separator(_lines(text))
    rows = [[cell for cell in row if cell.strip()] for row in split_text("\n".join(lines), separator)]
    most_numbers = max((sum(try_number(cell) is not None for cell in row) for row in rows), default=0)
    return separator if most_numbers > (separator == BLANKS) else "\t"


def split_block(text: str) -> list[list[str]]:
    """A rectangle of cells. Empty cells stay, but the final line end adds no row."""
    text = _cleaned(text)
    separator = _separator(text)
    rows = split_text(text, separator)
    # A quotation mark that is never closed is part of the text, not the start of a long cell.
    if text.count('"') % 2:
        rows = [line.removesuffix("\n").split(separator) for line in _lines(text)]
    width = max([1, *map(len, rows)])
    return [[*map(unprotect, row), *[""] * (width - len(row))] for row in rows]


def join_block(rows: Iterable[Iterable[object]], decimal: str = ".") -> str:
    """Text, numbers or None as tab-separated lines, in which no name can become a formula."""
    return "\n".join(join_rows(rows, "\t", decimal))


def read_pasted_model(text: str, choices: Choices = NO_CHOICES) -> Problem | None:
    """The model, if the block is a whole table: a header and at least one objective.

    With `choices.review`, a whole Solver sheet or a data table raises NeedsReview.
    """
    sheet = text_sheet("The pasted block", _lines(_cleaned(text)))
    # A spreadsheet copies numbers as it shows them, so there 1.234 may well have a thousands separator.
    sheet = replace(sheet, separator=PASTED) if sheet.separator == "\t" else sheet
    layout = find_layout(sheet)
    is_table = layout and layout.header is not None and layout.variables and has_rows(sheet, layout, GOALS)
    if not layout or not is_table:
        _offer_review(sheet, choices)
        return None
    try:
        return read_table(sheet, layout, choices)
    except InputError:
        if not layout.certain:
            _offer_review(sheet, choices)
        raise


def _offer_review(sheet: Sheet, choices: Choices) -> None:
    if not choices.review:
        return
    if found := retraced(sheet, choices):
        raise NeedsReview("The block is a Solver sheet.", SheetDraft(found[0], (0,), found[1]))
    if (table := find_item_table(sheet)) and is_surely_a_model(table):
        raise NeedsReview("The block is a table with a row for each item.", table)
