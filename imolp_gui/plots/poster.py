"""A figure that stands alone, with its title, axes, legend and caption. It needs no widget."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator

from imolp_gui.plots.drawing import Drawing
from imolp_gui.plots.frame import Frame
from imolp_gui.plots.legend import Legend
from imolp_gui.plots.styles import Colours
from solver.base.arrays import Floats
from solver.base.errors import InputError
from solver.figures.figure import Figure
from solver.formats.common.atomic import FilePath, atomic_write

_SIZE = QSize(640, 500)
_IMAGE_SCALE = 2
_MARGIN = 10
_TICK = 4
_FREE = Qt.TextFlag.TextDontClip


def pixel_font(pixels: int, *, bold: bool = False) -> QFont:
    """A font that has the same size and spacing on every device."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a search in the PDF would miss words with ligatures
    return font


def axis_width(frame: Frame, figure: Figure, font: QFont) -> int:
    """The room that the ticks of the vertical axis need."""
    metrics = QFontMetricsF(font)
    texts = figure.rows or [text for _, text in frame.ticks(1, figure)]
    return math.ceil(max(map(metrics.horizontalAdvance, ["−00", *texts]))) + 2 * _TICK + 4


@dataclass(frozen=True, eq=False)
class Poster:
    """It shows `box`, or else the figure's focus."""

    figure: Figure
    colours: Colours
    box: Floats | None = None
    font_pixels: int = 12

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        font = pixel_font(self.font_pixels)
        metrics, legend = QFontMetricsF(font), Legend(self.figure, rect.width(), font)
        wrap = Qt.TextFlag.TextWordWrap
        caption_top = rect.bottom() - metrics.boundingRect(rect, wrap, self.figure.caption).height()
        painter.save()
        painter.setPen(self.colours.text)
        painter.setFont(pixel_font(self.font_pixels + 1, bold=True))
        painter.drawText(rect, Qt.TextFlag.TextSingleLine, self.figure.title)
        painter.setFont(font)
        painter.drawText(
            QRectF(rect.left(), caption_top, rect.width(), rect.height()), wrap, self.figure.caption
        )
        legend_top = caption_top - legend.height - 3
        painter.translate(rect.left(), legend_top)
        legend.paint(painter, self.colours)
        painter.restore()
        below = rect.bottom() - legend_top + metrics.height() + 2 * _TICK
        self._paint_plot(painter, rect.adjusted(0, 1.7 * metrics.height(), -2 * _TICK, -below), font)

    def image(self) -> QImage:
        image = QImage(_SIZE * _IMAGE_SCALE, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(_IMAGE_SCALE, _IMAGE_SCALE)
            self._paint_page(painter)
        return image

    def save(self, path: FilePath) -> None:
        """As PNG or SVG, by the extension."""
        suffix, buffer = Path(path).suffix.lower(), QBuffer()
        if suffix == ".png":
            QImageWriter(buffer, b"png").write(self.image())
        elif suffix == ".svg":
            generator = QSvgGenerator()
            generator.setOutputDevice(buffer)
            generator.setResolution(96)
            generator.setSize(_SIZE)
            generator.setViewBox(QRectF(0, 0, _SIZE.width(), _SIZE.height()))
            with QPainter(generator) as painter:
                self._paint_page(painter)
        else:
            raise InputError(f'Cannot save a picture as "{Path(path).name}". End the name in .png or .svg.')
        with atomic_write(path) as file:
            file.write(buffer.data().data())

    def _paint_page(self, painter: QPainter) -> None:
        page = QRectF(0, 0, _SIZE.width(), _SIZE.height())
        painter.fillRect(page, self.colours.background)
        self.paint(painter, page.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN))

    def _paint_plot(self, painter: QPainter, rect: QRectF, font: QFont) -> None:
        figure = self.figure

        def fitted(left: int) -> Frame:
            size = np.array([rect.width() - left, rect.height()])
            return Frame.fitting(figure, size, figure.equal_scales, self.box)

        left = axis_width(fitted(0), figure, font)
        frame = fitted(left)
        painter.save()
        painter.translate(rect.left() + left, rect.top())
        Drawing(figure, frame, font).paint(painter, self.colours)
        painter.setPen(self.colours.colour("grey"))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame.rect)
        bottom, align = frame.size[1], Qt.AlignmentFlag
        for value, text in frame.ticks(0, figure):
            x = frame.to_pixels(np.array([value, 0.0]))[0]
            painter.drawLine(QLineF(x, bottom, x, bottom + _TICK))
            painter.drawText(QRectF(x - 1, bottom + _TICK, 2, 2), align.AlignHCenter | _FREE, text)
        for value, text in frame.ticks(1, figure):
            y = frame.to_pixels(np.array([0.0, value]))[1]
            painter.drawLine(QLineF(-_TICK, y, 0, y))
            painter.drawText(
                QRectF(-2 * _TICK, y - 1, 2, 2), align.AlignRight | align.AlignVCenter | _FREE, text
            )
        painter.restore()
