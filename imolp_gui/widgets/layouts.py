"""Rows and columns of widgets, written as lists."""

from __future__ import annotations

from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

# A part may come with its share of the spare room. None is spare room itself.
Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
# The same on every side, or left, top, right and bottom. None leaves them to the style.
Margins = int | tuple[int, int, int, int] | None


def row(*parts: Part, on: QWidget | None = None, margins: Margins = 0, spacing: int = -1) -> QBoxLayout:
    return _filled(QBoxLayout(QBoxLayout.Direction.LeftToRight, on), parts, margins, spacing)


def column(*parts: Part, on: QWidget | None = None, margins: Margins = 0, spacing: int = -1) -> QBoxLayout:
    return _filled(QBoxLayout(QBoxLayout.Direction.TopToBottom, on), parts, margins, spacing)


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margins: Margins, spacing: int) -> QBoxLayout:
    if margins is not None:
        layout.setContentsMargins(*(margins if isinstance(margins, tuple) else [margins] * 4))
    layout.setSpacing(spacing)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout
