"""The parts of one window, which the menus and the main window then arrange."""

from __future__ import annotations

from PySide6.QtWidgets import QMainWindow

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
from imolp_gui.shell.manual import HelpCommands
from imolp_gui.shell.notices import ModelNotices
from imolp_gui.shell.plans import PlanCommands
from imolp_gui.state.operations import State
from imolp_gui.workspace import Workspace
from solver.examples import EXAMPLES, load_example


class WindowParts(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        first = load_example(EXAMPLES[0].name)
        workspace = self.workspace = Workspace(self, State(first.problem, first.settings), EXAMPLES[0].title)
        self.document, self.solving = workspace.document, workspace.solving

        self.editor = EditorPane(workspace)
        self.history = HistoryCommands(workspace, self.editor)
        self.clipboard = ClipboardCommands(workspace, self.editor)
        self.arrange = ArrangeCommands(workspace, self.editor)
        self.finding = FindCommands(workspace, self.editor)
        self.limits = LimitControls(workspace, self.editor)

        self.results = ResultPane(workspace)
        self.solve, self.options = SolveCommands(workspace), Options(workspace)
        self.plans = PlanCommands(workspace)
        self.find_better = workspace.action(
            "Find a be&tter plan",
            "Keep the objectives, and look for a plan that beats this one",
            self.results.show_better_plan,
        )

        self.saving = Saving(workspace)
        self.opening = Opening(workspace, self.saving)
        self.exporting = Exporting(workspace)
        self.recovery = Recovery(workspace, self.saving, self.opening)
        self.closing = Closing(workspace, self.saving)
        self._notices = ModelNotices(
            workspace, self.plans, self.opening.load_plan, self.find_better, self.finding.violation
        )
        self.help = HelpCommands(workspace)

    def switch_half(self) -> None:
        in_results = self.results.isAncestorOf(self.focusWidget() or self)
        (self.editor.active if in_results else self.results.steps).setFocus()
