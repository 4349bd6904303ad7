"""What a formula can come to, and the arithmetic on it."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from solver.formats.solver_sheets.book import Cell

ROUNDING = 1e-14
_NUMBER = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*(%?)\s*")


class Affine:
    """constant + Σ weight · term, where a term is a variable's number or a bundle's.

    `value` is what it comes to at the stored plan, and `size` is the sum of the sizes of what was added up.
    Forms share their `terms`, so nobody changes them.
    """

    __slots__ = ("constant", "size", "terms", "value")

    def __init__(self, constant: float, terms: dict[int, float], value: float, size: float) -> None:
        self.constant, self.terms, self.value, self.size = constant, terms, value, size


class Fault(NamedTuple):
    """Why there is no usable value. `reason` follows the cell's name in a sentence.

    `code` marks a spreadsheet's own error, which IFERROR catches. `is_unknown` marks a part that cannot be
    evaluated here, which is harmless in a formula that turns out not to depend on the variables.
    """

    reason: str
    cell: Cell | None = None
    code: str | None = None
    is_unknown: bool = False


class Stop(Exception):
    """Ends an operation, whose value is then the fault."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


Amount = float | Affine
Constant = float | str | bool | None
Value = Constant | Affine | Fault


def error(code: str) -> Fault:
    return Fault(f"holds the error {code}. Correct its formula, and save the workbook again.", code=code)


def not_linear(because: str) -> Fault:
    return Fault(f"is not linear in the variables: {because}. IMOLP reads only linear models.")


def unknown(what: str) -> Fault:
    return Fault(
        f"uses {what}, which IMOLP cannot evaluate, so it cannot tell whether the formula is linear. "
        "If that part does not depend on the variables, move it to a cell of its own.",
        is_unknown=True,
    )


WRONG_KIND, NOT_FOUND, BAD_REFERENCE = error("#VALUE!"), error("#N/A"), error("#REF!")
_PRODUCT = not_linear("it multiplies two amounts that both depend on them")


def number_in(text: str) -> float | None:
    match = _NUMBER.fullmatch(text)
    return float(match[1]) / (100 if match[2] else 1) if match else None


def amount(value: Value) -> Amount:
    """The value as arithmetic takes it."""
    if isinstance(value, (float, Affine)):
        return value
    if isinstance(value, Fault):
        raise Stop(value)
    if isinstance(value, str):
        if (number := number_in(value)) is None:
            # "1,5" or "$3" is a number in some countries, so IFERROR must not take it for an error.
            raise Stop(unknown("text as a number") if re.search(r"\d", value) else WRONG_KIND)
        return number
    return float(value or 0)


def constant(value: Value, user: str) -> Constant:
    """The value, which `user` needs to be free of the variables."""
    if isinstance(value, Affine):
        raise Stop(not_linear(f"{user} is applied to an amount that depends on them"))
    if isinstance(value, Fault):
        raise Stop(value)
    return value


def number(value: Value, user: str) -> float:
    result = amount(constant(value, user))
    assert isinstance(result, float)
    return result


def text(value: Value, user: str) -> str:
    plain = constant(value, user)
    if isinstance(plain, float):
        return f"{plain + 0.0:.15g}"
    return str(plain).upper() if isinstance(plain, bool) else plain or ""


def truth(value: Value, user: str) -> bool:
    if isinstance(value, str) and value.upper() in ("TRUE", "FALSE"):
        return value.upper() == "TRUE"
    return number(value, user) != 0


def total(amounts: Iterable[Amount]) -> Amount:
    offset = value = size = 0.0
    terms: dict[int, float] = {}
    for part in amounts:
        if isinstance(part, float):
            offset, value, size = offset + part, value + part, size + abs(part)
            continue
        offset, value, size = offset + part.constant, value + part.value, size + part.size
        if not terms:
            terms.update(part.terms)
            continue
        for term, weight in part.terms.items():
            terms[term] = joint = terms.get(term, 0.0) + weight
            if abs(joint) <= ROUNDING * abs(weight):
                del terms[term]
    return Affine(offset, terms, value, size) if terms else offset


def times(first: Amount, second: Amount) -> Amount:
    if isinstance(first, float):
        if isinstance(second, float):
            return first * second
        first, second = second, first
    if not isinstance(second, float):
        raise Stop(_PRODUCT)
    if second == 1:
        return first
    if second == 0:
        return 0.0
    terms = {term: weight * second for term, weight in first.terms.items()}
    return Affine(first.constant * second, terms, first.value * second, first.size * abs(second))


def divided(above: Amount, below: Amount) -> Amount:
    if isinstance(below, Affine):
        raise Stop(not_linear("it divides by an amount that depends on them"))
    if below == 0:
        raise Stop(error("#DIV/0!"))
    if isinstance(above, float):
        return above / below
    terms = {term: weight / below for term, weight in above.terms.items()}
    return Affine(above.constant / below, terms, above.value / below, above.size / abs(below))


def power(base: Amount, exponent: Amount) -> Amount:
    if exponent == 1:
        return base
    if isinstance(base, Affine) or isinstance(exponent, Affine):
        if exponent == 0:
            return 1.0
        raise Stop(not_linear("it takes a power with an amount that depends on them"))
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        raise Stop(error("#NUM!")) from None


def sort_key(value: Constant) -> tuple[int, float | str]:
    """A spreadsheet's order: numbers to 15 digits, then text in any letter case, then FALSE and TRUE."""
    if isinstance(value, bool):
        return 2, float(value)
    if isinstance(value, str):
        return 1, value.lower()
    return 0, value if value and value.is_integer() else float(f"{value or 0:.15g}")


def compared(sign: str, first: Value, second: Value) -> bool:
    # An amount that depends on the variables is a number, whatever they are, and so never equals text.
    if isinstance(first, Affine) and isinstance(second, str):
        first = 0.0
    elif isinstance(second, Affine) and isinstance(first, str):
        second = 0.0
    left, right = constant(first, "a comparison"), constant(second, "a comparison")
    a = sort_key(type(right)() if left is None and right is not None else left)
    b = sort_key(type(left)() if right is None and left is not None else right)
    return sign in (("=", "<=", ">=") if a == b else ("<", "<=", "<>") if a < b else (">", ">=", "<>"))


def operate(sign: str, first: Value, second: Value) -> Value:
    try:
        if sign == "+":
            return total((amount(first), amount(second)))
        if sign == "*":
            return times(amount(first), amount(second))
        if sign == "-":
            return total((amount(first), times(amount(second), -1.0)))
        if sign == "/":
            return divided(amount(first), amount(second))
        if sign == "^":
            return power(amount(first), amount(second))
        if sign == "&":
            return (text(first, "&") + text(second, "&"))[:32_767]
        return compared(sign, first, second)
    except Stop as stop:
        # A plain error must not hide a graver fault from IFERROR.
        return second if stop.fault.code and isinstance(second, Fault) and not second.code else stop.fault
