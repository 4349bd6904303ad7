"""The pages of pictures. Each is told to draw only while it shows."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from imolp_gui.plots.picker import PairPicker
from imolp_gui.plots.plot import Plot
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import described
from solver.figures.charts import changes_chart, ranking_chart
from solver.figures.moment import Moment
from solver.figures.objective_figure import objective_figure, plain_objective_figure
from solver.figures.plan_figure import Atlas

# A model within these takes a few milliseconds to draw, so it needs no worker.
_QUICK_ROWS, _QUICK_COEFFICIENTS = 40, 400
# A stacked plot with its caption is at most this many times as tall as it is wide.
_TALLEST = 1.5


def _is_quick(moment: Moment) -> bool:
    return moment.problem.m <= _QUICK_ROWS and moment.problem.objectives.size <= _QUICK_COEFFICIENTS


class PlotPage(QWidget):
    """Plots side by side, with their footers lined up, or else `compact`: stacked, and without controls."""

    plan_chosen = Signal(object, object)  # the problem, and a plan for it

    def __init__(self, *plots: Plot, compact: bool = False) -> None:
        super().__init__()
        self.plots, self.compact = plots, compact
        self.moment: Moment | None = None
        laid_out = (column if compact else row)(*((plot, 1) for plot in plots), spacing=4 if compact else 10)
        self.column = column((laid_out, 1), on=self, spacing=4)
        for plot in plots:
            plot.controls.setVisible(not compact)
            plot.figure_changed.connect(self._line_up)
            plot.canvas.dragged.connect(self._steady_views)

    @property
    def is_dragging(self) -> bool:
        return any(plot.canvas.is_dragging for plot in self.plots)

    def draw(self, moment: Moment) -> None:
        if moment is not self.moment:
            self.moment = moment
            self._draw(moment)

    def redraw(self) -> None:
        if self.moment is not None:
            self._draw(self.moment)

    def rest(self) -> None:
        """Stop unfinished work, to be started again when the page next shows."""
        for plot in self.plots:
            if plot.drawer.worker.busy:
                plot.drawer.stop()
                self.moment = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._line_up()
        if self.compact:
            self.setMaximumHeight(round(_TALLEST * len(self.plots) * self.width()))

    def _draw(self, moment: Moment) -> None:
        raise NotImplementedError

    def _steady_views(self) -> None:
        for plot in self.plots:
            plot.canvas.steady = True

    def _line_up(self) -> None:
        if self.compact and not self.is_dragging:
            for plot in self.plots:
                plot.set_footer_heights(*plot.footer_heights())
        elif not self.is_dragging:
            legends, captions = zip(*(plot.footer_heights() for plot in self.plots), strict=True)
            line = self.plots[0].caption.fontMetrics().lineSpacing()
            for plot in self.plots:
                # A floor keeps the plots from jumping between steps, and a ceiling keeps them in sight.
                caption = min(max(*captions, line * len(self.plots) + line), max(self.height() // 4, line))
                plot.set_footer_heights(max(legends), caption)


class PlanPage(PlotPage):
    """The plan's view beside the objectives' view."""

    def __init__(self, *, compact: bool = False) -> None:
        tip = "Colour each edge and corner by ρ*: the smallest change that makes a plan there efficient"
        mapped = described(QCheckBox("Map of ρ*"), "Map of the smallest change", tip)
        variables = PairPicker("variable", 9)
        super().__init__(Plot("The plan", variables, mapped), Plot("The objectives"), compact=compact)
        self.plan, self.objectives = self.plots
        self.mapped, self.variables, self._atlas = mapped, variables, Atlas()
        variables.hide()
        mapped.toggled.connect(self.redraw)
        variables.picked.connect(self.redraw)
        self.plan.figure_changed.connect(self._follow_slice)

    def _draw(self, moment: Moment) -> None:
        sliced, quick, dragging = moment.problem.n > 2, _is_quick(moment), self.is_dragging
        self.variables.set_names(moment.problem.variable_names)
        self.variables.setVisible(sliced)
        self.mapped.setVisible(not sliced and not moment.problem.has_integers)
        atlas, mapped = self._atlas, self.mapped.isChecked()
        pair = self.variables.users_pair
        self.plan.drawer.request(
            lambda cancel: atlas.figure(moment, pair, mapped=mapped, cancel=cancel),
            quick=quick and not (mapped or sliced),
            dragging=dragging,
        )
        draw = plain_objective_figure if self.compact else objective_figure
        self.objectives.drawer.request(lambda _: draw(moment), quick=quick, dragging=dragging)

    def _follow_slice(self) -> None:
        pair = self.plan.figure.variables
        if pair and pair != self.variables.pair and self.plan.drawer.is_current:
            self.variables.set_pair(pair)


class ChartsPage(PlotPage):
    def __init__(self) -> None:
        super().__init__(Plot("Ranking"), Plot("The largest changes"))
        self.ranking, self.changes = self.plots

    def _draw(self, moment: Moment) -> None:
        self.ranking.drawer.request(lambda _: ranking_chart(moment), quick=_is_quick(moment))
        self.changes.drawer.request(lambda _: changes_chart(moment), quick=_is_quick(moment))
