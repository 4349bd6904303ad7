"""Rectangles of values, and operations on all their entries."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from solver.base.arrays import Floats
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.values import (
    NOT_FOUND,
    Affine,
    Fault,
    Stop,
    Value,
    number_in,
    operate,
    sort_key,
)

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}
# NumPy does about this many entries in the time of one step.
BULK = 40
# Beyond this, memory is the limit.
_LARGEST_BULK = 5_000_000


class Array:
    """`entries` has two dimensions, and holds objects, or only floats, or only booleans."""

    def __init__(self, entries: np.ndarray) -> None:
        self.entries = entries

    @classmethod
    def of(cls, values: Sequence[Value], shape: tuple[int, ...]) -> Array:
        return cls(np.fromiter(values, object, len(values)).reshape(shape))

    @property
    def shape(self) -> tuple[int, int]:
        height, width = self.entries.shape
        return height, width

    @cached_property
    def flat(self) -> list[Value]:
        return self.entries.ravel().tolist()

    @cached_property
    def kinds(self) -> set[type]:
        return set(map(type, self.flat)) if self.entries.dtype == object else {type(self.entries.item(0))}

    @cached_property
    def numbers(self) -> Floats | None:
        """The entries as arithmetic takes them, if all are constant and none is text."""
        if not self.kinds <= {float, bool, type(None)}:
            return None
        numbers = self.entries.astype(float)
        return np.where(np.isnan(numbers), 0.0, numbers) if type(None) in self.kinds else numbers

    @cached_property
    def places(self) -> dict[object, list[int]]:
        """Where each constant stands, by its `sort_key`. Empty cells are under None."""
        places: dict[object, list[int]] = {}
        for place, value in enumerate(self.flat):
            if not isinstance(value, Affine | Fault):
                places.setdefault(None if value is None else sort_key(value), []).append(place)
        return places

    @cached_property
    def spelled_numbers(self) -> dict[float, list[int]]:
        """Where each number stands as text."""
        places: dict[float, list[int]] = {}
        for place, value in enumerate(self.flat):
            if isinstance(value, str) and (number := number_in(value)) is not None:
                places.setdefault(number, []).append(place)
        return places

    @cached_property
    def by_kind(self) -> dict[type, list[tuple[tuple[int, float | str], int]]]:
        """The `sort_key` and the place of the numbers, of the texts and of the booleans."""
        found: dict[type, list[tuple[tuple[int, float | str], int]]] = {}
        for place, value in enumerate(self.flat):
            if isinstance(value, float | str | bool):
                found.setdefault(type(value), []).append((sort_key(value), place))
        return found

    def at(self, r: int, c: int) -> Value:
        """A single row or column repeats, as it does in a spreadsheet."""
        height, width = self.shape
        r, c = r if height > 1 else 0, c if width > 1 else 0
        return self.entries.item(r, c) if r < height and c < width else NOT_FOUND


def as_array(value: Value | Array) -> Array:
    return value if isinstance(value, Array) else Array.of([value], (1, 1))


def each(function: Callable[..., Value], operands: Sequence[Value | Array], effort: Effort) -> Value | Array:
    """The function of single values, applied entry by entry if any operand is an array."""

    def guarded(*values: Any) -> Value:
        try:
            return function(*values)
        except Stop as stop:
            return stop.fault

    if not any(isinstance(operand, Array) for operand in operands):
        return guarded(*operands)
    arrays = list(map(as_array, operands))
    height, width = (max(lengths) for lengths in zip(*(array.shape for array in arrays), strict=True))
    effort.spend(3 * height * width)
    values: list[Value] = []
    for r in range(height):
        effort.progress.cancel.check()
        values += (guarded(*(array.at(r, c) for array in arrays)) for c in range(width))
    return Array.of(values, (height, width))


def operate_on_all(sign: str, first: Value | Array, second: Value | Array, effort: Effort) -> Value | Array:
    if not isinstance(first, Array) and not isinstance(second, Array):
        return operate(sign, first, second)
    left, right = as_array(first), as_array(second)
    if all(a == b or 1 in (a, b) for a, b in zip(left.shape, right.shape, strict=True)):
        size = max(left.shape[0], right.shape[0]) * max(left.shape[1], right.shape[1])
        effort.spend(size // BULK if size < _LARGEST_BULK else size)
        quick = _in_bulk(sign, left, right, effort) or (
            _in_bulk(sign, right, left, effort) if sign in ("*", "=", "<>") else None
        )
        if quick is not None:
            return quick
    return each(lambda a, b: operate(sign, a, b), (first, second), effort)


def _in_bulk(sign: str, left: Array, right: Array, effort: Effort) -> Array | None:
    """Quick ways for (keys = key) * amounts, which a network has once for every node."""
    if sign in _ARITHMETIC and left.numbers is not None and right.numbers is not None:
        with np.errstate(all="ignore"):
            return Array(_ARITHMETIC[sign](left.numbers, right.numbers))
    if sign == "*" and left.numbers is not None and right.kinds <= {float, Affine, type(None)}:
        weights, amounts = np.broadcast_arrays(left.numbers, right.entries)
        products = Array(np.full(weights.shape, 0.0, dtype=object))
        effort.spend(3 * int(np.count_nonzero(weights)))
        for r, c in np.argwhere(weights).tolist():
            products.entries[r, c] = operate("*", weights.item(r, c), amounts[r, c])
        products.kinds = {float, Affine}
        return products
    key = right.flat[0] if right.shape == (1, 1) else None
    if sign in ("=", "<>") and isinstance(key, float | str) and key and not left.kinds & {Affine, Fault}:
        matches = np.full(left.entries.size, sign == "<>")
        matches[left.places.get(sort_key(key), [])] = sign == "="
        return Array(matches.reshape(left.shape))
    return None
