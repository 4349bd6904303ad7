"""The import dialog: the user points at each part of a model in any layout."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from imolp_gui.importing.part_row import PARTS, PartRow
from imolp_gui.importing.reviewing import PreviewDialog
from imolp_gui.support.worker import Worker
from imolp_gui.widgets import layouts
from imolp_gui.widgets.choosing import files_to_open
from imolp_gui.widgets.text import combo_box
from solver.formats.common.atomic import FilePath
from solver.formats.common.choices import Choices
from solver.formats.common.encodings import CODE_PAGES
from solver.formats.common.progress import ReadingProgress
from solver.formats.reading import MODEL_FORMATS
from solver.formats.tables.importing import assemble, summary
from solver.formats.tables.sheet_tables import Loaded, load_sheets
from solver.model.problem import Problem

_GUIDE = "Click a part below, then select its cells in the pre&view. Names beside the numbers are detected."
SPREADSHEETS = {kind: MODEL_FORMATS[kind] for kind in ("Tables", "Workbooks")}
_DECIMALS = {None: "As the numbers show", ".": "Point (1.5)", ",": "Comma (1,5)"}
_ENCODINGS = {None: "As detected"} | CODE_PAGES


class ImportDialog(PreviewDialog):
    def __init__(self, paths: Sequence[FilePath], parent: QWidget | None = None) -> None:
        super().__init__(f"Import {Path(paths[0]).name}", "&Import", "Open the model as picked here.", parent)
        self._loaded = Loaded([], [], [], {}, [])
        self._paths = list(paths)
        self._reader = Worker(self)
        tip = "Take some parts of the model from another file."
        self.add_file = self.add_button("&Add file…", tip, self._add_files)
        guide = QLabel(_GUIDE, wordWrap=True)
        guide.setBuddy(self.preview.table)
        self.put_beside_preview(layouts.column(guide, self._form(), (self.status, 1), spacing=10))
        self.preview.picked.connect(self._take_selection)
        self.preview.sheet_shown.connect(self._mark_ranges)
        self.resize(1200, 600)
        self._load(self._paths)

    def summary(self, problem: Problem) -> str:
        return f"✓ Ready to import\n{summary(problem)}"

    def _form(self) -> QWidget:
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(0, 0, 0, 0)
        self.rows = {part.key: PartRow(part, grid, self) for part in PARTS}
        for row in self.rows.values():
            row.changed.connect(self._part_edited)
            row.button.toggled.connect(self._reveal)
        self.rows["objectives"].button.setChecked(True)
        self.decimal = self._add_option(grid, "&Decimal mark", "Decides numbers such as 1,234.", _DECIMALS)
        self.decimal.activated.connect(self._assemble)
        self.encoding = self._add_option(grid, "&Encoding", "Change it if names look wrong.", _ENCODINGS)
        self.encoding.activated.connect(lambda: self._load(self._paths))
        return form

    def _add_option(
        self, grid: QGridLayout, text: str, tip: str, options: dict[str | None, str]
    ) -> QComboBox:
        box, label = combo_box(text.replace("&", ""), tip, options.items()), QLabel(text)
        label.setBuddy(box)
        row = grid.rowCount()
        grid.addWidget(label, row, 0)
        grid.addWidget(box, row, 1, 1, 2)
        return box

    def _choices(self) -> Choices:
        return Choices(decimal=self.decimal.currentData(), encoding=self.encoding.currentData())

    def _load(self, paths: list[FilePath]) -> None:
        self.worker.cancel()
        self.set_problem(None)
        self.say("Reading…")
        choices = self._choices()
        self._reader.start(
            lambda cancel: load_sheets(paths, choices, ReadingProgress(cancel)), self._show, self.fail
        )

    def _add_files(self) -> None:
        if added := files_to_open(self, "Add file", SPREADSHEETS, several=True):
            self._load([*self._paths, *added])

    def _show(self, loaded: Loaded) -> None:
        self._loaded, self._paths = loaded, list(loaded.paths)
        self.preview.set_sheets(loaded.sheets)
        self.encoding.setEnabled(any(sheet.separator for sheet in loaded.sheets))
        for key, row in self.rows.items():
            row.set_sheets(loaded.sheets, loaded.filled_ranges)
            if row.pick is None and (pick := loaded.proposed.get(key)):
                row.set_range(loaded.sheets.index(pick.sheet), pick.cells)
        self._part_edited()

    def _active_row(self) -> PartRow:
        return next(row for row in self.rows.values() if row.button.isChecked())

    def _take_selection(self, sheet_number: int, cells: str) -> None:
        self._active_row().set_range(sheet_number, cells)
        self._assemble()

    def _part_edited(self) -> None:
        self._reveal()
        self._assemble()

    def _reveal(self, checked: bool = True) -> None:
        if checked:
            self.preview.reveal(self._active_row().sheet_number, self._active_row().range)

    def _mark_ranges(self) -> None:
        shown = [row for row in self.rows.values() if row.sheet_number == self.preview.tabs.currentIndex()]
        self.preview.set_marks(
            [(*cells, row.part.tone, row.part.title) for row in shown if (cells := row.range)]
        )

    def _assemble(self) -> None:
        if self._reader.busy or not self._loaded.sheets:
            return
        self._mark_ranges()
        self.set_problem(None)
        picks = {key: pick for key, row in self.rows.items() if (pick := row.pick) is not None}
        choices, notices = self._choices(), self._loaded.notices
        self.worker.start(
            lambda cancel: assemble(picks, choices, ReadingProgress(cancel), notices),
            self.set_problem,
            self.fail,
        )
