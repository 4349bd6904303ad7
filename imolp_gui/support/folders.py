"""Where the application keeps its own files. `IMOLP_HOME` puts them all in one folder."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def data_folder() -> Path:
    """The folder for preferences, recovery files and the log. It may not exist yet."""
    platform = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("IMOLP_HOME") or Path(platform) / "IMOLP")


def preferences() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)
