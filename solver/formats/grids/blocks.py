"""A range of a sheet as a matrix, with the names of its rows and columns told from its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.common.numbers import try_number
from solver.formats.grids import row_words
from solver.formats.grids.cells import is_number
from solver.formats.grids.sheet import Cell, Odd, Sheet, at, cell_name, column_index, is_blank, text_of

_RANGE = re.compile(r"([A-Z]{1,5})([1-9][0-9]{0,6})(?::([A-Z]{1,5})([1-9][0-9]{0,6}))?")
_NAMES_SOUGHT_WITHIN = 50
# A range may run past the last filled cell, as empty cells are zeros, but not absurdly far.
_MARGIN = 1000

Names = list[str] | None


def parse_range(text: str) -> tuple[range, range]:
    """The rows and columns of a range such as "B2:F9"."""
    match = _RANGE.fullmatch(re.sub(r"[$\s]", "", text).upper())
    if match is None:
        raise InputError(f"{quoted(text)} is not a range of cells. Give one such as B2:F9.")
    top, bottom = sorted((int(match[2]), int(match[4] or match[2])))
    left, right = sorted((column_index(match[1]), column_index(match[3] or match[1])))
    return range(top - 1, bottom), range(left, right + 1)


def range_name(top: int, left: int, bottom: int, right: int) -> str:
    first, last = cell_name(top, left), cell_name(bottom, right)
    return first if first == last else f"{first}:{last}"


def filled_range(sheet: Sheet) -> str:
    """The range of the filled cells, without titles above them."""
    spans: dict[int, tuple[int, int]] = {}
    titles: list[int] = []
    for r, row in sheet.filled_rows():
        first = next(c for c, cell in enumerate(row) if not is_blank(cell))
        last = next(c for c in reversed(range(len(row))) if not is_blank(row[c]))
        if len(titles) == len(spans) and first == last and _is_word(row[first]):
            titles.append(r)
        spans[r] = first, last
    kept = {r: span for r, span in spans.items() if r not in titles} or spans or {0: (0, 0)}
    top, left = min(kept), min(first for first, _ in kept.values())
    if sheet.separator is not None and len(sheet.row(top)) > 1 and not any(map(_is_word, sheet.row(top))):
        # Text has no margins: its empty cells are zeros.
        return range_name(top, 0, max(kept), max(len(sheet.row(r)) for r in kept) - 1)
    return range_name(top, left, max(kept), max(last for _, last in kept.values()))


def _is_word(cell: Cell) -> bool:
    if isinstance(cell, Odd):
        return cell.is_name
    return (
        not is_blank(cell)
        and not is_number(cell)
        and row_words.row_type(cell) not in row_words.SIGNS + row_words.GOALS
        and cell != "-"
    )


def _are_names(cells: Sequence[Cell]) -> bool:
    return any(map(_is_word, cells[:1000])) and all(is_blank(cell) or _is_word(cell) for cell in cells)


def is_numbering(cells: Sequence[Cell], starts: tuple[int, ...] = (0, 1)) -> bool:
    values = [try_number(cell) if isinstance(cell, str) else cell for cell in cells]
    return bool(values) and any(values == list(range(start, start + len(values))) for start in starts)


@dataclass(frozen=True)
class Block:
    """`rows` and `columns` are positions in the sheet. If `transposed`, the matrix's rows run down it."""

    sheet: Sheet
    rows: Sequence[int]
    columns: Sequence[int]
    transposed: bool = False
    side_names: Names = None
    top_names: Names = None

    @property
    def shape(self) -> tuple[int, int]:
        return (len(self.columns), len(self.rows)) if self.transposed else (len(self.rows), len(self.columns))

    @property
    def row_names(self) -> Names:
        return self.top_names if self.transposed else self.side_names

    @property
    def column_names(self) -> Names:
        return self.side_names if self.transposed else self.top_names

    def across(self, r: int) -> list[Cell]:
        row = self.sheet.row(r)
        return [at(row, c) for c in self.columns]

    def down(self, c: int) -> list[Cell]:
        return [at(self.sheet.row(r), c) for r in self.rows]

    def sheet_rows(self) -> Iterator[list[Cell]]:
        return map(self.across, self.rows)

    def cells(self) -> list[tuple[int, int, Cell]]:
        return [(r, c, cell) for r in self.rows for c, cell in zip(self.columns, self.across(r), strict=True)]

    def without_first_row(self) -> Block:
        return replace(self, rows=self.rows[1:], side_names=self.side_names and self.side_names[1:])


def pick_block(sheet: Sheet, cells: str, transposed: bool = False) -> Block:
    rows, columns = parse_range(cells)
    if rows.stop > sheet.height + _MARGIN or columns.stop > sheet.width + _MARGIN:
        raise InputError(f"{cells} runs far past the sheet's last cell. Give a smaller range.")
    return Block(sheet, rows, columns, transposed)


def with_names(block: Block) -> Block:
    """Names in the range's first row or column leave it. Otherwise they are sought above and to the left."""
    top, side = block.across(block.rows[0]), block.down(block.columns[0])
    indexed = is_blank(top[0]) or row_words.key(top[0]) in row_words.NAME_HEADERS
    numbered = indexed and is_numbering(side[1:]) and (is_numbering(top[1:]) or _are_names(top[1:]))
    has_side = len(top) > 1 and (numbered or _are_names(side[1:] or side))
    has_top = len(side) > 1 and (_are_names(top[1:] or top) or (has_side and indexed))
    block = replace(block, rows=block.rows[has_top:], columns=block.columns[has_side:])
    top_names = _named(top[has_side:]) if has_top else _names_above(block)
    side_names = _named(side[has_top:]) if has_side else _names_beside(block)
    return replace(block, top_names=top_names, side_names=side_names)


def _named(cells: Sequence[Cell]) -> Names:
    return None if is_numbering(cells) else list(map(text_of, cells))


def _names_above(block: Block) -> Names:
    top = block.rows[0]
    rows = map(block.across, range(top - 1, max(top - _NAMES_SOUGHT_WITHIN, 0) - 1, -1))
    return next((_named(row) for row in rows if all(map(_is_word, row))), None)


def _names_beside(block: Block) -> Names:
    left = block.columns[0]
    filled = [any(not is_blank(cell) for cell in row) for row in block.sheet_rows()]
    for cells in map(block.down, range(left - 1, max(left - 3, 0) - 1, -1)):
        if all(_is_word(cell) for cell, needed in zip(cells, filled, strict=True) if needed):
            return _named(cells)
    return None


def without_blank_lines(block: Block) -> Block:
    """Drop the matrix's rows that have no numbers: they are spacers or headings."""
    filled_rows, filled_columns = set(), set()
    for i, row in enumerate(block.sheet_rows()):
        if filled := [j for j, cell in enumerate(row) if not is_blank(cell)]:
            filled_rows.add(i)
            filled_columns.update(filled)
    kept = sorted(filled_columns if block.transposed else filled_rows)
    names = block.row_names and [block.row_names[i] for i in kept]
    if block.transposed:
        return replace(block, columns=[block.columns[j] for j in kept], top_names=names)
    return replace(block, rows=[block.rows[i] for i in kept], side_names=names)
