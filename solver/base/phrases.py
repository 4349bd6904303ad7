"""Numbers, names and lists, as they stand in a sentence."""

import math
from collections.abc import Iterable

import numpy as np

from solver.base.arrays import Floats, Indices

_MOST_NAMED = 5


def short(number: float, digits: int = 4) -> str:
    """`digits` significant digits, or all of those before the point in a number below a million."""
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if 10**digits - 0.5 <= abs(number) < 999_999.5:
        return f"{number:.0f}"
    return f"{number + 0.0:.{digits}g}"


def told_apart(first: float, second: float, digits: int = 4) -> tuple[str, str]:
    """Both numbers, with enough digits to show that they differ."""
    while first != second and digits < 17 and short(first, digits) == short(second, digits):
        digits += 1
    return short(first, digits), short(second, digits)


def percent(share: float) -> str:
    return f"{short(100 * share, 3)}%"


def norm_name(p: float) -> str:
    return "ℓ∞" if p == math.inf else f"ℓ{p:.12g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(phrases: Iterable[str], most: int = _MOST_NAMED, total: int | None = None) -> str:
    """'a, b and c', or 'a, b and 7 more'. Give `total` if `phrases` are only the first of a longer list."""
    parts = list(phrases)
    rest = (len(parts) if total is None else total) - min(len(parts), most)
    if rest:
        parts = [*parts[:most], f"{rest:,} more"]
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def named(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    return listed((f'"{name}"' for name in names), most)


def largest_first(values: Floats) -> Indices:
    """The places of the values that are not zero, by falling size."""
    return np.argsort(-np.abs(values), kind="stable")[: np.count_nonzero(values)]


def moves(names: tuple[str, ...], before: Floats, after: Floats, digits: int = 4) -> str:
    """'"x" from 1 to 2 and "y" from 3 to 2.5', the largest moves first."""
    order = largest_first(after - before)
    phrases = (
        '"{}" from {} to {}'.format(names[j], *told_apart(before[j], after[j], digits))
        for j in order[:_MOST_NAMED]
    )
    return listed(phrases, total=len(order))


def named_values(names: tuple[str, ...], values: Floats) -> str:
    """'"a" 0.7 and "b" 0.3', the largest first and without the zeros."""
    order = largest_first(values)
    return listed((f'"{names[i]}" {short(values[i])}' for i in order[:_MOST_NAMED]), total=len(order))


def weighting(names: tuple[str, ...], weights: Floats) -> str:
    if np.count_nonzero(weights) == 1:
        return f'"{names[np.argmax(weights)]}"{" alone" * (len(names) > 1)}'
    return f"the weights {named_values(names, weights)}"
