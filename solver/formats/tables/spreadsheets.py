"""Finding the model in a spreadsheet: IMOLP's own tables first, then the layouts that people already have."""

import contextlib
import re
from dataclasses import replace
from functools import cached_property

from solver.base.errors import InputError
from solver.base.phrases import named
from solver.formats.common.choices import Ambiguous, which_sheet
from solver.formats.common.source import Source
from solver.formats.grids.row_words import GOALS, SIGNS, TOTAL_HEADERS, key, row_type
from solver.formats.grids.sheet import Sheet
from solver.formats.plans.matching import plan_of_model
from solver.formats.solver_sheets.book import Book
from solver.formats.solver_sheets.drafts import SheetDraft, formula_draft, read_draft, solver_draft
from solver.formats.solver_sheets.loading import glance, load_book
from solver.formats.solver_sheets.retracing import retraced
from solver.formats.solver_sheets.statement import solver_sheets
from solver.formats.tables.item_roles import find_item_table, is_surely_a_model, read_item_table
from solver.formats.tables.layout import Layout, find_layout, has_rows
from solver.formats.tables.proposing import companions, names_parts
from solver.formats.tables.sheet_tables import read_sheet_plan, read_tables, sheets_of
from solver.formats.tables.table import has_untyped_plan
from solver.formats.workbooks.workbook import is_xls
from solver.model.problem import Notice, Problem

_SAVE_AS_XLSX = "Its formulas cannot be read from xls. Open it in a spreadsheet program and save it as xlsx."
_ALSO_SOLVERS = Notice(
    "solver_model",
    "The sheet was read as a table, so the model that Solver stored in the workbook was not used. "
    "To use that one, name an objective by its cell, as in --maximize B6.",
)


def read_spreadsheet(source: Source) -> Problem:
    return _ModelFinder(source).problem()


def read_spreadsheet_plan(source: Source, problem: Problem) -> Problem:
    """Where no sheet lists a plan, a Solver workbook gives that of its variable cells."""
    try:
        return read_sheet_plan(source, problem)
    except InputError:
        if not glance(source).has_solver_model:
            raise
    source.choices = replace(source.choices, review=False)
    return plan_of_model(read_spreadsheet(source), problem, source.notices)


def _totals_an_untyped_plan(sheet: Sheet, layout: Layout) -> bool:
    """A sheet laid out for Solver may head its signs "Sign" too, but has no row of type point."""
    has_totals = any(key(cell) in TOTAL_HEADERS for cell in sheet.row(layout.header or 0))
    return has_totals and not has_rows(sheet, layout, ("point",))


class _ModelFinder:
    def __init__(self, source: Source) -> None:
        self.source, self.choices, self.progress = source, source.choices, source.progress
        self.seen = glance(source)

    @cached_property
    def book(self) -> Book:
        return load_book(self.source, self.seen, self.progress.part(0, 0.4))

    def problem(self) -> Problem:
        if is_xls(self.source) and (self.seen.has_solver_model or self.choices.variables):
            return self._from_xls()
        if self.seen.has_solver_model and (draft := solver_draft(self.book, self.choices)):
            return self._table_beside_solver() or self._read(draft)
        sheets, notices = sheets_of(self.source), list(self.source.notices)
        if self.choices.variables and self.seen.formulas:
            return self._other_layout(sheets) or read_tables(self.source, sheets)
        try:
            return read_tables(self.source, sheets)
        except InputError as error:
            if self._is_meant_as_table(sheets, isinstance(error, Ambiguous)):
                raise
            self.source.notices = notices
            if problem := self._other_layout(sheets, "" if isinstance(error, Ambiguous) else str(error)):
                return problem
            if self.seen.has_solver_model and (others := solver_sheets(self.book)):
                names = named(self.book.pages[sheet].name for sheet in others)
                raise InputError(f"This sheet has no model. Solver's is on {names}. Choose that.") from None
            raise

    def _read(self, draft: SheetDraft) -> Problem:
        return read_draft(draft, self.choices, self.progress.part(0.4, 1))

    def _from_xls(self) -> Problem:
        try:
            return read_tables(self.source, sheets_of(self.source))
        except InputError:
            has = "a Solver model" if self.seen.has_solver_model else "no table"
            raise InputError(f"The workbook has {has}. {_SAVE_AS_XLSX}") from None

    def _table_beside_solver(self) -> Problem | None:
        """A workbook that reads as a table stays one, unless the flags name cells."""
        pages = self.book.pages
        words = {value for page in pages for value in page.values.values() if isinstance(value, str)}
        may_be_table = names_parts(page.name for page in pages) or any(
            row_type(word) in GOALS for word in words
        )
        if not may_be_table or any(
            re.search(r"(?:^|!)\$?[A-Z]\$?\d+$", what) for _, what in self.choices.added
        ):
            return None
        notices, used = list(self.source.notices), set(self.choices.used)
        with contextlib.suppress(InputError):
            problem = read_tables(self.source, sheets_of(self.source))
            # A plan with no type is more likely Solver's variable cells.
            if not has_untyped_plan(problem.notices):
                return replace(problem, notices=(*problem.notices, _ALSO_SOLVERS))
        self.source.notices = notices
        self.choices.used.intersection_update(used)
        return None

    def _is_meant_as_table(self, sheets: list[Sheet], is_asking: bool) -> bool:
        """Then its own fault or question is the one to report."""
        is_likely = is_asking or not self.seen.formulas
        for sheet in sheets:
            if layout := find_layout(sheet):
                goals, signs = has_rows(sheet, layout, GOALS), has_rows(sheet, layout, SIGNS)
                is_certain = layout.certain and (is_likely or not _totals_an_untyped_plan(sheet, layout))
                if goals and (is_certain or (signs and is_likely)):
                    return True
        names = [*(sheet.name for sheet in sheets), *(path.name for path in companions(self.source.path))]
        return names_parts([self.source.path.name, *names]) and is_likely

    def _proposal(self, needs_signs: bool) -> SheetDraft | None:
        if not self.seen.formulas:
            return None
        return formula_draft(self.book, self.choices, needs_signs, self.progress.part(0.4, 0.4))

    def _other_layout(self, sheets: list[Sheet], fault: str = "") -> Problem | None:
        if draft := self._proposal(needs_signs=True):
            return self._read(draft)
        for sheet in sheets:
            if found := retraced(sheet, self.choices):
                return self._read(SheetDraft(found[0], (0,), found[1]))
        tables = list(filter(None, map(find_item_table, sheets)))
        sure = list(filter(is_surely_a_model, tables))
        if not sure and (draft := self._proposal(needs_signs=False)):
            return self._read(draft)
        if len(tables := sure or tables) > 1:
            raise which_sheet("a table on several sheets", [table.sheet.name for table in tables])
        return read_item_table(tables[0], self.choices, "" if sure else fault) if tables else None
