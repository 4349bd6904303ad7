"""Functions that are not linear, for where they work out a coefficient from constants."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial

from solver.formats.solver_sheets.book import Area
from solver.formats.solver_sheets.formulas.conditions import of_values
from solver.formats.solver_sheets.formulas.frame import Frame, Function, Operand
from solver.formats.solver_sheets.formulas.sums import MANY, amounts, entries, wildcard
from solver.formats.solver_sheets.formulas.values import (
    WRONG_KIND,
    Value,
    amount,
    error,
    not_linear,
    number,
    power,
    text,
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


def _of_list(name: str, frame: Frame, *operands: Operand) -> Value:
    if any(map(frame.varies, operands)):
        return not_linear(f"{name} is applied to an amount that depends on them")
    return _worked_out(_OF_LISTS[name], [number(value, name) for value in amounts(frame, operands)])


def _of_text(name: str, word: Value, *counts: Value) -> Value:
    return _OF_TEXT[name][0](text(word, name), *(int(number(count, name)) for count in counts))


def _find(ignores_case: bool, part: Value, whole: Value) -> Value:
    needle, haystack = text(part, "a search"), text(whole, "a search")
    if ignores_case and wildcard(needle):
        return unknown("SEARCH with a wildcard")
    place = haystack.lower().find(needle.lower()) if ignores_case else haystack.find(needle)
    return place + 1.0 if place >= 0 else WRONG_KIND


def _filled_count(frame: Frame, *operands: Operand) -> Value:
    return float(sum(value is not None for value in entries(frame, operands)))


def _of_ranges(run: Callable[..., Value]) -> Function:
    def once(frame: Frame, *operands: Operand) -> Value:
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
    "COUNTA": _of_ranges(_filled_count),
}
