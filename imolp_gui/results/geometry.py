"""The link between the pictures and the document: what they show, and what dragging in them does."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from imolp_gui.plots.loading import PlotLoader
from imolp_gui.results.acting import use_plan
from imolp_gui.state.answering import Answering
from imolp_gui.state.operations import Operation, State, set_fields, set_values
from imolp_gui.widgets.layouts import column
from imolp_gui.workspace import Workspace
from solver.base.arrays import Floats
from solver.model.result import Step

if TYPE_CHECKING:
    from imolp_gui.plots.panel import GeometryPanel, Kind

_PAUSE_MS, _FIRST_PAINT_MS = 300, 80


class PicturesTab(QWidget):
    """The panel is built when it first shows, once `loader` has loaded pyqtgraph."""

    step_picked = Signal(object)

    def __init__(self, workspace: Workspace, answering: Answering, loader: PlotLoader, kind: Kind) -> None:
        super().__init__()
        self._answering, self._kind = answering, kind
        self._workspace, self._document, self._solving = workspace, workspace.document, workspace.solving
        self.panel: GeometryPanel | None = None
        self._state: State | None = None
        self._steps: list[Step] = []
        self._held_back: tuple[str, Operation] | None = None
        self._loader = loader
        loader.loaded.connect(self._build_if_shown)
        self._column = column(on=self)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._sync)
        workspace.solving.changed.connect(self._sync)
        answering.changed.connect(self._pass_findings)
        workspace.notation.changed.connect(self._redraw)
        self._document.edited.connect(self._wait_for_a_pause)
        self._document.opened.connect(self._let_the_tables_paint)

    def show_step(self, step: Step) -> None:
        if self.panel is not None:
            self._pass_steps(self.panel)
            if step in self._steps:
                self.panel.show_step(step)

    def showEvent(self, event: QShowEvent) -> None:
        self._build_if_shown()

    def _build_if_shown(self) -> None:
        if self.panel is not None or not (self._loader.is_done and self.isVisible()):
            return
        from imolp_gui.plots.panel import GeometryPanel

        panel = self.panel = GeometryPanel(self._kind)
        self._column.addWidget(panel)
        panel.step_picked.connect(self.step_picked)
        panel.drag_started.connect(self._workspace.start_drag)
        panel.drag_finished.connect(self._finish_drag)
        panel.dragged.connect(self._drag)
        panel.plan_chosen.connect(self._use_plan)
        self._sync()
        if (chosen := self._solving.chosen_change) is not None:
            self.show_step(chosen)

    def _wait_for_a_pause(self) -> None:
        """Drawing a large model would slow the typing."""
        if not self._document.state.is_small and not self._document.dragging:
            self._pause.start(_PAUSE_MS)

    def _let_the_tables_paint(self) -> None:
        self._pause.start(_FIRST_PAINT_MS)

    def _redraw(self) -> None:
        self._state = None
        self._sync()

    def _sync(self) -> None:
        solving, state = self._solving, self._document.state
        if self.panel is None or solving.activity == "updating" or self._pause.isActive():
            return
        if state is not self._state:
            self._state, self._steps = state, []
            self.panel.set_model(*state, self._workspace.notation.numbers)
        # Drawing each step of a large model would take the GIL from the solver and the window alike.
        if state.is_small or not solving.busy:
            self._pass_steps(self.panel)
        self._pass_findings()
        self._release()

    def _pass_findings(self) -> None:
        """They come and go at their own pace, so in a drag they would flicker."""
        if self.panel is None or self._state is not self._document.state:
            return
        standing, other = self._answering.standing.current, self._answering.other.current
        better = None if standing is None else standing.better.point
        result = None if other is None else other.explanation.result
        if self.panel.page.is_dragging:
            better, result = None, None
        self.panel.set_findings(better, result if result and result.settings.measure == "percent" else None)

    def _use_plan(self, problem: object, plan: Floats) -> None:
        use_plan(self._workspace, problem, plan, "plan that you picked")

    def _pass_steps(self, panel: GeometryPanel) -> None:
        current = self._solving.state is self._state is self._document.state
        if (steps := list(self._solving.steps) if current else []) != self._steps:
            self._steps = steps
            panel.set_steps(steps)

    def _drag(self, objective: int | None, value: Floats) -> None:
        """A move waits for the solve of the one before, or a fast hand would cancel every solve."""
        if objective is None:
            move = "Move the plan", set_fields(point=np.array(value, dtype=float))
        else:
            move = "Move an objective", set_values("objectives", objective, np.array(value, dtype=float))
        self._held_back = None if self._workspace.jobs.replaces_model else move
        if self._solving.activity != "updating":
            self._sync()

    def _release(self) -> None:
        move, self._held_back = self._held_back, None
        if move is not None:
            self._workspace.edit(*move)

    def _finish_drag(self) -> None:
        self._release()
        self._document.set_dragging(False)
        self._solving.explain()
        self._solving.announce()
