"""Recognising a data table, guessing its roles, and correcting them by the command line's flags."""

import re
from dataclasses import replace
from itertools import islice

from solver.base.errors import InputError
from solver.base.phrases import named, quoted
from solver.formats.common.choices import Choices, NeedsReview
from solver.formats.grids import row_words
from solver.formats.grids.blocks import is_numbering, parse_range
from solver.formats.grids.cells import is_number
from solver.formats.grids.sheet import Cell, Row, Sheet, at, is_blank, text_of
from solver.formats.solver_sheets.goal_words import goal_of
from solver.formats.tables.items import LIMITS, ItemTable
from solver.model.problem import Notice, Problem

_SAMPLE = 200
_MOST_COLUMNS = 500
_LAST_ROWS = 3
_LIMIT_WORDS = {
    "exact": r"exact|exactly|equal|equals|^=$",
    "least": r"min|minimums?|minima|least|lower|mindestens|^>=$|^≥$",
    "most": r"max|maximums?|maxima|most|upper|höchstens|^<=$|^≤$",
}
# These say less, so they count only where the row has no plan.
_LOOSE_WORDS = {
    "least": r"required|requirements?|needed|needs?|demand|rda",
    "most": r"available|availability|capacity|limits?|budget|supply|allowed",
    "skip": r"totals?|sum|used|average|mean|units?",
}
_PLAN_WORDS = (
    r"plan|planned|servings?|portions?|amounts?|quantity|qty|units|current|actual|production|produced|"
    r"make|buy|selected|chosen|allocation|hectares|acres|menge|anzahl"
)


def _says(words: str, text: str) -> bool:
    return re.search(rf"(?<![^\W_])(?:{words})(?![^\W_])", text, re.IGNORECASE) is not None


def find_item_table(sheet: Sheet) -> ItemTable | None:
    """A header, and under it rows with at least two columns of numbers.

    With no names, the headings must leave no doubt, or any matrix would pass.
    """
    sample = dict(islice(sheet.filled_rows(), _SAMPLE))
    first = next((r for r, row in sample.items() if sum(map(is_number, row)) >= 2), None)
    above = {r: sum(not is_blank(cell) for cell in row) for r, row in sample.items() if r < (first or 0)}
    if not above or sheet.width > _MOST_COLUMNS:
        return None
    header = max(above, key=lambda r: (above[r] - sum(map(is_number, sample[r])), r))
    body = [row for r, row in sample.items() if r > header]
    filled = {c: [cell for row in body if not is_blank(cell := at(row, c))] for c in range(sheet.width)}
    numeric = [c for c, cells in filled.items() if cells and 2 * sum(map(is_number, cells)) >= len(cells)]
    worded = [c for c, cells in filled.items() if cells and c not in numeric]
    has_names = bool(worded)
    if numeric and not worded:
        heading = text_of(at(sample[header], numeric[0]))
        has_names = row_words.key(heading) in row_words.NAME_HEADERS
        if has_names or _holds_identifiers(heading, filled[numeric[0]]):
            worded = [numeric.pop(0)]
    is_typed = any(
        sum(bool(row_words.row_type(cell)) for cell in filled[c]) > len(filled[c]) / 2 for c in worded
    )
    headed = [c for c in numeric if not is_blank(at(sample[header], c))]
    if len(headed) < 2 or is_typed:
        return None
    table = ItemTable(sheet, header, _name_columns(body, worded, numeric), dict.fromkeys(numeric, "skip"), {})
    table = _with_roles(table, [c for c in headed if not _is_index(table, c, filled[c])])
    return table if len(table.rows_with("item")) >= 2 and (has_names or is_surely_a_model(table)) else None


def _holds_identifiers(heading: str, cells: list[Cell]) -> bool:
    """Rising whole numbers, such as those of fields or years, under a heading that tells no role."""
    numbers = [int(text) for text in map(text_of, filter(is_number, cells)) if re.fullmatch(r"\d{1,9}", text)]
    rises = len(numbers) == sum(map(is_number, cells)) and numbers == sorted(set(numbers))
    return rises and not (goal_of(heading) or _says(_PLAN_WORDS, heading))


def _is_index(table: ItemTable, c: int, cells: list[Cell]) -> bool:
    return row_words.key(table.heading(c)) in row_words.NAME_HEADERS or (
        c < min(table.names, default=0) and is_numbering(cells)
    )


def _name_columns(body: list[Row], worded: list[int], numeric: list[int]) -> tuple[int, ...]:
    """The first column of words that do not repeat, or else all that come before the numbers."""
    leading = [c for c in worded if c < numeric[-1]] or worded
    for c in leading:
        words = [text_of(at(row, c)) for row in body if not is_blank(at(row, c))]
        if len(set(words)) == len(words) and 2 * len(words) > len(body):
            return (c,)
    return tuple(leading[:3])


def _with_roles(table: ItemTable, columns: list[int]) -> ItemTable:
    headings = {c: table.heading(c) for c in columns}
    bounds = {c: role for c, text in headings.items() if (role := _bound_role(text))}
    plain = [c for c in columns if c not in bounds and not goal_of(headings[c])]
    plan = next((c for c in plain if _says(_PLAN_WORDS, re.split(r"(?i)\bper\b|[/(]", headings[c])[0])), None)
    rows = dict(table.sheet.filled_rows(table.header + 1))
    key_column = plan if plan is not None else next(iter(columns), None)
    roles = {r: _row_role(row, list(table.columns), key_column) for r, row in rows.items()}
    limits = [rows[r] for r, role in roles.items() if role in LIMITS]
    limited = {c for c in columns if any(is_number(at(row, c)) for row in limits)}
    if plan is None and limits:
        plan = next((c for c in plain[:1] if c not in limited), None)
    for r in list(roles)[-_LAST_ROWS:]:
        has_gaps = plan is not None and is_blank(at(rows[r], plan))
        if roles[r] == "item" and (has_gaps or (table.names and not table.row_name(r))):
            roles[r] = "unknown"
    table = replace(table, rows=roles)
    for c in columns:
        role = bounds.get(c) or goal_of(headings[c]) or ("constraint" if c in limited else "skip")
        table = table.with_column(c, "plan" if c == plan else role)
    return table


def _bound_role(heading: str) -> str | None:
    """ "Max servings" bounds each item, but "Max profit" is a goal."""
    for role, words in (("lower", _LIMIT_WORDS["least"]), ("upper", _LIMIT_WORDS["most"])):
        if _says(words, heading) and not goal_of(re.sub(rf"(?i)\b(?:{words})\b", "", heading)):
            return role
    return None


def _row_role(row: Row, columns: list[int], plan: int | None) -> str:
    label = " ".join(text_of(cell) for c, cell in enumerate(row) if c not in columns).strip()
    if not any(is_number(at(row, c)) for c in columns):
        return "skip"
    has_plan = not is_blank(at(row, plan))
    for role, words in (*_LIMIT_WORDS.items(), *_LOOSE_WORDS.items()):
        # An item may well be called "Max" or "Pepsi Max".
        is_whole_label = re.fullmatch(rf"(?:at )?(?:{words})\W*", label, re.IGNORECASE)
        if (is_whole_label and (len(label) > 3 or not all(is_number(at(row, c)) for c in columns))) or (
            not has_plan and _says(words, label)
        ):
            return role
    return "item"


def is_surely_a_model(table: ItemTable) -> bool:
    """Otherwise pasted rows may just as well be meant for the table that they are pasted into."""
    signs = table.rows_with(*LIMITS), table.columns_with("plan"), table.columns_with("min", "max")
    return sum(map(bool, signs)) >= 2


def read_item_table(table: ItemTable, choices: Choices, advice: str = "") -> Problem:
    """The flags name the objectives, and may name the plan. A notice lists the other guesses."""
    if choices.review or not choices.added:
        raise NeedsReview(f"{_guesses(table)} {advice}".strip(), table)
    choices.used.update(("added", "variables"))
    for c in table.columns_with("min", "max"):
        is_limited = any(not is_blank(at(table.sheet.row(r), c)) for r in table.rows_with(*LIMITS))
        table = table.with_column(c, "constraint" if is_limited else "skip")
    if choices.variables:
        table = _with_plan(table, choices.variables)
    for goal, what in choices.added:
        if (c := _column_called(table, what)) in table.order:
            raise InputError(f"The column {quoted(table.heading(c))} is added twice. Name it once.")
        table = replace(table.with_column(c, goal), order=(*table.order, c))
    plan = named(map(table.heading, table.columns_with("plan")))
    bounds = named(map(table.heading, table.columns_with("lower", "upper")))
    sentences = [
        "Each row is a variable, and none may be negative.",
        f"The plan is {plan}." if plan else "",
        f"The bounds are {bounds}." if bounds else "",
    ]
    notice = Notice("items", " ".join(filter(None, sentences)))
    return replace(table, notices=(*table.notices, notice)).problem(choices)


def _with_plan(table: ItemTable, what: str) -> ItemTable:
    """A range also says which rows are items."""
    if ":" not in what:
        return table.with_column(_column_called(table, what), "plan")
    rows, columns = parse_range(what.rpartition("!")[2])
    if len(columns) > 1 or columns[0] not in table.columns:
        raise InputError(
            f"{quoted(what)} is not in one column of numbers. Give the plan's cells, such as B2:B7."
        )
    roles = {r: "item" if r in rows else role if role in LIMITS else "skip" for r, role in table.rows.items()}
    return replace(table.with_column(columns[0], "plan"), rows=roles)


def _column_called(table: ItemTable, what: str) -> int:
    for c in table.columns:
        if table.heading(c).casefold() == what.strip().casefold():
            return c
    headings = named(map(table.heading, table.columns), 10)
    raise InputError(f"The table has no column of numbers called {quoted(what)}. It has {headings}.")


def _guesses(table: ItemTable) -> str:
    flags = [
        f"--{table.columns[c]}imize {quoted(table.heading(c))}" for c in table.columns_with("min", "max")
    ]
    examples = f", such as {named(map(table.row_name, table.rows_with('item')[:2]))}" if table.names else ""
    return (
        f"This looks like a table with a row for each item{examples}. "
        f"Name its objectives by their columns, as in {' '.join(flags[:4]) or '--minimize NAME'}, "
        "or open it in IMOLP's window to give each column a role."
    )
