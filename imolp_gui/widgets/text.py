"""Text that may hold the user's names, which must never be read as markup."""

from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QFontMetrics, QPalette
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QToolButton, QWidget

from imolp_gui.support import theme
from imolp_gui.widgets.layouts import column

_Widget = TypeVar("_Widget", bound=QWidget)
Ink = theme.Tone | Literal["muted"] | None


def plain_tip(text: str) -> str:
    """Tooltips guess whether they are markup, so say that this one is, and escape it. It then wraps, too."""
    return f'<p style="white-space:pre-wrap">{escape(text)}</p>' if text else ""


def caption(name: str, longest: int = 24) -> str:
    """A name for a button or menu, where & would mark a shortcut."""
    short = name if len(name) <= longest else f"{name[: longest - 1]}…"
    return short.replace("&", "&&")


def two_lines(name: str, metrics: QFontMetrics, room: int) -> str:
    """Broken between words if it can be. The end is kept, since similar names often differ only there."""
    if metrics.horizontalAdvance(name) <= room:
        return name
    fitting = bisect(
        range(1, len(name)), room, key=lambda end: metrics.horizontalAdvance(name[:end].rstrip())
    )
    cut = max(name.rfind(mark, 1, fitting) for mark in " _-") + 1 or max(fitting, 1)
    return f"{name[:cut].rstrip()}\n{metrics.elidedText(name[cut:], Qt.TextElideMode.ElideMiddle, room)}"


def plain_label(text: str = "", *, bold: bool = False, wrap: bool = True) -> QLabel:
    return _made_plain(QLabel(text), bold, wrap)


class InkedLabel(QLabel):
    """A plain label whose colour follows the palette. An ink of None is the ordinary one."""

    def __init__(self, ink: Ink = None, *, bold: bool = False, wrap: bool = True) -> None:
        super().__init__()
        self.set_ink(ink)
        _made_plain(self, bold, wrap)

    def set_ink(self, ink: Ink) -> None:
        self._ink, palette = ink, QPalette()
        if ink is not None:
            palette.setColor(
                QPalette.ColorRole.WindowText, theme.muted() if ink == "muted" else theme.ink(ink)
            )
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.set_ink(self._ink)


def _made_plain(label: QLabel, bold: bool, wrap: bool) -> QLabel:
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.ClickFocus if wrap else Qt.FocusPolicy.NoFocus)
    set_bold(label, bold)
    return label


class Paragraphs(QWidget):
    """Plain text with some air between its paragraphs, which one label can give only through markup."""

    def __init__(self) -> None:
        super().__init__()
        self._labels: list[QLabel] = []
        self._column = column(on=self)

    def show_texts(self, texts: Sequence[str]) -> None:
        while len(self._labels) < len(texts):
            self._labels.append(plain_label())
            self._column.addWidget(self._labels[-1])
        for i, label in enumerate(self._labels):
            label.setText(texts[i] if i < len(texts) else "")
            label.setVisible(i < len(texts))


def push_button(text: str, tip: str, slot: Callable[[], object]) -> QPushButton:
    button = described(QPushButton(text), text.replace("&&", "&"), tip)
    button.clicked.connect(lambda: slot())
    return button


def tool_button(text: str, name: str, tip: str) -> QToolButton:
    button = described(QToolButton(autoRaise=True), name, tip)
    button.setText(text)
    return button


def combo_box(name: str, tip: str, choices: Iterable[tuple[Any, str]] = (), letters: int = 0) -> QComboBox:
    """Each choice is a value with its words. With `letters`, the box is that wide whatever it lists."""
    box = described(QComboBox(), name, tip)
    for value, words in choices:
        box.addItem(words, value)
    if letters:
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(letters)
    return box


def set_bold(widget: QWidget, bold: bool = True) -> None:
    font = widget.font()
    font.setBold(bold)
    widget.setFont(font)


def check_box(switch: QAction) -> QCheckBox:
    """A box that is one with a checkable action."""
    box = described(QCheckBox(switch.iconText()), switch.iconText(), switch.statusTip())
    box.setChecked(switch.isChecked())
    box.clicked.connect(switch.trigger)
    switch.toggled.connect(box.setChecked)
    return box


def described(widget: _Widget, name: str, tip: str) -> _Widget:
    """Give a control its accessible name and its tooltip."""
    widget.setAccessibleName(name)
    widget.setAccessibleDescription(tip)
    widget.setToolTip(plain_tip(tip))
    return widget
