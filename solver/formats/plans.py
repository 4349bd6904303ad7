"""A plan in a file of its own: values in the variables' order, or names with values."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.formats import words
from solver.formats.building import counted
from solver.formats.cells import is_number, read_values, settle_decimal
from solver.formats.choices import Ambiguous, Choices
from solver.formats.delimited import BLANKS, find_separator
from solver.formats.numbers import quoted
from solver.formats.sheet import Cell, Sheet, at, is_blank, text_of, text_sheet
from solver.formats.solutions import solver_entries
from solver.formats.solver_model import CONSTANT_COLUMN
from solver.problem import Notice, Problem

_PLAN_NOTICES = ("plan_zeros", "plan_order", "plan_decimal", "plan_encoding")
_VALUE_HEADERS = words.vocabulary(
    "value, values, final value, plan, point, solution, amount, quantity, level"
)
_PAIR = re.compile(r"(.*?\S)(?:\s*[=:]\s*|\s+)([^\s=:]+)")
_COMMENT = ("#", "//")

# Where a value stands, its variable's name if it has one, and the value.
Entry = tuple[str, str | None, Cell]


def plan_from_lines(lines: list[str], problem: Problem, choices: Choices, notices: list[Notice]) -> Problem:
    if solved := solver_entries(lines):
        entries: list[Entry] = [(f"Line {number}", name, value) for number, name, value in solved]
        return _adopt(entries, BLANKS, problem, replace(choices, decimal="."), notices)
    find = _finder(problem)
    kept = [
        "\n" if line.startswith(_COMMENT) and find(line.split()[0].split(",")[0]) is None else line
        for line in lines
    ]
    return plan_from_sheet(_as_sheet(kept, problem, choices), problem, choices, notices)


def _as_sheet(lines: list[str], problem: Problem, choices: Choices) -> Sheet:
    if "".join(lines[:1]).lstrip().startswith("["):
        lines = [line.strip().strip("[]").rstrip(",") for line in lines]
    lines = [line.rstrip("\n") for line in lines]
    filled = [line.strip() for line in lines if line.strip()]
    if _is_one_column(filled, problem, choices):
        return Sheet("plan", [[line] for line in lines], BLANKS)
    pairs = [_PAIR.fullmatch(line) for line in filled]
    find = _finder(problem)
    named = sum(pair is not None and find(pair[1]) is not None for pair in pairs)
    if 2 * named >= len(filled) > 0 and not any("\t" in line or ";" in line for line in filled):
        rows = [pair.groups() if (pair := _PAIR.fullmatch(line.strip())) else [line] for line in lines]
        if not all(map(is_number, rows[0])) or len(filled) > 1:
            return Sheet("plan", rows, BLANKS)
    ended = [f"{line}\n" for line in lines]
    if filled and all(len(line.split()) > 1 and all(map(is_number, line.split())) for line in filled):
        return text_sheet("plan", ended, BLANKS if "\t" not in filled[0] else "\t")
    return text_sheet("plan", ended, find_separator(ended)[0])


def _is_one_column(filled: list[str], problem: Problem, choices: Choices) -> bool:
    """ "8,5" is one number or two. The count of variables and their names tell which."""
    values = filled if all(map(is_number, filled[:1])) else filled[1:]
    if not values or not all(map(is_number, values)) or (len(values) == 1 and problem.n > 1):
        return False
    names = set(problem.variable_names)
    if not all(line.count(",") == 1 and line.split(",")[0] in names for line in values):
        return len(values) == problem.n or len(values) > 1
    if choices.decimal is None and len(values) == problem.n and values is filled:
        raise Ambiguous(
            f"{quoted(values[0])} is ambiguous: it may be a variable's name and its value, or one number "
            "with a decimal comma. Choose the decimal mark.",
            "decimal",
            [(".", "Decimal point: a name and a value"), (",", "Decimal comma: one number")],
        )
    return choices.decimal == ","


def plan_from_sheet(sheet: Sheet, problem: Problem, choices: Choices, notices: list[Notice]) -> Problem:
    return _adopt(_entries(sheet, problem), sheet.separator, problem, choices, notices)


def _entries(sheet: Sheet, problem: Problem) -> list[Entry]:
    rows = dict(sheet.filled_rows())
    columns = sorted({c for row in rows.values() for c, cell in enumerate(row) if not is_blank(cell)})
    find = _finder(problem)

    def is_name(cell: Cell) -> bool:
        return not is_blank(cell) and find(text_of(cell)) is not None

    if not rows:
        raise InputError("The file holds no values. Give one number for each variable, or names with values.")
    across = {r: sum(map(is_name, row)) for r, row in list(rows.items())[:10]}
    down = {c: sum(is_name(at(row, c)) for row in rows.values()) for c in columns[:-1][:10]}
    header = max(across, key=across.__getitem__)
    name_column = max(down, key=down.__getitem__, default=0)
    below = [r for r in rows if r > header]
    if across[header] > max(1, down.get(name_column, 0)) and below:
        return _named_across(sheet, header, below, columns, is_name)
    if down.get(name_column) and (len(rows) > 1 or not is_number(at(rows[header], name_column))):
        return _named_down(sheet, rows, name_column, [c for c in columns if c > name_column], is_name)
    return _in_order(sheet, rows, columns, is_name)


def _named_across(
    sheet: Sheet, header: int, below: list[int], columns: list[int], is_name: Callable[[Cell], bool]
) -> list[Entry]:
    if len(below) > 1:
        raise InputError(f"{sheet.place(below[1])} is a second row of values. Keep one plan in the file.")
    names, values = sheet.row(header), sheet.row(below[0])
    labelled = not is_name(at(names, columns[0])) and (
        is_blank(at(names, columns[0])) or not is_number(at(values, columns[0]))
    )
    return [(sheet.place(below[0], c), text_of(at(names, c)), at(values, c)) for c in columns[labelled:]]


def _named_down(
    sheet: Sheet,
    rows: dict[int, Sequence[Cell]],
    name_column: int,
    others: list[int],
    is_name: Callable[[Cell], bool],
) -> list[Entry]:
    def is_body(row: Sequence[Cell]) -> bool:
        numbers = any(is_number(at(row, c)) for c in others)
        name = at(row, name_column)
        headed = any(words.key(at(row, c)) in _VALUE_HEADERS for c in others)
        return (numbers and not is_blank(name)) or (is_name(name) and not headed)

    first = next((r for r, row in rows.items() if is_body(row)), 0)
    header = next((row for r, row in reversed(rows.items()) if r < first), ())
    body = {r: row for r, row in rows.items() if r >= first}
    numeric = [c for c in others if any(is_number(at(row, c)) for row in body.values())] or others[:1]
    headed = [c for c in numeric if words.key(at(header, c)) in _VALUE_HEADERS]
    spills = sheet.separator == "," and numeric[-1] >= len(header)
    if len(numeric) > 1 and (len(headed) != 1 or spills):
        r = next(r for r, row in body.items() if is_number(at(row, numeric[1])))
        raise InputError(
            f"{sheet.place(r)} has several numbers. Give one value for each name, or head the "
            'plan\'s column "value". Put a number with a comma in quotes.'
        )
    c = (headed or numeric)[0]
    return [(sheet.place(r, c), text_of(at(row, name_column)), at(row, c)) for r, row in body.items()]


def _in_order(
    sheet: Sheet, rows: dict[int, Sequence[Cell]], columns: list[int], is_name: Callable[[Cell], bool]
) -> list[Entry]:
    first = next((r for r, row in rows.items() if any(map(is_number, row))), min(rows))
    body = {r: row for r, row in rows.items() if r >= first}
    used = [c for c in columns if any(not is_blank(at(row, c)) for row in body.values())]
    if len(used) == 1:
        return [(sheet.place(r, used[0]), None, row[used[0]]) for r, row in body.items()]
    if len(body) > 1 and not is_number(at(body[first], used[0])):
        return _named_down(sheet, rows, used[0], used[1:], is_name)
    if len(body) > 1:
        raise InputError(
            f"The file has {len(body)} rows and {len(used)} columns. Give the plan as one row or one column of "
            "numbers, or as names with values."
        )
    row, above = body[first], [r for r in rows if r < first]
    if above and all(not is_blank(at(rows[above[-1]], c)) for c in used):
        return _named_across(sheet, above[-1], [first], used, is_name)
    return [
        (sheet.place(first, c), None, at(row, c))
        for c in range(used[not is_number(row[used[0]])], used[-1] + 1)
    ]


def _loose(name: str) -> str:
    """Solvers' files turn spaces and punctuation into underscores."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def _finder(problem: Problem) -> Callable[[str], int | None]:
    exact = {name: j for j, name in enumerate(problem.variable_names)}
    loose: dict[str, int] = {}

    def find(name: str) -> int | None:
        if name in exact or is_number(name):
            return exact.get(name)
        if not loose:
            keys = list(map(_loose, problem.variable_names))
            counts = Counter(keys)
            loose.update({key: j if key and counts[key] == 1 else -1 for j, key in enumerate(keys)})
        return j if (j := loose.get(_loose(name), -1)) >= 0 else None

    return find


def _adopt(
    entries: list[Entry], separator: str | None, problem: Problem, choices: Choices, notices: list[Notice]
) -> Problem:
    cells = [cell for _, _, cell in entries]
    decimal = settle_decimal([cells], separator, choices, notices)

    def place(i: int) -> str:
        where, name, _ = entries[i]
        return f"{where} ({quoted(name)})" if name else where

    values = read_values(cells, decimal, place)
    if entries[0][1] is None:
        return _plan_in_order(values, problem, notices)
    return _plan_by_name([(where, name or "") for where, name, _ in entries], values, problem, notices)


def plan_of_model(other: Problem, problem: Problem, notices: list[Notice]) -> Problem:
    """The plan of another model with the same variables."""
    names = [("Its plan", name) for name in other.variable_names]
    return _plan_by_name(names, other.require_point(), problem, notices)


def _plan_in_order(values: Floats, problem: Problem, notices: list[Notice]) -> Problem:
    if len(values) != problem.n:
        raise InputError(
            f"The plan has {counted(len(values), 'value')}, but the model has "
            f"{counted(problem.n, 'variable')}. Give one for each, or give names with the values."
        )
    if _numbered_out_of_order(problem.variable_names):
        start = ", ".join(problem.variable_names[:3])
        text = f"The plan's values were taken in the model's order, which starts {start}"
        notices.append(Notice("order", f"{text}. If they are in another order, give names with them."))
    return _with_plan(problem, values, notices)


def _numbered_out_of_order(names: Sequence[str]) -> bool:
    """An LP file orders its variables by first mention, whatever their numbers."""
    parts = [(stem := name.rstrip("0123456789"), len(name) - len(stem), name) for name in names]
    return len({stem for stem, _, _ in parts}) == 1 and parts != sorted(parts)


def _plan_by_name(
    names: Sequence[tuple[str, str]], values: Floats, problem: Problem, notices: list[Notice]
) -> Problem:
    """`names` holds the place and the name of each value."""
    find = _finder(problem)
    point, given = np.zeros(problem.n), np.zeros(problem.n, dtype=bool)
    for (place, name), value in zip(names, values, strict=True):
        j = find(name)
        if j is None and CONSTANT_COLUMN.fullmatch(name) and value == 1:
            continue
        if j is None:
            near = get_close_matches(name[:100], problem.variable_names[:2000], n=1)
            advice = f"Is it {quoted(near[0])}?" if near else "Use the model's names, such as "
            advice += "" if near else f"{quoted(problem.variable_names[0])}."
            raise InputError(f"{place}: the model has no variable {quoted(name)}. {advice}")
        if given[j] and point[j] != value:
            raise InputError(f"{place}: {quoted(name)} already has another value. Keep one of the two.")
        point[j], given[j] = value, True
    if left_out := problem.n - int(given.sum()):
        first = quoted(problem.variable_names[int(np.argmin(given))])
        text = (
            f"The plan leaves out {left_out:,} of the {problem.n:,} variables, such as {first}. They are 0."
        )
        notices.append(Notice("zeros", text))
    return _with_plan(problem, point, notices)


def _with_plan(problem: Problem, point: Floats, notices: list[Notice]) -> Problem:
    """What was said of an earlier plan's file no longer holds."""
    kept = (notice for notice in problem.notices if notice.code not in _PLAN_NOTICES)
    added = (Notice(f"plan_{notice.code}", notice.text) for notice in notices)
    return replace(problem, point=np.array(point, dtype=float), notices=(*kept, *added))
