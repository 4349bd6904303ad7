"""The measure, and the options that wait until they are asked for: ε, the tolerance and skipping Phase I."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QToolBar

from imolp_gui.editors.content import at
from imolp_gui.state.operations import set_settings
from imolp_gui.support.notation import typed_number
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import described, plain_label
from imolp_gui.workspace import Workspace
from solver.base.errors import InputError
from solver.formats.common.numbers import format_number
from solver.model.options import options
from solver.model.settings import DEFAULT_TOLERANCE, Settings

# Each measure's settings, its words in the list, and its tooltip.
_MEASURES = {
    ("norm", 2.0): ("straight line (ℓ2)", "The straight-line distance that an objective's numbers move"),
    ("norm", 1.0): ("total movement (ℓ1)", "The sum of the movements of an objective's numbers"),
    ("norm", math.inf): ("largest movement (ℓ∞)", "The largest movement of any one number"),
    ("percent", 2.0): ("percentage of each number", "The share by which every number may be off"),
    ("frobenius", 2.0): (
        "all objectives (Frobenius)",
        "The straight-line distance that the numbers of all objectives move together",
    ),
}
_OTHER_P = ("another ℓp: type p", "Type any p of at least 1, such as 3, and press Enter")
_NORM_TIP = (
    "How the size of a change to the objectives is measured. The straight line (ℓ2) is the paper's measure. "
    "The percentage does not depend on your units. You may also type any p of at least 1."
)
_EPSILON_TIP = "Stop once a change is within ε of the lower bound d*. Blank ranks every objective."
_SKIP = options(Settings)["skip_phase_1"]
_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
_TOLERANCE_TIP = "A row binds when its slack is at most this share of its terms' size."


class _OptionEdit(QLineEdit):
    """Leaves Undo and Redo to the document, unless something is half typed."""

    def event(self, event: QEvent) -> bool:
        idle = event.type() == QEvent.Type.ShortcutOverride and not self.isModified()
        if idle and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY_KEYS)):
            return False
        return super().event(event)


class _Entry:
    """One choice of the settings in a line of text. What is refused stays there, and holds up Solve."""

    def __init__(
        self,
        workspace: Workspace,
        field: str,
        line: QLineEdit,
        read: Callable[[str, str], dict[str, Any]],
        write: Callable[[Settings, str], str],
    ) -> None:
        self._workspace, self._field, self._line = workspace, field, line
        self._read, self._write = read, write
        self._shown = ""
        line.editingFinished.connect(self.commit)
        workspace.finish_typing.connect(self.commit)
        workspace.entry_checks.append(self._accepted)
        workspace.document.changed.connect(self._follow_edit)
        workspace.document.opened.connect(self._show)
        workspace.notation.changed.connect(self._follow_edit)
        self._show()

    @property
    def differs(self) -> bool:
        """Whether the line holds something that the settings have not taken."""
        return self._line.text() != self._shown

    def commit(self) -> None:
        if self.differs:
            name = self._line.accessibleName()
            try:
                with at(name):
                    values = self._read(self._line.text().strip(), self._workspace.notation.decimal)
                self._workspace.document.edit(f"Set {name.lower()}", set_settings(**values))
            except InputError as error:
                back = Offer("Keep the old value", "Drop what was typed", self._show)
                message = Message("bad", self._workspace.notation.describe(error), [back])
                self._workspace.notices.post(self._field, message)
                return
        self._show()

    def _accepted(self) -> bool:
        if self.differs:
            self._line.setFocus()
            self._line.selectAll()
        return not self.differs

    def _follow_edit(self) -> None:
        """What was typed gives way only to a new value of this very option."""
        now = self._write(self._workspace.document.settings, self._workspace.notation.decimal)
        if now != self._shown or not self.differs:
            self._show()

    def _show(self) -> None:
        self._shown = self._write(self._workspace.document.settings, self._workspace.notation.decimal)
        if self.differs:
            self._line.setText(self._shown)
        self._line.setModified(False)
        self._workspace.notices.withdraw(self._field)


class Options:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.norm = described(
            QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert), "Measure", _NORM_TIP
        )
        for place, (label, tip) in enumerate((*_MEASURES.values(), _OTHER_P)):
            self.norm.addItem(label)
            self.norm.setItemData(place, tip, Qt.ItemDataRole.ToolTipRole)
        self.norm.setLineEdit(norm_line := described(_OptionEdit(), "Measure", _NORM_TIP))
        norm_line.setCompleter(None)  # type: ignore[arg-type]
        self.epsilon = described(_OptionEdit(placeholderText="never"), "Epsilon", _EPSILON_TIP)
        self.tolerance = described(_OptionEdit(), "Tolerance", _TOLERANCE_TIP)
        self.skip = described(QCheckBox(_SKIP.label), _SKIP.label, _SKIP.help)
        self._entries = (
            _Entry(workspace, "norm", norm_line, _read_measure, _write_measure),
            _number_entry(workspace, "epsilon", self.epsilon, None),
            _number_entry(workspace, "tolerance", self.tolerance, DEFAULT_TOLERANCE),
        )
        self.norm.activated.connect(self._take_measure)
        self.skip.clicked.connect(lambda on: workspace.edit(_SKIP.label, set_settings(skip_phase_1=on)))
        self.bar = QToolBar("More options", movable=False)
        self.bar.hide()
        for label, control in (
            ("Stop early within (ε)", self.epsilon),
            ("Binding tolerance", self.tolerance),
        ):
            self.bar.addWidget(plain_label(f"  {label} ", wrap=False))
            control.setMaximumWidth(110)
            self.bar.addWidget(control)
        self.bar.addSeparator()
        self.bar.addWidget(self.skip)
        self.choose_norm = workspace.action(
            "Choose the m&easure", _NORM_TIP, self._open_norms, ["Ctrl+M"], edits=True
        )
        self.more = workspace.action(
            "&More options", "Show ε, the tolerance and the switch for Phase I", self._toggled, checkable=True
        )
        workspace.document.changed.connect(self._follow_settings)
        workspace.model_controls += [self.norm, self.bar]

    def _take_measure(self) -> None:
        line = self.norm.lineEdit()
        if line is not None and line.text() == _OTHER_P[0]:
            line.setText("p = 3")
            line.setFocus()
            line.setSelection(len("p = "), 1)
        else:
            self._entries[0].commit()

    def _open_norms(self) -> None:
        self.norm.setFocus()
        self.norm.showPopup()

    def _toggled(self) -> None:
        self.bar.setVisible(self.more.isChecked())
        if self.more.isChecked():
            self.epsilon.setFocus()
        elif any(entry.differs for entry in self._entries[1:]):
            self.more.setChecked(True)
            self.bar.show()
            self._workspace.said.emit("First correct the option, or keep its old value.")
        elif self._in_use():
            self._follow_settings()
            self._workspace.said.emit("These options stay in view while they affect the answer.")

    def _in_use(self) -> bool:
        return bool(self._workspace.document.settings.in_use & {"epsilon", "skip_phase_1", "tolerance"})

    def _follow_settings(self) -> None:
        self.skip.setChecked(self._workspace.document.settings.skip_phase_1)
        if self._in_use():
            self.more.setChecked(True)
            self.bar.show()


def _number_entry(workspace: Workspace, field: str, line: QLineEdit, blank: float | None) -> _Entry:
    def write(settings: Settings, decimal: str) -> str:
        value = getattr(settings, field)
        return "" if value is None else format_number(value, decimal)

    return _Entry(
        workspace, field, line, lambda text, mark: {field: typed_number(text, mark) if text else blank}, write
    )


def _read_measure(text: str, decimal: str) -> dict[str, Any]:
    for (measure, p), (label, _) in _MEASURES.items():
        if text.casefold() in (label.casefold(), measure):
            return {"measure": measure, "norm": p}
    p_text = text.casefold().lstrip("ℓlp= ")
    p = math.inf if p_text in ("inf", "infinity", "∞", "max") else typed_number(p_text or text, decimal)
    return {"measure": "norm", "norm": p}


def _write_measure(settings: Settings, decimal: str) -> str:
    known = _MEASURES.get((settings.measure, settings.norm if settings.measure == "norm" else 2.0))
    return known[0] if known else f"p = {format_number(settings.norm, decimal)}"
