"""A workbook as its formulas see it: stored values, formulas, names and tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.common.size_limits import SizeLimit
from solver.formats.grids.blocks import range_name

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383
FORMULAS = SizeLimit(500_000, "formulas")
FILLED_CELLS = SizeLimit(3_000_000, "filled cells")

# The sheet's number, the row and the column, each from 0.
Cell = tuple[int, int, int]
Position = tuple[int, int]


class Area(NamedTuple):
    """A rectangle of cells, its last row and column included."""

    sheet: int
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, cell: Cell) -> Area:
        return cls(*cell, cell[1], cell[2])

    @property
    def corner(self) -> Cell:
        return self[:3]

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    def cells(self) -> Iterator[Cell]:
        return product((self.sheet,), self.rows, self.columns)

    def part(self, down: int, across: int, height: int, width: int) -> Area:
        top, left = self.top + down, self.left + across
        return Area(self.sheet, top, left, top + height - 1, left + width - 1)


class Written(NamedTuple):
    """A formula in Excel's syntax, without "=". Its relative references count from `origin`.

    `array` is the height and width that an array formula fills.
    """

    text: str
    origin: Position = (0, 0)
    array: tuple[int, int] | None = None


@dataclass(frozen=True)
class ErrorValue:
    code: str


Stored = float | str | bool | ErrorValue


@dataclass(eq=False)
class Page:
    """A sheet. `shown` has the text of numbers that do not look like numbers, such as dates."""

    name: str
    values: dict[Position, Stored] = field(default_factory=dict)
    formulas: dict[Position, Written] = field(default_factory=dict)
    shown: dict[Position, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The number of rows and columns up to the last filled cell."""
        rows, columns = zip((-1, -1), *self.values, *self.formulas, strict=True)
        return max(rows) + 1, max(columns) + 1

    @cached_property
    def subtotals(self) -> dict[int, set[int]]:
        """The rows that hold a SUBTOTAL, by column."""
        rows: dict[int, set[int]] = {}
        for (r, c), written in self.formulas.items():
            if "SUBTOTAL(" in written.text.upper():
                rows.setdefault(c, set()).add(r)
        return rows

    def text(self, r: int, c: int) -> str:
        value = self.values.get((r, c), "")
        if isinstance(value, float):
            return self.shown.get((r, c)) or f"{value + 0.0:.10g}"
        if isinstance(value, ErrorValue):
            return value.code
        return str(value).upper() if isinstance(value, bool) else " ".join(value.split())


class ListTable(NamedTuple):
    """What Excel calls a table. `area` includes its header and totals rows."""

    area: Area
    columns: list[str]
    header_rows: int
    totals_rows: int


@dataclass(eq=False)
class Book:
    """Names and tables are keyed in lower case. A name's scope is a sheet's number, or None for all.

    `uncomputed` says that the file's writer stored 0 for every formula. In LibreOffice TRUE is the number 1,
    which `counts_booleans` says. Pasted cells have no addresses.
    """

    pages: list[Page] = field(default_factory=list)
    names: dict[tuple[int | None, str], Written] = field(default_factory=dict)
    tables: dict[str, ListTable] = field(default_factory=dict)
    uncomputed: bool = False
    counts_booleans: bool = False
    has_addresses: bool = True

    @cached_property
    def sheet_numbers(self) -> dict[str, int]:
        return {page.name.casefold(): number for number, page in enumerate(self.pages)}

    def sheet_named(self, name: str) -> int:
        if name.casefold() not in self.sheet_numbers:
            names = named([page.name for page in self.pages], 10)
            raise InputError(f"The workbook has no sheet {quoted(name)}. Choose one of {names}.")
        return self.sheet_numbers[name.casefold()]

    def stored(self, cell: Cell) -> Stored | None:
        return self.pages[cell[0]].values.get(cell[1:])

    def formula(self, cell: Cell) -> Written | None:
        return self.pages[cell[0]].formulas.get(cell[1:])

    def address(self, place: Area | Cell, home: int | None = None) -> str:
        """Such as "Model!B4:E6". The sheet `home` goes without saying."""
        area = place if isinstance(place, Area) else Area.of(place)
        cells = range_name(*area[1:])
        return cells if area.sheet == home else f"{sheet_prefix(self.pages[area.sheet].name)}{cells}"


def sheet_prefix(name: str) -> str:
    is_plain = re.fullmatch(r"[^\W\d]\w*", name) and not re.fullmatch(r"[A-Za-z]{1,3}\d+", name)
    return f"{name}!" if is_plain else "'{}'!".format(name.replace("'", "''"))


def unquoted_sheet(text: str) -> str:
    return text[1:-1].replace("''", "'") if text.startswith("'") else text
