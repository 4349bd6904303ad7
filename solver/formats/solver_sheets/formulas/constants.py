"""Functions that are not linear, for where they work out a coefficient from constants."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial

from solver.formats.grids.sheet import column_name
from solver.formats.solver_sheets.book import Area, sheet_prefix
from solver.formats.solver_sheets.formulas.arrays import Array
from solver.formats.solver_sheets.formulas.calculation import Tally, joined, tally
from solver.formats.solver_sheets.formulas.dependence import halves
from solver.formats.solver_sheets.formulas.frame import MANY, FormulaFrame, Function, Operand, of_values
from solver.formats.solver_sheets.formulas.sums import amounts, entries, wildcard
from solver.formats.solver_sheets.formulas.values import (
    WRONG_KIND,
    Fault,
    Value,
    amount,
    error,
    not_linear,
    number,
    power,
    text,
    truth,
    unknown,
)


def _rounded(mode: str, value: float, digits: float = 0) -> float:
    return float(Decimal(f"{value:.15g}").scaleb(int(digits)).to_integral_value(mode).scaleb(-int(digits)))


def _to_multiple(whole: Callable[[float], int], value: float, step: float = 1) -> float:
    return whole(round(value / step, 12)) * step if step else 0


# Each with the least and the most arguments.
_OF_NUMBERS: dict[str, tuple[Callable[..., float], int, int]] = {
    "ABS": (abs, 1, 1),
    "SIGN": (lambda value: (value > 0) - (value < 0), 1, 1),
    "SQRT": (math.sqrt, 1, 1),
    "EXP": (math.exp, 1, 1),
    "LN": (math.log, 1, 1),
    "LOG": (lambda value, base=10: math.log(value, base), 1, 2),
    "LOG10": (math.log10, 1, 1),
    "PI": (lambda: math.pi, 0, 0),
    "SIN": (math.sin, 1, 1),
    "COS": (math.cos, 1, 1),
    "TAN": (math.tan, 1, 1),
    "RADIANS": (math.radians, 1, 1),
    "INT": (math.floor, 1, 1),
    "MOD": (lambda value, divisor: value % divisor, 2, 2),
    "QUOTIENT": (lambda value, divisor: int(value / divisor), 2, 2),
    "ROUND": (partial(_rounded, ROUND_HALF_UP), 1, 2),
    "ROUNDUP": (partial(_rounded, ROUND_UP), 1, 2),
    "ROUNDDOWN": (partial(_rounded, ROUND_DOWN), 1, 2),
    "TRUNC": (partial(_rounded, ROUND_DOWN), 1, 2),
    "CEILING": (partial(_to_multiple, math.ceil), 1, 2),
    "CEILING.MATH": (partial(_to_multiple, math.ceil), 1, 2),
    "FLOOR": (partial(_to_multiple, math.floor), 1, 2),
    "FLOOR.MATH": (partial(_to_multiple, math.floor), 1, 2),
    "NORMINV": (lambda share, mean, spread: statistics.NormalDist(mean, spread).inv_cdf(share), 3, 3),
    "NORM.INV": (lambda share, mean, spread: statistics.NormalDist(mean, spread).inv_cdf(share), 3, 3),
    "NORMSINV": (statistics.NormalDist().inv_cdf, 1, 1),
    "NORM.S.INV": (statistics.NormalDist().inv_cdf, 1, 1),
}
_OF_LISTS: dict[str, Callable[[list[float]], float]] = {
    "MIN": partial(min, default=0),
    "MAX": partial(max, default=0),
    "MEDIAN": statistics.median,
    "SUMSQ": lambda values: sum(value * value for value in values),
    "STDEV": statistics.stdev,
    "STDEV.S": statistics.stdev,
}
# The first argument is text, and any others are whole numbers.
_OF_TEXT: dict[str, tuple[Callable[..., Value], int, int]] = {
    "LEN": (lambda word: float(len(word)), 1, 1),
    "LEFT": (lambda word, count=1: word[:count], 1, 2),
    "RIGHT": (lambda word, count=1: word[max(len(word) - count, 0) :], 1, 2),
    "MID": (lambda word, start, count: word[start - 1 :][:count], 3, 3),
    "TRIM": (lambda word: " ".join(filter(None, word.split(" "))), 1, 1),
    "UPPER": (str.upper, 1, 1),
    "LOWER": (str.lower, 1, 1),
}


def _worked_out(function: Callable[..., float], *arguments: object) -> Value:
    try:
        return float(function(*arguments))
    except (ArithmeticError, ValueError):
        return error("#NUM!")


def _of_numbers(name: str, *values: Value) -> Value:
    return _worked_out(_OF_NUMBERS[name][0], *(number(value, name) for value in values))


def _of_list(name: str, frame: FormulaFrame, *operands: Operand) -> Value:
    if any(map(frame.varies, operands)):
        return not_linear(f"{name} is applied to an amount that depends on them")
    if name in ("MIN", "MAX"):
        operands = tuple(_extreme(name, frame, part) if isinstance(part, Area) else part for part in operands)
    return _worked_out(_OF_LISTS[name], [number(value, name) for value in amounts(frame, operands)])


def _extreme(name: str, frame: FormulaFrame, area: Area) -> Array:
    """The least or greatest number, if there is any. The ranges of a running extreme share their parts."""

    def of(part: Area) -> list[float]:
        frame.effort.spend(5)
        return calculation.remembered(
            (name, part), lambda: [_OF_LISTS[name](found)] if (found := within(part)) else []
        )

    def within(part: Area) -> list[float]:
        if parts := halves(part):
            return of(parts[0]) + of(parts[1])
        values = calculation.values(part.cells())
        return [number(value, name) for value in values if isinstance(value, float | Fault)]

    calculation = frame.calculation
    found = of(filled) if (filled := calculation.dependence.filled(area)) else []
    return Array.of(found or [None], (1, 1))


def _of_text(name: str, word: Value, *counts: Value) -> Value:
    return _OF_TEXT[name][0](text(word, name), *(int(number(count, name)) for count in counts))


def _find(ignores_case: bool, part: Value, whole: Value) -> Value:
    needle, haystack = text(part, "a search"), text(whole, "a search")
    if ignores_case and wildcard(needle):
        return unknown("SEARCH with a wildcard")
    place = haystack.lower().find(needle.lower()) if ignores_case else haystack.find(needle)
    return place + 1.0 if place >= 0 else WRONG_KIND


def _address(
    row: Value, column: Value, kind: Value = None, is_a1: Value = None, sheet: Value = None
) -> Value:
    r, c, fixed = (int(number(value, "ADDRESS")) for value in (row, column, 1.0 if kind is None else kind))
    if is_a1 is not None and not truth(is_a1, "ADDRESS"):
        return unknown("ADDRESS in R1C1 style")
    if min(r, c) < 1 or not 1 <= fixed <= 4:
        return WRONG_KIND
    prefix = "" if sheet is None else sheet_prefix(text(sheet, "ADDRESS"))
    return f"{prefix}{'$' if fixed in (1, 3) else ''}{column_name(c - 1)}{'$' if fixed <= 2 else ''}{r}"


def _filled_count(frame: FormulaFrame, *operands: Operand) -> Value:
    def leaf(columns: list[list[Value]]) -> Tally:
        return tally(1.0 for value in columns[0] if value is not None)

    areas = [operand for operand in operands if isinstance(operand, Area)]
    others = list(entries(frame, [operand for operand in operands if not isinstance(operand, Area)]))
    return joined([leaf([others]), *(frame.calculation.fold("COUNTA", (area,), leaf) for area in areas)]).sum


def _of_ranges(run: Callable[..., Value]) -> Function:
    def once(frame: FormulaFrame, *operands: Operand) -> Value:
        if all(isinstance(operand, Area) for operand in operands):
            return frame.calculation.remembered((run, operands), lambda: run(frame, *operands))
        return run(frame, *operands)

    return Function(once, 1, MANY)


FUNCTIONS = {
    **{name: of_values(partial(_of_numbers, name), *counts) for name, (_, *counts) in _OF_NUMBERS.items()},
    **{name: of_values(partial(_of_text, name), *counts) for name, (_, *counts) in _OF_TEXT.items()},
    **{name: _of_ranges(partial(_of_list, name)) for name in _OF_LISTS},
    "POWER": of_values(lambda base, exponent: power(amount(base), amount(exponent)), 2),
    "VALUE": of_values(amount, 1),
    "CONCATENATE": of_values(
        lambda *values: "".join(text(value, "CONCATENATE") for value in values), 1, MANY
    ),
    "EXACT": of_values(lambda first, second: text(first, "EXACT") == text(second, "EXACT"), 2),
    "FIND": of_values(partial(_find, False), 2),
    "SEARCH": of_values(partial(_find, True), 2),
    "COUNTA": Function(_filled_count, 1, MANY),
    "ADDRESS": of_values(_address, 2, 5),
}
