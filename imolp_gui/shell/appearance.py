"""The choices of colours and decimal mark, and the window's remembered layout."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QSplitter, QTabBar, QWidget

from imolp_gui.support import theme
from imolp_gui.support.folders import preferences
from imolp_gui.workspace import Workspace

_MODES: dict[theme.Mode, tuple[str, str]] = {
    "system": ("As the &system", "Follow the system's colours"),
    "light": ("&Light", "Dark text on a light ground"),
    "dark": ("&Dark", "Light text on a dark ground"),
}
_MARKS = {
    ".": ("&Point (1.5)", "Show, copy and export numbers with a decimal point"),
    ",": ("&Comma (1,5)", "Show, copy and export numbers with a decimal comma, and CSV with semicolons"),
}


def colour_menu(workspace: Workspace) -> QMenu:
    """It also puts the remembered colours into force."""

    def choose(mode: theme.Mode) -> None:
        preferences().setValue("colours", mode)
        theme.set_mode(mode)

    remembered = next((mode for mode in _MODES if mode == preferences().value("colours")), None)
    if remembered is not None:
        theme.set_mode(remembered)
    return _one_of(workspace, "&Colours", _MODES, remembered or "system", choose)


def decimal_menu(workspace: Workspace) -> QMenu:
    return _one_of(workspace, "&Decimal mark", _MARKS, workspace.notation.decimal, workspace.notation.choose)


def _one_of(
    workspace: Workspace,
    title: str,
    options: Mapping[Any, tuple[str, str]],
    chosen: str,
    choose: Callable[[Any], None],
) -> QMenu:
    menu = QMenu(title, workspace.window)
    group = QActionGroup(menu)
    for option, (text, tip) in options.items():
        action = group.addAction(workspace.action(text, tip, partial(choose, option), checkable=True))
        action.setChecked(option == chosen)
        menu.addAction(action)
    return menu


class WindowLayout:
    """The window's place and size, its splitters and its open tab."""

    def __init__(self, window: QWidget, splitters: Mapping[str, QSplitter], tabs: QTabBar) -> None:
        self._window, self._splitters, self._tabs = window, splitters, tabs
        stored, room = preferences(), window.screen().availableGeometry()
        if not (
            isinstance(place := stored.value("layout/window"), QByteArray) and window.restoreGeometry(place)
        ):
            window.resize(min(room.width() - 8, 1500), min(room.height() - 40, 900))
        for name, splitter in splitters.items():
            if isinstance(state := stored.value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        titles = [tabs.tabText(index) for index in range(tabs.count())]
        if (title := stored.value("layout/tab")) in titles:
            tabs.setCurrentIndex(titles.index(str(title)))

    def remember(self) -> None:
        stored = preferences()
        stored.setValue("layout/window", self._window.saveGeometry())
        stored.setValue("layout/tab", self._tabs.tabText(self._tabs.currentIndex()))
        for name, splitter in self._splitters.items():
            stored.setValue(f"layout/{name}", splitter.saveState())
