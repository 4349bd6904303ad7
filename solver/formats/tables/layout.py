"""Finding the header, and the name, variable, type and rhs columns, of a model laid out as one table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from solver.formats.grids import row_words
from solver.formats.grids.cells import is_number
from solver.formats.grids.row_words import key, row_type
from solver.formats.grids.sheet import Odd, Row, Sheet, at, is_blank

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 400_000


@dataclass(frozen=True)
class Layout:
    """Positions in the sheet. `certain` says that the header itself names the type column."""

    header: int | None
    name: int | None
    type: int
    rhs: int | None
    variables: list[int]
    certain: bool


def find_layout(sheet: Sheet) -> Layout | None:
    """The type column is told by what it holds, so its header may be any word."""
    sample = _sample(sheet)
    column = _type_column(list(sample.values()))
    if column is None:
        return None
    body = {r: row for r, row in sample.items() if row_type(at(row, column))}
    first = min(body, default=sheet.height)
    header_at = _header_row(
        {r: row for r, row in sample.items() if r < first and not row_words.row_trait(at(row, column))},
        column,
    )
    header, rows = () if header_at is None else sample[header_at], list(body.values())
    certain = key(at(header, column)) in row_words.TYPE_HEADERS
    used = _used_columns(header, rows, column)
    name = _name_column(header, rows, used)
    rhs = _rhs_column(header, [c for c in used if c != name], column)
    variables = _variable_columns(header, rows, [c for c in used if c not in (name, rhs)], name, column)
    return Layout(header_at, name, column, rhs, variables, certain)


def has_rows(sheet: Sheet, layout: Layout, types: Sequence[str]) -> bool:
    return any(row_type(at(row, layout.type)) in types for _, row in sheet.filled_rows())


def _sample(sheet: Sheet) -> dict[int, Row]:
    sample: dict[int, Row] = {}
    cells = 0
    for r, row in sheet.filled_rows():
        sample[r] = row
        cells += len(row)
        if len(sample) >= _SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(sample) >= 8):
            break
    return sample


def _type_column(rows: list[Row]) -> int | None:
    votes: Counter[int] = Counter()
    headed = set()
    for row in rows:
        for c, cell in enumerate(row):
            if isinstance(cell, str) and cell and not cell[-1].isdigit():
                if row_type(cell):
                    votes[c] += 2
                elif key(cell) in row_words.TYPE_HEADERS and c not in votes:
                    headed.add(c)
                    votes[c] = 4 if key(cell) == "type" and len(row) > 2 else 1
    column = max(votes, key=lambda c: (votes[c], c in headed, c), default=None)
    return None if column is None or votes[column] < 2 else column


def _header_row(above: dict[int, Row], type_column: int) -> int | None:
    for r, row in reversed(above.items()):
        if key(at(row, type_column)) in row_words.TYPE_HEADERS:
            return r
    # A title or a section's label has one cell, and a row with a mistyped type has mostly numbers.
    texts = {r: sum(not is_blank(cell) and not is_number(cell) for cell in row) for r, row in above.items()}
    best = max(texts, key=lambda r: (texts[r], r), default=None)
    return best if best is not None and texts[best] >= 2 else None


def _used_columns(header: Row, rows: list[Row], type_column: int) -> list[int]:
    width = max(map(len, (header, *rows)))
    used = [c for c in range(width) if any(not is_blank(at(row, c)) for row in (header, *rows))]
    if used and not header:
        used = sorted({*used, *range(used[0], type_column)})
    return [c for c in used if c != type_column]


def _holds_text_only(rows: list[Row], c: int) -> bool:
    cells = [cell for row in rows if not is_blank(cell := at(row, c))]
    return bool(cells) and not any(isinstance(cell, Odd) or is_number(cell) for cell in cells)


def _name_column(header: Row, rows: list[Row], used: list[int]) -> int | None:
    """The first column, unless numbering comes before the names or the table starts with a variable."""
    headed = [c for c in used if key(at(header, c)) in row_words.NAME_HEADERS]
    for c in headed:
        if _holds_text_only(rows, c):
            return c
    if not used:
        return None
    first = used[0]
    cells = [cell for row in rows if not is_blank(cell := at(row, first))]
    mostly_text = 2 * sum(map(is_number, cells)) < len(cells)
    unheaded = bool(header) and is_blank(at(header, first))
    return first if first in headed or mostly_text or unheaded else None


def _rhs_column(header: Row, used: list[int], type_column: int) -> int | None:
    """Variables may be called "b" or "limit" too, so most words count only beside the type or at the end."""
    before = [c for c in used if c < type_column]
    after = [c for c in used if c > type_column]
    for c in (*after, *reversed(before)):
        if key(at(header, c)) in row_words.CERTAIN_RHS_HEADERS:
            return c
    after = [
        c for c in after if key(at(header, c)) not in row_words.REMARK_HEADERS | row_words.REPORT_HEADERS
    ]
    if before and after:
        return after[0]
    return next(
        (c for c in (*after[-1:], *after[:1], *before[-1:]) if key(at(header, c)) in row_words.RHS_HEADERS),
        None,
    )


def _variable_columns(
    header: Row, rows: list[Row], others: list[int], name: int | None, type_column: int
) -> list[int]:
    """Between the names and the types, all but remarks. Elsewhere, only headed columns of numbers."""
    between = range(0 if name is None else name, type_column)
    surrounded = any(c in between for c in others)

    def is_variable(c: int) -> bool:
        word = key(at(header, c))
        if word in row_words.REMARK_HEADERS and not any(is_number(at(row, c)) for row in rows):
            return False
        if c in between:
            return True
        if is_blank(at(header, c)) or _holds_text_only(rows, c):
            return False
        return not surrounded or word not in row_words.REPORT_HEADERS | row_words.NAME_HEADERS

    return list(filter(is_variable, others))
