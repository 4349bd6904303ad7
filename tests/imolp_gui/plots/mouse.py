"""Works the pictures with mouse events."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def move(canvas, pixel, buttons=Qt.MouseButton.NoButton):
    on_screen = QPointF(canvas.viewport().mapToGlobal(pixel))
    event = QMouseEvent(
        QEvent.Type.MouseMove, QPointF(pixel), on_screen, Qt.MouseButton.NoButton, buttons, NO_KEY
    )
    QApplication.sendEvent(canvas.viewport(), event)
    QApplication.processEvents()


def press_and_move(canvas, start, end):
    """From one point of the figure to another, without letting go."""
    QTest.mousePress(canvas.viewport(), LEFT, pos=canvas.pixel_at(start))
    for pixel in [canvas.pixel_at(spot) for spot in np.linspace(start, end, 6)[1:]]:
        move(canvas, pixel, LEFT)


def release(canvas):
    QTest.mouseRelease(canvas.viewport(), LEFT)


def scroll(canvas, spot, notches):
    pixel = QPointF(canvas.pixel_at(spot))
    where = (pixel, canvas.viewport().mapToGlobal(pixel), QPoint(), QPoint(0, 120 * notches))
    event = QWheelEvent(*where, Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(canvas.viewport(), event)
