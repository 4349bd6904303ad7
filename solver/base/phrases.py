"""Numbers, names and lists, as they stand in a sentence."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats, Indices

_MOST_NAMED = 5


@dataclass(frozen=True)
class Numbers:
    """Writes numbers for reading, with the user's decimal mark. Every sentence with a number takes one."""

    decimal: str = "."

    def short(self, number: float, digits: int = 4) -> str:
        """`digits` significant digits, or all of those before the point in a number below a million."""
        if math.isinf(number):
            return "∞" if number > 0 else "-∞"
        if 10**digits - 0.5 <= abs(number) < 999_999.5:
            return f"{number:.0f}"
        return f"{number + 0.0:.{digits}g}".replace(".", self.decimal)

    def told_apart(self, first: float, second: float, digits: int = 4) -> tuple[str, str]:
        """Both numbers, with enough digits to show that they differ."""
        while first != second and digits < 17 and self.short(first, digits) == self.short(second, digits):
            digits += 1
        return self.short(first, digits), self.short(second, digits)

    def percent(self, share: float, digits: int = 3) -> str:
        return f"{self.short(100 * share, digits)}%"

    def signed_percent(self, share: float) -> str:
        return f"{'+' if share > 0 else ''}{self.percent(share)}"

    def amount(self, number: float, unit: str) -> str:
        return f"{self.short(number)} {unit}".rstrip()

    def norm_name(self, p: float) -> str:
        return f"ℓ{self.short(p, 12)}"

    def moves(self, names: tuple[str, ...], before: Floats, after: Floats, digits: int = 4) -> str:
        """'"x" from 1 to 2 and "y" from 3 to 2.5', the largest moves first."""
        order = largest_first(after - before)
        ends = ((names[j], *self.told_apart(before[j], after[j], digits)) for j in order[:_MOST_NAMED])
        return listed((f'"{name}" from {old} to {new}' for name, old, new in ends), total=len(order))

    def named_values(self, names: tuple[str, ...], values: Floats) -> str:
        """'"a" 0.7 and "b" 0.3', the largest first and without the zeros."""
        order = largest_first(values)
        phrases = (f'"{names[i]}" {self.short(values[i])}' for i in order[:_MOST_NAMED])
        return listed(phrases, total=len(order))

    def weighting(self, names: tuple[str, ...], weights: Floats) -> str:
        if np.count_nonzero(weights) != 1:
            return f"the weights {self.named_values(names, weights)}"
        return f'"{names[np.argmax(weights)]}" alone' if len(names) > 1 else f'"{names[0]}"'


POINT = Numbers()


def counted(count: int, noun: str) -> str:
    """Without a thousands mark, which is the decimal mark of half the world."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(phrases: Iterable[str], most: int = _MOST_NAMED, total: int | None = None) -> str:
    """'a, b and c', or 'a, b and 7 more'. Give `total` if `phrases` are only the first of a longer list."""
    parts = list(phrases)
    rest = (len(parts) if total is None else total) - min(len(parts), most)
    if rest:
        parts = [*parts[:most], f"{rest} more"]
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def quoted(text: str) -> str:
    """The text in quotes, cut short for a message."""
    shown = re.sub(r"[\x00-\x1f]", " ", text if len(text) <= 60 else f"{text[:57]}…")
    return f'"{shown}"'


def named(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    names = list(names)
    return listed(map(quoted, names[:most]), most, len(names))


def largest_first(values: Floats) -> Indices:
    """The places of the values that are not zero, by falling size."""
    return np.argsort(-np.abs(values), kind="stable")[: np.count_nonzero(values)]
