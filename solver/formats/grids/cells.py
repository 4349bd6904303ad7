"""Reading a sheet's cells as numbers, with one decimal mark for all."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.common.numbers import DecimalEvidence, parse_bound, parse_number, try_number
from solver.formats.grids.delimited import BLANKS
from solver.formats.grids.sheet import Cell, Odd, is_blank
from solver.model.problem import Notice

# Where an entry stands, for a message. It is called only when there is a fault.
Place = Callable[[int], str]

_PLAIN = {".": re.compile(r"[0-9.eE+\- \0]*"), ",": re.compile(r"[0-9,eE+\- \0]*")}
# Accountants' formats show zero as a dash.
_DASHES = {"-", "–", "—", "−"}
PASTED = "pasted"


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and try_number(cell) is not None)


def settle_decimal(
    rows: Iterable[Sequence[Cell]], separator: str | None, choices: Choices, notices: list[Notice]
) -> str:
    """The decimal mark of these number cells. If they leave it open, the separator may settle it."""
    if choices.decimal:
        choices.used.add("decimal")
        return choices.decimal
    evidence = DecimalEvidence()
    for row in rows:
        evidence.add([cell for cell in row if isinstance(cell, str)])
    try:
        return evidence.mark()
    except Ambiguous:
        if evidence.proofs or "," in evidence.doubtful or separator in (";", PASTED):
            raise
    if separator not in (",", BLANKS):
        text = f"The point in numbers such as {quoted(evidence.doubtful['.'])} was read as a decimal point."
        notices.append(Notice("decimal", f"{text} If it separates thousands, choose the decimal comma."))
    return "."


def read_number(cell: Cell, decimal: str, place: str, none: float | None = None) -> float:
    """`none` is the value of a missing bound; without it a number is required."""
    try:
        if isinstance(cell, Odd):
            raise InputError(cell.fault)
        if isinstance(cell, float):
            return cell
        return parse_number(cell, decimal) if none is None else parse_bound(cell, none, decimal)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def read_values(cells: Sequence[Cell], decimal: str, place: Place, none: float | None = None) -> Floats:
    """Every cell as a number, or as a bound if `none` is given."""
    values = _plain_values(cells, decimal)
    if values is None:
        values = np.array([read_number(cell, decimal, place(i), none) for i, cell in enumerate(cells)])
    return values


def read_coefficients(cells: Sequence[Cell], decimal: str, place: Place) -> Floats:
    """As `read_values`, with 0 for an empty cell."""
    filled = [i for i, cell in enumerate(cells) if cell != ""]
    values = _plain_values([cells[i] for i in filled], decimal)
    if values is None:
        filled = [i for i in filled if not _means_zero(cells[i])]
        values = read_values([cells[i] for i in filled], decimal, lambda i: place(filled[i]))
    row = np.zeros(len(cells))
    row[filled] = values
    return row


def _means_zero(cell: Cell) -> bool:
    return is_blank(cell) or (isinstance(cell, str) and cell.strip() in _DASHES)


def _plain_values(cells: Sequence[Cell], decimal: str) -> Floats | None:
    """The quick way for the usual row, which has nothing but bare numbers."""
    kinds = set(map(type, cells))
    if kinds <= {float}:
        return np.array(cells, dtype=float)
    if kinds != {str}:
        return None
    joined = "\0".join(map(str, cells))
    if not _PLAIN[decimal].fullmatch(joined):
        return None
    try:
        values = np.array(list(map(float, joined.replace(",", ".").split("\0"))))
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None
