"""Which cells a formula's references and names point to."""

import re
from typing import NamedTuple

from solver.formats.solver_sheets.book import LAST_COLUMN, LAST_ROW, Area, Book, Cell, ListTable, Written
from solver.formats.solver_sheets.formulas.parsing import Cells, Name, Parsed, Tree, parse
from solver.formats.solver_sheets.formulas.values import BAD_REFERENCE, WRONG_KIND, Fault, error, unknown

_TABLE_ITEM = re.compile(r"\[((?:'.|[^]['])*)\]")
_ELSEWHERE = unknown("a link to another workbook")


class Areas(NamedTuple):
    """Several areas as one reference."""

    parts: tuple[Area, ...]


Target = Area | Areas | Fault


class Placed(NamedTuple):
    """A formula as it stands in one cell."""

    tree: Tree
    targets: list[Target]


class References:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._parsed: dict[str, Parsed] = {}

    def placed(self, written: Written, cell: Cell) -> Placed:
        down, across = cell[1] - written.origin[0], cell[2] - written.origin[1]
        parsed = self._parsed.get(written.text) or parse(written.text)
        if down or across:
            self._parsed[written.text] = parsed
        targets = [
            self._in_table(reference, cell)
            if isinstance(reference, str)
            else self._area(reference, cell[0], down, across)
            for reference in parsed.references
        ]
        return Placed(parsed.tree, targets)

    def named(self, name: Name, cell: Cell) -> Placed | Fault:
        """A sheet's own name comes before the workbook's."""
        is_here = name.sheet in (None, "[0]")
        scope = cell[0] if is_here else self.book.sheet_numbers.get(str(name.sheet).casefold())
        if scope is None:
            return _ELSEWHERE
        own = None if name.sheet == "[0]" else self.book.names.get((scope, name.name))
        if written := own or self.book.names.get((None, name.name)):
            return self.placed(written, cell)
        if name.name in self.book.tables:
            return self.placed(Written(f"{name.name}[]"), cell)
        return error("#NAME?")

    def _area(self, cells: Cells, sheet: int, down: int, across: int) -> Target:
        (top, fixed_top), (left, fixed_left), (bottom, fixed_bottom), (right, fixed_right) = cells.edges
        # A name's relative references wrap around the sheet's edges.
        if down:
            top = top if fixed_top else (top + down) & LAST_ROW
            bottom = bottom if fixed_bottom else (bottom + down) & LAST_ROW
        if across:
            left = left if fixed_left else (left + across) & LAST_COLUMN
            right = right if fixed_right else (right + across) & LAST_COLUMN
        if top > bottom:
            top, bottom = bottom, top
        if left > right:
            left, right = right, left
        if cells.sheet is None:
            return Area(sheet, top, left, bottom, right)
        ends = [self.book.sheet_numbers.get(name, -1) for name in cells.sheet.casefold().split(":")]
        if min(ends) < 0:
            return _ELSEWHERE if "[" in cells.sheet else BAD_REFERENCE
        areas = tuple(Area(number, top, left, bottom, right) for number in range(min(ends), max(ends) + 1))
        return areas[0] if len(areas) == 1 else Areas(areas)

    def _in_table(self, text: str, cell: Cell) -> Target:
        """Such as Foods[Cost], Foods[[#This Row],[Cost]] or Foods[[#Totals],[Cost]:[Fibre]]."""
        name, _, inner = text[:-1].partition("[")
        table = self.book.tables.get(name.casefold()) if name else self._table_around(cell)
        if table is None:
            return unknown(f"the table {text}")
        items = _TABLE_ITEM.findall(inner) or [inner.removeprefix("@")]
        parts = {item.lower() for item in items if item.startswith("#")}
        if inner.startswith("@"):
            parts.add("#this row")
        headers = [header.casefold().strip() for header in table.columns]
        wanted = [
            re.sub("'(.)", r"\1", item).casefold().strip() for item in items if item[:1] not in ("#", "")
        ]
        if not set(wanted) <= set(headers):
            return BAD_REFERENCE
        columns = [table.area.left + headers.index(header) for header in wanted] or table.area.columns
        rows = [r for part in parts or {"#data"} for r in _table_rows(table, part, cell[1])]
        return (
            Area(table.area.sheet, min(rows), min(columns), max(rows), max(columns)) if rows else WRONG_KIND
        )

    def _table_around(self, cell: Cell) -> ListTable | None:
        for table in self.book.tables.values():
            if cell[0] == table.area.sheet and cell[1] in table.area.rows and cell[2] in table.area.columns:
                return table
        return None


def _table_rows(table: ListTable, part: str, own_row: int) -> list[int]:
    """The first and last row of a part of the table, or nothing if it has none."""
    rows = table.area.rows
    data = rows[table.header_rows : len(rows) - table.totals_rows]
    found = {
        "#all": rows,
        "#data": data,
        "#headers": rows[: table.header_rows],
        "#totals": rows[len(rows) - table.totals_rows :],
        "#this row": range(own_row, own_row + (own_row in data)),
    }.get(part)
    return [found[0], found[-1]] if found else []


def areas_of(target: object) -> tuple[Area, ...]:
    return (target,) if isinstance(target, Area) else target.parts if isinstance(target, Areas) else ()
