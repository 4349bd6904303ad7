"""Bringing a model, an objective or a plan into the window, from files or from the clipboard."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from imolp_gui.files.recent import remember
from imolp_gui.files.saving import SESSION_SUFFIX, Saving
from imolp_gui.state.document import UNTITLED
from imolp_gui.state.operations import State, set_fields
from imolp_gui.state.structure import replace_problem
from imolp_gui.widgets.asking import ask_choice
from imolp_gui.widgets.choosing import files_to_open, start_beside
from imolp_gui.widgets.messages import Offer
from imolp_gui.workspace import Workspace
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.base.phrases import named
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices, NeedsReview, UnknownLayout
from solver.formats.reading import MODEL_FORMATS, PLAN_FORMATS, add_objectives, completed, read, read_plan
from solver.formats.registry import BY_SUFFIX
from solver.formats.sessions.session import Session
from solver.formats.tables.clipboard import read_pasted_model
from solver.model.problem import Problem

_SPREADSHEETS = {kind: MODEL_FORMATS[kind] for kind in ("Tables", "Workbooks")}
_NOTHING_COPIED = (
    "The clipboard holds no table. In your spreadsheet, select the model with its names and copy it."
)


class Opening:
    """`guard` goes on only once unsaved work is saved or let go."""

    def __init__(self, workspace: Workspace, saving: Saving) -> None:
        self._workspace, self.guard = workspace, saving.unless_work_is_lost
        action, editing = workspace.action, partial(workspace.action, edits=True)
        tip = "Open a model or a session, or one file for each objective"
        self.open = action("&Open…", tip, self._choose_model, [QKeySequence.StandardKey.Open])
        tip = "Open the model that you have copied from a spreadsheet"
        self.paste = action(
            "&Paste a model", tip, lambda: self.open_text(QApplication.clipboard().text()), ["Ctrl+Shift+V"]
        )
        tip = "Point at the parts of a model in any spreadsheets"
        self.import_parts = action("&Import another layout…", tip, self._choose_parts)
        tip = "Read the plan from its own file"
        self.load_plan = editing("&Load a plan…", tip, self._choose_plan, ["Ctrl+Shift+O"])
        tip = "Take the objectives of another file that has the same constraints"
        self.add_objective = editing("Add an ob&jective from a file…", tip, self._choose_objective)

    def open_file(self, path: Path) -> None:
        self.open_files([path])

    def open_files(self, paths: Sequence[Path]) -> None:
        """Several files hold one model. A solver's solution is its plan, or alone that of the open model."""
        solutions = [path for path in paths if _is_solution(path)]
        models = [path for path in paths if path not in solutions]
        if len(solutions) > 1:
            which = named(path.name for path in solutions)
            self._workspace.alert("Not opened.", InputError(f"{which} are all plans. Open one at a time."))
        elif models:
            self.guard(
                partial(self._read, models, next(iter(solutions), None), Choices(review=len(paths) == 1))
            )
        elif solutions:
            self._read_plan(solutions[0])

    def open_text(self, text: str) -> None:
        if text.strip():
            self.guard(partial(self._read_text, text, Choices(review=True)))
        else:
            self._workspace.alert("Nothing was pasted.", InputError(_NOTHING_COPIED))

    def adopt(
        self,
        session: Session,
        name: str,
        path: Path | None = None,
        *,
        unsaved: bool = False,
        sources: Sequence[Path] = (),
    ) -> None:
        workspace = self._workspace
        workspace.alerts.withdraw("file")
        workspace.document.open(State(session.problem, session.settings), name, path, unsaved=unsaved)
        workspace.document.sources = tuple(source.absolute() for source in sources)
        if session.result is not None:
            workspace.solving.restore(session.result)

    def _choose_model(self) -> None:
        self.open_files(files_to_open(self._workspace.window, "Open a model", MODEL_FORMATS, several=True))

    def _choose_parts(self) -> None:
        if paths := files_to_open(
            self._workspace.window, "Import from spreadsheets", _SPREADSHEETS, several=True
        ):
            self.guard(partial(self._import, paths))

    def _choose_plan(self) -> None:
        for path in files_to_open(self._workspace.window, "Load a plan", PLAN_FORMATS):
            self._read_plan(path)

    def _choose_objective(self) -> None:
        for path in files_to_open(self._workspace.window, "Add an objective from a file", MODEL_FORMATS):
            self._read_objectives(path)

    def _read(self, paths: Sequence[Path], plan: Path | None, choices: Choices) -> None:
        jobs, first = self._workspace.jobs, paths[0]

        def job(cancel: CancelToken) -> Session:
            reader = partial(read, cancel=cancel, progress=jobs.report_progress, keep_integers=True)
            try:
                return reader(paths, point=plan, choices=choices)
            except UnknownLayout:
                # One of several files may be the plan, in a text file or a spreadsheet of its own.
                for candidate in reversed(paths) if len(paths) > 1 and plan is None else ():
                    try:
                        model = reader([path for path in paths if path is not candidate], choices=choices)
                    except Ambiguous:
                        raise
                    except InputError:
                        continue
                    return completed(model, candidate, choices, cancel)
                raise

        def opened(session: Session) -> None:
            sources = [*paths, plan] if plan else paths
            is_session = len(sources) == 1 and first.suffix.lower() == SESSION_SUFFIX
            remember(start_beside(first))
            self.adopt(session, first.name, first.absolute() if is_session else None, sources=sources)

        def failed(error: Exception) -> None:
            if isinstance(error, NeedsReview):
                if (problem := self._reviewed(error, first)) is not None:
                    opened(Session(problem))
            elif isinstance(error, UnknownLayout) and len(paths) > 1:
                self._import(paths)
            elif not self._asked(error, choices, partial(self._read, paths, plan)):
                self._workspace.alert("Not opened.", error, self._ways_out(paths, error))

        jobs.run(f"Opening {first.name}", job, opened, failed, replaces_model=True)

    def _ways_out(self, paths: Sequence[Path], error: Exception) -> list[Offer]:
        point_at = Offer(
            "Point at its parts…", f"Import {paths[0]}", partial(self.guard, partial(self._import, paths))
        )
        if isinstance(error, UnknownLayout):
            as_plan = partial(self._read_plan, paths[0])
            return [point_at, Offer("Load it as a plan", f"Read {paths[0]} as a plan", as_plan)]
        suffixes = tuple(suffix for own in _SPREADSHEETS.values() for suffix in own)
        return [point_at] if len(paths) > 1 and all(p.name.lower().endswith(suffixes) for p in paths) else []

    def _read_text(self, text: str, choices: Choices) -> None:
        def done(problem: Problem | None) -> None:
            self._take(problem or self._imported_text(text), ())

        def failed(error: Exception) -> None:
            if isinstance(error, NeedsReview):
                self._take(self._reviewed(error, None), ())
            elif not self._asked(error, choices, partial(self._read_text, text)):
                point_at = Offer(
                    "Point at its parts…", "Import what you copied", partial(self.guard, partial(done, None))
                )
                self._workspace.alert("Nothing was pasted.", error, [point_at])

        self._workspace.jobs.run(
            "Pasting", lambda _: read_pasted_model(text, choices), done, failed, replaces_model=True
        )

    def _read_plan(self, path: Path) -> None:
        model = replace(self._workspace.document.problem, notices=())

        def loaded(problem: Problem) -> str:
            self._workspace.edit("Load a plan", set_fields(point=problem.point))
            return " ".join(
                [f'The plan is from "{path.name}".', *(notice.text for notice in problem.notices)]
            )

        self._add(path, lambda own, cancel: read_plan(path, model, choices=own, cancel=cancel), loaded)

    def _read_objectives(self, path: Path) -> None:
        model = self._workspace.document.problem

        def loaded(problem: Problem) -> str:
            self._workspace.edit("Add objective", replace_problem(problem))
            new = named(name for name in problem.objective_names if name not in model.objective_names)
            return (
                f'The model now has {new} from "{path.name}".'
                if new
                else f'"{path.name}" has no new objective.'
            )

        self._add(path, lambda own, cancel: add_objectives(model, path, choices=own, cancel=cancel), loaded)

    def _add(
        self,
        path: Path,
        job: Callable[[Choices, CancelToken], Problem],
        take: Callable[[Problem], str],
        choices: Choices = NO_CHOICES,
    ) -> None:
        """Read a file into the open model. `take` makes the edit, and says what it did."""
        workspace = self._workspace
        workspace.finish_typing.emit()

        def done(problem: Problem) -> None:
            workspace.alerts.withdraw("file")
            workspace.document.sources += (path.absolute(),)
            workspace.notices.post("done", workspace.undoable(take(problem)))

        def failed(error: Exception) -> None:
            if not self._asked(error, choices, partial(self._add, path, job, take)):
                workspace.alert("Not opened.", error)

        workspace.jobs.run(f"Reading {path.name}", partial(job, choices), done, failed, replaces_model=True)

    def _asked(self, error: Exception, choices: Choices, retry: Callable[[Choices], None]) -> bool:
        """Whether the failure was a question, which the user has now answered or dropped."""
        if isinstance(error, Ambiguous) and (answer := ask_choice(self._workspace.window, error)) is not None:
            retry(choices.answered(error.field, answer))
        return isinstance(error, Ambiguous)

    def _import(self, paths: Sequence[Path]) -> None:
        self._take(self._imported(paths), paths)

    def _take(self, problem: Problem | None, paths: Sequence[Path]) -> None:
        """No file holds this model as it now is, so it counts as unsaved."""
        if problem is not None:
            self._workspace.jobs.cancel()
            self.adopt(Session(problem), paths[0].name if paths else UNTITLED, unsaved=True, sources=paths)

    def _imported_text(self, text: str) -> Problem | None:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder) / "what you copied.txt").write_bytes(text.encode("utf-8-sig", "replace"))
            return self._imported([path])

    # The dialogs are imported when they are first needed, which keeps the start quick.
    def _imported(self, paths: Sequence[Path]) -> Problem | None:
        from imolp_gui.importing.dialog import ImportDialog

        dialog = ImportDialog(list(paths), self._workspace.window)
        problem = dialog.problem if dialog.exec() else None
        dialog.deleteLater()
        return problem

    def _reviewed(self, error: NeedsReview, path: Path | None) -> Problem | None:
        from imolp_gui.importing.review import review

        return review(self._workspace.window, error, path)


def _is_solution(path: Path) -> bool:
    formats = (BY_SUFFIX.get(suffix.lower()) for suffix in path.suffixes[-2:])
    return any(found is not None and not found.read for found in formats)
