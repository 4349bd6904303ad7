"""The model and the results, out to other programs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from imolp_gui.files.choosing import file_to_write, folder_to_fill, launch_offer
from imolp_gui.results.better import BetterPlanView
from imolp_gui.state.proposal import proposal
from imolp_gui.state.solving import Solving
from imolp_gui.state.workspace import Workspace
from imolp_gui.support.deadline import Deadline
from imolp_gui.widgets.messages import Message
from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.phrases import named
from solver.model.problem import Notice, Problem

if TYPE_CHECKING:
    from solver.analyses.explanation.explanation import Explanation

# Each imports its writer when it runs, off the GUI thread.
Writer = Callable[[Path, "Explanation", str, CancelToken], None]

_BETTER_PLAN_SECONDS = 8.0
_TOO_SLOW = (
    "A better plan for the same objectives is left out, as the search takes long. "
    "To include it, choose Plan ▸ Find a better plan, and then export again."
)


class Exporting:
    """An export of results first solves the model as it now is, if that has not been done."""

    def __init__(self, workspace: Workspace, solving: Solving, better: BetterPlanView) -> None:
        self._workspace, self._solving, self._better = workspace, solving, better
        action = partial(workspace.action, edits=True)
        self.results = (
            action("&PDF report…", "A report for a colleague, with the pictures", self._pdf, ["Ctrl+P"]),
            action(
                "Results as a &workbook…",
                "Every table of the result, in one xlsx file",
                self._workbook,
                ["Ctrl+E"],
            ),
            action(
                "Results as &CSV files…",
                "Every table of the result at full precision, in a folder",
                self._csv,
            ),
        )
        self.models = (
            action("&Model…", "The model as it is, as a table or a solver's file", self._original),
            action("M&odified model…", "The model with the change on show", self._modified),
        )

    def _pdf(self) -> None:
        self._to_file("report", {"PDF": (".pdf",)}, _write_pdf)

    def _workbook(self) -> None:
        self._to_file("results", {"Workbook": (".xlsx",)}, _write_workbook)

    def _to_file(self, what: str, formats: dict[str, tuple[str]], write: Writer) -> None:
        workspace = self._workspace
        if self._can_be_solved():
            stem = f"{workspace.document.stem} {what}"
            if path := file_to_write(workspace.window, f"Export the {what}", stem, formats):
                self._once_explained(partial(self._write_results, path, write))

    def _csv(self) -> None:
        workspace = self._workspace
        if self._can_be_solved():
            stem = f"{workspace.document.stem} results"
            if folder := folder_to_fill(workspace.window, "Choose a folder for the CSV files", stem):
                self._once_explained(partial(self._write_results, folder, _write_csv))

    def _can_be_solved(self) -> bool:
        workspace = self._workspace
        if not workspace.entries_accepted():
            return False
        diagnosis = workspace.assessment.diagnosis
        if diagnosis is not None and diagnosis.kind in ("missing", "infeasible"):
            workspace.alert(
                "Nothing to export yet.", InputError("There is no result until the plan is feasible.")
            )
            return False
        return True

    def _once_explained(self, then: Callable[[Explanation], None]) -> None:
        dropped = InputError("The solve did not finish. Solve, and then export again.")
        self._solving.when_explained(then, partial(self._workspace.alert, "Not exported.", dropped))

    def _write_results(self, path: Path, write: Writer, explanation: Explanation) -> None:
        explanation, decimal = (
            replace(explanation, better=self._better.better),
            self._workspace.notation.decimal,
        )

        def job(cancel: CancelToken) -> list[Notice]:
            completed, gaps = _completed(explanation, cancel)
            write(path, completed, decimal, cancel)
            return gaps

        self._export(path, job)

    def _original(self) -> None:
        if self._workspace.entries_accepted():
            self._write_model(self._workspace.document.problem, "model")

    def _modified(self) -> None:
        if self._can_be_solved():
            self._once_explained(self._write_modified)

    def _write_modified(self, explanation: Explanation) -> None:
        change, state = proposal(explanation.result, self._solving.chosen_change), self._solving.state
        if not change.rows:
            reason = InputError("The result changes no objective. Use Export ▸ Model for the model as it is.")
            self._workspace.alert("Not exported.", reason)
            return
        changed = named(state.problem.objective_names[i] for i in change.rows)
        self._write_model(
            change.operation()(state)[0].problem, "modified", f"It has the change to {changed}."
        )

    def _write_model(self, problem: Problem, what: str, note: str = "") -> None:
        from solver.formats.writing import WRITE_FORMATS, write_model

        workspace, decimal = self._workspace, self._workspace.notation.decimal
        stem = f"{workspace.document.stem} {what}"
        if path := file_to_write(workspace.window, "Export the model", stem, WRITE_FORMATS):
            self._export(path, lambda cancel: write_model(problem, path, decimal=decimal), note)

    def _export(self, path: Path, job: Callable[[CancelToken], Sequence[Notice]], note: str = "") -> None:
        def written(losses: Sequence[Notice]) -> None:
            text = " ".join(filter(None, [f"Wrote {path}.", note, *(notice.text for notice in losses)]))
            message = Message(
                "warning" if losses else "good", text, [launch_offer(path, "Open it")], closable=True
            )
            self._workspace.alerts.post("file", message)

        self._workspace.exports.queue(
            "Exporting", job, written, partial(self._workspace.alert, "Not exported.")
        )


def _completed(explanation: Explanation, cancel: CancelToken) -> tuple[Explanation, list[Notice]]:
    """With the better plan, which the window seeks only when it is looked at, or else with why not."""
    from solver.analyses.standing.better import better_plan

    if explanation.better is not None:
        return explanation, []
    result, patience = explanation.result, Deadline(_BETTER_PLAN_SECONDS, cancel)
    try:
        better = better_plan(result.problem, tolerance=result.settings.tolerance, cancel=patience)
    except Cancelled:
        cancel.check()
        reason = _TOO_SLOW
    except (InputError, SolverError) as error:
        reason = f"A better plan for the same objectives is left out. {error}"
    else:
        return replace(explanation, better=better), []
    return replace(explanation, sentences=(*explanation.sentences, reason)), [Notice("better", reason)]


def _write_pdf(path: Path, explanation: Explanation, decimal: str, cancel: CancelToken) -> None:
    from imolp_gui.report.pdf import write_report

    write_report(path, explanation.result, explanation, decimal, cancel)


def _write_workbook(path: Path, explanation: Explanation, decimal: str, cancel: CancelToken) -> None:
    from solver.reporting.export import write_workbook

    write_workbook(path, explanation.result, explanation)


def _write_csv(folder: Path, explanation: Explanation, decimal: str, cancel: CancelToken) -> None:
    from solver.reporting.export import write_csv_folder

    write_csv_folder(folder, explanation.result, explanation, decimal)
