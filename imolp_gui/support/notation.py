"""How the user reads and types numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QObject, Signal

from imolp_gui.support.folders import preferences
from solver.base.errors import InputError
from solver.base.phrases import short
from solver.formats.common.choices import Ambiguous
from solver.formats.common.numbers import detect_decimal, format_number, parse_number

# A name in quotes, or else a number that is not part of a word.
_NAME_OR_NUMBER = re.compile(r'"[^"]*"|(?<![\w.,])(\d{1,3}(?:,\d{3})+|\d+\.\d+)(?![.,]?\d)')
_TO_COMMA = str.maketrans({".": ",", ",": "\N{NO-BREAK SPACE}"})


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

    def worded(self, sentence: str) -> str:
        return worded(sentence, self.decimal)


def worded(sentence: str, decimal: str) -> str:
    """One of the solver's sentences with that mark. Where 1,5 is usual, its 1.342 would read as 1342."""
    if decimal == ".":
        return sentence
    return _NAME_OR_NUMBER.sub(
        lambda found: found[1].translate(_TO_COMMA) if found[1] else found[0], sentence
    )


def shown(value: float, decimal: str, digits: int = 6) -> str:
    """A number for reading. It is never parsed again."""
    return short(value, digits).replace(".", decimal)


def pasted_mark(cells: Sequence[str], own: str) -> str:
    """The decimal mark of those cells. Raises `Ambiguous` only if the user's own mark cannot explain them."""
    try:
        return detect_decimal(cells)
    except Ambiguous:
        foreign = "," if own == "." else "."
        if any(foreign in cell and not any(map(str.isalpha, cell)) for cell in cells):
            raise
        return own


def typed_mark(text: str, own: str) -> str:
    """The decimal mark of one typed entry. If it can be read both ways, the user must type it again."""
    try:
        return pasted_mark([text], own)
    except Ambiguous:
        first, second = sorted(parse_number(text, mark) for mark in ".,")
        readings = f"{format_number(first, own)} or {format_number(second, own)}"
        raise InputError(f'"{text.strip()}" could mean {readings}. Type the one that you mean.') from None


def typed_number(text: str, own: str) -> float:
    return parse_number(text, typed_mark(text, own))
