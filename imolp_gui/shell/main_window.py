"""The window, which only wires its parts together."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QVBoxLayout

from imolp_gui.editors.arranging import ArrangeCommands, HistoryCommands
from imolp_gui.editors.clipboard import ClipboardCommands
from imolp_gui.editors.finding import FindCommands
from imolp_gui.editors.limit_controls import LimitControls
from imolp_gui.editors.pane import EditorPane
from imolp_gui.files.closing import Closing
from imolp_gui.files.exporting import Exporting
from imolp_gui.files.opening import Opening
from imolp_gui.files.recovery import Recovery
from imolp_gui.files.saving import Saving
from imolp_gui.results.commands import SolveCommands
from imolp_gui.results.options import Options
from imolp_gui.results.pane import ResultPane
from imolp_gui.shell.appearance import Layout
from imolp_gui.shell.manual import HelpCommands
from imolp_gui.shell.menus import install_menus
from imolp_gui.shell.notices import ModelNotices
from imolp_gui.shell.plans import PlanCommands
from imolp_gui.shell.status import StatusBar
from imolp_gui.state.operations import State
from imolp_gui.state.solving import Solving
from imolp_gui.state.workspace import Workspace
from imolp_gui.widgets.scroller import Scroller
from solver.examples import EXAMPLES, load_example


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        first = load_example(EXAMPLES[0].name)
        workspace = self.workspace = Workspace(self, State(first.problem, first.settings), EXAMPLES[0].title)
        self.document, self.solving = workspace.document, Solving(workspace)

        self.editor = EditorPane(workspace)
        self.history = HistoryCommands(workspace, self.editor)
        self.clipboard = ClipboardCommands(workspace, self.editor)
        self.arrange = ArrangeCommands(workspace, self.editor)
        self.finding = FindCommands(workspace, self.editor)
        self.limits = LimitControls(workspace, self.editor)

        self.results = ResultPane(workspace, self.solving)
        self.solve, self.options = SolveCommands(workspace, self.solving), Options(workspace)
        self.plans = PlanCommands(workspace, self.solving.ensure_solved)
        self.find_better = workspace.action(
            "Find a be&tter plan",
            "Keep the objectives, and look for a plan that beats this one",
            self.results.show_better_plan,
        )

        self.saving = Saving(workspace, self.solving)
        self.opening = Opening(workspace, self.solving, self.saving)
        self.exporting = Exporting(workspace, self.solving, self.results.explanation.better)
        self.recovery = Recovery(workspace, self.saving, self.opening)
        self._closing = Closing(workspace, self.solving, self.saving)
        self._notices = ModelNotices(
            workspace, self.plans, self.opening.load_plan, self.find_better, self.finding.violation
        )
        self.help = HelpCommands(workspace)

        install_menus(self)
        self.setStatusBar(status := StatusBar(workspace, self.solving))
        self.editor.moved.connect(status.cell.setText)
        self._layout = Layout(self, {"halves": self._lay_out(), "results": self.results}, self.results.tabs)
        self.document.file_changed.connect(self._show_title)
        self._show_title()
        self.editor.active.setFocus()

    def switch_half(self) -> None:
        in_results = self.results.isAncestorOf(self.focusWidget() or self)
        (self.editor.active if in_results else self.results.steps).setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _local_files(event.mimeData()):
            # A question asked during the drop would freeze the program that the file came from.
            QTimer.singleShot(0, self, lambda: self.opening.open_dropped(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._closing.may_close())
        if event.isAccepted():
            self._layout.remember()
            for part in (self.solving, self.results.pictures, self.recovery, self.help, self.workspace):
                part.shutdown()

    def _lay_out(self) -> QSplitter:
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.editor)
        halves.addWidget(self.results)
        halves.setSizes([4700, 5300])
        # On a screen that is too small for its parts, the window scrolls instead of running off the edge.
        self.setCentralWidget(scroller := Scroller())
        column = QVBoxLayout(scroller.page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.workspace.alerts)
        column.addWidget(halves, 1)
        return halves

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – IMOLP")
        self.setWindowModified(self.document.unsaved)


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
