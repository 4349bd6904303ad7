"""The About box."""

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMessageBox, QWidget

from solver import __version__
from solver.base.resources import icon_path

CITATION = (
    "M. Naghavi, A. A. Foroughi and M. Zarepisheh (2019). Inverse optimization for multi-objective linear "
    "programming. Optimization Letters 13(2), 281–294. doi:10.1007/s11590-019-01394-0"
)


def show_about(parent: QWidget | None) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About IMOLP")
    box.setIconPixmap(QIcon(str(icon_path())).pixmap(72))
    box.setTextInteractionFlags(
        Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
    )
    box.setText(
        f"<h3>IMOLP {__version__}</h3>"
        "<p>Is a plan efficient? If not, what is the smallest change to the objectives that makes it so?</p>"
        f"<p>The method is that of<br>{CITATION}</p>"
        f"<p>IMOLP is free software under the MIT licence. It uses Qt {qVersion()} and PySide6 under "
        "the GNU LGPL version 3, and HiGHS, Clarabel, CVXPY, NumPy, SciPy and pyqtgraph under their "
        "own licences.</p>"
    )
    box.addButton(QMessageBox.StandardButton.Close).setToolTip("Close this box")
    box.open()
    return box
