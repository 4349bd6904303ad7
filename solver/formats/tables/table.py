"""The table layout: a row for each objective, constraint, kind of bound and plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Flags, Floats
from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.common import size_limits
from solver.formats.common.building import filled_names, stacked, unique_names
from solver.formats.common.choices import Ambiguous, Choices, UnknownLayout
from solver.formats.common.numbers import try_number
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.grids import row_words
from solver.formats.grids.cells import (
    Place,
    is_number,
    read_coefficients,
    read_number,
    read_values,
    settle_decimal,
)
from solver.formats.grids.sheet import Cell, Odd, Sheet, at, cell_name, column_name, is_blank, text_of
from solver.formats.tables.layout import Layout, has_rows
from solver.model.problem import Notice, Problem, default_names

_UNTYPED_PLAN = "plan_untyped"
_TYPES = "min, max, <=, >=, =, lower, upper, point, integer or unit"
_WHOLE = {
    **dict.fromkeys(row_words.vocabulary(",0,no,n,false,continuous,real"), ""),
    **dict.fromkeys(row_words.vocabulary("1,yes,y,x,true,✓"), "yes"),
}


@dataclass(frozen=True)
class _TypedRow:
    at: int
    kind: str
    name: str
    rhs: Cell


def read_table(
    sheet: Sheet,
    layout: Layout,
    choices: Choices,
    progress: ReadingProgress = UNWATCHED,
    *,
    with_point: bool = True,
) -> Problem:
    """Without `with_point`, the table's plans are passed over, since another will be used."""
    return _TableReader(sheet, layout, choices, progress).read(with_point)


def has_untyped_plan(notices: Sequence[Notice]) -> bool:
    return any(notice.code == _UNTYPED_PLAN for notice in notices)


def _units(cells: Sequence[Cell]) -> tuple[str, ...]:
    units = tuple(map(text_of, cells))
    return units if any(units) else ()


class _TableReader:
    def __init__(self, sheet: Sheet, layout: Layout, choices: Choices, progress: ReadingProgress) -> None:
        self.sheet, self.layout, self.choices, self.progress = sheet, layout, choices, progress
        self.header = () if layout.header is None else sheet.row(layout.header)
        self.columns = list(layout.variables)
        self.notices: list[Notice] = []
        # Without a header that names the types, a fault more likely means another layout altogether.
        self.misfit = InputError if layout.certain else UnknownLayout
        size_limits.VARIABLES.check(len(self.columns))
        self.traits: list[_TypedRow] = []
        self.unit_column: int | None = None
        self.rows = list(self._typed_rows())
        self._drop_totals()
        self.names = self._variable_names()
        self.decimal = settle_decimal(self._number_cells(), sheet.separator, choices, self.notices)

    def read(self, with_point: bool) -> Problem:
        goals, sides = self._of(*row_words.GOALS), self._of(*row_words.SIGNS)
        if not goals:
            raise self.misfit("The table has no objective. Add a row of type min or max.")
        size_limits.check_shape(len(goals), len(sides), len(self.columns))
        point = self._point() if with_point else None
        objectives = np.array([self._coefficients(row) for row in goals])
        constraints = stacked(
            map(self._coefficients, self.progress.part(0.3, 1).each(sides)), len(self.columns)
        )
        rhs, kinds = np.array([self._rhs(row) for row in sides]), np.array([row.kind for row in sides], str)
        self._note_unused_rhs()
        integer, binary = self._whole_numbers()
        lower, upper = self._bounds("lower", -np.inf).max(axis=0), self._bounds("upper", np.inf).min(axis=0)
        return Problem(
            objectives=objectives,
            maximize=np.array([row.kind == "max" for row in goals]),
            offsets=np.zeros(len(goals)),
            constraints=constraints,
            row_lower=np.where(kinds == "<=", -np.inf, rhs),
            row_upper=np.where(kinds == ">=", np.inf, rhs),
            lower=np.where(binary, np.maximum(lower, 0), lower),
            upper=np.where(binary, np.minimum(upper, 1), upper),
            point=point,
            objective_names=unique_names([row.name for row in goals], "c", "objectives", self.notices),
            constraint_names=filled_names([row.name for row in sides], "a"),
            variable_names=self.names,
            notices=tuple(self.notices),
            integer=integer if integer.any() else None,
            variable_units=self._variable_units(),
            objective_units=_units([at(self.sheet.row(row.at), self.unit_column) for row in goals]),
        )

    def _of(self, *kinds: str) -> list[_TypedRow]:
        return [row for row in self.rows if row.kind in kinds]

    def _typed_rows(self) -> Iterator[_TypedRow]:
        layout, sheet = self.layout, self.sheet
        known = {layout.name, layout.type, layout.rhs, *self.columns}
        spare = [c for c in range(sheet.width) if c not in known]
        ignored: set[int] = set()
        for r, cells in sheet.filled_rows(0 if layout.header is None else layout.header + 1):
            self.progress.tick(0.2 * r / sheet.height)
            if kind := row_words.row_type(at(cells, layout.type)) or self._implied_type(r, cells):
                for c in spare:
                    if c >= len(cells):
                        break
                    if not is_blank(cells[c]):
                        self._require_outside(r, c, cells[c])
                        ignored.add(c)
                name = sheet.label(at(cells, layout.name), r, layout.name or 0)
                yield _TypedRow(r, kind, name, at(cells, layout.rhs))
            elif self._is_remark(cells):
                continue
            elif trait := row_words.row_trait(at(cells, layout.type)):
                self.traits.append(_TypedRow(r, trait, text_of(at(cells, layout.name)), ""))
            else:
                self._require_label(r, cells)
        # A column of units is read only beside a row of them. Alone it has always been a remark.
        if any(row.kind == "unit" for row in self.traits):
            self.unit_column = next(
                (c for c in spare if row_words.row_trait(at(self.header, c)) == "unit"), None
            )
        self._note_ignored(sorted(ignored - {self.unit_column}))

    def _implied_type(self, r: int, cells: Sequence[Cell]) -> str | None:
        """A row named "plan" needs no type if it has every value and no right side, and is the only plan."""
        layout, name = self.layout, at(cells, self.layout.name)
        is_bare = is_blank(at(cells, layout.type)) and is_blank(at(cells, layout.rhs))
        if not (layout.certain and is_bare and row_words.row_type(name) == "point"):
            return None
        totals = {c for c, cell in enumerate(self.header) if row_words.key(cell) in row_words.TOTAL_HEADERS}
        # A workbook with totals may be laid out for Solver, and then its formulas say more.
        if totals and self.sheet.separator is None:
            return None
        if not all(is_number(at(cells, c)) for c in self.columns if c not in totals):
            return None
        if has_untyped_plan(self.notices) or has_rows(self.sheet, layout, ("point",)):
            return None
        text = f"{self.sheet.place(r)}, {quoted(text_of(name))}, has no type, and was read as the plan."
        self.notices.append(Notice(_UNTYPED_PLAN, f"{text} If it is something else, give it its type."))
        return "point"

    def _is_remark(self, cells: Sequence[Cell]) -> bool:
        """Or the header again."""
        if text_of(next(cell for cell in cells if not is_blank(cell))).startswith(("# ", "//")):
            return True
        return bool(self.header) and list(map(text_of, cells)) == list(map(text_of, self.header))

    def _require_outside(self, r: int, c: int, cell: Cell) -> None:
        """A number in a column that looked unused must not vanish."""
        if not is_blank(at(self.header, c)) or not is_number(cell):
            return
        if self.sheet.separator == "," and self.header and c >= len(self.header):
            raise InputError(
                f"{self.sheet.place(r)} has more cells than the header. If a number or name holds a comma, "
                "put it in quotes."
            )
        if (self.layout.name or 0) < c < self.layout.type:
            raise self._unnamed(c)

    def _unnamed(self, c: int) -> InputError:
        return self.misfit(
            f"{self.sheet.place(self.layout.header or 0, c)} is empty, but its column holds numbers. "
            "Give the variable a name, or delete the column."
        )

    def _require_label(self, r: int, cells: Sequence[Cell]) -> None:
        """A row without a type may be a heading, but may hold no numbers."""
        kind = at(cells, self.layout.type)
        name = text_of(at(cells, self.layout.name))
        place = f"{self.sheet.place(r, self.layout.type)} (row {r + 1}{f' {quoted(name)}' if name else ''})"
        if isinstance(kind, Odd):
            raise InputError(f"{place}: {kind.fault}")
        if not is_blank(kind):
            shifted = any(row_words.row_type(cell) for cell in cells[1:])
            advice = "Check that the row has one cell for each column." if shifted else f"Give {_TYPES}."
            raise self.misfit(f"{place}: {quoted(text_of(kind))} is not a row type. {advice}")
        values = (at(cells, c) for c in (*self.columns, self.layout.rhs))
        if any(is_number(cell) or isinstance(cell, Odd) for cell in values):
            raise self.misfit(
                f"{place}: the row has numbers but no type. Give {_TYPES} in this column, or delete the row."
            )

    def _note_ignored(self, columns: list[int]) -> None:
        if columns:
            names = [text_of(at(self.header, c)) or column_name(c) for c in columns]
            text = f"These columns are not variables, and were left out: {named(names)}."
            self.notices.append(Notice("ignored_columns", text))

    def _drop_totals(self) -> None:
        """Excel's Solver wants each row's total beside its sign. The plan has no value in such a column."""
        totals = [
            c for c in self.columns[1:][-2:] if row_words.key(at(self.header, c)) in row_words.TOTAL_HEADERS
        ]
        plans = [self.sheet.row(row.at) for row in self._of("point")]
        for c in totals:
            if plans and all(is_blank(at(plan, c)) for plan in plans):
                self.columns.remove(c)
                self._note_ignored([c])
            else:
                text = f"The column {quoted(text_of(self.header[c]))} was read as a variable."
                self.notices.append(Notice("totals", f"{text} If it holds the rows' totals, delete it."))

    def _variable_names(self) -> tuple[str, ...]:
        if not self.columns:
            raise self.misfit("The table has no variables. Put a column for each before the type column.")
        if self.layout.header is None:
            self.notices.append(
                Notice("no_header", "The table has no header, so its variables are x1, x2, …")
            )
            return default_names("x", len(self.columns))
        names = [self.sheet.label(at(self.header, c), self.layout.header, c) for c in self.columns]
        if "" in names:
            raise self._unnamed(self.columns[names.index("")])
        return unique_names(names, "x", "variables", self.notices)

    def _cells(self, row: _TypedRow) -> Sequence[Cell]:
        cells, first, last = self.sheet.row(row.at), self.columns[0], self.columns[-1]
        if last - first + 1 == len(self.columns) and last < len(cells):
            return cells[first : last + 1]
        return [at(cells, c) for c in self.columns]

    def _number_cells(self) -> Iterator[Sequence[Cell]]:
        for row in self.progress.part(0.2, 0.3).each(self.rows):
            yield [*filter(None, self._cells(row)), row.rhs if row.kind in row_words.SIGNS else ""]

    def _where(self, row: _TypedRow, c: int, column: str) -> str:
        name = quoted(row.name or row.kind)
        return f"{self.sheet.place(row.at, c)} (row {row.at + 1} {name}, column {quoted(column)})"

    def _place(self, row: _TypedRow) -> Place:
        return lambda j: self._where(row, self.columns[j], self.names[j])

    def _coefficients(self, row: _TypedRow) -> Floats:
        return read_coefficients(self._cells(row), self.decimal, self._place(row))

    def _rhs(self, row: _TypedRow) -> float:
        if self.layout.rhs is None:
            raise self.misfit(
                f"{self.sheet.place(row.at)} is a constraint, but the table has no column of right sides. "
                'Add one headed "rhs" after the type column.'
            )
        place = self._where(row, self.layout.rhs, text_of(at(self.header, self.layout.rhs)) or "rhs")
        if is_blank(row.rhs):
            raise InputError(
                f"{place}: the constraint has no right side (rhs). Give a number, even if it is 0."
            )
        return read_number(row.rhs, self.decimal, place)

    def _note_unused_rhs(self) -> None:
        rows = [
            row for row in self.rows if row.kind not in row_words.SIGNS and text_of(row.rhs) not in ("", "0")
        ]
        if rows and self.layout.rhs is not None:
            cells = named([cell_name(row.at, self.layout.rhs) for row in rows])
            self.notices.append(
                Notice("unused_rhs", f"Only constraints have a right side. Not read: {cells}.")
            )

    def _bounds(self, kind: str, none: float) -> Floats:
        rows = [read_values(self._cells(row), self.decimal, self._place(row), none) for row in self._of(kind)]
        return np.array([np.full(len(self.columns), none), *rows])

    def _whole_numbers(self) -> tuple[Flags, Flags]:
        """The variables that are whole numbers, and those of them that are binary."""
        marked = np.zeros((2, len(self.columns)), dtype=bool)
        for row in self.traits:
            for j, cell in enumerate(self._cells(row) if row.kind != "unit" else ()):
                text = text_of(cell)
                value = try_number(text)
                word = row_words.key(text) if value is None else f"{value:g}"
                mark = _WHOLE.get(word, row_words.row_trait(text))
                if mark is None or mark == "unit" or (isinstance(cell, Odd) and not cell.is_name):
                    raise InputError(
                        f"{self._place(row)(j)}: {quoted(text)} does not say whether the variable is a whole "
                        'number. Give 1 or "yes", "binary", or 0 or nothing.'
                    )
                marked[:, j] |= bool(mark), bool(mark) and "binary" in (mark, row.kind)
        return marked[0], marked[1]

    def _variable_units(self) -> tuple[str, ...]:
        rows = [row for row in self.traits if row.kind == "unit"]
        if len(rows) > 1:
            raise InputError(f"{self.sheet.place(rows[1].at)} is a second row of units. Keep one.")
        return _units(self._cells(rows[0])) if rows else ()

    def _point(self) -> Floats | None:
        plans = self._of("point")
        if not plans:
            return None
        row = self._chosen(plans)
        cells, place = self._cells(row), self._place(row)
        for j, cell in enumerate(cells):
            if is_blank(cell):
                raise InputError(
                    f"{place(j)}: the plan has no value here. Give every variable one in the point row, "
                    '0 if it is unused. If the column holds totals, head it "total".'
                )
        return read_values(cells, self.decimal, place)

    def _chosen(self, plans: list[_TypedRow]) -> _TypedRow:
        names = [row.name.casefold() for row in plans]
        options = {
            row.name if row.name and names.count(row.name.casefold()) == 1 else f"row {row.at + 1}": row
            for row in plans
        }
        wanted = self.choices.point_row
        self.choices.used.add("point_row")
        for option, row in options.items():
            if wanted is not None and wanted.strip().casefold() in (option.casefold(), f"row {row.at + 1}"):
                return row
        if wanted is None and all(self._cells(row) == self._cells(plans[0]) for row in plans[1:]):
            return plans[0]
        fault = "The table has several plans" if wanted is None else f"No plan is named {quoted(wanted)}"
        raise Ambiguous(
            f"{fault}. Choose one of its point rows: {named(list(options), 10)}.",
            "point_row",
            [(option, f"{row.name or 'The plan'} (row {row.at + 1})") for option, row in options.items()],
        )
