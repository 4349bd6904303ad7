"""Every way in which a model or a plan comes into the window."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence

from imolp_gui.files.recent import remember
from imolp_gui.files.saving import SESSION_SUFFIX, Saving
from imolp_gui.state.document import UNTITLED
from imolp_gui.state.operations import State, set_fields
from imolp_gui.state.structure import blank_problem
from imolp_gui.widgets.asking import ask_choice
from imolp_gui.widgets.choosing import file_to_write, files_to_open, launch_offer, start_beside
from imolp_gui.widgets.form import Field, Form, whole_number
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.workspace import Workspace
from solver.base.cancel import CancelToken
from solver.examples import EXAMPLES, Example, load_example
from solver.formats.common import size_limits
from solver.formats.common.choices import NO_CHOICES, Ambiguous, Choices, UnknownLayout
from solver.formats.reading import MODEL_FORMATS, PLAN_FORMATS, read, read_plan
from solver.formats.sessions.session import Session
from solver.formats.tables.template import write_template
from solver.model.problem import Problem

_SIZES = (
    (Field("Objectives", "2", "What you want to make small or large"), 1, size_limits.OBJECTIVES),
    (Field("Constraints", "2", "The rows that limit a plan"), 0, size_limits.ROWS),
    (Field("Variables", "2", "The amounts that a plan decides"), 1, size_limits.VARIABLES),
)
_SOLUTIONS = (".sol", ".mst")


class Opening:
    def __init__(self, workspace: Workspace, saving: Saving) -> None:
        self._workspace, self._solving, self._guard = workspace, workspace.solving, saving.unless_work_is_lost
        action, keys = workspace.action, QKeySequence.StandardKey
        self.new = action("&New…", "Start an empty model", partial(self._guard, self._ask_sizes), [keys.New])
        self.template = action(
            "New from &template…", "Make a workbook to fill in and open", self._make_template
        )
        self.open = action("&Open…", "Open a model or a session", self._choose_model, [keys.Open])
        self.import_parts = action(
            "&Import another layout…", "Point at the parts of a model in any spreadsheets", self._choose_parts
        )
        self.load_plan = action(
            "&Load a plan…",
            "Read the plan from its own file",
            self._choose_plan,
            ["Ctrl+Shift+O"],
            edits=True,
        )
        self.examples = [
            action(example.title, example.blurb, partial(self._guard, partial(self._open_example, example)))
            for example in EXAMPLES
        ]

    def open_file(self, path: Path) -> None:
        self._guard(partial(self._read, path, NO_CHOICES))

    def open_dropped(self, paths: Sequence[Path]) -> None:
        """Several files are taken as the parts of one model."""
        if len(paths) > 1:
            self._guard(partial(self._import, paths))
        elif set(_SOLUTIONS) & {suffix.lower() for suffix in paths[0].suffixes}:
            self._read_plan(paths[0], NO_CHOICES)
        else:
            self.open_file(paths[0])

    def adopt(self, session: Session, name: str, path: Path | None = None, *, unsaved: bool = False) -> None:
        self._workspace.alerts.withdraw("file")
        self._workspace.document.open(State(session.problem, session.settings), name, path, unsaved=unsaved)
        if session.result is not None:
            self._solving.restore(session.result)

    def _ask_sizes(self) -> None:
        def submit(texts: list[str]) -> None:
            k, m, n = [
                whole_number(text, field.label, least, limit.most)
                for text, (field, least, limit) in zip(texts, _SIZES, strict=True)
            ]
            size_limits.check_shape(k, m, n)
            self._workspace.jobs.cancel()
            self.adopt(Session(blank_problem(k, m, n)), UNTITLED)

        introduction = "How large is the model? You can add more later. Every variable starts as x ≥ 0."
        Form(
            self._workspace.window, "New model", introduction, [field for field, *_ in _SIZES], submit
        ).open()

    def _make_template(self) -> None:
        workspace = self._workspace
        path = file_to_write(workspace.window, "Save the template", "My model", {"Workbook": (".xlsx",)})
        if path is None:
            return
        offers = [
            launch_offer(path, "Fill it in"),
            Offer("Open it here", "Read it as a model", partial(self.open_file, path)),
        ]
        message = Message(
            "good", f"Wrote {path}. Fill it in, save it, and then open it here.", offers, closable=True
        )
        workspace.exports.queue(
            "Writing the template",
            lambda cancel: write_template(path),
            lambda _: workspace.alerts.post("file", message),
            partial(workspace.alert, "No template was written."),
        )

    def _choose_model(self) -> None:
        for path in files_to_open(self._workspace.window, "Open a model", MODEL_FORMATS):
            self.open_file(path)

    def _choose_parts(self) -> None:
        formats = {kind: MODEL_FORMATS[kind] for kind in ("Tables", "Workbooks")}
        if paths := files_to_open(self._workspace.window, "Import from spreadsheets", formats, several=True):
            self._guard(partial(self._import, paths))

    def _choose_plan(self) -> None:
        for path in files_to_open(self._workspace.window, "Load a plan", PLAN_FORMATS):
            self._read_plan(path, NO_CHOICES)

    def _open_example(self, example: Example) -> None:
        self._workspace.jobs.run(
            "Opening",
            lambda cancel: load_example(example.name),
            lambda session: self.adopt(session, example.title),
            partial(self._workspace.alert, "The example did not open."),
            replaces_model=True,
        )

    def _import(self, paths: Sequence[Path]) -> None:
        from imolp_gui.importing.dialog import ImportDialog

        dialog = ImportDialog(list(paths), self._workspace.window)
        if dialog.exec() and dialog.problem is not None:
            self._workspace.jobs.cancel()
            self.adopt(Session(dialog.problem), paths[0].name, unsaved=True)
        dialog.deleteLater()

    def _read(self, path: Path, choices: Choices) -> None:
        jobs = self._workspace.jobs

        def job(cancel: CancelToken) -> Session:
            return read(path, choices=choices, cancel=cancel, progress=jobs.report_progress)

        def opened(session: Session) -> None:
            remember(start_beside(path))
            self.adopt(session, path.name, path.absolute() if path.suffix.lower() == SESSION_SUFFIX else None)

        failed = partial(self._failed, path, choices, self._read)
        jobs.run(f"Opening {path.name}", job, opened, failed, replaces_model=True)

    def _read_plan(self, path: Path, choices: Choices) -> None:
        workspace = self._workspace
        workspace.finish_typing.emit()
        model = replace(workspace.document.problem, notices=())

        def loaded(problem: Problem) -> None:
            workspace.alerts.withdraw("file")
            workspace.edit("Load a plan", set_fields(point=problem.point))
            sentences = [f'The plan is from "{path.name}".', *(notice.text for notice in problem.notices)]
            workspace.notices.post("done", workspace.undoable(" ".join(sentences)))

        workspace.jobs.run(
            f"Reading {path.name}",
            lambda cancel: read_plan(path, model, choices=choices, cancel=cancel),
            loaded,
            partial(self._failed, path, choices, self._read_plan),
            replaces_model=True,
        )

    def _failed(
        self, path: Path, choices: Choices, retry: Callable[[Path, Choices], None], error: Exception
    ) -> None:
        if isinstance(error, Ambiguous):
            if (answer := ask_choice(self._workspace.window, error)) is not None:
                retry(path, replace(choices, **{error.field: answer}))
            return
        offers = []
        if isinstance(error, UnknownLayout) and retry == self._read:
            point_at = partial(self._guard, partial(self._import, [path]))
            as_plan = partial(self._read_plan, path, NO_CHOICES)
            offers = [
                Offer("Point at its parts…", f"Import {path}", point_at),
                Offer("Load it as a plan", f"Read {path} as a plan", as_plan),
            ]
        self._workspace.alert("Not opened.", error, offers)
