"""The commands for units and whole numbers, whose rows stay out of sight until asked for or in use."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QWidget

from imolp_gui.editors.content import Extra
from imolp_gui.editors.pane import EditorPane
from imolp_gui.state.operations import set_fields
from imolp_gui.state.traits import VariableKind, has_units, is_relaxed, kind_of, kinds_to_restore, set_kinds
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import check_box
from imolp_gui.workspace import Workspace
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.model.whole import relaxed

_KINDS: dict[VariableKind, tuple[str, str]] = {
    "any": ("&Any amount", "Let the selected variables take fractions"),
    "whole": ("&Whole number", "Allow the selected variables only whole numbers (integer)"),
    "0 or 1": ("Only &0 or 1", "Make each selected variable a yes-or-no choice (binary)"),
}


class TraitControls:
    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        self._was_relaxed = False
        action = partial(workspace.action, edits=True)
        self.kinds = [action(text, tip, partial(self._mark, kind)) for kind, (text, tip) in _KINDS.items()]
        tip = "Give the variables and the objectives units, such as kg or $"
        self.units = action("Show &units", tip, partial(self._toggled, "units"), checkable=True)
        tip = "Say which variables must be whole numbers"
        self.whole = action("Show &whole numbers", tip, partial(self._toggled, "whole"), checkable=True)
        tip = "Answer as if the whole-number variables could take fractions (the relaxation)"
        self.relax = action("Allow &fractions for now", tip, self._relax, checkable=True)
        self._strip = QWidget()
        row(check_box(self.relax), None, on=self._strip)
        pane.strips.addWidget(self._strip)
        workspace.document.changed.connect(self._follow)
        pane.starting.connect(self._start_afresh)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._was_relaxed = False
        self.units.setChecked(False)
        self.whole.setChecked(False)
        self._follow()

    def _toggled(self, extra: Extra) -> None:
        switch = self.units if extra == "units" else self.whole
        if not switch.isChecked() and self._pane.keeps_in_view(extra):
            switch.setChecked(True)
        self._follow(asked=True)

    def _follow(self, asked: bool = False) -> None:
        problem = self._workspace.document.problem
        for switch, in_use in ((self.units, has_units(problem)), (self.whole, problem.has_integers)):
            if in_use and not switch.isChecked():
                switch.setChecked(True)
                if asked:
                    self._workspace.said.emit("These cells stay in view while they are in use.")
        if self._was_relaxed and problem.has_integers and (others := self._kinds_to_restore()):
            restore = partial(self._workspace.edit, "Keep whole numbers", set_kinds(others))
            text = (
                f"Whole numbers count again, but {counted(len(others), 'variable')} may still take fractions."
            )
            offer = Offer("Make them whole again", "As they were before fractions were allowed", restore)
            self._workspace.notices.post("done", Message("warning", text, [offer], closable=True))
        self._was_relaxed = is_relaxed(problem)
        self.relax.setChecked(self._was_relaxed)
        self._strip.setVisible(problem.has_integers or self._was_relaxed)
        self._pane.show_extra("units", self.units.isChecked())
        self._pane.show_extra("whole", self.whole.isChecked())

    def _mark(self, kind: VariableKind) -> None:
        if variables := self._pane.selected_variables():
            self._workspace.edit("Kind of variable", set_kinds(dict.fromkeys(variables, kind)))
        else:
            self._workspace.said.emit("First select the variables.")

    def _relax(self) -> None:
        workspace, problem = self._workspace, self._workspace.document.problem
        if problem.has_integers:
            names = enumerate(problem.variable_names)
            workspace.document.set_aside = {name for j, name in names if kind_of(problem, j) != "any"}
            workspace.edit("Allow fractions", set_fields(integer=None, notices=relaxed(problem).notices))
            text = "Untick the box to get the whole numbers back. A saved session keeps them."
            workspace.notices.post("done", workspace.undoable(text))
        elif not self.relax.isChecked() and (kinds := self._kinds_to_restore()):
            workspace.edit("Keep whole numbers", set_kinds(kinds))
        else:
            advice = "Select the variables, and choose Model ▸ Kind of variable."
            workspace.complain(InputError(f"No variable is known to be a whole number. {advice}"))
        self._follow()

    def _kinds_to_restore(self) -> dict[int, VariableKind]:
        return kinds_to_restore(self._workspace.document.problem, self._workspace.document.set_aside)
