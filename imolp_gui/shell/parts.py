"""The parts of one window, which the menus and the main window then arrange."""

from __future__ import annotations

from PySide6.QtWidgets import QMainWindow

from imolp_gui.editors.arranging import ArrangeCommands, HistoryCommands
from imolp_gui.editors.clipboard import ClipboardCommands
from imolp_gui.editors.finding import FindCommands
from imolp_gui.editors.limit_controls import LimitControls
from imolp_gui.editors.pane import EditorPane
from imolp_gui.editors.trait_controls import TraitControls
from imolp_gui.files.closing import Closing
from imolp_gui.files.exporting import Exporting
from imolp_gui.files.opening import Opening
from imolp_gui.files.recovery import Recovery
from imolp_gui.files.saving import Saving
from imolp_gui.files.starting import Starting
from imolp_gui.results.options import Options
from imolp_gui.results.pane import ResultPane
from imolp_gui.shell.manual import HelpCommands
from imolp_gui.shell.notices import ModelNotices, WaysOut
from imolp_gui.shell.plans import PlanCommands
from imolp_gui.shell.solve_commands import SolveCommands
from imolp_gui.state.operations import State
from imolp_gui.workspace import Workspace
from solver.examples import EXAMPLES, load_example


class WindowParts(QMainWindow):
    def __init__(self, example: str) -> None:
        super().__init__()
        first, title = load_example(example), next(e.title for e in EXAMPLES if e.name == example)
        workspace = self.workspace = Workspace(self, State(first.problem, first.settings), title)
        self.document, self.solving = workspace.document, workspace.solving

        self.saving = Saving(workspace)
        self.opening = Opening(workspace, self.saving)
        self.starting = Starting(workspace, self.opening)

        self.editor = EditorPane(workspace)
        self.history = HistoryCommands(workspace, self.editor)
        self.clipboard = ClipboardCommands(workspace, self.editor, self.opening.open_text)
        self.arrange = ArrangeCommands(workspace, self.editor)
        self.finding = FindCommands(workspace, self.editor)
        self.traits = TraitControls(workspace, self.editor)
        self.limits = LimitControls(workspace, self.editor)

        self.results = ResultPane(workspace, self.traits.relax.trigger)
        self.solve, self.options = SolveCommands(workspace), Options(workspace)
        self.plans = PlanCommands(workspace)
        self.find_better = workspace.action(
            "Find a be&tter plan",
            "Keep the objectives, and look for a plan that beats this one",
            self.results.show_better_plan,
        )

        self.exporting = Exporting(workspace)
        self.recovery = Recovery(workspace, self.saving, self.opening)
        self.closing = Closing(workspace, self.saving)
        ways_out = WaysOut(
            self.opening.load_plan, self.finding.violation, self.starting.new, self.starting.examples["paper"]
        )
        self._notices = ModelNotices(workspace, self.plans, ways_out)
        self.help = HelpCommands(workspace)

    def switch_half(self) -> None:
        in_results = self.results.isAncestorOf(self.focusWidget() or self)
        (self.editor.active if in_results else self.results.tabs).setFocus()
