"""Finding a plan's values, and their names if it has any, in lines of text or in a sheet."""

import re
from collections.abc import Sequence

from solver.base.errors import InputError
from solver.base.phrases import quoted
from solver.formats.algebraic.naming import WRITERS
from solver.formats.common.choices import Ambiguous
from solver.formats.common.spellings import Spellings
from solver.formats.grids import row_words
from solver.formats.grids.blocks import is_numbering
from solver.formats.grids.cells import is_number
from solver.formats.grids.delimited import BLANKS, split_lines
from solver.formats.grids.sheet import Cell, Sheet, at, is_blank, text_of, text_sheet

_VALUE_HEADERS = row_words.vocabulary(
    "value, values, final value, plan, point, solution, amount, quantity, level"
)
_PAIR = re.compile(r"(.*?\S)(?:\s*[=:]\s*|\s+)([^\s=:]+)")
_SOLVER_NAME = re.compile(r"[^\W\d]\w*(?:[\[(]\S*[\])])?")
_LONGEST_PAIR = 1000
_NAMES_SOUGHT_WITHIN = 10
_LINES_SAMPLED = 40

# Where a value stands, its variable's name if it has one, and the value.
Entry = tuple[str, str | None, Cell]
Rows = dict[int, Sequence[Cell]]


class Variables(Spellings):
    """Finds a variable by its name: also in another letter case, or as a solver's file must spell it."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names, WRITERS)
        self.count = len(names)

    def __contains__(self, cell: Cell) -> bool:
        text = text_of(cell)
        return text in self._exact or not (is_blank(cell) or is_number(cell) or self.find(text) is None)


def plan_sheet(lines: Sequence[str], variables: Variables, decimal: str | None) -> Sheet:
    lines = ["" if _is_comment(line, variables) else line.rstrip("\n") for line in lines]
    if "".join(lines[:1]).lstrip().startswith("["):
        lines = [line.strip().strip("[]").rstrip(",") for line in lines]
    filled = [line.strip() for line in lines if line.strip()]
    for separator in "\t;":
        if _sets_cells_apart(separator, filled, variables):
            return text_sheet("plan", (f"{line}\n" for line in lines), separator)
    if _is_one_column(filled, variables, decimal):
        return Sheet("plan", [[line] for line in lines], BLANKS)
    pairs = [_PAIR.fullmatch(line.strip()) if len(line) < _LONGEST_PAIR else None for line in lines]
    named = sum(
        pair[1] in variables or bool(_SOLVER_NAME.fullmatch(pair[1]) and is_number(pair[2]))
        for pair in pairs
        if pair
    )
    if 2 * named >= len(filled) and not any("\t" in line or ";" in line for line in filled):
        rows = [pair.groups() if pair else [line] for pair, line in zip(pairs, lines, strict=True)]
        return Sheet("plan", rows, BLANKS)
    spaced = all(_is_spaced_numbers(line) for line in filled)
    return text_sheet("plan", (f"{line}\n" for line in lines), BLANKS if spaced else None)


def _sets_cells_apart(separator: str, filled: list[str], variables: Variables) -> bool:
    """With decimal commas a comma seems to split the lines as well, so the other separators come first."""
    rows = [next(split_lines([line[:_LONGEST_PAIR]], separator)) for line in filled[:_LINES_SAMPLED]]
    known = [sum(cell in variables or is_number(cell) for cell in row) for row in rows if len(row) > 1]
    return sum(count > 1 for count in known) >= min(variables.count, 2 if len(known) > 2 else 1)


def _is_comment(line: str, variables: Variables) -> bool:
    return line.lstrip().startswith(("#", "//")) and re.split(r"[\s,;]", line.strip())[0] not in variables


def _is_spaced_numbers(line: str) -> bool:
    return " " in line and ", " not in line and "\t" not in line and all(map(is_number, line.split()))


def _is_one_column(filled: list[str], variables: Variables, decimal: str | None) -> bool:
    """Whether a line such as "8,5" is one number, and not two or a name with its value."""
    headed = bool(filled) and not is_number(filled[0])
    values = filled[headed:]
    if 2 * sum(map(is_number, values)) <= len(values) or (len(values) == 1 and variables.count > 1):
        return False
    if not all(line.count(",") == 1 for line in values):
        return True
    starts = [line.partition(",")[0] for line in values]
    if "," in filled[0] and (headed or not starts[0]):
        return False
    if not (all(start in variables for start in starts) or (len(starts) > 2 and is_numbering(starts))):
        return True
    if decimal is None and len(values) == variables.count:
        raise Ambiguous(
            f"{quoted(values[0])} is ambiguous: it may be a variable and its value, or one number with a "
            "decimal comma. Choose the decimal mark.",
            "decimal",
            [(".", "Decimal point: a variable and its value"), (",", "Decimal comma: one number")],
        )
    return decimal == ","


def plan_entries(sheet: Sheet, variables: Variables) -> list[Entry]:
    rows = dict(sheet.filled_rows())
    if not any(is_number(cell) for row in rows.values() for cell in row) and len(rows) <= 1:
        raise InputError("The file holds no values. Give one number for each variable, or names with values.")
    columns = _used_columns(rows)
    across = {r: sum(cell in variables for cell in rows[r]) for r in list(rows)[:_NAMES_SOUGHT_WITHIN]}
    down = {c: sum(at(row, c) in variables for row in rows.values()) for c in columns[:_NAMES_SOUGHT_WITHIN]}
    header, name_column = max(across, key=across.__getitem__), max(down, key=down.__getitem__)
    below = [r for r in rows if r > header]
    if across[header] > max(1, down[name_column]) and below:
        return _named_across(sheet, header, below, columns, variables)
    is_numeric_row = len(rows) == 1 and is_number(at(rows[header], name_column))
    if down[name_column] and len(columns) > 1 and not is_numeric_row:
        return _named_down(sheet, rows, name_column, variables)
    return _in_order(sheet, rows, variables)


def _used_columns(rows: Rows) -> list[int]:
    return sorted({c for row in rows.values() for c, cell in enumerate(row) if not is_blank(cell)})


def _named_across(
    sheet: Sheet, header: int, below: list[int], columns: list[int], variables: Variables
) -> list[Entry]:
    if len(below) > 1:
        raise InputError(f"{sheet.place(below[1])} is a second row of values. Keep one plan in the file.")
    names, values = sheet.row(header), sheet.row(below[0])
    corner = at(names, columns[0])
    labelled = corner not in variables and (is_blank(corner) or not is_number(at(values, columns[0])))

    def is_remark(c: int) -> bool:
        return row_words.key(at(names, c)) in row_words.REMARK_HEADERS and at(names, c) not in variables

    read = [c for c in columns[labelled:] if is_number(at(values, c)) or not is_remark(c)] or columns
    return [(sheet.place(below[0], c), text_of(at(names, c)), at(values, c)) for c in read]


def _named_down(sheet: Sheet, rows: Rows, name_column: int, variables: Variables) -> list[Entry]:
    columns = _used_columns(rows)
    others = [c for c in columns if c > name_column] or [c for c in columns if c < name_column]

    def starts_body(row: Sequence[Cell]) -> bool:
        if any(row_words.key(at(row, c)) in _VALUE_HEADERS for c in others):
            return False
        name = at(row, name_column)
        return name in variables or (not is_blank(name) and any(is_number(at(row, c)) for c in others))

    first = next((r for r, row in rows.items() if starts_body(row)), 0)
    header = next((row for r, row in reversed(rows.items()) if r < first), ())
    body = {r: row for r, row in rows.items() if r >= first}
    numeric = [c for c in others if any(is_number(at(row, c)) for row in body.values())] or others[:1]
    headed = [c for c in numeric if row_words.key(at(header, c)) in _VALUE_HEADERS]
    spills = sheet.separator == "," and numeric[-1] >= len(header)
    if len(numeric) > 1 and (len(headed) != 1 or spills):
        r = next(r for r, row in body.items() if is_number(at(row, numeric[1])))
        raise InputError(
            f"{sheet.place(r)} has several numbers. Give one value for each name, or head the "
            'plan\'s column "value". Put a number with a comma in quotes.'
        )
    c = (headed or numeric)[0]
    return [(sheet.place(r, c), text_of(at(row, name_column)), at(row, c)) for r, row in body.items()]


def _in_order(sheet: Sheet, rows: Rows, variables: Variables) -> list[Entry]:
    """Text before the numbers is a header or a label, unless the plan would then be a value short."""
    first = next((r for r, row in rows.items() if any(map(is_number, row))), min(rows))
    if len(rows) == variables.count and len(_used_columns(rows)) == 1:
        first = min(rows)
    body = {r: row for r, row in rows.items() if r >= first}
    used = _used_columns(body)
    if len(body) > 1 and len(used) == 2:
        numbered = {r: row for r, row in body.items() if not is_blank(at(row, used[0]))}
        if len(numbered) == variables.count and is_numbering([row[used[0]] for row in numbered.values()]):
            body, used = numbered, used[1:]
    if len(used) == 1:
        return [(sheet.place(r, used[0]), None, at(row, used[0])) for r, row in body.items()]
    if len(body) > 1 and not is_number(at(body[first], used[0])):
        return _named_down(sheet, rows, used[0], variables)
    if len(body) > 1:
        raise InputError(
            f"The file has {len(body)} rows and {len(used)} columns. Give the plan as one row or one column "
            "of numbers, or as names with values."
        )
    row, above = body[first], [r for r in rows if r < first]
    if above and all(not is_blank(at(rows[above[-1]], c)) for c in used):
        return _named_across(sheet, above[-1], [first], used, variables)
    labelled = not is_number(row[used[0]]) and len(used) != variables.count
    return [(sheet.place(first, c), None, at(row, c)) for c in range(used[labelled], used[-1] + 1)]
