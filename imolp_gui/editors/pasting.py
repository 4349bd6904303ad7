"""From the clipboard's text to an edit, and from cells to that text. Either may run off the GUI thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from imolp_gui.editors.content import TableContent
from imolp_gui.editors.entry import enter, typed
from imolp_gui.editors.placing import Block, place
from imolp_gui.state.operations import Operation, State
from imolp_gui.state.structure import KINDS, names, replace_problem
from imolp_gui.support.notation import pasted_mark
from imolp_gui.widgets.cells import CellModel
from solver.base.errors import InputError
from solver.base.phrases import counted, listed
from solver.formats.common.choices import Choices
from solver.formats.grids.row_words import GOALS, SIGNS, row_type
from solver.formats.tables.clipboard import join_block, read_pasted_model, split_block

MOST_CELLS = 2_000_000


class Pasted(NamedTuple):
    state: State
    undo: Operation
    summary: str
    is_model: bool = False


def paste(content: TableContent, text: str, rows: range, columns: range, choices: Choices) -> Pasted:
    """Paste at the corner of that selection. One value fills it, and a whole table replaces the model."""
    if not text:
        raise InputError("The clipboard holds no text. Copy cells in a spreadsheet first.")
    model = read_pasted_model(text, choices)
    if model is not None and (model.m or model.point is not None or content.kind != "objective"):
        return Pasted(*replace_problem(model)(content.state), "The pasted table replaced the model.", True)
    block = split_block(text) or [[""]]
    _refuse_headless_model(block)
    cells = [cell for line in block for cell in line]
    content = replace(content, decimal=choices.decimal or pasted_mark(cells, content.decimal))
    if len(cells) == 1 and len(rows) * len(columns) <= MOST_CELLS:
        placement = typed(content, rows, columns, cells[0])
    else:
        placement = place(content, rows.start, columns.start, block)
    state, undo = enter(content, placement)(content.state)
    growth = {
        kind: len(names(state.problem, kind)) - len(names(content.state.problem, kind)) for kind in KINDS
    }
    added = listed(counted(count, kind) for kind, count in growth.items() if count)
    mark = "point" if content.decimal == "." else "comma"
    summary = f"Pasted {counted(len(cells), 'cell')}, read with a decimal {mark}"
    return Pasted(state, undo, f"{summary}, and added {added}." if added else f"{summary}.")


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
