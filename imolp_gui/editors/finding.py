"""Getting to a row or variable in a model that is too large to scan."""

from __future__ import annotations

import numpy as np
from PySide6.QtGui import QKeySequence

from imolp_gui.editors.pane import EditorPane
from imolp_gui.editors.plan_content import misfits
from imolp_gui.state.structure import KINDS, Kind, names
from imolp_gui.widgets.form import Field, FormDialog
from imolp_gui.workspace import Workspace
from solver.base.errors import InputError

Place = tuple[Kind, int]


class FindCommands:
    """Asking again goes on to the next match."""

    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        self._sought = ""
        self._last: Place | None = None
        keys = [QKeySequence.StandardKey.Find]
        self.by_name = workspace.action(
            "&Find a name…", "Go to a row or a variable", self._ask, keys, edits=True
        )
        self.violation = workspace.action(
            "&Go to the next violation",
            "Go to a row or bound that the plan breaks",
            self._next_violation,
            ["F4"],
        )

    def _ask(self) -> None:
        if self._pane.active is self._pane.by_variable.variables:
            self._pane.by_variable.search.setFocus()
            self._pane.by_variable.search.selectAll()
            return
        field = Field("Name", self._sought, "All or part of the name, in any letter case")
        introduction = "Go to the next objective, constraint or variable whose name contains this."
        FormDialog(
            self._workspace.window, "Find a name", introduction, [field], lambda t: self._find(t[0])
        ).open()

    def _find(self, text: str) -> None:
        problem, sought = self._workspace.document.problem, text.strip().casefold()
        matches = [
            (name.casefold() != sought, (kind, i))
            for kind in KINDS
            for i, name in enumerate(names(problem, kind))
            if sought in name.casefold()
        ]
        if not matches:
            raise InputError(f'No name contains "{text.strip()}". Try a shorter part of it.')
        if text != self._sought:
            self._sought, self._last = text, None
        self._go_to_next([place for _, place in sorted(matches, key=lambda match: match[0])])

    def _next_violation(self) -> None:
        places: list[Place] = []
        if (binding := self._workspace.assessment.binding) is not None:
            places += [("constraint", i) for i in np.flatnonzero(binding.rows.violated).tolist()]
            places += [("variable", j) for j in np.flatnonzero(misfits(binding)).tolist()]
        if places:
            self._go_to_next(places, in_the_plan=True)
        else:
            self._workspace.said.emit("There is no violation to go to.")

    def _go_to_next(self, places: list[Place], *, in_the_plan: bool = False) -> None:
        after = places.index(self._last) + 1 if self._last in places else 0
        kind, position = self._last = places[after % len(places)]
        if in_the_plan and self._pane.page is self._pane.in_tables:
            self._pane.plan.go_to(0, 0)
            self._pane.activate(self._pane.plan)
        self._pane.go_to(kind, position)
