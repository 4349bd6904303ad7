"""The trade-off chart, on which a click or the arrow keys pick another plan."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from imolp_gui.plots.pages import PlotPage
from imolp_gui.plots.picker import PairPicker
from imolp_gui.plots.plot import Plot
from imolp_gui.support.worker import Worker
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.text import described, plain_label, push_button, tool_button
from solver.analyses.trade_off.picking import plan_at
from solver.base.arrays import Floats
from solver.base.cancel import Timed
from solver.base.errors import InputError, SolverError
from solver.figures.figure import Figure
from solver.figures.moment import Moment
from solver.figures.tradeoff_figure import tradeoff_figures
from solver.figures.tradeoff_plans import FrontierPoint, next_point, point_near, with_plans
from solver.reporting.three_questions import picked_plan

# Beside the answer nobody asked for the frontier, so it must not keep the computer busy.
_SECONDS_BESIDE = 5.0
_INVITATION = "Click {}, or press ← and → in the chart, to see a plan."


class TradeOffPage(PlotPage):
    def __init__(self, *, compact: bool = False) -> None:
        objectives = PairPicker("objective", 14)
        tip = "Allow only plans that are at least as good as yours in every other objective"
        hold = described(QCheckBox("Hold the others"), "Hold the other objectives", tip)
        hold.setChecked(True)
        stop = tool_button(
            "Stop", "Stop or restart the frontier", "Stop refining the frontier, or start again"
        )
        super().__init__(Plot("The trade-off", objectives, hold, stop), compact=compact)
        self.plot, self.objectives, self.hold, self.stop = self.plots[0], objectives, hold, stop
        self.picked: Floats | None = None
        self._aim: Floats | None = None  # the last point asked for, whose plan may still be on its way
        self._traced: tuple[object, ...] = ()
        self._held = False
        self._finder = Worker(self)
        tip = "Also draw the frontier and your plan under the changed objectives"
        self.after = described(QCheckBox("After the change"), "After the change", tip)
        self.offer = plain_label()
        self.use = push_button("Use this plan", "Make it your plan. This can be undone.", self._use)
        self.whole = push_button("Show it all", "Show the whole frontier", self.plot.zoom_action.trigger)
        strip = QWidget()
        row((self.offer, 1), self.use, self.whole, self.after, on=strip)
        self.offer.setMinimumHeight(self.fontMetrics().lineSpacing() * (1 if compact else 3))
        self.column.addWidget(strip)
        self.after.setVisible(not compact)
        self._offer_stop(False)
        self._offer(None)
        self.plot.adorn = self._adorn
        for signal in (hold.toggled, self.after.toggled, objectives.picked):
            signal.connect(self.redraw)
        stop.clicked.connect(self._stop_or_restart)
        self.plot.drawer.worker.busy_changed.connect(self._offer_stop)
        self.plot.canvas.clicked.connect(self._click)
        self.plot.canvas.stepped.connect(self._step)
        self.plot.figure_changed.connect(self._invite)

    def rest(self) -> None:
        super().rest()
        if self.moment is None:
            self._traced = ()

    def _draw(self, moment: Moment) -> None:
        problem = moment.problem
        self.objectives.set_names(problem.objective_names)
        self.objectives.set_pair(pair := self.objectives.users_pair or (0, min(problem.k - 1, 1)))
        self.objectives.setVisible(problem.k > 1)
        self.hold.setVisible(holdable := problem.k > 2 and problem.point is not None)
        self.after.setEnabled(bool(moment.changed))
        self._held = hold = holdable and self.hold.isChecked()
        if not (self.after.isChecked() and moment.changed):
            moment = replace(moment, steps=(), step=None)
        traced = (problem, moment.settings.tolerance, moment.numbers, moment.step, pair, hold)
        if traced == self._traced:
            self.plot.show_again()
            return
        self._traced, seconds = traced, _SECONDS_BESIDE if self.compact else math.inf
        self._finder.cancel()
        self._aim = None
        self.plot.drawer.request(lambda cancel: tradeoff_figures(moment, pair, hold, Timed(cancel, seconds)))
        self._offer(None)

    def _adorn(self, figure: Figure) -> Figure:
        if self.moment is None or self.objectives.pair is None or not self.plot.drawer.is_current:
            return figure
        return with_plans(figure, self.moment, self.objectives.pair, self.picked)

    def _click(self, spot: Floats) -> None:
        if found := point_near(self.plot.figure, spot, self.plot.canvas.frame.pixel):
            self._pick(found)

    def _step(self, way: int) -> None:
        self._pick(next_point(self.plot.figure, self._aim, way, self.plot.canvas.frame.pixel))

    def _pick(self, point: FrontierPoint) -> None:
        moment, pair = self.moment, self.objectives.pair
        if moment is None or pair is None or not self.plot.drawer.is_current:
            return
        self._aim, plan = point
        self.plot.canvas.reveal(self._aim)
        if plan is not None:
            self._show_pick(plan)
            return
        job = partial(plan_at, moment.problem, pair, self._aim, self._held, moment.settings.tolerance)
        self._finder.start(job, self._show_pick, self._fail)

    def _show_pick(self, plan: Floats | None) -> None:
        self._offer(plan)
        self.plot.show_again()

    def _offer(self, plan: Floats | None) -> None:
        self.picked = plan
        self.use.setVisible(plan is not None)
        if plan is not None and self.moment is not None:
            self.offer.setText(picked_plan(self.moment.problem, plan, self.moment.numbers))
            QAccessible.updateAccessibility(QAccessibleEvent(self.offer, QAccessible.Event.Alert))
        self._invite()

    def _invite(self) -> None:
        self.whole.setVisible(self.plot.figure.other_view is not None and not self.compact)
        if self.picked is None:
            invitation = _INVITATION.format("the frontier" if self.plot.figure.plans is None else "a dot")
            self.offer.setText(invitation if self.plot.figure.having("frontier") else "")

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, InputError | SolverError):
            raise error
        self._show_pick(None)
        self.offer.setText(str(error))

    def _use(self) -> None:
        if self.picked is not None and self.moment is not None:
            self.plan_chosen.emit(self.moment.problem, self.picked)

    def _offer_stop(self, busy: bool) -> None:
        self.stop.setText("Stop")
        self.stop.setEnabled(busy)

    def _stop_or_restart(self) -> None:
        if self.plot.drawer.worker.busy:
            self.plot.drawer.stop()
            self.stop.setText("Restart")
            self.stop.setEnabled(True)
        else:
            self._traced = ()
            self.redraw()
