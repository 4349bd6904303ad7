"""How the user reads and types numbers."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QLocale, QObject, Signal

from imolp_gui.support.arithmetic import worked_out
from imolp_gui.support.folders import preferences
from solver.base.errors import InputError, SolverError
from solver.base.phrases import Numbers
from solver.formats.common.choices import Ambiguous
from solver.formats.common.numbers import detect_decimal, parse_number

_LONGEST_MESSAGE = 1500


class Notation(QObject):
    """The decimal mark for display, copying and export: the system's, until the user chooses."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        system = "comma" if QLocale().decimalPoint() == "," else "point"
        self.decimal = "," if preferences().value("decimal", system) == "comma" else "."

    def choose(self, decimal: str) -> None:
        self.decimal = decimal
        preferences().setValue("decimal", "comma" if decimal == "," else "point")
        self.changed.emit()

    @property
    def numbers(self) -> Numbers:
        return Numbers(self.decimal)

    def describe(self, error: Exception) -> str:
        """The words for a failure."""
        if isinstance(error, InputError):
            return error.describe(self.numbers)[:_LONGEST_MESSAGE]
        if isinstance(error, SolverError):
            return str(error)
        if isinstance(error, OSError):
            return f"{error.strerror or error}."
        if isinstance(error, MemoryError):
            return "There is not enough memory. Close other programs, or use a smaller model."
        return "An unexpected error stopped it. Your work is unchanged."


def shown(value: float, decimal: str, digits: int = 6) -> str:
    """A number for a table's cell. It is never parsed again."""
    return Numbers(decimal).short(value, digits)


def pasted_mark(cells: Sequence[str], own: str) -> str:
    """The decimal mark of those cells. Raises `Ambiguous` only if the user's own mark cannot explain them."""
    try:
        return detect_decimal(cells)
    except Ambiguous:
        foreign = "," if own == "." else "."
        if any(foreign in cell and not any(map(str.isalpha, cell)) for cell in cells):
            raise
        return own


def typed_number(text: str, own: str) -> float:
    """What is typed follows the user's own mark, so 1,200 is 1200 where that is a point."""
    return parse_number(worked_out(text, own), own)
