"""Undo and redo, and the commands that add, insert, delete and rename rows and variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence

from imolp_gui.editors.name_editor import NameEditor
from imolp_gui.editors.pane import EditorPane
from imolp_gui.editors.table import EditorTable
from imolp_gui.state.structure import KINDS, Kind, delete, insert, names, rename
from imolp_gui.workspace import Workspace

Command = Callable[[Kind, list[int]], None]
_Key = QKeySequence.StandardKey


class HistoryCommands:
    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        self.undo = workspace.action("&Undo", "Take back the last edit", self._undo, [_Key.Undo])
        self.redo = workspace.action("&Redo", "Make the undone edit again", self._redo, [_Key.Redo, "Ctrl+Y"])
        workspace.document.history_changed.connect(self._update)
        workspace.jobs.changed.connect(self._update)
        workspace.bad_cells_changed.connect(self._update)
        self._update()

    def _undo(self) -> None:
        if not self._pane.drop_rejections():
            self._workspace.document.history.undo()

    def _redo(self) -> None:
        self._pane.drop_rejections()
        self._workspace.document.history.redo()

    def _update(self) -> None:
        history, free = self._workspace.document.history, not self._workspace.jobs.replaces_model
        rejected = self._workspace.has_bad_cells
        self.undo.setText(f"&Undo {'Typing' if rejected else history.undoText()}".strip())
        self.redo.setText(f"&Redo {history.redoText()}".strip())
        self.undo.setEnabled(free and (rejected or history.canUndo()))
        self.redo.setEnabled(free and history.canRedo())


class ArrangeCommands:
    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        action = partial(workspace.action, edits=True)
        self.adders = tuple(
            action(text, f"Add a new {kind} after the last", partial(self._add, kind))
            for kind, text in zip(KINDS, ("Add &objective", "Add co&nstraint", "Add &variable"), strict=True)
        )
        for adder in self.adders:
            adder.setIconText(adder.text().replace("&", "").replace("Add", "+"))
        rows, variables = self._on_rows, self._on_variables
        self.for_rows = (
            action(
                "&Insert row above", "Insert as many rows as are selected", rows(self._insert), ["Ctrl+I"]
            ),
            action("&Delete rows", "Delete the selected rows", rows(self._delete), ["Ctrl+-"]),
            action("Rena&me row", "Type a new name for this row", rows(self._rename), ["Ctrl+R"]),
        )
        self.for_variables = (
            action(
                "Insert v&ariable before",
                "Insert variables in every table",
                variables(self._insert),
                ["Ctrl+Shift+I"],
            ),
            action(
                "Delete varia&bles",
                "Delete these variables from every table",
                variables(self._delete),
                ["Ctrl+Shift+D"],
            ),
            action(
                "Rename variab&le",
                "Type a new name for this variable",
                variables(self._rename),
                ["Ctrl+Shift+R"],
            ),
        )
        for table in pane.tables:
            table.horizontalHeader().sectionDoubleClicked.connect(partial(self._edit_name, table, "variable"))
            if (kind := table.cells.content.kind) is not None:
                table.verticalHeader().sectionDoubleClicked.connect(partial(self._edit_name, table, kind))

    def _on_rows(self, command: Command) -> Callable[[], None]:
        def run() -> None:
            table = self._pane.active
            if (kind := table.cells.content.kind) is None:
                self._workspace.said.emit(
                    "The plan and the bounds are fixed rows. Select an objective or constraint."
                )
            else:
                command(kind, table.selected_lines()[0])

        return run

    def _on_variables(self, command: Command) -> Callable[[], None]:
        def run() -> None:
            table = self._pane.active
            command(
                "variable", [column for column in table.selected_lines()[1] if column < table.cells.content.n]
            )

        return run

    def _add(self, kind: Kind) -> None:
        self._insert(kind, [])

    def _insert(self, kind: Kind, selected: list[int]) -> None:
        position = selected[0] if selected else len(names(self._workspace.document.problem, kind))
        self._pane.drop_rejections()
        self._workspace.edit(f"Insert {kind}", insert(kind, position, len(selected) or 1))
        if kind == "variable":
            self._pane.active.go_to(max(self._pane.active.currentIndex().row(), 0), position)
        else:
            (self._pane.objectives if kind == "objective" else self._pane.constraints).go_to(position, 0)

    def _delete(self, kind: Kind, selected: list[int]) -> None:
        table = self._pane.active
        row, column = table.currentIndex().row(), table.currentIndex().column()
        if selected and self._workspace.edit(f"Delete {kind}", delete(kind, selected)):
            table.go_to(*((row, selected[0]) if kind == "variable" else (selected[0], column)))

    def _rename(self, kind: Kind, selected: list[int]) -> None:
        if selected:
            self._edit_name(self._pane.active, kind, selected[0])

    def _edit_name(self, table: EditorTable, kind: Kind, position: int) -> None:
        present = names(self._workspace.document.problem, kind)
        if not 0 <= position < len(present):
            return
        across = kind == "variable"
        table.go_to(
            *((max(table.rowAt(0), 0), position) if across else (position, max(table.columnAt(0), 0)))
        )

        def then(step: int | None) -> None:
            if step is not None:
                table.setFocus()
            if step:
                self._edit_name(table, kind, position + step)

        header = table.horizontalHeader() if across else table.verticalHeader()
        editor = NameEditor(
            header, position, present[position], partial(self._give_name, kind, position), then
        )
        self._workspace.finish_typing.connect(editor.commit)

    def _give_name(self, kind: Kind, position: int, name: str) -> bool:
        return self._workspace.edit(f"Rename {kind}", rename(kind, {position: name}))
