"""When a window may close."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer

from imolp_gui.files.saving import Saving
from imolp_gui.workspace import Workspace


class Closing(QObject):
    """A file that is on its way is finished first, and the window then closes by itself unless that fails."""

    def __init__(self, workspace: Workspace, saving: Saving) -> None:
        super().__init__(workspace)
        self._workspace, self._solving, self._saving = workspace, workspace.solving, saving
        self._allowed = False
        self._retry = QTimer(self, singleShot=True, interval=50)
        self._retry.timeout.connect(workspace.window.close)
        workspace.alerted.connect(self._retry.stop)

    def may_close(self) -> bool:
        if self._workspace.is_writing or self._solving.is_awaited:
            self._workspace.said.emit("The window closes once the file is written.")
            self._retry.start()
            return False
        if not self._allowed:
            self._saving.unless_work_is_lost(self._allow)
        return self._allowed

    def _allow(self) -> None:
        self._allowed = True
        self._workspace.window.close()  # Qt ignores this while the first attempt is still under way
