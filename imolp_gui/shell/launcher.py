"""Starts the window, or says why it cannot start. Qt itself would abort."""

import argparse
import os
import sys
from typing import TYPE_CHECKING

from imolp_gui.support.system_libraries import missing_libraries
from solver import __version__

if TYPE_CHECKING:
    from PySide6.QtCore import QCoreApplication

_WITHOUT_A_WINDOW = 'The command line needs no window: try "imolp solve paper".'


def main() -> int:
    parser = argparse.ArgumentParser(prog="imolp-gui", description="Open the IMOLP window.")
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="a model or a session, or a file for each objective"
    )
    parser.add_argument("--version", action="version", version=f"imolp {__version__}")
    files = parser.parse_args().files
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"))
    ):
        return _refuse("There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set.")
    try:
        _application = _start_qt()
        from imolp_gui.shell.app import run
    except ImportError as error:
        return _refuse(_libraries_to_install() or f"A library did not load: {error}. Install IMOLP again.")
    except KeyboardInterrupt:
        return 130
    return run([sys.argv[0], *files])


def _start_qt() -> "QCoreApplication":
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def listen(kind: QtMsgType, context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            # Qt aborts as soon as this returns.
            os._exit(_refuse(_libraries_to_install() or _platform_failure(said or [message])))
        said.append(message)

    qInstallMessageHandler(listen)
    try:
        application = QApplication.instance() or QApplication(sys.argv[:1])
    finally:
        qInstallMessageHandler(None)
    for message in said:
        print(message, file=sys.stderr)
    return application


def _libraries_to_install() -> str | None:
    platform = os.environ.get("QT_QPA_PLATFORM") or "xcb"
    missing = missing_libraries(x11="xcb" in platform) if sys.platform == "linux" else {}
    if not missing:
        return None
    return (
        f"Qt needs system libraries that are missing: {', '.join(missing)}.\n"
        f"On Debian or Ubuntu, install them with:\n\n    sudo apt-get install {' '.join(missing.values())}\n"
    )


def _platform_failure(said: list[str]) -> str:
    names = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    chosen = ", ".join(f"{name}={os.environ[name]}" for name in names if os.environ.get(name))
    # Qt blames xcb-cursor for every failure of X11, and the libraries were just found to be there.
    details = "".join(f"\n    {message.strip()}" for message in said if "xcb-cursor" not in message)
    return f"There is no display that Qt can use{f' ({chosen})' if chosen else ''}. Qt says:{details}"


def _refuse(reason: str) -> int:
    print(f"IMOLP cannot open its window. {reason}\n{_WITHOUT_A_WINDOW}", file=sys.stderr, flush=True)
    return 1
