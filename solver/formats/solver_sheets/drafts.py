"""The models that a workbook offers, and the user's choices among them."""

from dataclasses import dataclass, replace

from solver.base.errors import InputError
from solver.formats.common.choices import Choices, NeedsReview, which_sheet
from solver.formats.common.progress import UNWATCHED, ReadingProgress
from solver.formats.solver_sheets.book import Area, Book, Cell
from solver.formats.solver_sheets.model import SheetModel
from solver.formats.solver_sheets.proposal import comparisons, guessed_variables, proposed_statement
from solver.formats.solver_sheets.statement import (
    Goal,
    Statement,
    solver_sheets,
    solver_statement,
    typed_variables,
)
from solver.model.problem import Notice, Problem


@dataclass(frozen=True)
class SheetDraft:
    """Each of `sheets` has a model: Solver's, or one to propose. `retraced` is one found in bare numbers."""

    book: Book
    sheets: tuple[int, ...]
    retraced: Statement | None = None

    @property
    def is_solvers(self) -> bool:
        return self.sheets[0] in solver_sheets(self.book)

    def statement(
        self, sheet: int, variables: str | None, progress: ReadingProgress = UNWATCHED
    ) -> Statement:
        """`variables` corrects a proposal. The proposal has none if none could be guessed."""
        if self.is_solvers:
            return solver_statement(self.book, sheet)
        typed = typed_variables(self.book, variables, sheet) if variables else ()
        if self.retraced:
            return replace(self.retraced, variables=typed or self.retraced.variables)
        return proposed_statement(self.book, sheet, typed or guessed_variables(self.book, sheet, progress))

    def range_text(self, areas: tuple[Area, ...], sheet: int) -> str:
        return ",".join(self.book.address(area, sheet) for area in areas)


def solver_draft(book: Book, choices: Choices) -> SheetDraft | None:
    sheets = _among_chosen(book, list(solver_sheets(book)), choices)
    return SheetDraft(book, sheets) if sheets else None


def formula_draft(
    book: Book, choices: Choices, needs_signs: bool, progress: ReadingProgress
) -> SheetDraft | None:
    sheets = [
        number
        for number, page in enumerate(book.pages)
        if page.formulas and (not needs_signs or _compares_formulas(book, number))
    ]
    chosen = _among_chosen(book, sheets, choices)
    if not needs_signs and not choices.variables:
        chosen = tuple(sheet for sheet in chosen if guessed_variables(book, sheet, progress))
    if choices.variables and "!" in choices.variables and len(chosen) > 1:
        home = typed_variables(book, choices.variables, chosen[0])[0].sheet
        chosen = (home,) if home in chosen else chosen
    return SheetDraft(book, chosen) if chosen else None


def _compares_formulas(book: Book, sheet: int) -> bool:
    return any(book.formula(left) or book.formula(right) for left, _, right in comparisons(book, sheet))


def _among_chosen(book: Book, sheets: list[int], choices: Choices) -> tuple[int, ...]:
    wanted = None if choices.sheet is None else book.sheet_named(choices.sheet)
    choices.used.add("sheet")
    return tuple(sheet for sheet in sheets if wanted in (None, sheet))


def read_draft(draft: SheetDraft, choices: Choices, progress: ReadingProgress) -> Problem:
    """Raises NeedsReview if the window asks for it, or if the choices leave the model open."""
    if choices.review:
        raise NeedsReview("The sheet's model is ready to be checked.", draft)
    if len(draft.sheets) > 1:
        raise which_sheet("a model on several sheets", [draft.book.pages[n].name for n in draft.sheets])
    statement = draft.statement(draft.sheets[0], choices.variables, progress.part(0, 0.1))
    if statement.is_proposed and not choices.variables:
        raise NeedsReview(_proposal(draft, statement, progress), draft)
    model = SheetModel(draft.book, statement, progress.part(0.1, 1))
    choices.used.update(("added", "variables") if statement.is_proposed else ("added",))
    if statement.is_proposed and not choices.added:
        advice = f"Name the objectives with --maximize CELL or --minimize CELL. {model.suggestion()}"
        raise NeedsReview(f"Solver has stored no objective here. {advice}", draft)
    return model.problem(_goals(model, choices))


def _goals(model: SheetModel, choices: Choices) -> list[Goal]:
    """Solver's own objective comes first, unless a flag names it too."""
    added: dict[Cell, bool] = {}
    for word, what in choices.added:
        if (cell := model.cell_called(what)) in added:
            raise InputError(f"Cell {model.reading.described(cell)} is added twice. Name it once.")
        added[cell] = word == "max"
    own = [model.goal] if model.goal else []
    if model.goal and model.goal.cell in added:
        described = model.reading.described(own.pop().cell)
        text = f"Cell {described} is Solver's objective too. It counts once, as it was added."
        model.notices.append(Notice("repeated_objective", text))
    return own + [Goal(*entry) for entry in added.items()]


def _proposal(draft: SheetDraft, statement: Statement, progress: ReadingProgress) -> str:
    start = "Solver has stored no model here."
    if not statement.variables:
        return f"{start} Name the variable cells with --variables RANGE, or open the file in IMOLP's window."
    cells = draft.range_text(statement.variables, statement.sheet)
    try:
        goals = SheetModel(draft.book, statement, progress).guessed_goals()
    except InputError:
        goals = []
    flags = [
        f"--{'max' if up else 'min'}imize {draft.book.address(cell, statement.sheet)}" for cell, up in goals
    ]
    return (
        f"{start} The variables seem to be {cells}. To confirm that and name the objectives, add "
        f"--variables {cells} {' '.join(flags) or '--maximize CELL'}, or open the file in IMOLP's window."
    )
