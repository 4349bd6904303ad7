"""The way into the dialogs for a model that a reader wants the user to check."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QWidget

from imolp_gui.importing.dialog import ImportDialog
from imolp_gui.importing.reviewing import ReviewDialog
from imolp_gui.importing.roles_dialog import RolesDialog
from imolp_gui.importing.sheet_dialog import SheetDialog
from solver.formats.common.choices import NeedsReview
from solver.formats.solver_sheets.drafts import SheetDraft
from solver.formats.tables.items import ItemTable
from solver.model.problem import Problem

_ANOTHER_LAYOUT = 2


def review(parent: QWidget | None, asked: NeedsReview, path: Path | None = None) -> Problem | None:
    """The model as the user confirms it, or None. Pasted cells have no `path`."""
    draft, title = asked.draft, f"Open {path.name if path else 'the pasted cells'}"
    assert isinstance(draft, SheetDraft | ItemTable)
    first: ReviewDialog = (
        SheetDialog(draft, title, parent)
        if isinstance(draft, SheetDraft)
        else RolesDialog(draft, title, parent)
    )
    if path and not (isinstance(draft, SheetDraft) and draft.is_solvers):
        tip = "Point at the objectives, the constraints and the plan yourself."
        first.add_button("&Another layout…", tip, lambda: first.done(_ANOTHER_LAYOUT))
    dialog: ReviewDialog | ImportDialog = first
    answer = dialog.exec()
    if path and answer == _ANOTHER_LAYOUT:
        first.deleteLater()
        dialog = ImportDialog([path], parent)
        answer = dialog.exec()
    dialog.deleteLater()
    return dialog.problem if answer else None
