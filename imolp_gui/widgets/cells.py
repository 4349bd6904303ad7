"""What a table's cell shows, and a Qt model that is made of such cells."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QLinearGradient, QPalette
from PySide6.QtWidgets import QApplication, QStyledItemDelegate, QStyleOptionViewItem

from imolp_gui.support import theme
from imolp_gui.widgets.text import plain_tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_Role = Qt.ItemDataRole
_TEXT_ROLES = (_Role.DisplayRole.value, _Role.AccessibleTextRole.value)
_TIP_ROLE, _DESCRIPTION_ROLE = _Role.ToolTipRole.value, _Role.AccessibleDescriptionRole.value
_HAS_DISPLAY = QStyleOptionViewItem.ViewItemFeature.HasDisplay
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


class Cell(NamedTuple):
    """A tone only repeats what the text says. `faint` is for zeros and for what is absent."""

    text: str
    tone: theme.Tone | None = None
    faint: bool = False
    bold: bool = False
    align: Qt.AlignmentFlag = RIGHT
    bar: float | None = None  # the share of the cell that is filled, from the left


class ShapedModel(QAbstractTableModel):
    """A subclass keeps `shape` true."""

    shape = (0, 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[1]


class CellModel(ShapedModel):
    """A subclass describes its cells and headers in plain text."""

    def cell(self, row: int, column: int) -> Cell:
        raise NotImplementedError

    def exact(self, row: int, column: int) -> str:
        """What editing sees: a number at full precision."""
        return self.cell(row, column).text

    def value(self, row: int, column: int) -> str | float:
        """What copying sees: a number, or else text."""
        return self.cell(row, column).text

    def tip(self, row: int, column: int) -> str:
        return self.exact(row, column)

    def row_header(self, row: int) -> tuple[str, str]:
        """The title and its tooltip."""
        return "", ""

    def column_header(self, column: int) -> tuple[str, str]:
        raise NotImplementedError

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        if role in _TEXT_ROLES:
            return self.cell(index.row(), index.column()).text
        if role == _Role.EditRole:
            return self.exact(index.row(), index.column())
        if role in (_TIP_ROLE, _DESCRIPTION_ROLE):
            tip = self.tip(index.row(), index.column())
            return plain_tip(tip) if role == _TIP_ROLE else tip
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role not in _TEXT_ROLES and role != _TIP_ROLE:
            return None
        across = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < self.shape[across]:
            return None
        title, tip = self.column_header(section) if across else self.row_header(section)
        return plain_tip(tip or title) if role == _TIP_ROLE else title


class CellDelegate(QStyledItemDelegate):
    """Asks the model once for each cell it paints, where Qt's own delegate would call Python seven times."""

    def initStyleOption(self, option: Any, index: Index) -> None:
        model: Any = index.model()
        cell = model.cell(index.row(), index.column())
        option.features |= _HAS_DISPLAY
        option.text, option.displayAlignment = cell.text, cell.align
        if cell.tone is not None:
            option.backgroundBrush = _tint(cell.tone, QApplication.palette().cacheKey())
        elif cell.bar is not None:
            option.backgroundBrush = _bar(
                cell.bar, option.rect.width(), _tint("info", QApplication.palette().cacheKey())
            )
        if cell.faint:
            option.palette = _faint(QApplication.palette().cacheKey())
        if cell.bold:
            font = QFont(option.font)
            font.setBold(True)
            option.font = font


def _bar(share: float, width: int, colour: QColor) -> QBrush:
    """The style starts a cell's brush at the cell's corner."""
    fill, end = QLinearGradient(0, 0, width, 0), min(max(share, 0.001), 0.998)
    fill.setStops([(0, colour), (end, colour), (end + 0.001, QColor(Qt.GlobalColor.transparent))])
    return QBrush(fill)


@lru_cache(maxsize=8)
def _tint(tone: theme.Tone, palette_key: int) -> QColor:
    return theme.tint(tone)


@lru_cache(maxsize=1)
def _faint(palette_key: int) -> QPalette:
    palette = QApplication.palette()
    palette.setColor(QPalette.ColorRole.Text, theme.muted())
    return palette
