"""The model and the results, out to other programs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from imolp_gui.state.proposal import proposal
from imolp_gui.support.deadline import Deadline
from imolp_gui.widgets.choosing import file_to_write, folder_to_fill, launch_offer
from imolp_gui.widgets.messages import Message
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP
from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.phrases import Numbers, named
from solver.formats.writing import WRITE_FORMATS, write_model
from solver.model.problem import Notice, Problem
from solver.reporting.export import write_csv_folder, write_workbook

Writer = Callable[[Path, Explanation, Numbers, CancelToken], None]

_BETTER_PLAN_SECONDS = 8.0
_TOO_SLOW = (
    "A better plan for the same objectives is left out, as the search takes long. "
    "To include it, choose Plan ▸ Find a better plan, and then export again."
)


class Exporting:
    """An export of results first solves the model as it now is, if that has not been done."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._solving = workspace, workspace.solving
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
        self._to_file("results", {"Workbook": (".xlsx",)}, _uninterrupted(write_workbook))

    def _to_file(self, what: str, formats: dict[str, tuple[str]], write: Writer) -> None:
        window, stem = self._workspace.window, f"{self._workspace.document.stem} {what}"
        if self._can_be_solved() and (path := file_to_write(window, f"Export the {what}", stem, formats)):
            self._once_explained(partial(self._write_results, path, write))

    def _csv(self) -> None:
        window, stem = self._workspace.window, f"{self._workspace.document.stem} results"
        if self._can_be_solved() and (
            folder := folder_to_fill(window, "Choose a folder for the CSV files", stem)
        ):
            self._once_explained(partial(self._write_results, folder, _uninterrupted(write_csv_folder)))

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
        findings, numbers = self._workspace.findings, self._workspace.notation.numbers
        explanation = replace(
            explanation, better=findings[RELATIVE_GAP].current or findings[BETTER_PLAN].current
        )

        def job(cancel: CancelToken) -> list[Notice]:
            completed, gaps = _completed(explanation, cancel)
            write(path, completed, numbers, cancel)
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
    if explanation.better is not None:
        return explanation, []
    result, patience = explanation.result, Deadline(_BETTER_PLAN_SECONDS, cancel)
    try:
        better = BETTER_PLAN.run(result.problem, result.settings, patience)
    except Cancelled:
        cancel.check()
        reason = _TOO_SLOW
    except (InputError, SolverError) as error:
        reason = f"A better plan for the same objectives is left out. {error}"
    else:
        return replace(explanation, better=better), []
    return replace(explanation, remarks=(*explanation.remarks, reason)), [Notice("better", reason)]


def _uninterrupted(write: Callable[..., None]) -> Writer:
    return lambda path, explanation, numbers, cancel: write(path, explanation, numbers=numbers)


def _write_pdf(path: Path, explanation: Explanation, numbers: Numbers, cancel: CancelToken) -> None:
    from imolp_gui.report.pdf import write_report

    write_report(path, explanation, numbers, cancel)
