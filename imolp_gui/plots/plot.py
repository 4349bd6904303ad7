"""One picture with its title, legend, caption and menu."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QMessageBox, QSizePolicy, QToolButton, QWidget

from imolp_gui.plots.canvas import Canvas
from imolp_gui.plots.drawer import Drawer
from imolp_gui.plots.legend import Legend
from imolp_gui.plots.poster import Poster
from imolp_gui.plots.styles import Colours
from imolp_gui.plots.viewport import small_font
from imolp_gui.support.worker import Worker
from imolp_gui.widgets.choosing import file_to_write
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import plain_label, plain_tip, tool_button
from solver.base.errors import InputError
from solver.figures.figure import Figure


class _LegendBar(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self._keys: list[object] = []

    def refresh(self) -> None:
        marks = [mark for mark, _ in self.legend().entries]
        keys: list[object] = [
            (mark.legend, mark.role, mark.shape, min(len(mark.points), 3)) for mark in marks
        ]
        if keys != self._keys:
            self._keys = keys
            self.setAccessibleName(f"Legend: {', '.join(mark.legend for mark in marks)}")
            self.update()

    def legend(self) -> Legend:
        return Legend(self._canvas.figure, self.width(), small_font(self))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.legend().paint(painter, Colours.of(self.palette()))


class _DragHint(QLabel):
    """Says what can be dragged, if there is room."""

    def describe(self, figure: Figure) -> None:
        handles = [handle for handle in figure.handles if handle.position is not None]
        self.setText("" if not handles else "drag the dot" if handles[0].objective is None else "drag a tip")

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sizeHint().width() <= self.width():
            super().paintEvent(event)


class Plot(QWidget):
    """`controls` go beside the title. The owner sets the footer's height, so that neighbours line up."""

    figure_changed = Signal()

    def __init__(self, title: str, *controls: QWidget) -> None:
        super().__init__()
        self.canvas, self.drawer, self._exporter = Canvas(), Drawer(self), Worker(self)
        self.title, self.caption = plain_label(title, bold=True, wrap=False), plain_label()
        self._legend = _LegendBar(self.canvas)
        self._chosen_scales: bool | None = None
        # What the owner adds to each figure that is drawn.
        self.adorn: Callable[[Figure], Figure] = lambda figure: figure
        self._drawn = self.canvas.figure
        self.caption.setFont(small_font(self))
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._hint = _DragHint()
        self._hint.setFont(small_font(self))
        self._hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        for label in (self._hint, self.caption):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.title.setMinimumWidth(45)
        self.canvas.setMinimumSize(160, 110)
        self._add_actions()
        self._lay_out(controls)
        self.drawer.drawn.connect(self._show)
        self.drawer.worker.busy_changed.connect(self._allow_drags)

    @property
    def figure(self) -> Figure:
        return self.canvas.figure

    def footer_heights(self) -> tuple[int, int]:
        """What the legend and the caption need at this width."""
        room = QRect(0, 0, self.width(), 0)
        caption = self.caption.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, self.caption.text())
        return math.ceil(self._legend.legend().height), caption.height()

    def set_footer_heights(self, legend: int, caption: int) -> None:
        self._legend.setFixedHeight(legend)
        self.caption.setFixedHeight(caption)

    def poster(self) -> Poster:
        """The picture as it is shown, for export."""
        return Poster(
            self.figure, Colours.of(self.palette()), self.canvas.frame.box if self.canvas.held else None
        )

    def show_again(self) -> None:
        self._show(self._drawn)

    def _add_actions(self) -> None:
        self.menu = QMenu(self, toolTipsVisible=True)
        self.fit_action = self._action("Fit", "Undo any zooming and panning (0)", lambda: self.canvas.fit())
        self.zoom_action = self._action("Zoom", "Switch between the whole and the close-up", self._zoom)
        self.scales_action = self._action(
            "Equal axis scales", "Keep angles and distances true, or fill the plot", self._choose_scales
        )
        self.scales_action.setCheckable(True)
        self.menu.addSeparator()
        self.copy_action = self._action("Copy picture", "Copy it to the clipboard as an image", self._copy)
        self.copy_action.setShortcut(QKeySequence.StandardKey.Copy)
        self.copy_action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.canvas.addAction(self.copy_action)
        self.png_action = self._action("Save as PNG…", "Save it as an image", lambda: self._save("png"))
        self.svg_action = self._action(
            "Save as SVG…", "Save it as a vector drawing", lambda: self._save("svg")
        )
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._pop_up)

    def _action(self, text: str, tip: str, slot: Callable[[], object]) -> QAction:
        action = self.menu.addAction(text)
        action.setToolTip(tip)
        action.triggered.connect(slot)
        return action

    def _lay_out(self, controls: tuple[QWidget, ...]) -> None:
        fit = QToolButton(autoRaise=True)
        fit.setDefaultAction(self.fit_action)
        fit.setAccessibleName("Fit the picture")
        more = tool_button("⋯", "Picture menu", "Copy or save the picture, and more ways to view it")
        more.clicked.connect(lambda: self.menu.popup(more.mapToGlobal(more.rect().bottomLeft())))
        self.controls = QWidget()
        row(*controls, fit, more, on=self.controls, spacing=4).addStrut(self.fontMetrics().height() + 10)
        header = row(self.title, (self._hint, 1), self.controls, spacing=4)
        column(header, (self.canvas, 1), self._legend, self.caption, on=self, spacing=2)

    def _show(self, figure: Figure) -> None:
        self._drawn, figure = figure, self.adorn(figure)
        if figure.axes != self.figure.axes and figure.marks:
            self._chosen_scales = None
        if self._chosen_scales is not None:
            figure = replace(figure, equal_scales=self._chosen_scales)
        self.canvas.set_figure(figure)
        self.title.setText(figure.title or self.title.text())
        self._hint.describe(figure)
        self.caption.setText(figure.caption if figure.marks else "")
        self.caption.setToolTip(plain_tip(self.caption.text()))
        self._legend.refresh()
        for action in self.menu.actions():
            action.setEnabled(bool(figure.marks))
        self.zoom_action.setVisible(figure.other_view is not None)
        if figure.other_view is not None:
            self.zoom_action.setText(figure.other_view[0])
        self.scales_action.setVisible(figure.rows is None)
        self.scales_action.setChecked(figure.equal_scales)
        self._allow_drags()
        self.figure_changed.emit()

    def _allow_drags(self) -> None:
        self.canvas.draggable = self.drawer.is_current

    def _zoom(self) -> None:
        if self.figure.other_view is not None:
            self.canvas.fit(self.figure.other_view[1])

    def _choose_scales(self) -> None:
        self._chosen_scales = self.scales_action.isChecked()
        self.show_again()

    def _pop_up(self, position: QPoint) -> None:
        if not self.canvas.is_dragging:
            self.menu.popup(self.canvas.viewport().mapToGlobal(position))

    def _copy(self) -> None:
        QApplication.clipboard().setImage(self.poster().image())

    def _save(self, first: str) -> None:
        poster = self.poster()
        formats = {f"{kind.upper()} picture": (f".{kind}",) for kind in (first, "png", "svg")}
        if (path := file_to_write(self, "Save the picture", "picture", formats)) is not None:
            self._exporter.start(lambda _: poster.save(path), lambda _: None, self._complain)

    def _complain(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        box = QMessageBox(QMessageBox.Icon.Warning, "The picture was not saved", str(error), parent=self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
