"""File dialogs, which start where the last one ended."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from imolp_gui.support.folders import preferences
from imolp_gui.widgets.asking import confirmed
from imolp_gui.widgets.messages import Offer

# Each kind of file, with its extensions.
Formats = Mapping[str, Sequence[str]]


def files_to_open(parent: QWidget, title: str, formats: Formats, *, several: bool = False) -> list[Path]:
    everything = list(dict.fromkeys(suffix for suffixes in formats.values() for suffix in suffixes))
    filters = ";;".join([*_filters({"All that IMOLP reads": everything, **formats}), "All files (*)"])
    if several:
        names = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), filters)[0]
    else:
        names = [QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)[0]]
    return [start_beside(Path(name)) for name in names if name]


def file_to_write(parent: QWidget, title: str, stem: str, formats: Formats) -> Path | None:
    """An extension that the user types wins. Otherwise the chosen kind of file supplies it."""
    filters = _filters(formats)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / stem), ";;".join(filters))
    if not name:
        return None
    path = start_beside(Path(name))
    if any(name.lower().endswith(suffix) for suffixes in formats.values() for suffix in suffixes):
        return path
    path = path.with_name(path.name + filters.get(chosen, next(iter(formats.values())))[0])
    # The dialog asked only about the name as it was typed.
    if path.exists() and not confirmed(parent, title, f'"{path.name}" already exists. Replace it?'):
        return None
    return path


def folder_to_fill(parent: QWidget, title: str, stem: str) -> Path | None:
    """The chosen folder if it is empty, and otherwise a new one in it, so that no file is overwritten."""
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    if not name:
        return None
    folder = Path(name)
    preferences().setValue("folder", name)
    if not any(folder.glob("*")):
        return folder
    candidates = (folder / (stem if number == 1 else f"{stem} {number}") for number in count(1))
    return next(candidate for candidate in candidates if not candidate.exists())


def launch_offer(path: Path, label: str) -> Offer:
    url = QUrl.fromLocalFile(str(path.absolute()))
    return Offer(label, f"Open {path} in its usual program", partial(QDesktopServices.openUrl, url))


def _filters(formats: Formats) -> dict[str, Sequence[str]]:
    return {
        f"{label} ({' '.join(f'*{s}' for s in suffixes)})": suffixes for label, suffixes in formats.items()
    }


def _last_folder() -> Path:
    folder = Path(str(preferences().value("folder", Path.home())))
    return folder if folder.is_dir() else Path.home()


def start_beside(path: Path) -> Path:
    """Have the next dialog start in that file's folder."""
    preferences().setValue("folder", str(path.absolute().parent))
    return path
