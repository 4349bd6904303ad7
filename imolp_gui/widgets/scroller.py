"""A page that scrolls only when it does not fit."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget


class Scroller(QScrollArea):
    """It has no frame and no ground of its own. Give `page` a layout."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.page = QWidget()
        self.setWidget(self.page)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for layer in (self.page, self.viewport()):
            layer.setAutoFillBackground(False)
