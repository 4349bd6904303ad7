"""The controls that say where one part of the model is."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QRadioButton, QWidget

from imolp_gui.support import theme
from imolp_gui.widgets.text import combo_box, described
from solver.base.errors import InputError
from solver.formats.grids.blocks import parse_range
from solver.formats.grids.sheet import Sheet
from solver.formats.tables.importing import Pick

_TYPED = "typed"


@dataclass(frozen=True)
class Part:
    """`options` are the sources other than a sheet: each a label, and the text that stands for the cells."""

    key: str
    label: str
    tip: str
    tone: theme.Tone
    options: tuple[tuple[str, str | None], ...]
    is_matrix: bool = False
    sample: str = ""

    @property
    def title(self) -> str:
        return self.label.replace("&", "")


_ASK, _NONE, _AS_TYPED = ("Choose…", None), ("None", None), ("As typed", _TYPED)
_GOALS = (_ASK, ("All min", "min"), ("All max", "max"), _AS_TYPED)
_SIGNS = (_ASK, ("All ≤", "<="), ("All ≥", ">="), ("All =", "="), _AS_TYPED)
PARTS = (
    Part("objectives", "&Objectives (C)", "A row of coefficients for each objective.", "info", (_ASK,), True),
    Part("goals", "&Goals", "Whether each objective is min or max.", "info", _GOALS, sample="max, min"),
    Part(
        "constraints",
        "&Constraints (A)",
        "A row of coefficients for each constraint.",
        "good",
        (_NONE,),
        True,
    ),
    Part("signs", "&Signs", "Whether each constraint is ≤, ≥ or =.", "warning", _SIGNS, sample="<=, >=, ="),
    Part("rhs", "&Right sides (b)", "The limit of each constraint.", "warning", (_NONE,)),
    Part("point", "&Plan", "The plan's value for each variable. It can come later.", "bad", (_NONE,)),
    Part(
        "lower", "&Lower bounds", "The least value of each variable.", "bad", (("All 0 (x ≥ 0)", "0"), _NONE)
    ),
    Part("upper", "&Upper bounds", "The greatest value of each variable.", "bad", (_NONE,)),
)


class PartRow(QObject):
    """Using any of its controls makes it the part that a selection in the preview fills."""

    changed = Signal()

    def __init__(self, part: Part, grid: QGridLayout, parent: QWidget) -> None:
        super().__init__(parent)
        self.part = part
        self.button = described(
            QRadioButton(part.label), part.title, f"{part.tip} Click, then select its cells."
        )
        self.source = combo_box(f"{part.title}: source", f"Where to find it. {part.tip}", letters=10)
        self.cells = described(QLineEdit(), f"{part.title}: cells", "A range such as B2:F9.")
        self.cells.setFixedWidth(self.cells.fontMetrics().horizontalAdvance("AA100:AAA1000") + 12)
        self.transpose = described(
            QCheckBox("Transpose"),
            f"{part.title}: transpose",
            "Tick this if each variable has a row in the sheet, instead of a column.",
        )
        row = grid.rowCount()
        for column, widget in enumerate((self.button, self.source, self.cells, self.transpose)):
            grid.addWidget(widget, row, column)
            widget.installEventFilter(self)
        self.transpose.setVisible(part.is_matrix)
        self.source.activated.connect(self._source_chosen)
        self.cells.textEdited.connect(self.changed)
        self.transpose.toggled.connect(self.changed)
        self.set_sheets((), ())
        self._paint_swatch()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.button.setChecked(True)
        elif event.type() == QEvent.Type.PaletteChange and watched is self.button:
            self._paint_swatch()
        return False

    def _paint_swatch(self) -> None:
        swatch = QPixmap(12, 12)
        swatch.fill(theme.mix(theme.tint(self.part.tone), theme.ink(self.part.tone), 0.35))
        self.button.setIcon(QIcon(swatch))

    def set_sheets(self, sheets: Sequence[Sheet], filled_ranges: Sequence[str]) -> None:
        """Earlier sheets keep their places, so the choice stands."""
        self._sheets, self._filled_ranges = sheets, filled_ranges
        chosen = max(self.source.currentIndex(), 0)
        self.source.clear()
        self.source.addItems([*(label for label, _ in self.part.options), *(sheet.name for sheet in sheets)])
        self.source.setCurrentIndex(chosen)
        self._show_state()

    @property
    def sheet_number(self) -> int | None:
        number = self.source.currentIndex() - len(self.part.options)
        return number if number >= 0 else None

    @property
    def range(self) -> tuple[range, range] | None:
        try:
            return None if self.sheet_number is None else parse_range(self.cells.text())
        except InputError:
            return None

    @property
    def pick(self) -> Pick | str | None:
        if self.sheet_number is not None:
            return Pick(self._sheets[self.sheet_number], self.cells.text(), self.transpose.isChecked())
        return (
            (self.cells.text() or None)
            if self._is_typed
            else self.part.options[self.source.currentIndex()][1]
        )

    @property
    def _is_typed(self) -> bool:
        return self.sheet_number is None and self.part.options[self.source.currentIndex()] == _AS_TYPED

    def set_range(self, sheet_number: int, cells: str) -> None:
        self.source.setCurrentIndex(len(self.part.options) + sheet_number)
        self.cells.setText(cells)
        self._show_state()

    def _source_chosen(self) -> None:
        number = self.sheet_number
        self.cells.setText("" if number is None or len(self._sheets) == 1 else self._filled_ranges[number])
        self._show_state()
        self.changed.emit()

    def _show_state(self) -> None:
        in_sheet = self.sheet_number is not None
        self.cells.setEnabled(in_sheet or self._is_typed)
        self.cells.setPlaceholderText("B2:F9" if in_sheet else self.part.sample if self._is_typed else "")
        self.transpose.setEnabled(in_sheet)
