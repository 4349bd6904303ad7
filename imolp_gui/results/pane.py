"""The right half of the window: the verdict, the steps and the tabs."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QTabWidget, QWidget

from imolp_gui.results.explanation import ExplanationTab
from imolp_gui.results.geometry import GeometryTab
from imolp_gui.results.matrix import MatrixTab
from imolp_gui.results.ranking import RankingTab
from imolp_gui.results.steps import StepList
from imolp_gui.results.verdict import VerdictView
from imolp_gui.results.weights import WeightsTab
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.text import described
from imolp_gui.workspace import Workspace
from solver.model.result import Change, Result, Step


class ResultPane(QSplitter):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._solving = workspace.solving
        self.verdict, self.steps = VerdictView(workspace), StepList(workspace)
        self.pictures = GeometryTab(workspace)
        self.ranking, self.matrix = RankingTab(workspace), MatrixTab(workspace)
        self.weights, self.explanation = WeightsTab(workspace), ExplanationTab(workspace)
        self.tabs = QTabWidget()
        described(self.tabs.tabBar(), "Views of the result", "Views of the result")
        self.tab_actions = []
        for number, (tab, title, tip) in enumerate(
            (
                (self.pictures, "Geometry", "Pictures of the plan and of the change"),
                (self.ranking, "Ranking", "The smallest change to each objective alone"),
                (self.matrix, "Modified matrix", "The objectives before and after the change (C and Ĉ)"),
                (self.weights, "Weights", "The weights (w) and multipliers (β) that make the plan optimal"),
                (self.explanation, "Explanation", "The answer in plain words, and a plan that beats it"),
            )
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(tab, title), tip)
            keys = [f"Ctrl+{number + 1}"]
            self.tab_actions.append(workspace.action(title, tip, partial(self._open_tab, tab), keys))
        self.addWidget(self._top())
        self.addWidget(self.tabs)
        self.setStretchFactor(1, 1)
        self.setSizes([self.fontMetrics().height() * 15, self.fontMetrics().height() * 28])
        self.steps.step_picked.connect(self._pick_step)
        self.pictures.step_picked.connect(self._pick_step)
        workspace.solving.chosen_changed.connect(self._follow_choice)

    def show_better_plan(self) -> None:
        self.tabs.setCurrentWidget(self.explanation)
        self.explanation.show_better_plan()

    def paintEvent(self, event: QPaintEvent) -> None:
        self.pictures.build_soon()

    def _top(self) -> QWidget:
        """Its content never moves the splitter, so the pictures hold still while they are dragged."""
        top = QWidget()
        top.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        top.setMinimumHeight(self.fontMetrics().height() * 8)
        self.steps.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        column(self.verdict, (self.steps, 1), on=top, margins=(2, 4, 4, 0), spacing=3)
        return top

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
        self.pictures.show_step(step)
