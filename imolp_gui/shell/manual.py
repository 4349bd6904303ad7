"""The Help menu's commands."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QKeySequence

from imolp_gui.help.about import show_about
from imolp_gui.help.viewer import HelpWindow
from imolp_gui.workspace import Workspace

_PAGES = {
    "tutorial": ("&Tutorial", "From a model to an answer in five minutes"),
    "answer": ("The A&nswer page and the report", "The three answers, and what to do with them"),
    "results": ("Reading the &results", "What each number and verdict means"),
    "window": ("The window and its &keys", "Typing, pasting, limits, files and shortcuts"),
    "formats": ("File &formats", "What IMOLP reads and writes"),
    "glossary": ("&Glossary", "The terms, in plain words"),
}


class HelpCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.viewer: HelpWindow | None = None
        self.pages = [
            workspace.action(text, tip, partial(self._show, page)) for page, (text, tip) in _PAGES.items()
        ]
        self.pages[0].setShortcuts(QKeySequence.StandardKey.HelpContents)
        self.about = workspace.action(
            "&About IMOLP", "The version, and the paper to cite", partial(show_about, workspace.window)
        )

    def shutdown(self) -> None:
        if self.viewer is not None:
            self.viewer.close()

    def _show(self, page: str) -> None:
        self.viewer = self.viewer or HelpWindow(self._workspace.window)
        self.viewer.show_page(page)
