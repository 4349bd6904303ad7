"""The files that ship with the application."""

from pathlib import Path

_FOLDER = Path(__file__).parent


def icon_path() -> Path:
    return _FOLDER / "icon.svg"


def example_path(file_name: str) -> Path:
    return _FOLDER / "examples" / file_name


def docs_folder() -> Path:
    """The manual. The wheel and the bundle carry it here; a checkout has it at the top."""
    installed = _FOLDER / "docs"
    return installed if installed.is_dir() else _FOLDER.parent / "docs"
