"""Allowing the plan to fall short: a slider along the curve of the least change, and a form."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QWidget

from imolp_gui.editors.content import at
from imolp_gui.plots.styles import Colours, Hue
from imolp_gui.state.answering import Answering
from imolp_gui.state.operations import set_settings
from imolp_gui.support import theme
from imolp_gui.support.notation import typed_number
from imolp_gui.widgets.form import Field, FormDialog
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import described, plain_label, plain_tip, push_button
from imolp_gui.workspace import Workspace
from solver.analyses.shortfall_curve.curve import ShortfallCurve
from solver.base.errors import InputError
from solver.model.allowances import allowances, value_sizes, with_share
from solver.model.problem import Problem
from solver.model.settings import EVERY, Limit, Settings
from solver.reporting.three_questions import shortfall_phrase

_STOPS = 40
_ALIKE = 0.2
_TIP = (
    "Count the plan as efficient if no other plan beats it by more than this share in every objective. "
    "The lines above the slider show how the smallest change falls as you allow more."
)
_CURVE_LABEL = "change needed"
_FORM_TIP = "Type an exact shortfall, or one for each objective"
_INTRODUCTION = (
    "How far may the plan fall short in each objective, and still count as efficient? "
    "Give a percentage, such as 2%, or an amount in the objective's own units."
)


def hue_of(settings: Settings) -> Hue:
    """The colour of a measure's bars and of its curve."""
    return "purple" if settings.measure == "percent" else "orange"


def share_at(stop: int, gap: float) -> float:
    """A round share. The last is the gap itself, rounded up, where no change is needed."""
    if stop < _STOPS:
        return float(f"{gap * stop / _STOPS:.2g}")
    unit = 10.0 ** (math.floor(math.log10(gap)) - 2)
    return (math.floor(gap / unit) + 1) * unit


def _common_share(problem: Problem, settings: Settings) -> tuple[float | None, bool]:
    """The one share that describes the shortfall, and whether exactly. Apply turns a share into amounts."""
    shared = settings.shortfall.get(EVERY, Limit(0.0, percent=True))
    if shared.percent and not any(own.value for name, own in settings.shortfall.items() if name != EVERY):
        return shared.value / 100, True
    try:
        amounts, sizes = allowances(problem, settings), value_sizes(problem)
    except InputError:
        return None, False
    if amounts is None or not sizes.any() or amounts[sizes == 0].any():
        return None, False
    shares = amounts[sizes > 0] / sizes[sizes > 0]
    return (float(f"{shares.mean():.2g}") if np.ptp(shares) <= _ALIKE * shares.mean() else None), False


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the page must not change the question."""
        event.ignore()

    def initStyleOption(self, option: Any) -> None:
        """In a dark palette, the groove would vanish against the page."""
        super().initStyleOption(option)
        if theme.is_dark():
            palette = QPalette(option.palette)
            palette.setColor(QPalette.ColorRole.Button, theme.muted())
            option.palette = palette


class _Curves(QWidget):
    """Each measure's least change against the shortfall, as a share of its greatest value."""

    def __init__(self, slider: QSlider) -> None:
        super().__init__()
        self._slider = slider
        self.curves: list[ShortfallCurve] = []
        self.setFixedHeight(self.fontMetrics().height() * 3 // 2)
        self.setToolTip(plain_tip(_TIP))

    def paintEvent(self, event: QPaintEvent) -> None:
        inset = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength) / 2
        width, height = self.width() - 2 * inset, self.height() - 6
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.curves and self.width() > 1.5 * self.fontMetrics().horizontalAdvance(_CURVE_LABEL):
                font = painter.font()
                font.setPointSizeF(font.pointSizeF() * 0.85)
                painter.setFont(font)
                painter.setPen(Colours.of(self.palette()).colour("grey"))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignRight, _CURVE_LABEL)
            for curve in self.curves:
                known = [
                    (s, rho) for s, rho in zip(curve.shortfalls, curve.rho, strict=True) if rho is not None
                ]
                if len(known) < 2 or not (top := max(rho for _, rho in known)):
                    continue
                xs = [inset + width * share / curve.shortfalls[-1] for share, _ in known]
                ys = [3 + height * (1 - rho / top) for _, rho in known]
                colour = Colours.of(self.palette()).colour(hue_of(curve.results[0].settings))
                painter.setPen(QPen(colour, 1.4))
                painter.drawPolyline([QPointF(x, y) for x, y in zip(xs, ys, strict=True)])
                painter.setBrush(colour)
                here = inset + width * self._slider.value() / _STOPS
                if here >= xs[0]:
                    painter.drawEllipse(QPointF(here, float(np.interp(here, xs, ys))), 2, 2)


class ShortfallControl(QWidget):
    def __init__(self, workspace: Workspace, answering: Answering) -> None:
        super().__init__()
        self._workspace, self._answering, self._document = workspace, answering, workspace.document
        self._gap = 0.0
        self._held_back: float | None = None
        self.slider = described(_Slider(Qt.Orientation.Horizontal), "Allowed shortfall", _TIP)
        self.slider.setRange(0, _STOPS)
        self.slider.setPageStep(_STOPS // 8)
        self.slider.setMinimumWidth(90)
        self.slider.setMaximumWidth(240)
        self._curves = _Curves(self.slider)
        self._curves.setMaximumWidth(240)
        self.by_objective = workspace.action("Allow a s&hortfall…", _FORM_TIP, self._ask, edits=True)
        self.amount = push_button("0%", _FORM_TIP, self.by_objective.trigger)
        self.amount.setAccessibleName("Shortfall for each objective")
        label = plain_label("Let the plan fall short by", wrap=False)
        label.setToolTip(plain_tip(_TIP))
        track = column(self._curves, self.slider, spacing=0)
        row(label, self.amount, (track, 1), None, on=self)
        self.slider.sliderPressed.connect(workspace.start_drag)
        self.slider.sliderReleased.connect(self._finish_drag)
        self.slider.valueChanged.connect(self._slide)
        workspace.solving.changed.connect(self._release_if_ready)

    def allow(self, share: float) -> None:
        shortfall = with_share(*self._document.state, share).shortfall
        if self._workspace.edit("Allow a shortfall", set_settings(shortfall=shortfall)):
            self._solve()

    def refresh(self) -> None:
        standing, settings = self._answering.standing.finding, self._document.settings
        gap = (standing and standing.gap) or 0.0
        self._gap = gap if math.isfinite(gap) else 0.0
        self.setVisible(bool(self._gap or settings.shortfall))
        self.slider.setEnabled(bool(self._gap) and not self._workspace.jobs.replaces_model)
        self.slider.setTracking(not self._document.problem.has_integers)  # such a search is slow
        numbers, (share, exact) = self._workspace.notation.numbers, _common_share(*self._document.state)
        if share is None:
            self.amount.setText("varies…")
        else:
            self.amount.setText(numbers.percent(share) if exact else f"about {numbers.percent(share)}")
        phrase = shortfall_phrase(settings, numbers)
        self.amount.setToolTip(plain_tip(f"The shortfall is {phrase}. {_FORM_TIP}."))
        if self._gap and not self.slider.isSliderDown() and self._held_back is None:
            self._place(share or 0.0)
        self._curves.curves = [curve.current for curve in self._answering.curves if curve.current]
        self._curves.update()

    def _place(self, share: float) -> None:
        """Neighbouring stops may round to the same share, and a key must be able to pass them."""
        if not math.isclose(share_at(self.slider.value(), self._gap), share):
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(_STOPS * min(share / self._gap, 1.0)))

    def _slide(self, stop: int) -> None:
        self._held_back = share_at(stop, self._gap)
        self._curves.update()
        self._release_if_ready()

    def _release_if_ready(self) -> None:
        """A move waits for the solve of the one before, or a fast hand would cancel every solve."""
        if not (self.slider.isSliderDown() and self._workspace.solving.activity == "updating"):
            self._release()

    def _release(self) -> None:
        share, self._held_back = self._held_back, None
        if share is not None:
            self.allow(share)

    def _finish_drag(self) -> None:
        self._release()
        self._document.set_dragging(False)
        self._solve()

    def _solve(self) -> None:
        solving = self._workspace.solving
        if solving.current_result is None and not solving.busy:
            solving.update()

    def _ask(self) -> None:
        (problem, settings), notation = self._document.state, self._workspace.notation
        names = problem.objective_names

        def submit(texts: list[str]) -> None:
            limits = {}
            for name, text in zip(names, map(str.strip, texts), strict=True):
                with at(f'The shortfall of "{name}"'):
                    number = typed_number(text.removesuffix("%").strip() or "0", notation.decimal)
                limits[name] = Limit.parse(Limit(number, text.endswith("%")), name, "shortfall")
            shortfall = {name: limit for name, limit in limits.items() if limit.value}
            if shortfall and len(set(limits.values())) == 1:
                shortfall = {EVERY: limits[names[0]]}
            if problem.point is not None:
                allowances(problem, Settings(shortfall=shortfall))
            self._document.edit("Allow a shortfall", set_settings(shortfall=shortfall))
            self._solve()

        given = [settings.shortfall.get(name, settings.shortfall.get(EVERY)) for name in names]
        fields = [
            Field(name, (limit or Limit(0.0, True)).describe(notation.numbers), "A percentage or an amount")
            for name, limit in zip(names, given, strict=True)
        ]
        FormDialog(self._workspace.window, "Allow a shortfall", _INTRODUCTION, fields, submit).open()
