"""A data table with a row for each item: the user gives each column its role."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QScrollArea, QWidget

from imolp_gui.importing.preview import Tint
from imolp_gui.importing.reviewing import ReviewDialog
from imolp_gui.support import theme
from imolp_gui.widgets.asking import ask_choice
from imolp_gui.widgets.text import caption, combo_box, plain_label
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.tables.items import COLUMN_ROLES, LIMITS, ROW_ROLES, ItemTable

_GUIDE = "Each row is an item, and the plan says how much of it you take. Check the role of each column."
_TONES: dict[str, theme.Tone] = {
    "plan": "warning",
    "lower": "warning",
    "upper": "warning",
    "min": "info",
    "max": "info",
    "constraint": "good",
}
_MOST_ROWS_ASKED = 30


class RolesDialog(ReviewDialog):
    def __init__(self, table: ItemTable, title: str, parent: QWidget | None = None) -> None:
        super().__init__(title, parent)
        self._table, self._choices = table, Choices()
        holder = QWidget()
        self._form = QFormLayout(holder)
        self.columns = {
            c: self._add_role(table.heading(c), COLUMN_ROLES, partial(self._set_column, c))
            for c in table.columns
        }
        doubtful = [r for r, role in table.rows.items() if role != "item"][-_MOST_ROWS_ASKED:]
        doubtful = doubtful if table.rows_with(*LIMITS) else sorted({*doubtful, *list(table.rows)[-2:]})
        self._form.addRow(plain_label("Rows that may hold limits", bold=True))
        self.rows = {
            r: self._add_role(table.row_name(r) or f"Row {r + 1}", ROW_ROLES, partial(self._set_row, r))
            for r in doubtful
        }
        self.non_negative = QCheckBox("No amount may be &negative")
        self.non_negative.setChecked(table.non_negative)
        self.non_negative.toggled.connect(lambda on: self._change(replace(self._table, non_negative=on)))
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(holder)
        self.lay_out(plain_label(_GUIDE, bold=True), (scroller, 100), self.non_negative)
        self.preview.set_sheets([table.sheet])
        self._change(table)

    def _add_role(self, name: str, roles: Mapping[str, str], chosen: Callable[[str], None]) -> QComboBox:
        box = combo_box(f"Role of {name}", f"What {name} is in the model.", roles.items())
        box.activated.connect(lambda: chosen(box.currentData()))
        self._form.addRow(caption(name, 30), box)
        return box

    def _set_column(self, c: int, role: str) -> None:
        self._change(self._table.with_column(c, role))

    def _set_row(self, r: int, role: str) -> None:
        self._change(replace(self._table, rows={**self._table.rows, r: role}))

    def _change(self, table: ItemTable) -> None:
        self._table, choices = table, self._choices
        for boxes, roles in ((self.columns, table.columns), (self.rows, table.rows)):
            for place, box in boxes.items():
                box.setCurrentIndex(box.findData(roles[place]))
        self.preview.set_marks(self._marks())
        self.set_problem(None)
        self.worker.start(lambda cancel: table.problem(choices), self.set_problem, self._ask_or_fail)

    def _marks(self) -> list[Tint]:
        table = self._table
        body, width = range(table.header, max(table.rows) + 1), range(table.sheet.width)
        return [
            *(
                (range(r, r + 1), width, _TONES["constraint"], ROW_ROLES[table.rows[r]])
                for r in table.rows_with(*LIMITS)
            ),
            *(
                (body, range(c, c + 1), _TONES[role], COLUMN_ROLES[role])
                for c, role in table.columns.items()
                if role in _TONES
            ),
        ]

    def _ask_or_fail(self, error: Exception) -> None:
        if isinstance(error, Ambiguous) and (answer := ask_choice(self, error)):
            self._choices = Choices(decimal=answer)
            self._change(self._table)
        else:
            self.fail(error)
