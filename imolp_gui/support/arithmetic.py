"""Sums that are typed as in a spreadsheet, such as =8*80."""

import ast
import operator
import re
from collections.abc import Callable
from fractions import Fraction

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common.numbers import format_number, parse_number

_LONGEST = 300
_NUMBER = re.compile(r"[\d.,]+(?:[eE][+-]?\d+)?%?")
_SPELLINGS = str.maketrans("×·÷−", "**/-")
_OPERATORS: dict[type, Callable[..., Fraction]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}


def worked_out(text: str, decimal: str) -> str:
    """The value of a formula, as text. Any other text, such as the sign "=", stays as it is."""
    formula = text.strip()
    if not formula.startswith("=") or formula in ("=", "==", "=<", "=>"):
        return text
    numbers: list[Fraction] = []

    def named(found: re.Match[str]) -> str:
        # In fractions, =0.1+0.2 is 0.3, as it is on paper.
        numbers.append(Fraction(repr(parse_number(found[0], decimal))))
        return f" n{len(numbers) - 1} "

    def value(node: ast.expr) -> Fraction:
        match node:
            case ast.Name(name):
                return numbers[int(name[1:])]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](value(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](value(left), value(right))
        raise SyntaxError

    body = formula[1:].translate(_SPELLINGS)
    try:
        if len(body) > _LONGEST or _NUMBER.sub("", body).strip("+-*/() "):
            raise SyntaxError
        return format_number(
            float(value(ast.parse(_NUMBER.sub(named, body).strip(), mode="eval").body)), decimal
        )
    except ZeroDivisionError:
        raise InputError(f"{quoted(formula)} divides by 0. Correct the formula.") from None
    except OverflowError:
        raise InputError(f"{quoted(formula)} is too large. Give a finite number.") from None
    except (SyntaxError, KeyError):
        advice = "A formula may have numbers, +, -, *, / and brackets, as in =8*80, but no cell addresses."
        raise InputError(f"{quoted(formula)} cannot be worked out. {advice}") from None
