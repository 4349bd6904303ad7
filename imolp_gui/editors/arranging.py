"""Undo and redo, and the commands that add, insert, delete and rename rows and variables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce

from PySide6.QtGui import QAction, QKeySequence

from imolp_gui.editors.name_editor import NameEditor
from imolp_gui.editors.pane import EditorPane
from imolp_gui.editors.table import EditorTable
from imolp_gui.state.operations import Transaction, compound
from imolp_gui.state.structure import KINDS, Kind, delete, insert, names, rename, replace_problem
from imolp_gui.workspace import Workspace
from solver.base.phrases import named
from solver.formats.common.objectives import with_row_objective, without_placeholder

Command = Callable[[Kind, list[int]], None]
_AS_OBJECTIVE = "Add its left side as an objective. The constraint stays."
_Key = QKeySequence.StandardKey
# The text, tip and key of inserting, deleting and renaming.
_FOR_ROWS = (
    ("&Insert row above", "Insert as many rows as are selected", "Ctrl+I"),
    ("&Delete rows", "Delete the selected rows", "Ctrl+-"),
    ("Rena&me row", "Type a new name for this row", "Ctrl+R"),
)
_FOR_VARIABLES = (
    ("Insert v&ariable before", "Insert variables in every table", "Ctrl+Shift+I"),
    ("Delete varia&bles", "Delete these variables from every table", "Ctrl+Shift+D"),
    ("Rename variab&le", "Type a new name for this variable", "Ctrl+Shift+R"),
)


class HistoryCommands:
    def __init__(self, workspace: Workspace, pane: EditorPane) -> None:
        self._workspace, self._pane = workspace, pane
        self.undo = workspace.action("&Undo", "Take back the last edit", self._undo, [_Key.Undo])
        redo = workspace.document.history.redo
        self.redo = workspace.action("&Redo", "Make the undone edit again", redo, [_Key.Redo, "Ctrl+Y"])
        workspace.document.history_changed.connect(self._update)
        workspace.jobs.changed.connect(self._update)
        workspace.bad_cells_changed.connect(self._update)
        self._update()

    def _undo(self) -> None:
        if not self._pane.drop_rejections():
            self._workspace.document.history.undo()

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
            action(text, f"Add a new {kind} after the last", partial(self._insert, kind, []))
            for kind, text in zip(KINDS, ("Add &objective", "Add co&nstraint", "Add &variable"), strict=True)
        )
        self.for_rows = self._actions(self._on_rows, _FOR_ROWS)
        self.for_variables = self._actions(self._on_variables, _FOR_VARIABLES)
        self.as_objective = (
            action("Also ma&ximise this constraint", _AS_OBJECTIVE, partial(self._as_objective, True)),
            action("Also minimi&se this constraint", _AS_OBJECTIVE, partial(self._as_objective, False)),
        )
        for table in pane.tables:
            if not table.cells.content.summary:
                table.horizontalHeader().sectionDoubleClicked.connect(partial(self._edit_name, table, True))
            if table.cells.content.kind is not None:
                table.verticalHeader().sectionDoubleClicked.connect(partial(self._edit_name, table, False))

    def _actions(
        self, run: Callable[[Command], None], words: Sequence[tuple[str, str, str]]
    ) -> list[QAction]:
        commands = (self._insert, self._delete, self._rename)
        return [
            self._workspace.action(text, tip, partial(run, command), [key], edits=True)
            for command, (text, tip, key) in zip(commands, words, strict=True)
        ]

    def _on_rows(self, command: Command) -> None:
        table = self._pane.active
        if (kind := table.cells.content.kind) is None:
            self._workspace.said.emit(
                "The plan and the bounds are fixed rows. Select an objective or constraint."
            )
        else:
            command(kind, table.cells.content.positions(table.selected_lines()[0]))

    def _on_variables(self, command: Command) -> None:
        command("variable", self._pane.selected_variables())

    def _insert(self, kind: Kind, selected: list[int]) -> None:
        position = selected[0] if selected else len(names(self._workspace.document.problem, kind))
        if self._workspace.edit(f"Insert {kind}", insert(kind, position, len(selected) or 1)):
            table = self._pane.go_to(kind, position)
            if kind == table.cells.content.kind:
                table.go_to(table.currentIndex().row(), 0)

    def _delete(self, kind: Kind, selected: list[int]) -> None:
        table = self._pane.active
        (rows, columns), current = table.selected_lines(), table.currentIndex()
        row, column = current.row(), current.column()
        if selected and self._workspace.edit(f"Delete {kind}", delete(kind, selected)):
            table.go_to(*((rows[0], column) if kind == table.cells.content.kind else (row, columns[0])))

    def _as_objective(self, maximize: bool) -> None:
        workspace, table = self._workspace, self._pane.active
        rows, problem = table.selected_lines()[0], workspace.document.problem
        if table.cells.content.kind != "constraint" or not rows:
            workspace.said.emit("First select a constraint.")
            return

        if workspace.edit("Add objective", _add_objectives(rows, maximize)):
            which = named(problem.constraint_names[row] for row in rows)
            goal = "maximises" if maximize else "minimises"
            text = f"The model now also {goal} {which}. The constraints are as they were."
            workspace.notices.post("done", workspace.undoable(text))

    def _rename(self, kind: Kind, selected: list[int]) -> None:
        table = self._pane.active
        across = kind != table.cells.content.kind
        if selected:
            self._edit_name(table, across, table.selected_lines()[across][0])

    def _edit_name(self, table: EditorTable, across: bool, section: int) -> None:
        """Open the name of a column if `across`, and otherwise that of a row."""
        content = table.cells.content
        kind = "variable" if across else content.kind
        if kind is None or not 0 <= section < (content.n if across else content.shape[0]):
            return
        position = section if across else content.positions([section])[0]
        present = names(self._workspace.document.problem, kind)
        table.go_to(*((max(table.rowAt(0), 0), section) if across else (section, max(table.columnAt(0), 0))))

        def then(step: int | None) -> None:
            if step is not None:
                table.setFocus()
            if step:
                self._edit_name(table, across, section + step)

        header = table.horizontalHeader() if across else table.verticalHeader()
        editor = NameEditor(
            header, section, present[position], partial(self._give_name, kind, position), then
        )
        self._workspace.finish_typing.connect(editor.commit)

    def _give_name(self, kind: Kind, position: int, name: str) -> bool:
        return self._workspace.edit(f"Rename {kind}", rename(kind, {position: name}))


@compound
def _add_objectives(edit: Transaction, rows: list[int], maximize: bool) -> None:
    grown = reduce(lambda model, row: with_row_objective(model, row, maximize), rows, edit.problem)
    edit.do(replace_problem(without_placeholder(grown, edit.problem.k)))
