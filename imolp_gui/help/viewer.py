"""The help window. It shows the pages of docs/, and needs no network."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import QLabel, QLineEdit, QListWidget, QWidget

from imolp_gui.help.page import PageView
from imolp_gui.widgets.layouts import column, row
from imolp_gui.widgets.text import described
from solver.base.resources import docs_folder

# These come first, in this order. Any other page follows by its name.
_FIRST = (
    "tutorial",
    "answer",
    "results",
    "measures",
    "stigler",
    "glossary",
    "window",
    "formats",
    "workbooks",
    "whole-numbers",
    "limits",
    "pictures",
    "command-line",
    "install",
)


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("IMOLP help")
        self._pages = _read_pages()
        self.contents = described(QListWidget(), "Contents", "The pages of the manual")
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._pages.values()])
        tip = "Type a word, and press Enter for each place where it stands"
        self.search = described(QLineEdit(placeholderText="Search the manual"), "Search the manual", tip)
        self.not_found = QLabel("Not in the manual.")
        self.page = PageView()
        self._lay_out()
        self.contents.currentRowChanged.connect(self._show_row)
        self.page.page_wanted.connect(self.show_page)
        self.search.returnPressed.connect(self._find_next)
        self.search.textEdited.connect(self.not_found.hide)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)

    def show_page(self, name: str) -> None:
        """`name` is a file of docs/ without ".md". "#heading" may follow it."""
        page, _, anchor = name.partition("#")
        if page in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(page))
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.setFocus()
        if anchor:
            self.page.scroll_to_heading(anchor)

    def _lay_out(self) -> None:
        self.not_found.hide()
        side = (self.search, self.not_found, self.contents)
        for widget in side:
            widget.setFixedWidth(self.fontMetrics().averageCharWidth() * 30)
        row(column(*side), (self.page, 1), on=self, margins=None)
        self.resize(1020, 660)

    def _show_row(self, row: int) -> None:
        self.setWindowTitle(f"{self.contents.item(row).text()} – IMOLP help")
        self.page.show_markdown(list(self._pages.values())[row])
        self.page.moveCursor(QTextCursor.MoveOperation.Start)

    def _find_next(self) -> None:
        """Search on from the cursor, through the later pages, and round to the start."""
        wanted, start = self.search.text().strip(), self.contents.currentRow()
        if not wanted or self.page.find(wanted):
            return
        texts = list(self._pages.values())
        for step in range(1, len(texts) + 1):
            row = (start + step) % len(texts)
            if wanted.casefold() in " ".join(texts[row].split()).casefold():
                self.contents.setCurrentRow(row)
                self.page.moveCursor(QTextCursor.MoveOperation.Start)
                if self.page.find(wanted):
                    return
        self.not_found.show()


def _read_pages() -> dict[str, str]:
    files = {file.stem: file for file in sorted(docs_folder().glob("*.md"))}
    names = [name for name in _FIRST if name in files] + [name for name in files if name not in _FIRST]
    return {name: files[name].read_text(encoding="utf-8") for name in names}
