"""Pages of pictures that follow a model and the steps of its solve."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from imolp_gui.plots.pages import ChartsPage, PlanPage, PlotPage
from imolp_gui.plots.stepper import Stepper
from imolp_gui.plots.trade_off import TradeOffPage
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import set_bold, tool_button
from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers
from solver.figures.moment import Moment
from solver.model.problem import Problem
from solver.model.result import Result, Step
from solver.model.settings import Settings

# "beside" is the narrow panel beside the answer. It has no controls, and the model picks its page.
Kind = Literal["geometry", "trade-off", "beside"]

_PAGES: dict[Kind, tuple[Callable[[], PlotPage], ...]] = {
    "geometry": (PlanPage, ChartsPage),
    "trade-off": (TradeOffPage,),
    "beside": (partial(PlanPage, compact=True), partial(TradeOffPage, compact=True)),
}
_BUTTONS = (
    ("Plan and objectives", "The plan in its region, and why it is or is not efficient"),
    ("Charts", "The ranking, and the coefficients that change most"),
)
# How long to wait for a running solve, so that a quick one does not flicker through its steps.
_WAIT_FOR_RESULT_MS = 60


class GeometryPanel(QWidget):
    """It never edits the model: the window applies each drag, solves again and hands back the outcome."""

    step_picked = Signal(object)
    drag_started = Signal()
    drag_finished = Signal()
    dragged = Signal(object, object)  # the objective's number or None for the plan, and its new value
    plan_chosen = Signal(object, object)

    def __init__(self, kind: Kind = "geometry") -> None:
        super().__init__()
        self._kind, self._number = kind, 0
        self._moment: Moment | None = None
        self._picked: Step | None = None
        self._steps: Sequence[Step] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._draw)
        self._stack, self.buttons, self.stepper = QStackedWidget(), QButtonGroup(self), Stepper()
        self._pages: dict[int, PlotPage] = {}
        self._turn_to(0)
        self.plan_plot, self.objective_plot = self.page.plots[0], self.page.plots[-1]
        self._lay_out()
        self.buttons.idClicked.connect(self._turn_to)
        self.stepper.picked.connect(self._pick)

    @property
    def page(self) -> PlotPage:
        return self._pages[self._number]

    def set_model(self, problem: Problem, settings: Settings, numbers: Numbers = POINT) -> None:
        """Another problem, other settings or another decimal mark drop the steps."""
        old = self._moment
        if old is None or problem is not old.problem or (settings, numbers) != (old.settings, old.numbers):
            if old is None or problem.objective_names != old.problem.objective_names:
                self._picked = None
            self._moment, self._steps = Moment(problem, settings, numbers=numbers), []
            self._timer.start(0)

    def set_findings(self, better: Floats | None, percent: Result | None) -> None:
        """What other analyses found for the present model."""
        old = self._moment
        if old is not None and (old.better is not better or old.percent is not percent):
            self._moment = replace(old, better=better, percent=percent)
            if not self._timer.isActive():
                self._timer.start(0)

    def set_steps(self, steps: Sequence[Step]) -> None:
        """The steps so far for the present model.

        The pictures follow a solve as it runs. One that arrives whole, as in a drag, leaves the picked step.
        """
        self._steps = list(steps)
        if steps and isinstance(steps[-1], Result):
            self._timer.start(0)
            return
        if not self.page.is_dragging:
            self._picked = None
        if not self._timer.isActive():
            self._timer.start(_WAIT_FOR_RESULT_MS)

    def show_step(self, step: Step) -> None:
        self._picked = step
        self._take_steps()
        self.stepper.show_step(step)
        self._follow_stepper()
        self._timer.start(0)

    def showEvent(self, event: QShowEvent) -> None:
        self._timer.start(0)

    def hideEvent(self, event: QHideEvent) -> None:
        self.page.rest()

    def _lay_out(self) -> None:
        for number, (text, tip) in enumerate(_BUTTONS):
            button = tool_button(text, text, tip)
            button.setCheckable(True)
            # In a dark palette, a pressed button looks much like the others.
            button.toggled.connect(partial(set_bold, button))
            self.buttons.addButton(button, number)
        self.buttons.button(0).setChecked(True)
        bar = QWidget(self, visible=self._kind == "geometry")
        row(*self.buttons.buttons(), None, self.stepper, on=bar, spacing=2)
        column(bar, (self._stack, 1), on=self, margins=(6, 4, 6, 4), spacing=2)

    def _turn_to(self, number: int) -> None:
        self._number = number
        if number not in self._pages:
            self._pages[number] = _PAGES[self._kind][number]()
            self._stack.addWidget(self.page)
            self.page.plan_chosen.connect(self.plan_chosen)
            for plot in self.page.plots:
                plot.canvas.drag_started.connect(self.drag_started)
                plot.canvas.dragged.connect(self.dragged)
                plot.canvas.drag_finished.connect(self._finish_drag)
        for page in self._pages.values():
            if page is not self.page:
                page.rest()
        self._stack.setCurrentWidget(self.page)
        self._draw()

    def _take_steps(self) -> None:
        if self._moment is not None and self._steps is not None:
            self.stepper.set_steps(self._steps, self._moment.problem, keep=self._picked)
            self._steps = None
            self._follow_stepper()

    def _follow_stepper(self) -> None:
        old, steps, step = self._moment, tuple(self.stepper.steps), self.stepper.step
        if old is not None and (old.steps != steps or old.step is not step):
            self._moment = replace(old, steps=steps, step=step)

    def _draw(self) -> None:
        self._take_steps()
        if self._moment is not None and self.isVisible():
            if self._kind == "beside" and (number := int(self._moment.problem.n > 2)) != self._number:
                self._turn_to(number)
            self.page.draw(self._moment)

    def _pick(self, step: Step) -> None:
        self._picked = step
        if self._steps is None:  # otherwise newer steps are waiting, and its counterpart will show
            self.show_step(step)
            self.step_picked.emit(step)

    def _finish_drag(self) -> None:
        self.drag_finished.emit()
        self.page.redraw()
