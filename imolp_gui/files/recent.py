"""The menu of recent files, which all windows share."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from imolp_gui.support.folders import preferences
from imolp_gui.widgets.text import caption, plain_tip

_KEYS = [f"recent/{number}" for number in range(1, 10)]


def recent_files() -> list[Path]:
    stored = preferences()
    return [Path(str(name)) for key in _KEYS if (name := stored.value(key))]


def remember(path: Path) -> None:
    stored = preferences()
    for key, recent in zip(_KEYS, dict.fromkeys([path.absolute(), *recent_files()]), strict=False):
        stored.setValue(key, str(recent))


class RecentMenu(QMenu):
    def __init__(self, parent: QWidget, open_file: Callable[[Path], None]) -> None:
        super().__init__("Open &recent", parent)
        self._open_file = open_file
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        for number, path in enumerate(recent_files(), start=1):
            action = self.addAction(f"&{number} {caption(path.name, 60)}", partial(self._open_file, path))
            action.setToolTip(plain_tip(str(path)))
            action.setStatusTip(str(path))
        if self.isEmpty():
            self.addAction("No files yet").setEnabled(False)
