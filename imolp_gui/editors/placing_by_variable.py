"""Where a block goes that is pasted into the table by variable."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from itertools import pairwise

from imolp_gui.editors.content import Block, SideColumn
from imolp_gui.editors.entry import Placement
from imolp_gui.editors.placing import is_name
from imolp_gui.editors.plan_content import KIND, UNIT
from imolp_gui.editors.variable_content import PLANS, VariableContent
from solver.base.errors import InputError
from solver.base.phrases import counted, quoted
from solver.formats.grids.row_words import TOTAL_HEADERS, key


def place_by_variable(
    content: VariableContent, row: int, column: int, block: Block
) -> tuple[VariableContent, Placement, list[str]]:
    """The table with the rows that the block fills, where its cells go, and what the user should hear."""
    problem, here = content.state.problem, content.sides[column]
    known = {name: j for j, name in enumerate(problem.variable_names)}
    takes_text = here.source[0] == PLANS and here.title in (UNIT, KIND)
    named = _with_names_first(block, known, takes_text)
    block = named or block
    first = block[0][1:] if named else block[0]
    has_header = len(block) > 1 and block[0][0].strip() not in known and all(map(is_name, first))
    has_header = has_header and (not takes_text or key(first[0]) == here.title)
    titles, body = (
        ([title.strip() for title in first], block[1:]) if has_header else ([""] * len(first), block)
    )
    sides = dict(enumerate(_columns(content, column, titles), start=1 if named else 0))
    remarks, new = [], {}
    if named:
        if len(body) > 1 and body[-1][0].strip() not in known and key(body[-1][0]) in TOTAL_HEADERS:
            remarks, body = [f"The row {quoted(body[-1][0])} was left out."], body[:-1]
        labels = [line[0].strip() for line in body]
        if not (labels[0] in known or is_name(labels[0])):
            raise InputError("The first row of the block has no variable's name. Name it, or leave it out.")
        if len(set(labels)) < len(labels):
            raise InputError("The block names a variable twice. Give each variable one row.")
        new = dict(enumerate((name for name in labels if name not in known), problem.n))
        places = known | {name: j for j, name in new.items()}
        order = [places[name] for name in labels]
    else:
        order = _rows_on_show(content, row, len(body))
        if any(later != earlier + 1 for earlier, later in pairwise(order)):
            remarks = ["The values went to the rows as they are shown, which is not the model's order."]
    return (
        replace(content, order=order),
        Placement(body, range(len(body)), {}, sides, {"variable": new}),
        remarks,
    )


def _with_names_first(block: Block, known: Container[str], takes_text: bool) -> Block | None:
    """The block without blank rows and columns, if it has a column of names, and with that column first."""
    lines = [line for line in block if any(map(str.strip, line))]
    columns = [cells for cells in zip(*lines, strict=True) if any(map(str.strip, cells))]
    if len(columns) < 2:
        return None
    for i, cells in enumerate(columns):
        labels = [cell.strip() for cell in cells[1:] or cells]
        may_be_new = (i == 0 and not takes_text) or any(label in known for label in labels)
        if all(
            (label in known and (i == 0 or is_name(label))) or (may_be_new and is_name(label))
            for label in labels
        ):
            return list(zip(cells, *columns[:i], *columns[i + 1 :], strict=True))
    return None


def _rows_on_show(content: VariableContent, first: int, count: int) -> list[int]:
    """The variables of those rows. Past the last row come new ones."""
    order, n = list(content.order[first : first + count]), content.state.problem.n
    if len(order) < count and len(content.order) < n:
        raise InputError(
            f"The block has {counted(count, 'row')}, and runs past the variables on show. "
            "Show all variables, or paste their names beside the values."
        )
    return [*order, *range(n, n + count - len(order))]


def _columns(content: VariableContent, first: int, titles: list[str]) -> list[SideColumn]:
    """Titles choose their own columns. A block without them, or with only one, goes from `first` on."""
    by_title: dict[str, list[SideColumn]] = {}
    for side in content.sides if any(titles) else ():
        part, row = content.source(side)
        for title in {key(side.title), key(part.row_names[row])}:
            by_title.setdefault(title, []).append(side)
    unknown = [title for title in titles if key(title) not in by_title]
    if not unknown:
        here = content.sides[first]
        found = [here if here in by_title[key(title)] else by_title[key(title)][0] for title in titles]
        if len(set(found)) < len(found):
            raise InputError("Two columns of the block have the same title. Paste them one at a time.")
        return found
    if any(titles) and len(titles) > 1:
        raise InputError(f"The table has no column {quoted(unknown[0])}. Add it first, or leave it out.")
    if first + len(titles) > len(content.sides):
        raise InputError("The block runs past the last column. Add an objective or a constraint first.")
    return list(content.sides[first : first + len(titles)])
