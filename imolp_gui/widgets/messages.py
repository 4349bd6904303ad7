"""Inline messages, each with a name and with buttons for the ways out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAccessible, QAccessibleEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QSizePolicy

from imolp_gui.support import theme
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import plain_label, push_button, tool_button

_SYMBOLS = {"good": "✓", "bad": "✗", "warning": "⚠", "info": "ℹ"}
_URGENCY = ("bad", "warning", "good", "info")


@dataclass(frozen=True)
class Offer:
    """A button. Offers with the same label and tip must do the same."""

    label: str
    tip: str
    take: Callable[[], object] = field(compare=False)


@dataclass(frozen=True)
class Message:
    tone: theme.Tone
    text: str
    offers: Sequence[Offer] = ()
    closable: bool = False


class _Banner(QFrame):
    """A click on its buttons leaves the focus where the user was working."""

    taken = Signal(object)
    dismissed = Signal()

    def __init__(self, message: Message, wide: bool) -> None:
        super().__init__()
        self.message = message
        self.label = plain_label(message.text)
        buttons = [push_button(o.label, o.tip, partial(self.taken.emit, o)) for o in message.offers]
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        body = (row if wide else column)((self.label, int(wide)), spacing=3)
        if buttons:
            body.addLayout(row(*buttons, None))
        level = Qt.AlignmentFlag.AlignVCenter if wide else Qt.AlignmentFlag.AlignTop
        whole = row((body, 1), on=self, margins=(8, 4, 4, 4))
        whole.insertWidget(0, plain_label(_SYMBOLS[message.tone], wrap=False), 0, level)
        if message.closable:
            closer = tool_button("×", "Dismiss", "Hide this message")
            closer.clicked.connect(self.dismissed)
            whole.addWidget(closer, 0, level)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(self.message.tone))
            painter.fillRect(0, 0, 3, self.height(), theme.ink(self.message.tone))


class MessageBar(Scroller):
    """The most urgent message comes first. The bar takes no room when empty, and scrolls when full."""

    offer_taken = Signal()  # just before its action
    focus_dropped = Signal()  # the message that held the focus is gone

    def __init__(self, name: str, tallest: int, *, wide: bool = False) -> None:
        """A `wide` bar has its buttons beside the text."""
        super().__init__()
        self._tallest, self._wide = tallest, wide
        self._banners: dict[str, _Banner] = {}
        self._dismissed: set[str] = set()
        self._groups: dict[str, set[str]] = {}
        self._column = column(on=self.page, spacing=3)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)
        self.setAccessibleName(name)
        self.hide()

    def text(self, name: str) -> str | None:
        """What the message of that name says, if it shows."""
        return self._banners[name].message.text if name in self._banners else None

    def post(self, name: str, message: Message) -> None:
        old = self._banners.get(name)
        if old is not None and old.message == message:
            return
        self._discard(name)
        banner = self._banners[name] = _Banner(message, self._wide)
        banner.taken.connect(self._take)
        banner.dismissed.connect(partial(self._dismiss, name))
        rank = _URGENCY.index(message.tone)
        ahead = sum(_URGENCY.index(other.message.tone) <= rank for other in self._banners.values()) - 1
        self._column.insertWidget(ahead, banner)
        banner.show()
        self._fit()
        self.verticalScrollBar().setValue(0)
        QAccessible.updateAccessibility(QAccessibleEvent(banner.label, QAccessible.Event.Alert))

    def post_group(self, group: str, messages: dict[str, Message]) -> None:
        """Show these in place of the group's earlier ones, except those that the user has dismissed."""
        self.withdraw(*self._groups.get(group, set()) - messages.keys())
        self._groups[group] = set(messages)
        for name, message in messages.items():
            if name not in self._dismissed:
                self.post(name, message)

    def withdraw(self, *names: str) -> None:
        if self._banners.keys() & names:
            for name in names:
                self._discard(name)
            self._fit()

    def forget_dismissals(self) -> None:
        self._dismissed.clear()

    def sizeHint(self) -> QSize:
        return QSize(0, max(0, min(self._column.totalHeightForWidth(self.width()), self._tallest)))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(0, 4 * self.fontMetrics().height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def _take(self, offer: Offer) -> None:
        self.offer_taken.emit()
        offer.take()

    def _dismiss(self, name: str) -> None:
        self._dismissed.add(name)
        self.withdraw(name)

    def _discard(self, name: str) -> None:
        if (banner := self._banners.pop(name, None)) is not None:
            if banner.isAncestorOf(QApplication.focusWidget() or self):
                self.focus_dropped.emit()
            self._column.removeWidget(banner)
            banner.hide()
            banner.deleteLater()

    def _fit(self) -> None:
        self.setVisible(bool(self._banners))
        self.updateGeometry()
