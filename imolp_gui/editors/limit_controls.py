"""The controls for limits, locks and costs, which stay out of sight until they are asked for or in use."""

from __future__ import annotations

import math
from functools import partial
from itertools import product

from PySide6.QtWidgets import QWidget

from imolp_gui.editors.content import at
from imolp_gui.editors.pane import EditorPane
from imolp_gui.state.operations import set_entries, set_settings
from imolp_gui.state.restrictions import (
    RESTRICTIONS,
    has_restrictions,
    remove_restrictions,
    restrict_coefficients,
)
from imolp_gui.support.arithmetic import worked_out
from imolp_gui.widgets.form import Field, FormDialog
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import check_box
from imolp_gui.workspace import Workspace
from solver.base.phrases import counted
from solver.formats.common.numbers import format_number, parse_bound
from solver.model import options
from solver.model.settings import Coefficient, Limit, Settings

_SWITCHES = {
    name: declared
    for name, declared in options.options(Settings).items()
    if name in RESTRICTIONS and declared.form is options.Form.SWITCH
}


class LimitControls:
    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        action = partial(workspace.action, edits=True)
        self.toggle = action(
            "Show &limits and costs",
            "Lock or limit an objective, and set what a change costs",
            self._toggled,
            ["Ctrl+L"],
            checkable=True,
        )
        lock_rows, unlock_rows = partial(self._lock_rows, True), partial(self._lock_rows, False)
        self.for_cells = (
            action("Lock &objective", "Allow no change to the selected objectives", lock_rows),
            action("&Unlock objective", "Remove the selected objectives' limits", unlock_rows),
            action("Loc&k coefficients", "Allow no change to the selected cells, shown as [5]", self._lock),
            action("Keep coefficients in a ran&ge…", "Bound these cells, shown as ↔ 5", self._ask_range),
            action("&Free coefficients", "Remove the locks and ranges of the selected cells", self._free),
        )
        self.remove_all = action(
            "Remove &all limits and costs", "Go back to the plain problem", self._remove_all
        )
        self.switches = {
            field: action(declared.label, declared.help, partial(self._switch, field), checkable=True)
            for field, declared in _SWITCHES.items()
        }
        self._strip = QWidget()
        row(*map(check_box, self.switches.values()), None, on=self._strip, margins=(0, 2, 0, 2))
        pane.strips.addWidget(self._strip)
        workspace.document.changed.connect(self._follow_settings)
        pane.starting.connect(self._start_afresh)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._show(has_restrictions(self._workspace.document.settings))

    def _follow_settings(self) -> None:
        settings = self._workspace.document.settings
        for field, switch in self.switches.items():
            switch.setChecked(getattr(settings, field))
        if has_restrictions(settings) and not self.toggle.isChecked():
            self._show(True)

    def _show(self, shown: bool) -> None:
        shown = shown or self._pane.keeps_in_view("limits")
        self.toggle.setChecked(shown)
        self._strip.setVisible(shown)
        self._pane.show_extra("limits", shown)

    def _toggled(self) -> None:
        in_use, wanted = has_restrictions(self._workspace.document.settings), self.toggle.isChecked()
        self._show(in_use or wanted)
        if in_use:
            offer = Offer(
                "Remove them all", "Go back to the plain problem. This can be undone.", self._remove_all
            )
            text = "Limits and costs stay in view while they affect the answer."
            self._workspace.notices.post("done", Message("info", text, [offer], closable=True))
        elif wanted:
            objectives = self._pane.page.objectives
            objectives.go_to(0, objectives.cells.content.n + 1)
            self._workspace.said.emit(
                'Type a limit such as 0.5, 10% or "locked". Right-click a coefficient to restrict it.'
            )

    def _remove_all(self) -> None:
        self._workspace.edit("Remove limits and costs", remove_restrictions())
        self._show(False)

    def _switch(self, field: str) -> None:
        self._workspace.edit(
            _SWITCHES[field].label, set_settings(**{field: self.switches[field].isChecked()})
        )

    def _selected(self) -> list[tuple[list[int], list[int]]]:
        """The objectives and the variables of each selected rectangle."""
        content, blocks = self._pane.active.cells.content, self._pane.active.selected_blocks()
        selected = [(content.objectives_in(*block), content.variables_in(*block)) for block in blocks]
        if not any(objectives for objectives, _ in selected):
            self._workspace.said.emit("First select cells of the objectives.")
        return selected

    def _cells(self) -> list[Coefficient]:
        problem = self._workspace.document.problem
        return [
            (problem.objective_names[i], problem.variable_names[j])
            for objectives, variables in self._selected()
            for i, j in product(objectives, variables)
        ]

    def _lock_rows(self, locked: bool) -> None:
        names = self._workspace.document.problem.objective_names
        limits = {names[row]: Limit(0.0) if locked else None for rows, _ in self._selected() for row in rows}
        self._workspace.edit(
            "Lock objective" if locked else "Unlock objective", set_entries("limits", limits)
        )

    def _lock(self) -> None:
        self._workspace.edit("Lock coefficients", restrict_coefficients(self._cells(), locked=True))

    def _free(self) -> None:
        self._workspace.edit("Free coefficients", restrict_coefficients(self._cells()))

    def _ask_range(self) -> None:
        if not (cells := self._cells()):
            return
        document, decimal = self._workspace.document, self._workspace.notation.decimal
        nones = (-math.inf, math.inf)
        fields = [
            Field(label, format_number(end, decimal) if math.isfinite(end) else "", "Blank means no bound")
            for label, end in zip(
                ("At least", "At most"), document.settings.ranges.get(cells[0], nones), strict=True
            )
        ]

        def submit(texts: list[str]) -> None:
            ends = []
            for field, text, none in zip(fields, texts, nones, strict=True):
                with at(field.label):
                    ends.append(parse_bound(worked_out(text, decimal), none, decimal))
            bounded = any(map(math.isfinite, ends))
            document.edit(
                "Set range", restrict_coefficients(cells, ends=(ends[0], ends[1]) if bounded else None)
            )

        which = (
            f'"{cells[0][1]}" in "{cells[0][0]}"' if len(cells) == 1 else counted(len(cells), "coefficient")
        )
        introduction = f"The answer will keep {which} within this range. Leave a side blank for no bound."
        FormDialog(self._workspace.window, "Range of a coefficient", introduction, fields, submit).open()
