"""The smallest change to each objective alone, cheapest first."""

from __future__ import annotations

from imolp_gui.results.matrix import MatrixGrid, change_caption
from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.state.proposal import answering_objective, proposal
from imolp_gui.support.theme import Tone
from imolp_gui.widgets.listing import Listing, Value
from imolp_gui.widgets.text import plain_label
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import ranking_note, wording_of
from solver.model.result import Result

_NOTE_TIP = (
    "Trivial: the changed objectives cancel, so that every plan becomes weakly efficient. "
    "Ruled out: a limit or lock forbids the change."
)


class RankingTab(ResultTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._objectives: list[int] = []
        self._listed: tuple[object, ...] = ()
        self._bound, self._caption = plain_label(NOT_SOLVED), plain_label()
        self.table = Listing(workspace.notation, "Ranking", "Pick a row to see that change.", whole_rows=True)
        self.change = MatrixGrid(workspace.notation, "The picked change")
        for part, stretch in ((self._bound, 0), (self.table, 3), (self._caption, 0), (self.change, 2)):
            self.column.addWidget(part, stretch)
        self.table.picked.connect(self._pick)

    def refresh(self) -> None:
        result = self.solving.result
        notation = self.workspace.notation
        if result is None or self._listed != (result, self.solving.explanation, notation.decimal):
            self._listed = (result, self.solving.explanation, notation.decimal)
            self._list(result)
        if result is None:
            self._caption.clear()
            self.change.show_nothing()
            return
        marked = answering_objective(result) if self.solving.chosen is None else self.solving.chosen
        self.table.pick(self._objectives.index(marked) if marked in self._objectives else None)
        change = proposal(result, self.solving.chosen_change)
        self._caption.setText(change_caption(result, change))
        self.change.show_change(result, change, changed_only=True)

    def _list(self, result: Result | None) -> None:
        if result is None:
            self._objectives = []
            self._bound.setText(self.placeholder)
            self.table.fill({}, [])
            return
        explanation, names = self.solving.explanation, result.problem.objective_names
        numbers = self.workspace.notation.numbers
        priced = bool(result.settings.costs) or result.settings.relative
        scale, unit = (100, " in %") if result.settings.measure == "percent" else (1, "")
        rows: list[list[Value]] = []
        tones: dict[int, Tone] = {}
        for rank, change in result.ranking:
            trivial = explanation is not None and explanation.trivial_rows[change.objective]
            if trivial or not change.allowed or not change.certificate.verified:
                tones[len(rows)] = "warning" if change.allowed and change.certificate.verified else "bad"
            sizes = [scale * change.rho, scale * change.length][: 1 + priced]
            rows.append(
                [rank, names[change.objective], *sizes, ranking_note(result, change, trivial, numbers)]
            )
        skipped = [name for name, change in zip(names, result.changes, strict=True) if change is None]
        why = "skipped by the ε stop" if result.whole is None else "the search did not get this far"
        rows += [[None, name, *[None] * (1 + priced), why] for name in skipped]
        length = "How far the objective has to move, if it alone is changed"
        sizes_header = (
            {f"Cost (ρ){unit}": "What the move costs", f"Moves by{unit}": length}
            if priced
            else {f"Moves by (ρ){unit}": length}
        )
        header = {"Rank": "Ties share a rank", "Objective": "", **sizes_header, "Note": _NOTE_TIP}
        self._objectives = [change.objective for _, change in result.ranking]
        self.table.fill(header, rows, tones)
        self.table.setMaximumHeight(self.table.height_for(len(rows) + 1))
        bound = (
            ""
            if result.phase_one is None
            else f" None is below d* = {wording_of(result).amount(result.phase_one.distance, numbers)}."
        )
        measure = wording_of(result).measure(result.settings, numbers)
        self._bound.setText(f"The smallest change to each objective alone ({measure}).{bound}")

    def _pick(self, row: int) -> None:
        if row < len(self._objectives):
            self.solving.choose(self._objectives[row])
