"""Saving the session, and asking before work is lost."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMessageBox

from imolp_gui.files.recent import remember
from imolp_gui.state.traits import is_relaxed, kinds_to_restore, set_kinds
from imolp_gui.widgets.choosing import file_to_write
from imolp_gui.widgets.messages import Offer
from imolp_gui.widgets.text import plain_tip
from imolp_gui.workspace import Workspace
from solver.formats.sessions.session import Session, save_session

SESSION_SUFFIX = ".imolp"

_Button = QMessageBox.StandardButton
Then = Callable[[], object]


class Saving:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document, self._solving = workspace, workspace.document, workspace.solving
        action = partial(workspace.action, edits=True)
        keys = QKeySequence.StandardKey
        self.save = action(
            "&Save", "Save the model, plan, settings and result as a session", self._save, [keys.Save]
        )
        self.save_as = action(
            "Save &as…", "Save the session under another name", self._save_as, [keys.SaveAs, "Ctrl+Shift+S"]
        )

    def session(self) -> Session:
        """Fractions that are allowed for now do not last: the session has the whole numbers, unsolved."""
        state = self._document.state
        if is_relaxed(state.problem) and (kinds := kinds_to_restore(state.problem, self._document.set_aside)):
            return Session(*set_kinds(kinds)(state)[0])
        return Session(*state, self._solving.current_result)

    def unless_work_is_lost(self, then: Then) -> None:
        """Go on once the work is saved, or the user lets it go."""
        self._workspace.finish_typing.emit()
        if not self._document.unsaved:
            then()
            return
        name = self._document.name
        question = f'Save the changes to "{name}"? Otherwise they are lost.'
        if self._document.path is None:
            question = f'Save your work on "{name}" as an IMOLP session? Otherwise it is lost.'
        buttons = _Button.Save | _Button.Discard | _Button.Cancel
        answer = QMessageBox.question(
            self._workspace.window, "Unsaved work", plain_tip(question), buttons, _Button.Save
        )
        if answer == _Button.Discard:
            then()
        elif answer == _Button.Save:
            self._save(partial(self.unless_work_is_lost, then))

    def _save(self, then: Then | None = None) -> None:
        if self._document.path is None:
            self._save_as(then)
        elif self._workspace.entries_accepted():
            self._write(self._document.path, then)

    def _save_as(self, then: Then | None = None) -> None:
        if self._workspace.entries_accepted():
            formats = {"IMOLP session": (SESSION_SUFFIX,)}
            if path := file_to_write(
                self._workspace.window, "Save the session", self._document.stem, formats
            ):
                self._write(path, then)

    def _write(self, path: Path, then: Then | None) -> None:
        workspace, document = self._workspace, self._document
        session, state, work = self.session(), document.state, document.work

        def saved(_: None) -> None:
            if document.work == work:
                document.mark_saved(state, path)
            remember(path)
            workspace.alerts.withdraw("file")
            workspace.said.emit(f"Saved {path}")
            if then is not None:
                then()

        def failed(error: Exception) -> None:
            workspace.alert("Not saved.", error, [Offer("Save as…", "Try another place", self._save_as)])

        workspace.saves.queue("Saving", lambda cancel: save_session(session, path), saved, failed)
