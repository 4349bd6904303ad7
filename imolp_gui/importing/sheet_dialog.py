"""A model in a sheet's formulas: marked on the sheet, with its objectives to tick."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QPushButton,
    QWidget,
)

from imolp_gui.importing.goal_list import GoalList
from imolp_gui.importing.reviewing import ReviewDialog, with_notices
from imolp_gui.support import theme
from imolp_gui.support.notation import Notation
from imolp_gui.widgets import layouts
from imolp_gui.widgets.text import combo_box, described, plain_label
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.base.phrases import counted, listed
from solver.formats.common.progress import ReadingProgress
from solver.formats.grids.blocks import parse_range
from solver.formats.solver_sheets.book import Area, Cell
from solver.formats.solver_sheets.drafts import SheetDraft
from solver.formats.solver_sheets.model import SheetModel
from solver.formats.solver_sheets.reading import CellError
from solver.formats.solver_sheets.showing import PageSheet
from solver.formats.solver_sheets.statement import Goal, Rule, Statement

_SOLVERS = "Solver has one objective. Tick the other cells that you want small (Min) or large (Max)."
_PROPOSED = "Tick the cells that you want small (Min) or large (Max)."
_NO_VARIABLES = "Select the cells that hold the plan, and press Use the selection."
_TONES: dict[str, theme.Tone] = {
    "Variable": "warning",
    "Objective": "info",
    "Constraint": "good",
    "Fault": "bad",
}
_MOST_MARKED = 500


class SheetDialog(ReviewDialog):
    def __init__(self, draft: SheetDraft, title: str, parent: QWidget | None = None) -> None:
        super().__init__(title, parent)
        self._draft = draft
        self._statement: Statement | None = None
        self._model: SheetModel | None = None
        self._fault: Cell | None = None
        self._selection: Area | None = None
        self._share_done = 0.0
        self.goals = GoalList()
        self.bar = described(QProgressBar(textVisible=False), "Progress", "Following the formulas")
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(lambda: self.bar.setValue(round(100 * self._share_done)))
        self.legend = {part: plain_label() for part in ("Variable", "Constraint", "Objective")}
        self.guide = plain_label(_SOLVERS if draft.is_solvers else _PROPOSED, bold=True)
        self.lay_out(
            self._sheet_chooser(),
            self._corrections(),
            *(
                layouts.row(_swatch(_TONES[part]), (label, 1), spacing=6)
                for part, label in self.legend.items()
            ),
            self.guide,
            (self.goals, 100),
            self.bar,
        )
        self.preview.set_sheets([PageSheet(page) for page in draft.book.pages])
        self.preview.sheet_shown.connect(self._mark)
        self.preview.picked.connect(self._take_selection)
        self.goals.changed.connect(self._assemble)
        self.goals.pointed.connect(self._reveal)
        self.goals.setFocus()
        self._start_sheet()

    def _sheet_chooser(self) -> QWidget:
        names = [(sheet, self._draft.book.pages[sheet].name) for sheet in self._draft.sheets]
        self.sheets = combo_box("Model", "Each of these sheets has a model of its own.", names)
        self.sheets.activated.connect(self._start_sheet)
        label, box = QLabel(f"{self.sheets.count()} sheets have a &model. Open:"), QWidget()
        label.setBuddy(self.sheets)
        layouts.row(label, (self.sheets, 1), on=box)
        box.setHidden(self.sheets.count() == 1)
        return box

    def _corrections(self) -> QWidget:
        self.variables = described(
            QLineEdit(), "Variable cells", "The cells that hold the plan, such as B4:E4."
        )
        self.variables.editingFinished.connect(self._take_typed)
        self.use_selection = described(
            QPushButton("&Use the selection"),
            "Use the selection",
            "Take the selected cells as the variables.",
        )
        self.use_selection.setEnabled(False)
        self.use_selection.clicked.connect(self._use_selection)
        self.non_negative = QCheckBox("No variable may be &negative")
        self.non_negative.setChecked(True)
        self.non_negative.clicked.connect(self._load)
        self.rules = described(QListWidget(), "Constraints", "Untick what is not a constraint.")
        self.rules.setFixedHeight(4 * (self.fontMetrics().height() + 4))
        self.rules.itemChanged.connect(self._load)
        label, box = QLabel("&Variables"), QWidget()
        label.setBuddy(self.variables)
        layouts.column(
            plain_label("No Solver model is stored here, so please check this proposal."),
            layouts.row(label, (self.variables, 1), self.use_selection),
            self.non_negative,
            self.rules,
            on=box,
        )
        box.setHidden(self._draft.is_solvers)
        return box

    def _start_sheet(self) -> None:
        self._statement = None
        self.goals.show_cells(None, [])
        self.variables.clear()
        self.rules.clear()
        self.preview.reveal(self.sheets.currentData(), None)
        self._load()

    def _take_typed(self) -> None:
        if self.variables.isModified():
            self.variables.setModified(False)
            self._load()

    def _take_selection(self, sheet: int, cells: str) -> None:
        rows, columns = parse_range(cells)
        self._selection = area = Area(sheet, rows[0], columns[0], rows[-1], columns[-1])
        self.use_selection.setEnabled(True)
        if area.size == 1:
            self.goals.go_to(area.corner)

    def _use_selection(self) -> None:
        if self._selection:
            self.variables.setText(self._draft.range_text((self._selection,), self.sheets.currentData()))
            self._load()

    def _load(self) -> None:
        draft, sheet, typed = self._draft, self.sheets.currentData(), self.variables.text().strip()

        def job(cancel: CancelToken) -> Statement:
            return draft.statement(sheet, typed, ReadingProgress(cancel))

        self._model = self._fault = None
        self._share_done = 0.0
        self._set_busy(True)
        self.set_problem(None)
        self.say("Following the formulas…")
        self.worker.start(job, self._follow, self._refuse)

    def _follow(self, statement: Statement) -> None:
        self._statement = statement = self._corrected(statement) if statement.is_proposed else statement
        self._describe()
        if not statement.variables:
            self._refuse(InputError(_NO_VARIABLES))
            return
        self.preview.scroll_to(*max(statement.variables, key=lambda area: area.size).corner)
        book, earlier, numbers = self._draft.book, self.goals.goals, Notation().numbers

        def job(cancel: CancelToken) -> tuple[SheetModel, list[Goal]]:
            model = SheetModel(book, statement, ReadingProgress(cancel, self._note_progress), numbers)
            linear = set(model.candidates)
            return model, [goal for goal in earlier if goal.cell in linear] or model.guessed_goals()

        self.worker.start(job, self._show, self._refuse)

    def _note_progress(self, share: float) -> None:
        self._share_done = share

    def _corrected(self, statement: Statement) -> Statement:
        self.variables.setText(self._draft.range_text(statement.variables, statement.sheet))
        if not self.rules.count():
            for rule in statement.rules:
                item = QListWidgetItem(str(rule))
                item.setCheckState(Qt.CheckState.Checked)
                self.rules.addItem(item)
        self.rules.setVisible(bool(statement.rules))
        kept: list[Rule] = [
            rule
            for i, rule in enumerate(statement.rules)
            if self.rules.item(i).checkState() == Qt.CheckState.Checked
        ]
        return replace(statement, rules=tuple(kept), non_negative=self.non_negative.isChecked())

    def _show(self, found: tuple[SheetModel, list[Goal]]) -> None:
        self._model = found[0]
        self._set_busy(False)
        self.goals.show_cells(*found)
        self._assemble()

    def _refuse(self, error: Exception) -> None:
        self._set_busy(False)
        self.goals.show_cells(None, [])
        if isinstance(error, CellError):
            self._fault = error.cell
            self.preview.scroll_to(*error.cell)
        self._describe()
        for widget in (self.guide, self.goals):
            widget.hide()
        self.fail(error)

    def _set_busy(self, busy: bool) -> None:
        self.bar.setVisible(busy)
        self.guide.show()
        self.goals.show()
        self.goals.setEnabled(not busy)
        (self._ticker.start if busy else self._ticker.stop)()

    def _assemble(self) -> None:
        model, goals = self._model, self.goals.goals
        self.set_problem(None)
        self._describe()
        if model is not None and goals:
            self.worker.start(lambda cancel: model.problem(goals), self.set_problem, self.fail)
        elif model is not None:
            self.worker.cancel()
            advice = "Tick at least one objective." if model.candidates else model.suggestion()
            self.say(with_notices(advice, model.notices))

    def _marked(self) -> dict[str, Sequence[Area]]:
        rows = self._model.constraints if self._model else None
        return {
            "Fault": [Area.of(self._fault)] if self._fault else [],
            "Objective": [Area.of(goal.cell) for goal in self.goals.goals],
            "Variable": self._statement.variables if self._statement else (),
            "Constraint": list(dict.fromkeys(rows.left_areas + rows.right_areas)) if rows else [],
        }

    def _describe(self) -> None:
        marked, model, home = self._marked(), self._model, self.sheets.currentData()
        counts = {
            "Variable": sum(area.size for area in marked["Variable"]),
            "Objective": len(marked["Objective"]),
        }
        if model:
            counts |= {"Variable": len(model.plan), "Constraint": len(model.constraints.names)}
            marked["Constraint"] = list(dict.fromkeys(model.constraints.row_areas))
        for part, label in self.legend.items():
            cells = listed(
                (self._draft.book.address(area, home) for area in marked[part][:3]), 3, len(marked[part])
            )
            label.setText(
                f"{counted(counts[part], part.lower())}: {cells}"
                if cells
                else f"{part}s: {'none' if model else 'not read'}"
            )
        if model and (whole := int(model.constraints.integer.sum())):
            share = "all" if whole == len(model.plan) else f"{whole:,}"
            self.legend["Variable"].setText(f"{self.legend['Variable'].text()} (whole numbers: {share})")
        self._mark()

    def _mark(self) -> None:
        shown = self.preview.tabs.currentIndex()
        self.preview.set_marks(
            [
                (area.rows, area.columns, _TONES[part], part)
                for part, areas in self._marked().items()
                for area in areas[:_MOST_MARKED]
                if area.sheet == shown
            ]
        )

    def _reveal(self, cell: Cell) -> None:
        area = Area.of(cell)
        if area != self._selection:
            self.preview.scroll_to(*cell)
        self.preview.reveal(area.sheet, (area.rows, area.columns))


def _swatch(tone: theme.Tone) -> QLabel:
    swatch = QLabel()
    swatch.setFixedSize(14, 14)
    swatch.setStyleSheet(f"background: {theme.tint(tone).name()}; border: 1px solid {theme.ink(tone).name()}")
    return swatch
