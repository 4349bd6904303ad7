"""Where a pasted block goes: its header, row names, types and right sides are told from its numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence

from imolp_gui.editors.constraint_content import RIGHT_SIDE, TYPE, constraint_type
from imolp_gui.editors.content import Block, SideColumn, TableContent
from imolp_gui.editors.entry import Placement
from imolp_gui.editors.objective_content import GOAL
from imolp_gui.state.structure import Kind
from solver.base.errors import InputError
from solver.formats.common.numbers import quoted, try_number
from solver.formats.grids import row_words

# Failed numbers, spreadsheet errors and absent bounds, which must not pass for names.
_NO_NAME = re.compile(r"[+\-−]?(nan|inf|infinity|none|free|n/?a|null)|#.*|err:.*", re.IGNORECASE)
_PLAN_ROWS = {"point": 0, "lower": 1, "upper": 2}
_PLAN_LABELS = {">=": 1, "min": 1, "<=": 2, "max": 2, **_PLAN_ROWS}


def place(content: TableContent, row: int, column: int, block: Block) -> Placement:
    """`block` is rectangular, and the user pasted it at that cell."""
    if column >= content.n:
        return _beside_the_variables(content, row, column, block)
    if content.kind is None and _runs_downwards(content, row, block):
        block = [[line[i] for line in _without_title(block)] for i in range(len(block[0]))]
    header = [cell.strip() for cell in block[0]] if _is_header(content, block) else None
    body = block[1:] if header else block
    named = (column == 0 or bool(header)) and _starts_with_names(content, body)
    first = int(named or bool(header and not header[0]))
    types = _type_column(content, body, first)
    sides, ignored = _sides(content, header, types, len(block[0]))
    sources = [i for i in range(first, len(block[0])) if i not in sides and i not in ignored]

    new_names: dict[Kind, dict[int, str]] = {}
    titles = [header[i] for i in sources] if header else []
    if "" in titles:
        raise InputError(
            f"Column {sources[titles.index('')] + 1} of the block has no name in its header. "
            "Name it, or leave it out."
        )
    variables, new_names["variable"] = targets(
        content.state.problem.variable_names, titles, column, len(sources)
    )
    labels = [line[0].strip() for line in body] if named else []
    if content.kind is None:
        rows = _plan_rows(content.state.problem.variable_names, row, body, labels, types)
    else:
        rows, new_names[content.kind] = targets(content.row_names, labels, row, len(body))
    return Placement(body, rows, dict(zip(sources, variables, strict=True)), sides, new_names)


def is_name(text: str) -> bool:
    return any(map(str.isalpha, text)) and not _NO_NAME.fullmatch(text.strip()) and try_number(text) is None


def _beside_the_variables(content: TableContent, row: int, column: int, block: Block) -> Placement:
    there = content.sides[column - content.n :]
    if len(block[0]) > len(there) or not there[0].editable:
        raise InputError(
            f'The block does not fit at column "{there[0].title}". '
            "In the Tables view, paste it at a variable's column, and the table grows as needed."
        )
    if len(block) > 1 and row_words.key(block[0][0]) in row_words.TYPE_HEADERS | row_words.RHS_HEADERS:
        block = block[1:]
    sides = {i: side for i, side in enumerate(there[: len(block[0])]) if side.editable}
    return Placement(block, range(row, row + len(block)), {}, sides)


def _runs_downwards(content: TableContent, row: int, block: Block) -> bool:
    """Whether the block is a plan or bound in one column, alone or beside its variables' names."""
    if len(block[0]) == 2:
        known = set(content.state.problem.variable_names)
        return all(line[0].strip() in known and not is_name(line[1]) for line in _without_title(block))
    return len(block[0]) == 1 and (len(block) == content.n or row + len(block) > len(content.row_names))


def _without_title(block: Block) -> Block:
    return block[1:] if len(block) > 1 and is_name(block[0][-1]) else block


def _is_header(content: TableContent, block: Block) -> bool:
    corner, *others = (cell.strip() for cell in block[0])
    if not corner and any(others) and _starts_with_names(content, block[1:]):
        return True  # so the titles may be numbers, such as years
    all_names = all(is_name(cell) and not _is_type(content, cell) for cell in (corner, *others) if cell)
    return all_names and (any(others) if others else bool(corner) and len(block) > 1)


def _starts_with_names(content: TableContent, body: Block) -> bool:
    only_types = content.kind is not None and all(_is_type(content, line[0]) for line in body)
    return sum(map(len, body)) > 1 and not only_types and all(is_name(line[0]) for line in body)


def _is_type(content: TableContent, text: str) -> bool:
    if content.kind == "constraint":
        return constraint_type(text) is not None
    return row_words.row_type(text) in (_PLAN_ROWS if content.kind is None else row_words.GOALS)


def _type_column(content: TableContent, body: Block, first: int) -> int | None:
    """The first column in which some line has a type. A line without one then gets its own message."""
    if not body:
        return None
    last_few = range(max(first, len(body[0]) - 5), len(body[0]))
    return next((i for i in last_few if any(_is_type(content, line[i]) for line in body)), None)


def _sides(
    content: TableContent, header: Sequence[str] | None, types: int | None, width: int
) -> tuple[dict[int, SideColumn], set[int]]:
    """The block's columns that go beside the variables, and those that only repeat what is computed."""
    sides, variables = {}, set(content.state.problem.variable_names)
    ignored: set[int] = set()
    if types is not None:
        ignored.update(range(types, width))
        if content.kind is not None:
            sides[types] = TYPE if content.kind == "constraint" else GOAL
    titled = {i: row_words.key(title) for i, title in enumerate(header or ()) if i and title not in variables}
    ignored.update(i for i, title in titled.items() if title in row_words.REPORT_HEADERS)
    if content.kind == "constraint":
        last = max((i for i in range(width) if i not in ignored), default=0)
        after_types = range(types + 1, width) if types is not None else ()
        right = [i for i in (*after_types, last) if titled.get(i) in row_words.RHS_HEADERS] or after_types
        if right:
            sides[right[0]] = RIGHT_SIDE
    return sides, ignored


def targets(
    present: Sequence[str], given: Sequence[str], start: int, count: int
) -> tuple[Sequence[int], dict[int, str]]:
    """Known names choose their own places. Otherwise the block goes from `start` on, and renames them."""
    known = {name: i for i, name in enumerate(present)}
    if given and len(set(given)) == len(given):
        found = [name in known for name in given]
        in_step = all(known.get(name, i) == i for i, name in enumerate(given, start))
        if all(found) or (any(found) and not in_step):
            added = iter(range(len(present), len(present) + count))
            places = [known[name] if name in known else next(added) for name in given]
            return places, dict(zip(places, given, strict=True))
    return range(start, start + count), dict(enumerate(given, start))


def _plan_rows(
    variables: Sequence[str], row: int, body: Block, labels: Sequence[str], types: int | None
) -> Sequence[int]:
    marks = labels if types is None else [line[types] for line in body]
    known = [_PLAN_LABELS.get(row_words.row_type(mark) or "") for mark in marks]
    if known in ([], [None]):
        return range(row, row + len(body))
    rows = [0 if place is None else place for place in known]
    if len(set(rows)) < len(rows):
        unknown = [mark for mark in marks if mark not in variables] or marks
        raise InputError(
            f"{quoted(unknown[-1])} is not a variable. Paste variables' names with their values, "
            'or one row each for the plan, "lower" and "upper".'
        )
    return rows
