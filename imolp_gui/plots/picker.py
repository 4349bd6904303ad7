"""Choosing two names from a list that may be very long."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QListView, QWidget

from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.text import described
from solver.figures.slices import Pair


class PairPicker(QWidget):
    """`pair` is what it shows, and `users_pair` what the user picked. New names clear both."""

    picked = Signal()

    def __init__(self, noun: str, letters: int) -> None:
        super().__init__()
        self.pair: Pair | None = None
        self.users_pair: Pair | None = None
        self._names: tuple[str, ...] = ()
        self._list = QStringListModel(self)
        self.boxes = [self._box(noun, axis, letters) for axis in ("horizontal", "vertical")]
        row(*self.boxes, on=self, spacing=3)

    def set_names(self, names: tuple[str, ...]) -> None:
        if names != self._names:
            self._names, self.pair, self.users_pair = names, None, None
            self._list.setStringList(list(names))

    def set_pair(self, pair: Pair) -> None:
        self.pair = pair
        for box, index in zip(self.boxes, pair, strict=True):
            box.setCurrentIndex(index)
            box.setEditText(self._names[index])
            if editor := box.lineEdit():
                editor.setCursorPosition(0)

    def _box(self, noun: str, axis: str, letters: int) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(letters)
        box.setMinimumWidth(60)
        box.setView(_long_list())
        box.view().setMinimumWidth(200)
        box.setModel(self._list)
        completer = QCompleter(self._list, box)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setPopup(_long_list())
        box.setCompleter(completer)
        box.activated.connect(self._pick)
        tip = f"The {noun} on the {axis} axis. Pick one, or type part of its name."
        return described(box, f"{axis.capitalize()} {noun}", tip)

    def _pick(self) -> None:
        x, y = (max(box.currentIndex(), 0) for box in self.boxes)
        if x == y:  # the other axis takes the name that this one gave up
            x, y = self.pair[::-1] if self.pair else (x, (x + 1) % len(self._names))
        self.set_pair((x, y))
        self.users_pair = self.pair
        self.picked.emit()


def _long_list() -> QListView:
    return QListView(uniformItemSizes=True, layoutMode=QListView.LayoutMode.Batched)
