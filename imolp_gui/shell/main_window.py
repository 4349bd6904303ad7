"""The window, with its parts laid out."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QSplitter

from imolp_gui.shell.appearance import WindowLayout
from imolp_gui.shell.menus import install_menus
from imolp_gui.shell.parts import WindowParts
from imolp_gui.shell.status import StatusBar
from imolp_gui.support.folders import preferences
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.scroller import Scroller
from solver.examples import FIRST_EXAMPLE

_MOMENT_MS = 5


class MainWindow(WindowParts):
    def __init__(self, example: str = FIRST_EXAMPLE) -> None:
        super().__init__(example)
        self.setAcceptDrops(True)

        install_menus(self)
        self.setStatusBar(status := StatusBar(self.workspace))
        self.editor.moved.connect(status.cell.setText)
        self._layout = WindowLayout(
            self, {"halves": self._lay_out(), "pictures": self.results.sides}, self.results.tabs
        )
        self.document.file_changed.connect(self._show_title)
        self.document.opened.connect(self._paint_a_moment_later)
        self.editor.starting.connect(self._share_the_width)
        self.editor.extras_changed.connect(self._share_the_width)
        self._show_title()
        self.editor.active.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _local_files(event.mimeData()):
            # A question asked during the drop would freeze the program that the file came from.
            QTimer.singleShot(0, self, lambda: self.opening.open_files(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.closing.may_close())
        if event.isAccepted():
            self._layout.remember()
            for part in (self.recovery, self.help, self.workspace):
                part.shutdown()

    def _lay_out(self) -> QSplitter:
        halves = self._halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.editor)
        halves.addWidget(self.results)
        halves.splitterMoved.connect(lambda: preferences().setValue("layout/dragged", True))
        self._share_the_width()
        # On a screen that is too small for its parts, the window scrolls instead of running off the edge.
        self.setCentralWidget(scroller := Scroller())
        column(self.workspace.alerts, (halves, 1), on=scroller.page, spacing=2)
        return halves

    def _share_the_width(self) -> None:
        """Two variables have pictures beside the answer. A divider that the user has dragged stays."""
        if preferences().contains("layout/dragged"):
            return
        narrow = self.document.problem.n <= 2 and (
            not self.isVisible() or self.editor.width_needed() <= 0.385 * self.width()
        )
        self._halves.setSizes([3900, 6100] if narrow else [4500, 5500])

    def _paint_a_moment_later(self) -> None:
        """Filling the tables and painting them each take a while, so input gets a turn between the two."""
        if not self.document.state.is_small:
            self._halves.setUpdatesEnabled(False)
            QTimer.singleShot(_MOMENT_MS, self, lambda: self._halves.setUpdatesEnabled(True))

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – IMOLP")
        self.setWindowModified(self.document.unsaved)


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
