"""The plot under the mouse: hovering, and dragging the plan or an objective."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from imolp_gui.plots.frame import Frame
from imolp_gui.plots.styles import Colours
from imolp_gui.plots.viewport import Viewport
from imolp_gui.widgets.text import described, plain_tip
from solver.base.arrays import Floats
from solver.figures.figure import Figure, Handle

_GRIP_PIXELS = 11
_SLIP_PIXELS = 3
_HELP = "Scroll or press + and − to zoom. Drag or press the arrow keys to pan. Press 0 to fit."
_FRONTIER_HELP = (
    "Click the frontier, or press ← and →, to pick a plan. Scroll or press + and − to zoom. "
    "Drag, or hold Shift and press the arrow keys, to pan. Press 0 to fit."
)
_WAYS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


@dataclass
class _Drag:
    """`frame` and `corner` are the view and its place on the screen at the press. They hold until release."""

    handle: Handle
    frame: Frame
    corner: Floats
    pressed_at: Floats
    value: Floats | None = None


class Canvas(Viewport):
    clicked = Signal(object)  # with the point of the figure
    stepped = Signal(int)  # along the frontier: 1 to the right, −1 to the left
    drag_started = Signal()
    dragged = Signal(object, object)  # the objective's number or None for the plan, and its new value
    drag_finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.draggable = True
        self._drag: _Drag | None = None
        self._grip: Handle | None = None
        self._hover, self._tabbed_to = "", False
        self._pressed_at: Floats | None = None
        described(self, "Picture", _HELP)

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    def set_figure(self, figure: Figure) -> None:
        self.setAccessibleName(figure.title)
        self.setAccessibleDescription(figure.caption)
        if self._drag is None:
            super().set_figure(figure)
        else:
            self.figure = figure
            self.follow_size()
            self.show_frame(self.frame)

    def follow_size(self) -> None:
        """During a drag the figure stays where it is on the screen, even if the window shifts the plot."""
        if (drag := vars(self).get("_drag")) is None:
            super().follow_size()
            return
        size, shift = self._size(), self._screen_corner() - drag.corner
        corners = drag.frame.to_data(shift + np.array([[0.0, size[1]], [size[0], 0.0]]))
        if (corners != self.frame.box).any():
            self.show_frame(Frame(corners, size))

    def paint_figure(self, painter: QPainter) -> None:
        super().paint_figure(painter)
        if self._tabbed_to:
            painter.setPen(QPen(self.palette().highlight(), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.frame.rect.adjusted(1, 1, -1, -1))
        grip = self._grip
        if grip is not None and grip.position is not None and grip in self.figure.handles:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(Colours.of(self.palette()).colour("text", 0.18))
            painter.drawEllipse(QPointF(*self.frame.to_pixels(grip.position)), _GRIP_PIXELS, _GRIP_PIXELS)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """The style gives a plot no sign that it has the keys."""
        super().focusInEvent(event)
        self._tabbed_to = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._tabbed_to = False
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pans = event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.figure.having("frontier")
        if event.key() in _WAYS and not pans:
            self.stepped.emit(_WAYS[event.key()])
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag is not None:
            return
        if event.button() == Qt.MouseButton.LeftButton and (handle := self._handle_at(event)):
            self._drag = _Drag(handle, self.frame, self._screen_corner(), self._pixel(event))
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self._show_hover("", event)
        else:
            self._pressed_at = self._pixel(event) if event.button() == Qt.MouseButton.LeftButton else None
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (drag := self._drag) is None:
            super().mouseMoveEvent(event)
            self._hover_over(event)
        elif drag.value is not None or np.hypot(*(self._pixel(event) - drag.pressed_at)) >= _SLIP_PIXELS:
            self._move(drag, event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseReleaseEvent(event)
            pressed_at, self._pressed_at = self._pressed_at, None
            if pressed_at is not None and np.hypot(*(self._pixel(event) - pressed_at)) < _SLIP_PIXELS:
                self.clicked.emit(self.frame.to_data(pressed_at))
        elif event.button() == Qt.MouseButton.LeftButton:
            self.end_drag()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Place the plan there."""
        plans = [handle for handle in self.figure.handles if handle.objective is None and self.draggable]
        if plans and self._drag is None and event.button() == Qt.MouseButton.LeftButton:
            self._drag = _Drag(plans[0], self.frame, self._screen_corner(), self._pixel(event))
            self._move(self._drag, event)
        else:
            self.mousePressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        # The scene would look for an item's tooltip, find none and hide the hover text.
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            usage = _FRONTIER_HELP if self.figure.having("frontier") else _HELP
            QToolTip.showText(event.globalPos(), plain_tip(self._hover or usage), self)
            return True
        return super().viewportEvent(event)

    def hideEvent(self, event: QEvent) -> None:
        """A hidden plot never hears the button's release."""
        super().hideEvent(event)
        self.end_drag()

    def end_drag(self) -> None:
        drag, self._drag = self._drag, None
        self.viewport().unsetCursor()
        if drag is not None and drag.value is not None:
            self.drag_finished.emit()

    def _move(self, drag: _Drag, event: QMouseEvent) -> None:
        self.follow_size()
        pixel = np.clip(self._pixel(event), 0, self.frame.size)
        value, first = drag.handle.move(self.frame.to_data(pixel), self.frame.pixel), drag.value is None
        if first or (value != drag.value).any():
            drag.value = value
            if first:
                self.drag_started.emit()
            self.dragged.emit(drag.handle.objective, value)

    def _pixel(self, event: QMouseEvent) -> Floats:
        return np.array((event.position() - self.corner()).toTuple())

    def _screen_corner(self) -> Floats:
        return np.array(self.viewport().mapToGlobal(self.corner()).toTuple())

    def _handle_at(self, event: QMouseEvent) -> Handle | None:
        gaps = {
            handle: np.hypot(*(self.frame.to_pixels(handle.position) - self._pixel(event)))
            for handle in self.figure.handles
            if handle.position is not None and self.draggable
        }
        return min((h for h in gaps if gaps[h] <= _GRIP_PIXELS), key=gaps.__getitem__, default=None)

    def _hover_over(self, event: QMouseEvent) -> None:
        pixel = self._pixel(event)
        inside = event.buttons() == Qt.MouseButton.NoButton and self.frame.rect.contains(*pixel)
        grip = self._handle_at(event) if inside else None
        if grip is not self._grip:
            self._grip = grip
            self.viewport().update()
        if grip is not None and grip.position is not None:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
            text = self.drawing.hover_text(self.frame.to_pixels(grip.position))
            self._show_hover(f"{text}\nDrag to move it.", event)
        else:
            self.viewport().unsetCursor()
            self._show_hover(self.drawing.hover_text(pixel) if inside else "", event)

    def _show_hover(self, text: str, event: QMouseEvent) -> None:
        if text != self._hover:
            self._hover = text
            QToolTip.showText(event.globalPosition().toPoint(), plain_tip(text), self)
