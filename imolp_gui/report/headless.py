"""Writing the PDF from the command line, which has no window and may have no display."""

from __future__ import annotations

import os
import sys

from imolp_gui.support.system_libraries import missing_libraries
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.formats.common.atomic import FilePath
from solver.reporting.summary import Summary


def prepare() -> None:
    """Start Qt without a screen, or say what it lacks."""
    try:
        from PySide6.QtGui import QFontDatabase, QGuiApplication
    except ImportError as error:
        missing = missing_libraries() if sys.platform == "linux" else {}
        advice = (
            f"Install these packages: {' '.join(missing.values())}" if missing else "Install IMOLP again."
        )
        raise InputError(f"--pdf needs Qt, which could not be loaded ({error}). {advice}") from error
    if QGuiApplication.instance() is None:
        # Windows and macOS always have their own platform, and only that one finds their fonts.
        platform = ["-platform", "offscreen"] if sys.platform not in ("win32", "darwin") else []
        if platform:
            os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # a desktop's theme would look for a display
        QGuiApplication(["imolp", *platform])
    if not QFontDatabase.families():
        raise InputError("--pdf needs a font, and this computer has none. Install one, such as DejaVu Sans.")


def write(path: FilePath, summary: Summary, appendix: bool, cancel: CancelToken) -> None:
    from imolp_gui.report.pdf import write_report

    write_report(path, summary, cancel=cancel, appendix=appendix)
