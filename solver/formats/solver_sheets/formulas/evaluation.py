"""The way in: a calculation that knows every function, and the value of any formula in it."""

from collections.abc import Sequence

from solver.base.phrases import POINT, Numbers
from solver.formats.solver_sheets.book import Book, Cell, Written
from solver.formats.solver_sheets.formulas import conditions, constants, lookups, sums
from solver.formats.solver_sheets.formulas.arrays import Array
from solver.formats.solver_sheets.formulas.calculation import Calculation, Pending
from solver.formats.solver_sheets.formulas.dependence import ROAMING
from solver.formats.solver_sheets.formulas.effort import Effort, TooMuchWork
from solver.formats.solver_sheets.formulas.frame import FormulaFrame, Operand
from solver.formats.solver_sheets.formulas.references import Placed
from solver.formats.solver_sheets.formulas.values import Affine, Fault, Value, unknown

FUNCTIONS = sums.FUNCTIONS | lookups.FUNCTIONS | conditions.FUNCTIONS | constants.FUNCTIONS
# Nothing tells which cells these read.
_BLIND = ROAMING - FUNCTIONS.keys()


def calculation_of(
    book: Book, variables: Sequence[Cell], effort: Effort, numbers: Numbers = POINT
) -> Calculation:
    return Calculation(book, variables, effort, _evaluate_cell, numbers)


def evaluate(calculation: Calculation, written: Written, sheet: int) -> Operand:
    """A formula that stands in no cell, such as a side of one of Solver's constraints."""
    cell, dependence = (sheet, *written.origin), calculation.dependence
    placed = dependence.references.placed(written, cell)
    while True:
        try:
            return _run(FormulaFrame(calculation, FUNCTIONS, cell, True), placed)
        except Pending as pending:
            calculation.settle(pending.cells)


def _run(frame: FormulaFrame, placed: Placed) -> Operand:
    try:
        return frame.run(placed)
    except TooMuchWork:
        raise
    except (RecursionError, OverflowError, ValueError):
        frame.reached = None
        return unknown("too deep a nesting or too large a number")


def _evaluate_cell(calculation: Calculation, cell: Cell) -> Value | Array:
    written, placed = calculation.book.formula(cell), calculation.dependence.placed(cell)
    frame = FormulaFrame(calculation, FUNCTIONS, cell, bool(written and written.array))
    result = frame.read(_run(frame, placed))
    # Without a range of its own making, a constant formula is its stored value, whatever we make of it.
    is_plain = frame.reached == [] and not isinstance(result, Affine | Array)
    differs = is_plain and result != calculation.book.stored(cell)
    if (differs or _is_unknown(result)) and _is_constant(frame, placed):
        return None
    return 0.0 if result is None else result


def _is_unknown(result: Value | Array) -> bool:
    values = result.flat if isinstance(result, Array) else [result]
    return any(isinstance(value, Fault) and value.is_unknown for value in values)


def _is_constant(frame: FormulaFrame, placed: Placed) -> bool:
    areas, functions = frame.calculation.dependence.reads(placed, frame.cell)
    if frame.reached is None or functions & _BLIND:
        return False
    return not any(map(frame.varies, (*areas, *frame.reached)))
