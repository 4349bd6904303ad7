"""A model for a sheet in which Solver has stored none, from its signs and its formulas."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.grids.row_words import SIGNS, row_type
from solver.formats.solver_sheets.book import Area, Book, Cell, Written
from solver.formats.solver_sheets.formulas.effort import Effort, TooMuchWork
from solver.formats.solver_sheets.formulas.evaluation import calculation_of
from solver.formats.solver_sheets.formulas.values import Fault
from solver.formats.solver_sheets.placing import rectangles
from solver.formats.solver_sheets.statement import Rule, Statement

_MOST_TRIED = 6
_MOST_CELLS_COUNTED = 2_000_000


class Comparison(NamedTuple):
    left: Cell
    sign: str
    right: Cell


def comparisons(book: Book, sheet: int) -> list[Comparison]:
    """Every sign that stands between two numbers, across or down. An empty cell may lie between."""
    page, found = book.pages[sheet], []

    def number_from(r: int, c: int, down: int, across: int) -> Cell | None:
        for step in (1, 2):
            position = r + step * down, c + step * across
            if position in page.formulas or position in page.values:
                return None if isinstance(page.values.get(position), str) else (sheet, *position)
        return None

    for (r, c), value in page.values.items():
        if isinstance(value, str) and (sign := row_type(value)) in SIGNS:
            pairs = [(number_from(r, c, -d, -a), number_from(r, c, d, a)) for d, a in ((0, 1), (1, 0))]
            whole = [(left, right) for left, right in pairs if left and right]
            if whole and sign:
                left, right = min(whole, key=lambda pair: sum(pair[1]) - sum(pair[0]))
                found.append(Comparison(left, sign, right))
    return sorted(found)


def _rules(book: Book, sheet: int) -> tuple[Rule, ...]:
    """Neighbours with the same sign make one rule, as they would in Solver."""
    groups: dict[tuple[str, int, int], list[Cell]] = {}
    for left, sign, right in comparisons(book, sheet):
        groups.setdefault((sign, right[1] - left[1], right[2] - left[2]), []).append(left)
    sides = [
        (area, sign, area.part(down, across, *area.shape))
        for (sign, down, across), cells in groups.items()
        for area in rectangles(cells)
    ]
    return tuple(
        Rule(Written(book.address(left, sheet)), sign, Written(book.address(right, sheet)))
        for left, sign, right in sorted(sides)
    )


def proposed_statement(book: Book, sheet: int, variables: tuple[Area, ...]) -> Statement:
    return Statement(sheet, variables, _rules(book, sheet), is_proposed=True)


def guessed_variables(book: Book, sheet: int, progress: ReadingProgress = UNWATCHED) -> tuple[Area, ...]:
    """A coefficient serves one formula, but a variable several. Blocks join while the model stays linear."""
    sides = [cell for left, _, right in comparisons(book, sheet) for cell in (left, right)]
    roots = [cell for cell in sides if book.formula(cell)] or _formulas(book, sheet)
    effort, chosen = Effort(progress), list[Area]()
    try:
        uses = _uses(book, sheet, effort)
        blocks = rectangles(cell for cell, count in uses.items() if count > 1)
        blocks.sort(key=lambda block: (block.size == 1, -sum(map(uses.__getitem__, block.cells()))))
        for block in blocks[:_MOST_TRIED]:
            alone = calculation_of(book, list(block.cells()), effort)
            cells = [cell for area in (*chosen, block) for cell in area.cells()]
            together = calculation_of(book, cells, effort)
            if any(map(alone.dependence.is_live, roots)) and not (
                chosen and any(isinstance(together.settled(cell), Fault) for cell in _formulas(book, sheet))
            ):
                chosen.append(block)
    except TooMuchWork:
        pass
    return tuple(sorted(chosen))


def _formulas(book: Book, sheet: int) -> list[Cell]:
    return [(sheet, *position) for position in book.pages[sheet].formulas]


def _uses(book: Book, sheet: int, effort: Effort) -> Counter[Cell]:
    """How many of the sheet's formulas read each of its cells that holds a number or nothing."""
    dependence, areas = calculation_of(book, [], effort).dependence, Counter[Area]()
    for cell in _formulas(book, sheet):
        areas.update(set(dependence.reads(dependence.placed(cell), cell)[0]))
    uses, room = Counter[Cell](), _MOST_CELLS_COUNTED
    for area, count in areas.most_common():
        if area.sheet == sheet and (filled := dependence.filled(area)) and filled.size <= room:
            room -= filled.size
            effort.spend(filled.size)
            for cell in filled.cells():
                if not book.formula(cell) and isinstance(book.stored(cell), float | None):
                    uses[cell] += count
    return uses
