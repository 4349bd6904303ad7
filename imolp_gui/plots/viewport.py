"""A pyqtgraph plot that shows a figure, and zooms and pans it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import QFrame, QGraphicsItem, QWidget

from imolp_gui.plots.drawing import Drawing
from imolp_gui.plots.frame import Frame
from imolp_gui.plots.poster import axis_width
from imolp_gui.plots.styles import Colours
from solver.base.arrays import Floats
from solver.figures.figure import Figure, size_of

# How far the view may shrink before round-off shows, and grow before the ends of rays do.
_ZOOM_RANGE = (1e-6, 1e4)
_KEY_ZOOMS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}
_KEY_PANS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_BLEED = 20


def small_font(widget: QWidget) -> QFont:
    font = QFont(widget.font())
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * 0.92)
    return font


class _ViewBox(pg.ViewBox):
    """Zooms both axes alike, and within limits."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.widths = (0.0, np.inf)

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        super().wheelEvent(event)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            super().mouseDragEvent(event, axis)

    def scaleBy(self, s: list[float], center: QPointF | None = None) -> None:
        width = s[0] * np.ptp(self.viewRange()[0])
        if width >= self.widths[0] if s[0] < 1 else width <= self.widths[1]:
            super().scaleBy(s, center)


class _FigureItem(pg.GraphicsWidget):
    """Covers the view box and paints in its pixels, so that no size of data upsets Qt's transforms."""

    def __init__(self, viewport: Viewport, box: _ViewBox) -> None:
        super().__init__(box)
        self._viewport = viewport
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsFocusable, False)

    def paint(self, painter: QPainter, *_: object) -> None:
        self._viewport.paint_figure(painter)


class Viewport(pg.PlotWidget):
    """Fits each new figure, unless it is like the last and the view is `held` or `steady`.

    The user holds the view by zooming or panning. A steady view stays only while the figure fits in it.
    """

    def __init__(self) -> None:
        box = _ViewBox()
        super().__init__(viewBox=box, enableMenu=False)
        self.box, self.figure = box, Figure("", "")
        self.frame = Frame(self.figure.focus, np.array([300.0, 200.0]))
        self.held = self.steady = False
        self._drawing: Drawing | None = None
        self._ticks: list[list[tuple[float, str]]] = []
        self._item = _FigureItem(self, box)
        self.plotItem.hideButtons()
        while self.sceneObj.contextMenu:  # pyqtgraph's own "Export...", which fails without its menu
            self.sceneObj.contextMenu.pop().setParent(None)
        self.plotItem.layout.setContentsMargins(0, 2, 6, 0)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._restyle()
        box.sigResized.connect(self.follow_size)
        box.sigRangeChangedManually.connect(self._follow_user)

    @property
    def drawing(self) -> Drawing:
        kept = self._drawing
        if kept is None or kept.figure is not self.figure or kept.frame is not self.frame:
            kept = self._drawing = Drawing(self.figure, self.frame, small_font(self), _BLEED)
        return kept

    def set_figure(self, figure: Figure) -> None:
        alike = _alike(self.figure, figure)
        self.figure = figure
        if alike and (self.held or (self.steady and self.frame.shows(figure.focus))):
            self.show_frame(self.frame)
        else:
            self.fit()

    def fit(self, box: Floats | None = None) -> None:
        """Show that box, or all that matters in the figure."""
        self.held = self.steady = False
        fitted = Frame.fitting(self.figure, self._size(), self.figure.equal_scales, box)
        self._make_room(fitted, shrink=True)
        self.show_frame(Frame.fitting(self.figure, self._size(), self.figure.equal_scales, box))
        if box is None:
            width = self.frame.box[1, 0] - self.frame.box[0, 0]
            self.box.widths = (width * _ZOOM_RANGE[0], width * _ZOOM_RANGE[1])
        self.held = box is not None

    def reveal(self, spot: Floats) -> None:
        """Pan to that point if it is out of view."""
        if not self.frame.shows(np.array([spot, spot])):
            self.box.translateBy((spot - self.frame.box.mean(axis=0)).tolist())
            self._follow_user()

    def show_frame(self, frame: Frame) -> None:
        self.frame = frame
        self.box.setRange(xRange=frame.box[:, 0].tolist(), yRange=frame.box[:, 1].tolist(), padding=0)
        ticks = [frame.ticks(axis, self.figure) for axis in range(2)]
        if ticks != self._ticks:
            self._ticks = ticks
            for side, own in zip(("bottom", "left"), ticks, strict=True):
                self.plotItem.getAxis(side).setTicks([own])
        self._item.setGeometry(frame.rect)
        self._item.update()

    def follow_size(self) -> None:
        size = self._size()
        if self.held:
            reach = np.outer([-0.5, 0.5], self.frame.pixel * size)
            self.show_frame(Frame(self.frame.box.mean(axis=0) + reach, size))
        else:
            self.show_frame(Frame.fitting(self.figure, size, self.figure.equal_scales))

    def paint_figure(self, painter: QPainter) -> None:
        colours = Colours.of(self.palette())
        if self.figure.marks:
            self.drawing.paint(painter, colours)
        else:
            painter.setPen(colours.colour("grey"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.frame.rect.adjusted(0, 0, -30, 0), flags, self.figure.caption)

    def pixel_at(self, spot: tuple[float, float]) -> QPoint:
        """Where a point of the figure lies on `viewport()`."""
        return (self.corner() + QPointF(*self.frame.to_pixels(np.array(spot)))).toPoint()

    def corner(self) -> QPointF:
        """The frame's top left corner on `viewport()`."""
        return self.viewportTransform().map(self.box.scenePos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _KEY_ZOOMS:
            self.box.scaleBy([_KEY_ZOOMS[key]] * 2)
            self._follow_user()
        elif key in _KEY_PANS:
            self.box.translateBy((np.ptp(self.frame.box, axis=0) * _KEY_PANS[key] / 10).tolist())
            self._follow_user()
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        else:
            event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # pyqtgraph's own constructor sends the first of these, before there is anything to restyle.
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and "_item" in vars(self):
            self._restyle()

    def _size(self) -> Floats:
        return np.maximum([self.box.width(), self.box.height()], 20.0)

    def _follow_user(self) -> None:
        self.held = True
        self.show_frame(Frame(np.array(self.box.viewRange()).T, self._size()))
        self._make_room(self.frame, shrink=False)

    def _make_room(self, frame: Frame, *, shrink: bool) -> None:
        axis, width = self.plotItem.getAxis("left"), axis_width(frame, self.figure, small_font(self))
        if width != axis.fixedWidth and (shrink or width > axis.width()):
            axis.setWidth(width)
            self.plotItem.layout.activate()
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setOpacity(1.0 if self.figure.marks else 0.0)

    def _restyle(self) -> None:
        colours = Colours.of(self.palette())
        self.setBackground(colours.background)
        for side in ("left", "bottom"):
            axis = self.plotItem.getAxis(side)
            axis.setPen(colours.colour("grey"))
            axis.setTextPen(colours.colour("text", 0.8))
            axis.setStyle(tickFont=small_font(self), tickLength=3, tickTextOffset=2)
        self.plotItem.getAxis("bottom").setHeight(self.fontMetrics().height() + 7)
        self._drawing = None


def _alike(old: Figure, new: Figure) -> bool:
    """Whether a view that the user chose for the old figure also suits the new one."""
    if (old.axes, old.rows, old.equal_scales) != (new.axes, new.rows, new.equal_scales):
        return False
    overlap = (old.focus[0] <= new.focus[1]).all() and (new.focus[0] <= old.focus[1]).all()
    return bool(overlap) and 0.5 < size_of(new.focus) / size_of(old.focus) < 2
