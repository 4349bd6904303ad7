"""The cells of a workbook as linear forms in the variables, each checked against its stored value."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solver.base.phrases import Numbers, quoted
from solver.formats.solver_sheets.book import Area, Book, Cell, ErrorValue, Stored
from solver.formats.solver_sheets.formulas.arrays import BULK, Array
from solver.formats.solver_sheets.formulas.bundles import Bundles
from solver.formats.solver_sheets.formulas.dependence import Dependence, halves
from solver.formats.solver_sheets.formulas.effort import Effort
from solver.formats.solver_sheets.formulas.values import Affine, Amount, Fault, Value, error, total

# Some programs store only ten digits.
TOLERANCE = 1e-8
_NEVER_CUT = 1_000
NO_STORED_VALUE = (
    "has a formula with no stored value. Open the workbook in a spreadsheet program and save it again."
)
_CIRCULAR = (
    "is part of a circular reference, so it is not a linear formula of the variables. Break the circle."
)

Outcome = TypeVar("Outcome")


class Tally(NamedTuple):
    """The sum and the count of some numbers, and whether any cell among them depends on the variables."""

    sum: Amount | Fault
    numbers: int
    varies: bool


def tally(values: Iterable[Value]) -> Tally:
    """Text, TRUE, FALSE and empty cells are skipped."""
    amounts, faults = [], []
    for value in values:
        if isinstance(value, (float, Affine)):
            amounts.append(value)
        elif isinstance(value, Fault):
            faults.append(value)
    grave = [fault for fault in faults if not fault.code]
    varies = bool(grave) or any(isinstance(value, Affine) for value in amounts)
    return Tally((grave or faults)[0] if faults else total(amounts), len(amounts), varies)


def joined(tallies: Sequence[Tally]) -> Tally:
    whole = tally(part.sum for part in tallies).sum
    return Tally(whole, sum(part.numbers for part in tallies), any(part.varies for part in tallies))


class Pending(Exception):
    """These cells must be evaluated first. Going back for them keeps a long chain off Python's stack."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells


class Calculation:
    """`evaluate` gives a cell's formula its value, or None if the stored one stands."""

    def __init__(
        self,
        book: Book,
        variables: Sequence[Cell],
        effort: Effort,
        evaluate: Callable[[Calculation, Cell], Value | Array],
        numbers: Numbers,
    ) -> None:
        self.book, self.effort, self._evaluate, self._numbers = book, effort, evaluate, numbers
        self.dependence = Dependence(book, variables, effort)
        self.bundles = Bundles(len(variables), effort)
        self.uses: Counter[Area] = Counter()
        self.spent: Counter[Hashable] = Counter()
        self._results: dict[Cell, Value] = {}
        self._started: set[Cell] = set()
        self._spilled: dict[Cell, Value | Array] = {}
        self._arrays: dict[Area, Array] = {}
        self._remembered: dict[Hashable, Any] = {}
        self._tallies: dict[Hashable, Tally] = {}
        for number, cell in enumerate(variables):
            value = stored if isinstance(stored := book.stored(cell), float) else float(stored is True)
            self._results[cell] = Affine(0.0, {number: 1.0}, value, abs(value))

    def settle(self, cells: Iterable[Cell]) -> None:
        """Evaluate these formulas, and whatever they turn out to need."""
        waiting = list(cells)[::-1]
        try:
            while waiting:
                if (cell := waiting[-1]) not in self._results:
                    self._started.add(cell)
                    try:
                        self._results[cell] = self._checked(cell, self._computed(cell))
                    except Pending as pending:
                        waiting += reversed(pending.cells)
                        continue
                    self._started.discard(cell)
                waiting.pop()
        finally:
            self._started.clear()

    def settled(self, cell: Cell) -> Value:
        if self.book.formula(cell):
            self.settle(self.dependence.explore(cell))
            if self.dependence.is_live(cell):
                self.settle([cell])
        return self.value(cell)

    def value(self, cell: Cell) -> Value:
        """Raises Pending for a live formula that has no value yet."""
        if cell in self._results:
            return self._results[cell]
        if cell[1:] in self.book.pages[cell[0]].formulas and self.dependence.is_live(cell):
            if cell in self._started:
                return Fault(_CIRCULAR, cell)
            raise Pending([cell])
        return self._stored(cell)

    def values(self, cells: Iterable[Cell]) -> list[Value]:
        found, missing = [], []
        for cell in cells:
            try:
                found.append(self.value(cell))
            except Pending:
                missing.append(cell)
        self.effort.spend(len(found) + len(missing))
        if missing:
            raise Pending(missing)
        return found

    def array(self, area: Area) -> Array:
        """A whole column is cut to the longest sheet's length, so that equal ranges stay equal."""
        if area not in self._arrays:
            longest = (max(length, _NEVER_CUT) for length in self.dependence.largest)
            height, width = map(min, area.shape, longest)
            self.effort.spend(height * width // 4)
            entries = np.full((height, width), None, dtype=object)
            if filled := self.dependence.filled(area):
                rows, columns = filled.shape
                entries[:rows, :columns] = Array.of(self.values(filled.cells()), filled.shape).entries
            self._arrays[area] = Array(entries)
        self.effort.spend(1 + self._arrays[area].entries.size // BULK**2)
        return self._arrays[area]

    def remembered(self, key: Hashable, work: Callable[[], Outcome]) -> Outcome:
        """Many formulas ask the same of one long range."""
        if key not in self._remembered:
            self._remembered[key] = work()
        return self._remembered[key]

    def tally(self, area: Area) -> Tally:
        return self.fold("SUM", (area,), lambda columns: tally(columns[0]))

    def fold(
        self, kind: Hashable, areas: Sequence[Area], leaf: Callable[[list[list[Value]]], Tally]
    ) -> Tally:
        """A sum over the first area and the cells in step with it in the others, shared between formulas."""
        first = areas[0]
        shifts = tuple((area.sheet, area.top - first.top, area.left - first.left) for area in areas)

        def folded(area: Area) -> Tally:
            if (key := (kind, shifts, area)) not in self._tallies:
                if parts := halves(area):
                    result = joined([folded(part) for part in parts])
                else:
                    moved = (
                        Area(sheet, *area[1:]).part(down, across, *area.shape)
                        for sheet, down, across in shifts
                    )
                    result = leaf([self.values(part.cells()) for part in moved])
                self.effort.spend(10)
                self._tallies[key] = self.tied(result)
            return self._tallies[key]

        shapes = [filled.shape for filled in map(self.dependence.filled, areas) if filled]
        if not shapes:
            return Tally(0.0, 0, False)
        return folded(first.part(0, 0, *map(max, zip(*shapes, strict=True))))

    def tied(self, found: Tally) -> Tally:
        return Tally(self.bundles.tied(found.sum), *found[1:]) if isinstance(found.sum, Affine) else found

    def _stored(self, cell: Cell) -> Value:
        page = self.book.pages[cell[0]]
        stored = page.values.get(cell[1:])
        if (stored is None or self.book.uncomputed) and cell[1:] in page.formulas:
            return Fault(NO_STORED_VALUE, cell)
        if isinstance(stored, bool) and self.book.counts_booleans:
            return float(stored)
        return error(stored.code)._replace(cell=cell) if isinstance(stored, ErrorValue) else stored

    def _computed(self, cell: Cell) -> Value:
        written = self.book.formula(cell)
        assert written is not None
        first = (cell[0], *written.origin) if written.array else cell
        result = self._spilled[first] if first in self._spilled else self._evaluate(self, first)
        if written.array:
            self._spilled[first] = result
        if result is None:
            return self._stored(cell)
        value = result.at(cell[1] - first[1], cell[2] - first[2]) if isinstance(result, Array) else result
        return 0.0 if value is None else value

    def _checked(self, cell: Cell, value: Value) -> Value:
        stored = self.book.stored(cell)
        if isinstance(value, Fault):
            value = value._replace(cell=value.cell or cell, is_unknown=False)
            if not value.code or isinstance(stored, ErrorValue):
                return value
            # The spreadsheet met no error here, so IFERROR must not act on this one.
            if value.cell != cell or value.code == "#REF!":
                return value._replace(code=None)
        if stored is None:
            return Fault(NO_STORED_VALUE, cell)
        if isinstance(stored, ErrorValue):
            return error(stored.code)._replace(cell=cell, code=None)
        if not _agrees(value, stored):
            reason = NO_STORED_VALUE if self.book.uncomputed else _mismatch(value, stored, self._numbers)
            return Fault(reason, cell)
        if isinstance(value, Affine):
            # From here on the stored value counts, so that each formula is checked by itself.
            return self.bundles.tied(Affine(value.constant, value.terms, float(stored), abs(float(stored))))
        return value


def _agrees(value: Value, stored: Stored) -> bool:
    if isinstance(value, str | Fault) or isinstance(stored, str | ErrorValue):
        return value == stored
    found, size = (value.value, value.size) if isinstance(value, Affine) else (float(value or 0), 1.0)
    return abs(found - stored) <= TOLERANCE * max(size, abs(stored)) + 1e-12 and bool(np.isfinite(found))


def _mismatch(value: Value, stored: Stored, numbers: Numbers) -> str:
    found = value.value if isinstance(value, Affine) else value.code if isinstance(value, Fault) else value
    if isinstance(found, float) and isinstance(stored, float):
        computed, kept = numbers.told_apart(found, stored, 6)
    else:
        computed, kept = (
            numbers.short(one, 6) if isinstance(one, float) else quoted(str(one)) for one in (found, stored)
        )
    return (
        f"stores {kept}, but its formula comes to {computed} as IMOLP reads it. Recalculate the workbook "
        "and save it again. If the two still differ, write the formula in a simpler way."
    )
