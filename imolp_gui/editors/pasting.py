"""From the clipboard's text to an edit, and from cells to that text. Either may run off the GUI thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from imolp_gui.editors.content import Block, Key, TableContent
from imolp_gui.editors.entry import Placement, enter, typed
from imolp_gui.editors.placing import place
from imolp_gui.editors.placing_by_variable import place_by_variable
from imolp_gui.editors.variable_content import VariableContent
from imolp_gui.state.operations import Operation, State
from imolp_gui.state.structure import KINDS, Kind, names, replace_problem
from imolp_gui.support.notation import pasted_mark
from imolp_gui.widgets.cells import CellModel
from solver.base.errors import InputError
from solver.base.phrases import counted, listed, named
from solver.formats.common.choices import Choices
from solver.formats.grids.row_words import GOALS, SIGNS, row_type
from solver.formats.tables.clipboard import join_block, read_pasted_model, split_block
from solver.formats.tables.totals import without_totals

MOST_CELLS = 2_000_000


class Pasted(NamedTuple):
    """`notable` is whether it did more than fill the cells that the user could see."""

    state: State
    undo: Operation
    summary: str
    notable: bool
    is_model: bool = False
    filled: tuple[frozenset[Key], frozenset[Key]] = (frozenset(), frozenset())  # its rows and its columns


def paste(content: TableContent, text: str, rows: range, columns: range, choices: Choices) -> Pasted:
    """Paste at the corner of that selection. One value fills it, and a whole table replaces the model."""
    if not text:
        raise InputError("The clipboard holds no text. Copy cells in a spreadsheet first.")
    model = read_pasted_model(text, choices)
    if model is not None and (model.m or model.point is not None or content.kind != "objective"):
        return Pasted(
            *replace_problem(model)(content.state), "The pasted table replaced the model.", True, True
        )
    block: Block = split_block(text) or [[""]]
    _refuse_headless_model(block)
    cells = [cell for line in block for cell in line]
    content = replace(content, decimal=choices.decimal or pasted_mark(cells, content.decimal))
    remarks: list[str] = []
    if len(cells) == 1 and len(rows) * len(columns) <= MOST_CELLS and content.shape[0]:
        placement = typed(content, rows, columns, cells[0])
    elif isinstance(content, VariableContent):
        content, placement, remarks = place_by_variable(content, rows.start, columns.start, block)
    else:
        if content.kind is not None and columns.start < content.n:
            block, note = without_totals(
                block, content.state.problem, columns.start, content.decimal, choices
            )
            remarks += [note] if note else []
        placement = place(content, rows.start, columns.start, block)
    state, undo = enter(content, placement)(content.state)
    if added := listed(filter(None, (_added(content.state, state, kind) for kind in KINDS))):
        remarks.insert(0, f"That added {added}.")
    mark = "point" if content.decimal == "." else "comma"
    summary = f"Pasted {counted(len(cells), 'cell')}, read with a decimal {mark}."
    filled = _filled(replace(content, state=state), content, placement)
    return Pasted(state, undo, " ".join([summary, *remarks]), bool(remarks), filled=filled)


def _filled(
    after: TableContent, before: TableContent, placement: Placement
) -> tuple[frozenset[Key], frozenset[Key]]:
    sides = set(placement.sides.values())
    beside = (
        before.column_key(column) for column, side in enumerate(before.sides, before.n) if side in sides
    )
    columns = frozenset([*map(after.column_key, placement.variables.values()), *beside])
    return frozenset(map(after.row_key, placement.rows)), columns


def _added(before: State, after: State, kind: Kind) -> str:
    new = names(after.problem, kind)[len(names(before.problem, kind)) :]
    return f"{counted(len(new), kind)} ({named(new, 3)})" if new else ""


def copied(cells: CellModel, rows: Sequence[int], columns: Sequence[int], decimal: str) -> str:
    return join_block(([cells.value(row, column) for column in columns] for row in rows), decimal)


def _refuse_headless_model(block: Block) -> None:
    for column in range(1, len(block[0]))[-3:]:
        types = {row_type(line[column]) for line in block}
        if types & set(GOALS) and types & set(SIGNS):
            raise InputError(
                "The block has both objectives and constraints. To paste a whole model, "
                "copy it with its header: the row that names the variables."
            )
