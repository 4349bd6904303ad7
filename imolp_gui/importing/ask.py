"""The question that an ambiguous file raises."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QVBoxLayout, QWidget

from imolp_gui.widgets.text import described, plain_label
from solver.formats.common.choices import Ambiguous

_TITLES = {
    "decimal": "Choose the decimal mark",
    "sheet": "Choose the sheet",
    "point_row": "Choose the plan",
    "goals": "Choose the objectives' goal",
    "signs": "Choose the constraints' sign",
}
_MOST_SHOWN = 8


class ChoiceDialog(QDialog):
    def __init__(self, ambiguous: Ambiguous, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        title = _TITLES.get(ambiguous.field, "Choose how to read the file")
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        self._values = [value for value, _ in ambiguous.options]
        question = plain_label(str(ambiguous))
        self.options = described(QListWidget(), title, "Pick one, then press OK.")
        self.options.addItems([label for _, label in ambiguous.options])
        self.options.setCurrentRow(0)
        self.options.setSpacing(2)
        shown = min(len(self._values), _MOST_SHOWN)
        self.options.setFixedHeight(shown * (self.options.sizeHintForRow(0) + 4) + 10)
        self.options.itemDoubleClicked.connect(self.accept)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (question, self.options, buttons):
            layout.addWidget(widget)

    @property
    def value(self) -> str:
        return self._values[self.options.currentRow()]


def ask_choice(parent: QWidget | None, ambiguous: Ambiguous) -> str | None:
    """The value for `ambiguous.field` of Choices, or None if the user cancels."""
    dialog = ChoiceDialog(ambiguous, parent)
    value = dialog.value if dialog.exec() == QDialog.DialogCode.Accepted else None
    dialog.deleteLater()
    return value
