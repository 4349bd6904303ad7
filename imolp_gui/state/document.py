"""The work in one window: the model, its settings, its file and its undo history."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from imolp_gui.state.operations import Operation, State
from solver.model.problem import Problem
from solver.model.settings import Settings

UNTITLED = "Untitled"


class _Command(QUndoCommand):
    """An edit that is already made. Undoing and redoing both run the operation that the other left."""

    def __init__(self, name: str, undo: Operation, run: Callable[[Operation], Operation]) -> None:
        super().__init__(name)
        self._next, self._run, self._made = undo, run, True

    def undo(self) -> None:
        self._next, self._made = self._run(self._next), False

    def redo(self) -> None:
        if not self._made:
            self._next, self._made = self._run(self._next), True


class Document(QObject):
    """Every edit passes through `edit` or `accept`, as one named step that can be undone."""

    changed = Signal()  # the state differs, for whatever reason; sent before the next two
    edited = Signal()
    opened = Signal()
    history_changed = Signal()
    revisited = Signal(object)  # with the place of the edit that was undone or redone
    file_changed = Signal()  # the name, the path, or whether there is unsaved work

    def __init__(self, state: State, name: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state, self.name = state, name
        self.path: Path | None = None
        self.sources: tuple[Path, ...] = ()  # the files that it was read from, which no export may replace
        self.set_aside: set[str] = set()  # the whole-number variables that may take fractions for now
        self.place: object = None  # where the last edit was made, if in a table
        self.history = QUndoStack(self)
        self.history.cleanChanged.connect(self.file_changed)
        self.history.indexChanged.connect(self.history_changed)
        self.work = 0  # counts what has been opened, so that a late job can tell if it is still the same
        self.is_opening = False  # whether `opened` will follow this `changed`
        self.dragging = False
        self._drag_recorded = False

    @property
    def problem(self) -> Problem:
        return self.state.problem

    @property
    def settings(self) -> Settings:
        return self.state.settings

    @property
    def stem(self) -> str:
        """The name without its extensions, as the start of a file's name."""
        return re.sub(r"(\.\w{2,5})?(\.gz)?$|[\\/:*?\"<>|]", "", self.name) or UNTITLED

    @property
    def unsaved(self) -> bool:
        return not self.history.isClean()

    def open(self, state: State, name: str, path: Path | None = None, *, unsaved: bool = False) -> None:
        """Start on other work, with no history."""
        self.state, self.name, self.path = state, name, path
        self.sources, self.set_aside, self.place = (), set(), None
        self.work += 1
        self.history.clear()
        if unsaved:
            self.history.resetClean()
        self.is_opening = True
        self.changed.emit()
        self.is_opening = False
        self.opened.emit()
        self.file_changed.emit()

    def edit(self, name: str, operation: Operation, place: object = None) -> None:
        """Raises `InputError`, and then nothing has changed."""
        self.accept(name, *operation(self.state), place)

    def accept(self, name: str, state: State, undo: Operation, place: object = None) -> None:
        """Take the outcome of an operation that was run on the present state."""
        if state.problem is self.problem and state.settings is self.settings:
            return
        # A shortfall alone leaves the model the same object, so that what was found for it stays current.
        same_model = state.problem is self.problem and state.settings.shortfall != self.settings.shortfall
        self._follow_renaming(state.problem)
        self.state, self.place = state if same_model else _without_example_notice(state), place
        if not self._drag_recorded:
            self.history.push(_Command(name, undo, partial(self._run, place)))
        self._drag_recorded = self.dragging
        self._announce_edit()

    def set_dragging(self, dragging: bool) -> None:
        """The edits of one drag all write to the same place, so the first one's undoing serves for all."""
        self.dragging, self._drag_recorded = dragging, False

    def mark_saved(self, state: State, path: Path) -> None:
        """`state` is now in that file. The user may have edited on while it was written."""
        self.name, self.path = path.name, path
        if state is self.state:
            self.history.setClean()
        else:
            self.history.resetClean()
        self.file_changed.emit()

    def forget_file(self) -> None:
        """It is now another model, which Save must not write over the one that it replaced."""
        self.name, self.path = UNTITLED, None
        self.work += 1
        self.file_changed.emit()

    def _run(self, place: object, operation: Operation) -> Operation:
        self._drag_recorded = False
        state, undo = operation(self.state)
        self._follow_renaming(state.problem)
        self.state, self.place = state, place
        self._announce_edit()
        if place is not None:
            self.revisited.emit(place)
        return undo

    def _follow_renaming(self, new: Problem) -> None:
        before, after = self.problem.variable_names, new.variable_names
        if self.set_aside and before is not after and len(before) == len(after):
            renamed = dict(zip(before, after, strict=True))
            gone = (self.set_aside & renamed.keys()) - set(after)
            self.set_aside = self.set_aside - gone | {renamed[name] for name in gone}

    def _announce_edit(self) -> None:
        self.changed.emit()
        self.edited.emit()


def _without_example_notice(state: State) -> State:
    """What an example says of itself stops being true once it is edited."""
    notices = tuple(notice for notice in state.problem.notices if notice.code != "example")
    return state if notices == state.problem.notices else state.with_fields(notices=notices)
