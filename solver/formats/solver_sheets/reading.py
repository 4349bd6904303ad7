"""A statement's cells read as linear forms, or refused by cell."""

from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import Numbers, quoted
from solver.formats.common import size_limits
from solver.formats.solver_sheets.book import Area, Book, Cell, ErrorValue, Written
from solver.formats.solver_sheets.formulas.arrays import Array
from solver.formats.solver_sheets.formulas.calculation import NO_STORED_VALUE
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.evaluation import calculation_of, evaluate
from solver.formats.solver_sheets.formulas.references import Areas, areas_of
from solver.formats.solver_sheets.formulas.values import Affine, Fault, Value
from solver.formats.solver_sheets.labels import Labels
from solver.formats.solver_sheets.statement import Rule

VARIABLE_CELLS = size_limits.SizeLimit(200_000, "variable cells")


class CellError(InputError):
    def __init__(self, message: str, cell: Cell) -> None:
        super().__init__(message)
        self.cell = cell


class Side(NamedTuple):
    """One side of a rule. `cells` is empty if the side is a number or a formula of its own."""

    areas: tuple[Area, ...]
    cells: list[Cell]
    values: list[Value]
    shape: tuple[int, int]


class SheetReading:
    """`numbers` gives each variable cell its number."""

    def __init__(
        self, book: Book, sheet: int, variables: tuple[Area, ...], effort: Effort, notation: Numbers
    ) -> None:
        VARIABLE_CELLS.check(sum(area.size for area in variables))
        cells = list(dict.fromkeys(cell for area in variables for cell in area.cells()))
        self.book, self.sheet = book, sheet
        self.numbers = {cell: number for number, cell in enumerate(cells)}
        self.calculation = calculation_of(book, cells, effort, notation)
        self.labels = Labels(book, self.numbers)

    def described(self, cell: Cell) -> str:
        """Such as: Model!B6 ("Profit")."""
        label = self.labels.of_cell(cell)
        return self.book.address(cell) + (f" ({quoted(label)})" if label else "")

    def refusal(self, cell: Cell, reason: str, user: Cell | None = None) -> CellError:
        feeds = f", which {self.described(user)} depends on," if user not in (None, cell) and user else ""
        return CellError(f"Cell {self.described(cell)}{feeds} {reason}", cell)

    def value(self, cell: Cell) -> Value:
        value = self.calculation.settled(cell)
        if isinstance(value, Fault):
            raise self.refusal(value.cell or cell, value.reason, cell)
        return value

    def plan(self) -> list[float]:
        """An empty cell is 0."""
        plan = []
        for cell in self.numbers:
            stored = self.book.stored(cell)
            if isinstance(stored, ErrorValue) or (isinstance(stored, str) and stored.strip()):
                shown = quoted(self.book.pages[cell[0]].text(*cell[1:]))
                raise self.refusal(cell, f"is a variable, but holds {shown}. Give a number, or empty it.")
            if stored is None and self.book.formula(cell):
                raise self.refusal(cell, NO_STORED_VALUE)
            plan.append(float(stored) if isinstance(stored, float | bool) else 0.0)
        return plan

    def side(self, written: Written, rule: Rule) -> Side:
        result = evaluate(self.calculation, written, self.sheet)
        if isinstance(result, Area | Areas):
            areas = areas_of(result)
            size = sum(area.size for area in areas)
            size_limits.ROWS.check(size, f"The constraint {rule} has")
            self.calculation.effort.spend(5 * size)
            cells = [cell for area in areas for cell in area.cells()]
            shape = areas[0].shape if len(areas) == 1 else (size, 1)
            return Side(areas, cells, list(map(self.value, cells)), shape)
        values, shape = (result.flat, result.shape) if isinstance(result, Array) else ([result], (1, 1))
        for value in values:
            if isinstance(value, Fault):
                if value.cell:
                    raise self.refusal(value.cell, value.reason)
                raise InputError(f"The constraint {rule} {value.reason}")
        return Side((), [], values, shape)

    def linear_cells(self) -> dict[Cell, Affine]:
        """Every formula that is linear in the variables, and depends on them."""
        cells = [(n, *position) for n, page in enumerate(self.book.pages) for position in page.formulas]
        return {
            cell: value
            for cell in cells
            if cell not in self.numbers and isinstance(value := self.calculation.settled(cell), Affine)
        }
