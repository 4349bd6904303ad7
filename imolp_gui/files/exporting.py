"""The model and the results, out to other programs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from imolp_gui.state.proposal import proposal
from imolp_gui.widgets.choosing import file_to_write, folder_to_fill, launch_offer
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.workspace import Workspace
from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.priorities.priorities import PRIORITIES
from solver.analyses.standing.better import BETTER_PLAN
from solver.analyses.standing.standing import STANDING, Standing
from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.base.errors import InputError, SolverError
from solver.base.phrases import named
from solver.formats.overwriting import require_distinct
from solver.formats.registry import ONE_OBJECTIVE_SUFFIXES
from solver.formats.writing import WRITE_FORMATS, objective_files, write_model, write_per_objective
from solver.model.problem import Notice, Problem
from solver.reporting.export import write_csv_folder, write_workbook
from solver.reporting.other_measure import OTHER_MEASURE
from solver.reporting.summary import summarise

# A "report" is the PDF's one "page" with the method as an appendix.
Kind = Literal["page", "report", "workbook", "csv"]

_BETTER_PLAN_SECONDS = 8.0
_TOO_SLOW = (
    "A better plan for the same objectives is left out, as the search takes long. "
    "To include it, wait until the Answer page shows it, and then export again."
)
_INCOMPLETE = Notice(
    "incomplete", "An answer that takes long is left out. Export again once the Answer page shows it."
)


class Exporting:
    """An export of results first solves the model as it now is, if that has not been done."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._solving = workspace, workspace.solving
        action = partial(workspace.action, edits=True)
        self.results = (
            action(
                "&PDF report…", "The three answers on one page", partial(self._results, "page"), ["Ctrl+P"]
            ),
            action(
                "PDF report with the me&thod…",
                "The same page, with the method's steps, tables and pictures as an appendix",
                partial(self._results, "report"),
            ),
            action(
                "Results as a &workbook…",
                "The three answers and every table of the result, in one xlsx file",
                partial(self._results, "workbook"),
                ["Ctrl+E"],
            ),
            action(
                "Results as &CSV files…",
                "Every table of the result at full precision, in a folder",
                partial(self._results, "csv"),
            ),
        )
        self.models = (
            action("&Model…", "The model as it is, as a table or a solver's file", self._original),
            action("M&odified model…", "The model with the change on show", self._modified),
        )

    def _results(self, kind: Kind) -> None:
        if self._can_be_solved() and (path := self._destination(kind)):
            self._once_explained(partial(self._write_results, kind, path))

    def _destination(self, kind: Kind) -> Path | None:
        window, stem = self._workspace.window, self._workspace.document.stem
        if kind == "csv":
            return folder_to_fill(window, "Choose a folder for the CSV files", f"{stem} results")
        if kind == "workbook":
            return file_to_write(window, "Export the results", f"{stem} results", {"Workbook": (".xlsx",)})
        return file_to_write(window, "Export the report", f"{stem} report", {"PDF": (".pdf",)})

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

    def _write_results(self, kind: Kind, path: Path, explanation: Explanation) -> None:
        workspace = self._workspace
        name, inputs, numbers = (
            workspace.document.name,
            workspace.document.sources,
            workspace.notation.numbers,
        )
        inquiries = [workspace.findings[a] for a in (STANDING, OTHER_MEASURE, PRIORITIES)]
        known = [inquiry.current for inquiry in inquiries if inquiry.current and not inquiry.busy]

        def write(cancel: CancelToken) -> list[Notice]:
            """Gives word of what it left out."""
            full, gaps = (explanation, []) if kind == "page" else _completed(explanation, known, cancel)
            if kind == "csv":
                write_csv_folder(path, full, [f for f in known if f.tables()], numbers, inputs=inputs)
                return gaps
            summary = summarise(name, full, known, cancel)
            if kind == "workbook":
                write_workbook(path, summary, numbers=numbers)
            else:
                from imolp_gui.report.pdf import write_report

                write_report(path, summary, numbers, cancel, appendix=kind == "report")
            return gaps if summary.is_complete else [*gaps, _INCOMPLETE]

        self._export(path, write)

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
            split = problem.k > 1 and path.suffix.lower() in ONE_OBJECTIVE_SUFFIXES
            tip = "HiGHS, GLPK and CBC take only one objective"
            offer = Offer("Write one file for each objective", tip, partial(self._split, problem, path))
            self._export(
                path,
                lambda cancel: write_model(problem, path, decimal=decimal),
                " ".join(filter(None, (note, f"{tip}." if split else ""))),
                [offer] if split else [],
            )

    def _split(self, problem: Problem, path: Path) -> None:
        document, decimal = self._workspace.document, self._workspace.notation.decimal
        inputs, files = document.sources, objective_files(problem, path)

        def job(cancel: CancelToken) -> list[Notice]:
            require_distinct(inputs, [("The export", file) for file in files])
            return write_per_objective(problem, path, decimal=decimal)

        self._export(files[0], job)

    def _export(
        self,
        path: Path,
        write: Callable[[CancelToken], Sequence[Notice]],
        note: str = "",
        offers: Sequence[Offer] = (),
    ) -> None:
        inputs = self._workspace.document.sources

        def job(cancel: CancelToken) -> Sequence[Notice]:
            require_distinct(inputs, [("The export", path)])
            return write(cancel)

        def written(losses: Sequence[Notice]) -> None:
            text = " ".join(filter(None, [f"Wrote {path}.", note, *(notice.text for notice in losses)]))
            buttons = [launch_offer(path, "Open it"), *offers]
            message = Message("warning" if losses else "good", text, buttons, closable=True)
            self._workspace.alerts.post("file", message)

        self._workspace.exports.queue(
            "Exporting", job, written, partial(self._workspace.alert, "Not exported.")
        )


def _completed(
    explanation: Explanation, known: Sequence[Finding], cancel: CancelToken
) -> tuple[Explanation, list[Notice]]:
    """With the plan of the greatest absolute gain, or else the Answer page's better plan, or else why not."""
    result, patience = explanation.result, Timed(cancel, _BETTER_PLAN_SECONDS)
    shown = next((finding.better for finding in known if isinstance(finding, Standing)), None)
    if shown is not None and result.problem.has_integers:
        return replace(explanation, better=shown), []
    try:
        better = BETTER_PLAN.run(result.problem, result.settings, patience)
    except Cancelled:
        cancel.check()
        reason = _TOO_SLOW
    except (InputError, SolverError) as error:
        reason = f"A better plan for the same objectives is left out. {error}"
    else:
        return replace(explanation, better=better), []
    if shown is not None:
        return replace(explanation, better=shown), []
    return replace(explanation, remarks=(*explanation.remarks, reason)), [Notice("better", reason)]
