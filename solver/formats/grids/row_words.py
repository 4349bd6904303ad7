"""The plain words that tables use for row types and column headers."""

import re
import unicodedata
from functools import lru_cache

GOALS = ("min", "max")
SIGNS = ("<=", ">=", "=")

_TYPES = {
    "min": "min, minimize, minimise, minimum, minimization, minimisation, minimieren, minimiser, minimizar",
    "max": "max, maximize, maximise, maximum, maximization, maximisation, maximieren, maximiser, maximizar",
    "<=": "<=, =<, <, ≤, ≦, ⩽, le, leq, at most, no more than, less than or equal, less than or equal to",
    ">=": ">=, =>, >, ≥, ≧, ⩾, ge, geq, at least, no less than, greater than or equal, "
    "greater than or equal to",
    "=": "=, ==, eq, equal, equals, equal to, exactly",
    "lower": "lower, lower bound, lower bounds, lower limit, lb",
    "upper": "upper, upper bound, upper bounds, upper limit, ub",
    "point": "point, plan, solution, x hat, x̂",
}
_FILLER = re.compile(r"[\s_.:'\"()\u200b\ufeff]+")


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    bare = _FILLER.sub("", unicodedata.normalize("NFKC", text).casefold())
    # An arrow is not a sign.
    return bare if "<" in bare or ">" in bare else bare.replace("-", "")


def key(cell: object) -> str:
    """A word without its letter case, spaces and punctuation."""
    return _key(cell) if isinstance(cell, str) and len(cell) < 100 else ""


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split(",")))


_TYPE_OF = {word: kind for kind, words in _TYPES.items() for word in vocabulary(words)}

# Rows that describe the variables. Their words are common in headers, so they count only in the type column.
_TRAITS = {
    "integer": "integer, integers, int, whole, whole number, whole numbers",
    "binary": "binary, binaries, bin",
    "unit": "unit, units",
}
_TRAIT_OF = {word: trait for trait, words in _TRAITS.items() for word in vocabulary(words)}

NAME_HEADERS = vocabulary(
    "name, names, row, row name, label, constraint, constraints, objective, item, id, no, nr, #, index"
)
TYPE_HEADERS = vocabulary(
    "type, row type, constraint type, kind, sense, sign, relation, operator, op, direction, dir, goal, "
    "comparison, inequality, condition, typ, tipo"
)
CERTAIN_RHS_HEADERS = vocabulary("rhs, right hand side, right side, rhs value, rhs b")
RHS_HEADERS = CERTAIN_RHS_HEADERS | vocabulary(
    "b, limit, limits, bound, value, right, capacity, available, availability, required, requirement, "
    "target, amount, constant"
)
TOTAL_HEADERS = vocabulary(
    "total, totals, sum, sumproduct, lhs, left hand side, left side, used, usage, actual, activity, achieved"
)
REMARK_HEADERS = vocabulary(
    "note, notes, comment, comments, remark, remarks, description, unit, units, source"
)
REPORT_HEADERS = TOTAL_HEADERS | vocabulary("slack, surplus, unused, shadow price, dual, binding, status")


def row_trait(cell: object) -> str | None:
    """integer, binary or unit; None for any other cell."""
    return _TRAIT_OF.get(key(cell))


def row_type(cell: object) -> str | None:
    """min, max, <=, >=, =, lower, upper or point; None for any other cell."""
    return _TYPE_OF.get(key(cell))
