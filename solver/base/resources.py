"""The files that ship with the application."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def _folder(name: str) -> Path:
    """The wheel and the bundle carry it inside this package, and a checkout has it at the top."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def icon_path() -> Path:
    return _folder("resources") / "icon.svg"


def example_path(file_name: str) -> Path:
    return _folder("resources") / "examples" / file_name


def docs_folder() -> Path:
    return _folder("docs")
