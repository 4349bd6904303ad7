"""Unsaved work is written in the background, and offered back after a crash.

Each window has a folder of its own, and holds a lock on it. A folder whose lock is free has lost its window.
"""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from imolp_gui.files.opening import Opening
from imolp_gui.files.saving import Saving
from imolp_gui.state.document import UNTITLED
from imolp_gui.support.folders import data_folder
from imolp_gui.support.worker import Worker
from imolp_gui.widgets.asking import confirmed
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.workspace import Workspace
from solver.base.cancel import CancelToken
from solver.formats.common.atomic import write_text
from solver.formats.reading import read
from solver.formats.sessions.session import Session, save_session

_DELAY_MS = 1000
# A large model takes seconds to write, so it waits longer between writes.
_DELAY_MS_PER_NUMBER = 0.005


class _Slot:
    """One window's folder."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.work, self._name = folder, folder / "work.imolp", folder / "name.txt"
        self._sources = folder / "sources.json"
        self._lock = QLockFile(f"{folder}.lock")
        self._lock.setStaleLockTime(0)  # stale only if its process is gone, however old it is

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, session: Session, name: str, sources: Sequence[Path], cancel: CancelToken) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
            write_text(self._name, [name])
            write_text(self._sources, [json.dumps(list(map(str, sources)))])
            save_session(session, self.work)
        finally:
            if cancel.cancelled:
                self.empty()

    def read(self, cancel: CancelToken) -> Session:
        return read(self.work, cancel=cancel)

    def name(self) -> str:
        try:
            return self._name.read_text(encoding="utf-8", errors="replace")
        except OSError:
            return UNTITLED

    def sources(self) -> list[Path]:
        """The files that the work was read from, which no export may replace."""
        try:
            return list(map(Path, json.loads(self._sources.read_bytes())))
        except (OSError, ValueError, TypeError):
            return []

    def empty(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


class Recovery(QObject):
    def __init__(self, workspace: Workspace, saving: Saving, opening: Opening) -> None:
        super().__init__(workspace)
        self._workspace, self._saving, self._opening = workspace, saving, opening
        self._root = data_folder() / "recovery"
        self._own = _Slot(self._root / os.urandom(12).hex())
        self._claimed = [self._own]
        self._worker = Worker(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        workspace.document.edited.connect(self._schedule)
        workspace.document.file_changed.connect(self._schedule)
        for work in sorted(self._root.glob("*/work.imolp")):
            if (slot := _Slot(work.parent)).claim():
                self._offer(slot)

    def shutdown(self) -> None:
        """The user has let this window's work go. What other windows left stays on offer."""
        self._discard()
        for slot in self._claimed:
            slot.release()

    def _schedule(self) -> None:
        document = self._workspace.document
        if not document.unsaved:
            self._discard()
        elif not self._timer.isActive():
            self._timer.start(round(_DELAY_MS + _DELAY_MS_PER_NUMBER * document.state.size))

    def _discard(self) -> None:
        self._timer.stop()
        self._worker.cancel()
        self._own.empty()

    def _write(self) -> None:
        if self._worker.busy:
            self._schedule()
            return
        try:
            self._root.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self._warn(error)
            return
        self._own.claim()
        document = self._workspace.document
        job = partial(self._own.write, self._saving.session(), document.name, document.sources)
        self._worker.start(job, lambda _: self._workspace.alerts.withdraw("autosave"), self._warn)

    def _warn(self, error: Exception) -> None:
        self._workspace.report(error)
        text = (
            f"Your work is not being backed up, so save it often. {self._workspace.notation.describe(error)}"
        )
        self._workspace.alerts.post_group("backup", {"autosave": Message("warning", text, closable=True)})

    def _offer(self, slot: _Slot) -> None:
        self._claimed.append(slot)
        when = datetime.fromtimestamp(slot.work.stat().st_mtime)
        text = f'IMOLP ended with unsaved work on "{slot.name()}". It was kept at {when:%Y-%m-%d %H:%M}.'
        recover = partial(self._saving.unless_work_is_lost, partial(self._recover, slot))
        offers = (
            Offer("Recover it", "Open that work in this window", recover),
            Offer("Discard it", "Delete that work for good", partial(self._drop, slot)),
        )
        self._workspace.alerts.post(slot.folder.name, Message("warning", text, offers))

    def _recover(self, slot: _Slot) -> None:
        def adopt(session: Session) -> None:
            self._opening.adopt(session, slot.name(), unsaved=True, sources=slot.sources())
            # The window takes the folder over, so there is no moment without a copy on disk.
            self._discard()
            self._own.release()
            self._own = slot
            self._workspace.alerts.withdraw(slot.folder.name)

        failed = partial(self._workspace.alert, "The work could not be recovered.")
        self._workspace.jobs.run("Recovering", slot.read, adopt, failed, replaces_model=True)

    def _drop(self, slot: _Slot) -> None:
        question = f'Delete the unsaved work on "{slot.name()}"? This cannot be undone.'
        if confirmed(self._workspace.window, "Discard it", question):
            slot.empty()
            slot.release()
            self._workspace.alerts.withdraw(slot.folder.name)
