"""The line in which the name of a row or a variable is typed."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class NameEditor(QLineEdit):
    """Lies over one section of a header. `rename` may refuse the name, which then stays to be corrected."""

    def __init__(
        self,
        header: QHeaderView,
        section: int,
        name: str,
        rename: Callable[[str], bool],
        then: Callable[[int | None], None],
    ) -> None:
        """`then` hears of the end: 1 or −1 after Tab, 0 after Enter or Escape, None if the focus left."""
        super().__init__(name, header.viewport())
        self.setAccessibleName(f"New name for {name}")
        self._rename, self._then, self._open = rename, then, True
        start, size = header.sectionViewportPosition(section), header.sectionSize(section)
        across = header.orientation() == Qt.Orientation.Horizontal
        self.setGeometry(
            QRect(start, 0, size, header.height()) if across else QRect(0, start, header.width(), size)
        )
        self.selectAll()
        self.show()
        self.setFocus()

    def commit(self, step: int | None = None) -> None:
        if self._open and (self._rename(self.text()) or step is None):
            self._close(step)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            steps = {Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1, **dict.fromkeys(ENTER_KEYS, 0)}
            if event.key() in steps:
                self.commit(steps[Qt.Key(event.key())])
            elif event.key() == Qt.Key.Key_Escape:
                self._close(0)
            else:
                super().event(event)
            event.accept()
            return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.commit()

    def _close(self, step: int | None) -> None:
        self._open = False
        self._then(step)
        self.hide()
        self.deleteLater()
