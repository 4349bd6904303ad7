"""Questions: the one that an ambiguous file raises, and whether to go on."""

from PySide6.QtWidgets import QDialog, QListWidget, QMessageBox, QWidget

from imolp_gui.widgets.form import ok_or_cancel
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.text import described, plain_label, plain_tip
from solver.formats.common.choices import Ambiguous

_TITLES = {
    "decimal": "Choose the decimal mark",
    "sheet": "Choose the sheet",
    "point_row": "Choose the plan",
    "goals": "Choose the objectives' goal",
    "totals": "Totals, or a variable?",
    "signs": "Choose the constraints' sign",
}
_MOST_SHOWN = 8


class ChoiceDialog(QDialog):
    def __init__(self, ambiguous: Ambiguous, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        title = _TITLES.get(ambiguous.field, "Choose how to read the file")
        self.setWindowTitle(title)
        self.setMinimumWidth(460)
        question = plain_label(str(ambiguous))
        self.options = described(QListWidget(), title, "Pick one, then press OK.")
        self.options.addItems([label for _, label in ambiguous.options])
        self.options.setCurrentRow(0)
        self.options.setSpacing(2)
        shown = min(len(ambiguous.options), _MOST_SHOWN)
        self.options.setFixedHeight(shown * (self.options.sizeHintForRow(0) + 4) + 10)
        self.options.itemDoubleClicked.connect(self.accept)
        column(question, self.options, ok_or_cancel(self), on=self, margins=None)


def ask_choice(parent: QWidget | None, ambiguous: Ambiguous) -> str | None:
    """The value for `ambiguous.field` of Choices, or None if the user cancels."""
    dialog = ChoiceDialog(ambiguous, parent)
    value = ambiguous.options[dialog.options.currentRow()][0] if dialog.exec() else None
    dialog.deleteLater()
    return value


def confirmed(parent: QWidget, title: str, question: str) -> bool:
    return QMessageBox.question(parent, title, plain_tip(question)) == QMessageBox.StandardButton.Yes
