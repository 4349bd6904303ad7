"""The right half of the window: the line of progress, the Answer page and the method's tabs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabBar, QWidget

from imolp_gui.plots.loading import PlotLoader
from imolp_gui.results.acting import relaxation_offer
from imolp_gui.results.answer import AnswerPage
from imolp_gui.results.explanation import StepsTab
from imolp_gui.results.geometry import PicturesTab
from imolp_gui.results.matrix import MatrixTab
from imolp_gui.results.progress import ProgressLine
from imolp_gui.results.ranking import RankingTab
from imolp_gui.results.verdict import VerdictView
from imolp_gui.results.weights import WeightsTab
from imolp_gui.state.answering import Answering
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.text import described
from imolp_gui.workspace import Workspace
from solver.model.result import Change, Result, Step

# In digits' widths: what the pane needs to show pictures beside the answer, with two variables and with more.
_ROOM_FOR_PLANE, _ROOM_FOR_TRADE_OFF = 84, 125


class Tabs(QTabBar):
    """The bar spans the pane, while its pages share the room with the pictures beside them."""

    def __init__(self) -> None:
        super().__init__(expanding=False)
        self.pages = QStackedWidget()
        self.currentChanged.connect(self.pages.setCurrentIndex)

    def add(self, page: QWidget, title: str, tip: str) -> None:
        self.pages.addWidget(page)
        self.setTabToolTip(self.addTab(title), tip)

    def currentWidget(self) -> QWidget | None:
        return self.pages.currentWidget()

    def setCurrentWidget(self, page: QWidget) -> None:
        self.setCurrentIndex(self.pages.indexOf(page))


class ResultPane(QWidget):
    def __init__(self, workspace: Workspace, relax: Callable[[], object]) -> None:
        """`relax` lets the whole-number variables take fractions."""
        super().__init__()
        self._solving, self._document = workspace.solving, workspace.document
        answering = self.answering = Answering(workspace.document, workspace.solving, workspace.findings)
        self.progress, self.verdict = ProgressLine(workspace), VerdictView(workspace)
        self.answer = AnswerPage(workspace, answering, relaxation_offer(workspace, relax))
        self.explanation = StepsTab(workspace)
        self.steps = self.explanation.steps
        self.ranking = RankingTab(workspace)
        self.matrix = MatrixTab(workspace)
        self.weights = WeightsTab(workspace)
        self.loader = PlotLoader(self)
        self.pictures = PicturesTab(workspace, answering, self.loader, "geometry")
        self.trade_off = PicturesTab(workspace, answering, self.loader, "trade-off")
        self.beside = PicturesTab(workspace, answering, self.loader, "beside")
        self._galleries = (self.pictures, self.trade_off, self.beside)
        self.commands = [self.verdict.apply, self.answer.changes.shortfall.by_objective]
        self.tabs = described(Tabs(), "Views of the result", "Views of the result")
        self.tab_actions = []
        views = (
            (self.answer, "Answer", "How good the plan is, what would have to differ, and your priorities"),
            (self.trade_off, "Trade-off", "The best that two objectives can do together, and your plan"),
            (self.ranking, "Ranking", "The smallest change to each objective alone"),
            (self.matrix, "Modified matrix", "The objectives before and after the change (C and Ĉ)"),
            (self.weights, "Weights", "The weights (w) and multipliers (β) that make the plan optimal"),
            (self.pictures, "Geometry", "Pictures of the plan and of the change, step by step"),
            (self.explanation, "Steps", "Phase I and Phase II in full, and the result in sentences"),
        )
        for number, (tab, title, tip) in enumerate(views, start=1):
            self.tabs.add(tab, title, tip)
            keys = [f"Ctrl+{number}"]
            self.tab_actions.append(workspace.action(title, tip, partial(self._open_tab, tab), keys))
        self.sides = QSplitter(childrenCollapsible=False)
        self.sides.addWidget(self.tabs.pages)
        self.sides.addWidget(self.beside)
        self.sides.setSizes([6500, 3500])
        column(
            self.progress, self.tabs, self.verdict, (self.sides, 1), on=self, margins=(0, 2, 2, 0), spacing=2
        )
        self.steps.step_picked.connect(self._pick_step)
        self.pictures.step_picked.connect(self._pick_step)
        self.tabs.currentChanged.connect(self._arrange)
        workspace.document.changed.connect(self._arrange)
        workspace.document.opened.connect(partial(self.tabs.setCurrentWidget, self.answer))
        workspace.solving.chosen_changed.connect(self._follow_choice)
        self._arrange()

    def show_better_plan(self) -> None:
        self.tabs.setCurrentWidget(self.answer)
        self.answer.standing.search()
        self.answer.verticalScrollBar().setValue(0)
        self.answer.setFocus()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The first paint need not wait for pyqtgraph."""
        self.loader.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        tab, problem = self.tabs.currentWidget(), self._document.problem
        room = self.width() / self.fontMetrics().horizontalAdvance("0")
        self.verdict.setVisible(tab not in (self.answer, self.trade_off))
        if problem.n <= 2:
            wanted = room >= _ROOM_FOR_PLANE and tab not in self._galleries
        else:
            wanted = room >= _ROOM_FOR_TRADE_OFF and tab is self.answer and problem.k > 1
        self.beside.setVisible(wanted)

    def _open_tab(self, tab: QWidget) -> None:
        self.tabs.setCurrentWidget(tab)
        self.tabs.setFocus()

    def _pick_step(self, step: Step) -> None:
        if isinstance(step, Change | Result) and self._solving.result is not None:
            self._solving.choose(step.objective if isinstance(step, Change) else None)
        else:
            self._show_step(step)

    def _follow_choice(self) -> None:
        if (step := self._solving.chosen_change or self._solving.result) is not None:
            self._show_step(step)

    def _show_step(self, step: Step) -> None:
        self.steps.mark(step)
        for gallery in self._galleries:
            gallery.show_step(step)
