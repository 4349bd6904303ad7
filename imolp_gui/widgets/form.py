"""A small dialog of text fields that stays open, and says why, while an entry is wrong."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from imolp_gui.support.notation import Notation
from imolp_gui.widgets.layouts import column
from imolp_gui.widgets.messages import Message, MessageBar
from imolp_gui.widgets.scroller import Scroller
from imolp_gui.widgets.text import described, plain_label
from solver.base.errors import InputError


class Field(NamedTuple):
    label: str
    text: str
    tip: str
    sample: str = ""  # shown while it is empty


class FormDialog(QDialog):
    """`submit` gets the fields' texts, and raises `InputError` to refuse them."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        introduction: str,
        fields: Sequence[Field],
        submit: Callable[[list[str]], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self._submit = submit
        self.entries = [
            described(QLineEdit(field.text, placeholderText=field.sample), field.label, field.tip)
            for field in fields
        ]
        self.messages = MessageBar("Problems", 120)
        scroller = Scroller()
        rows = QFormLayout(scroller.page)
        for field, entry in zip(fields, self.entries, strict=True):
            rows.addRow(plain_label(field.label, wrap=False), entry)
        scroller.setFixedHeight(min(rows.sizeHint().height(), 360))
        column(plain_label(introduction), scroller, self.messages, ok_or_cancel(self), on=self, margins=None)
        self.entries[0].selectAll()
        self.entries[0].setFocus()

    def accept(self) -> None:
        try:
            self._submit([entry.text() for entry in self.entries])
        except InputError as error:
            self.messages.post("entry", Message("bad", error.describe(Notation().numbers)))
        else:
            super().accept()


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def whole_number(text: str, label: str, least: int, most: int) -> int:
    digits = text.strip()
    if not (digits.isdecimal() and len(digits) < 12 and least <= int(digits) <= most):
        raise InputError(f'{label}: "{digits}" will not do. Give a whole number from {least} to {most:,}.')
    return int(digits)
