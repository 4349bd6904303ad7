"""One answer on the page: its sentence, its bars and its remarks."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QWidget

from imolp_gui.plots.bars import BarTable
from imolp_gui.plots.styles import Colours, Hue
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.text import plain_label, plain_tip
from solver.base.phrases import Numbers
from solver.reporting.bars import Bars
from solver.reporting.three_questions import Answer

_MOST_ROWS = 12


class BarsView(QWidget):
    """A screen reader gets the table as text, and so does the tooltip, which has long names in full."""

    def __init__(self, hue: Hue, tip: str) -> None:
        super().__init__()
        self.hue, self._tip = hue, tip
        self.table: BarTable | None = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_bars(self, bars: Bars | None, numbers: Numbers) -> None:
        self.table = None if bars is None else BarTable(bars, numbers, self.font(), self.hue)
        self.setVisible(bars is not None)
        if bars is not None and self.table is not None:
            header, *rows = self.table.lines
            lines = [
                f"{row[0]}: "
                + "; ".join(f"{t.lower()} {c}" for t, c in zip(header[1:], row[1:], strict=True))
                for row in rows
            ]
            self.setAccessibleName(bars.title)
            self.setAccessibleDescription("\n".join(lines))
            self.setToolTip(plain_tip("\n".join([self._tip, "", *lines[:_MOST_ROWS]])))
            self.setFixedHeight(self.table.height)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.table is not None:
            with QPainter(self) as painter:
                painter.setOpacity(1.0 if self.isEnabled() else 0.5)
                self.table.paint(painter, QRectF(self.rect()), Colours.of(QApplication.palette()))


class AnswerView(QWidget):
    def __init__(self, hue: Hue, tip: str) -> None:
        super().__init__()
        self.sentence, self.bars, self.remarks = plain_label(), BarsView(hue, tip), plain_label()
        self._shown: tuple[Answer, Numbers] | None = None
        column(self.sentence, self.bars, self.remarks, on=self, spacing=3)

    def show_answer(self, answer: Answer, numbers: Numbers, between: str = " ") -> None:
        if self._shown == (answer, numbers):
            return
        self._shown = answer, numbers
        bars, remarks = answer.bars, answer.remarks
        if bars is not None and len(bars.rows) > _MOST_ROWS:
            remarks = (f"These are {_MOST_ROWS} of {len(bars.rows)}. The exports have them all.", *remarks)
            bars = replace(bars, rows=bars.rows[:_MOST_ROWS])
        self.sentence.setText(f"⚠ {answer.sentence}" if answer.doubtful else answer.sentence)
        self.bars.show_bars(bars, numbers)
        self.remarks.setText(between.join(remarks))
        self.remarks.setVisible(bool(remarks))


def heading(text: str, tip: str) -> QLabel:
    label = plain_label(text, bold=True)
    label.setToolTip(plain_tip(tip))
    return label
