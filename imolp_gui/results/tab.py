"""What the tabs of the results have in common."""

from __future__ import annotations

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from imolp_gui.widgets.layouts import column
from imolp_gui.workspace import Workspace

NOT_SOLVED = "Press Solve, and the answer appears here."


class ResultTab(QWidget):
    """`refresh` is called when what the tab shows may have changed, or for a large model once it is shown."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.solving = workspace, workspace.solving
        self.column = column(on=self, margins=6)
        self._shown: tuple[object, ...] = ()
        for signal in (
            workspace.solving.changed,
            workspace.solving.chosen_changed,
            workspace.notation.changed,
        ):
            signal.connect(self._refresh_if_needed)

    @property
    def placeholder(self) -> str:
        """What to say while there is no result."""
        return "Solving…" if self.solving.busy else NOT_SOLVED

    def subject(self) -> tuple[object, ...]:
        """Everything that the tab's content depends on."""
        solving = self.solving
        waiting = solving.result is None and self.placeholder
        return solving.result, solving.explanation, solving.chosen, self.workspace.notation.decimal, waiting

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh_if_needed()

    def _refresh_if_needed(self) -> None:
        cheap = self.solving.state.is_small and not self.workspace.document.dragging
        if (cheap or self.isVisible() or self.solving.result is None) and self.subject() != self._shown:
            self._shown = self.subject()
            self.refresh()
