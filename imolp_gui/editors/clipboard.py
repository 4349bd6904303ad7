"""Cut, copy, paste and clear."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QLabel

from imolp_gui.editors.entry import clear
from imolp_gui.editors.pane import EditorPane
from imolp_gui.editors.pasting import MOST_CELLS, Pasted, copied, paste
from imolp_gui.support.worker import Callback, OnError
from imolp_gui.widgets.asking import ask_choice
from imolp_gui.widgets.grid import Grid
from imolp_gui.widgets.messages import Offer
from imolp_gui.workspace import Workspace
from solver.base.errors import InputError
from solver.base.phrases import counted
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices, NeedsReview

# Up to this many cells, the work is done before the next key is read.
_AT_ONCE = 1000
_Key = QKeySequence.StandardKey


class ClipboardCommands:
    def __init__(self, workspace: Workspace, pane: EditorPane, import_text: Callable[[str], None]) -> None:
        """`import_text` takes over a paste that is a model in a layout of its own."""
        self._workspace, self._pane, self._import_text = workspace, pane, import_text
        action = partial(workspace.action, edits=True)
        self.cut = action("Cu&t", "Copy the selected cells and clear them", self._cut, [_Key.Cut])
        self.copy = action(
            "&Copy", "Copy the selected cells at full precision", self._copy_focused, [_Key.Copy]
        )
        self.paste = action(
            "&Paste",
            "Paste cells, or a whole model with its header, from a spreadsheet",
            self._paste,
            [_Key.Paste],
        )
        self.clear = action(
            "Cl&ear", "Set the selected numbers to 0 and bounds to none (Delete)", self._clear
        )
        self.actions = (self.cut, self.copy, self.paste, self.clear)
        for table in pane.tables:
            table.clear_requested.connect(self._clear)

    def _cut(self) -> None:
        if isinstance(focus := self._workspace.window.focusWidget(), Grid) and focus not in self._pane.tables:
            self._copy(focus)
        else:
            self._copy(self._pane.active, then=partial(self._clear, "Cut"))

    def _copy_focused(self) -> None:
        focus = self._workspace.window.focusWidget()
        if isinstance(focus, QLabel):
            QApplication.clipboard().setText(focus.selectedText() or focus.text())
        else:
            self._copy(focus if isinstance(focus, Grid) else self._pane.active)

    def _copy(self, grid: Grid, then: Callable[[], None] | None = None) -> None:
        rows, columns = grid.selected_lines()
        count, decimal = len(rows) * len(columns), self._workspace.notation.decimal

        def done(text: str) -> None:
            QApplication.clipboard().setText(text)
            self._workspace.said.emit(f"Copied {counted(count, 'cell')}.")
            if then is not None:
                then()

        if count > MOST_CELLS:
            advice = f"Copy at most {MOST_CELLS}, or use Export."
            self._workspace.complain(InputError(f"The selection has {count} cells. {advice}"))
        elif count:
            job = partial(copied, grid.cells, rows, columns, decimal)
            self._run("Copying", count, job, done, self._workspace.complain)

    def _clear(self, name: str = "Clear") -> None:
        table = self._pane.active
        blocks = table.selected_blocks()
        table.cells.drop_rejections(blocks)
        self._workspace.document.edit(name, clear(table.cells.content, blocks), self._pane.place)

    def _paste(self, choices: Choices = NO_CHOICES) -> None:
        table, text = self._pane.active, QApplication.clipboard().text()
        rows, columns = (table.selected_blocks() or [(range(1), range(1))])[-1]
        job = partial(paste, table.cells.content, text, rows, columns, replace(choices, review=True))
        size = max(len(text) // 4, len(rows) * len(columns))
        self._run("Pasting", size, job, self._take, partial(self._paste_failed, choices))

    def _take(self, pasted: Pasted) -> None:
        document, cells = self._workspace.document, self._pane.active.cells
        document.accept("Paste", pasted.state, pasted.undo, self._pane.place)
        cells.drop_rejections_in(*pasted.filled)
        if pasted.is_model:
            document.forget_file()
            self._pane.start_afresh()
        if pasted.notable:
            self._workspace.notices.post("done", self._workspace.undoable(pasted.summary))
        else:
            self._workspace.said.emit(pasted.summary)

    def _paste_failed(self, choices: Choices, error: Exception) -> None:
        text = QApplication.clipboard().text()
        if isinstance(error, NeedsReview):
            self._import_text(text)
        elif not isinstance(error, Ambiguous):
            tip = "Point at the parts of a model in what you copied"
            offer = Offer("Import it as a model…", tip, partial(self._import_text, text))
            self._workspace.complain(error, "Nothing was pasted. ", [offer] if len(text.split()) > 1 else [])
        elif (answer := ask_choice(self._workspace.window, error)) is not None:
            self._paste(choices.answered(error.field, answer))

    def _run(
        self, label: str, cells: int, job: Callable[[], Any], on_done: Callback, on_error: OnError
    ) -> None:
        if cells > _AT_ONCE:
            self._workspace.jobs.run(label, lambda cancel: job(), on_done, on_error, replaces_model=True)
            return
        try:
            outcome = job()
        except InputError as error:
            on_error(error)
        else:
            on_done(outcome)
