"""Turning typed and pasted text into one operation, which succeeds or fails as a whole."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from imolp_gui.editors.content import SideColumn, TableContent
from imolp_gui.state.operations import Transaction, compound
from imolp_gui.state.structure import KINDS, Kind, insert, names, rename
from imolp_gui.support.arithmetic import worked_out
from solver.base.errors import InputError
from solver.formats.common.size_limits import check_shape


@dataclass(frozen=True)
class Placement:
    """Where the cells of a block go. Rows and variables past the table's end are added."""

    cells: Sequence[Sequence[str]]
    rows: Sequence[int]  # for each line of the block
    variables: dict[int, int]  # from a column of the block to a variable
    sides: dict[int, SideColumn]
    new_names: dict[Kind, dict[int, str]] = field(default_factory=dict)


def typed(content: TableContent, rows: range, columns: range, text: str) -> Placement:
    """The same text in every cell of a rectangle."""
    variables = {i: column for i, column in enumerate(columns) if column < content.n}
    sides = {i: side for i, c in enumerate(columns) if (side := content.side_at(c)) and side.editable}
    return Placement([[text] * len(columns)] * len(rows), rows, variables, sides)


@compound
def enter(edit: Transaction, content: TableContent, placement: Placement) -> None:
    _make_room(edit, content, placement)
    for kind, new_names in placement.new_names.items():
        edit.do(rename(kind, new_names))
    grown = replace(content, state=edit.state)
    for top, lines in _runs(placement):
        if placement.variables:
            block = [[worked_out(line[i], content.decimal) for i in placement.variables] for line in lines]
            grown.write_cells(edit, top, np.array(list(placement.variables.values())), block)
        if placement.sides:
            sides = placement.sides.items()
            texts = [{side: worked_out(line[i], content.decimal) for i, side in sides} for line in lines]
            grown.write_sides(edit, top, texts)


@compound
def clear(edit: Transaction, content: TableContent, blocks: Sequence[tuple[range, range]]) -> None:
    for rows, columns in blocks:
        content.clear(edit, rows, columns)


def _make_room(edit: Transaction, content: TableContent, placement: Placement) -> None:
    needed = {kind: len(names(edit.problem, kind)) for kind in KINDS}
    needed["variable"] = max(needed["variable"], max(placement.variables.values(), default=0) + 1)
    if content.kind is not None:
        needed[content.kind] = max(
            needed[content.kind], max(content.positions(placement.rows), default=-1) + 1
        )
    elif max(placement.rows, default=0) >= len(content.row_names):
        raise InputError(
            f"The block of {len(placement.rows)} rows runs past the end of this table. "
            "Paste the plan as one row or one column, or as names with their values."
        )
    elif needed["variable"] > edit.problem.n:
        raise InputError(
            f"The block needs {needed['variable']} variables, but the model has {edit.problem.n}. "
            "Give one value for each, starting at the first."
        )
    check_shape(needed["objective"], needed["constraint"], needed["variable"])
    for kind, count in needed.items():
        if count > (present := len(names(edit.problem, kind))):
            edit.do(insert(kind, present, count - present))


def _runs(placement: Placement) -> Iterator[tuple[int, Sequence[Sequence[str]]]]:
    """Each stretch of lines that go to consecutive rows, with its first row."""
    rows, start = placement.rows, 0
    for end in range(1, len(rows) + 1):
        if end == len(rows) or rows[end] != rows[end - 1] + 1:
            yield rows[start], placement.cells[start:end]
            start = end
