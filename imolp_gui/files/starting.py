"""Starting on a model that is in no file yet: an empty one, a template or an example."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QKeySequence

from imolp_gui.files.opening import Opening
from imolp_gui.state.document import UNTITLED
from imolp_gui.state.structure import blank_problem
from imolp_gui.widgets.choosing import file_to_write, launch_offer
from imolp_gui.widgets.form import Field, FormDialog
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.workspace import Workspace
from solver.base.errors import InputError
from solver.examples import EXAMPLES, Example, load_example
from solver.formats.common.size_limits import check_shape
from solver.formats.overwriting import require_distinct
from solver.formats.sessions.session import Session
from solver.formats.tables.template import write_template
from solver.model.problem import Problem, default_names

_NAMES = (
    Field("Variables", "", "The amounts that a plan decides", "such as Chairs, Tables"),
    Field("To maximise", "", "The objectives of which more is better", "such as Profit"),
    Field("To minimise", "", "The objectives of which less is better", "such as Waste, Overtime"),
    Field("Constraints", "", "The rows that limit a plan", "such as Wood, Labour"),
)
_INTRODUCTION = (
    "Type the names with commas between them, or paste them from a spreadsheet. A number alone gives that "
    "many without names. You can add more later. No variable may be negative until you change its bound."
)


class Starting:
    def __init__(self, workspace: Workspace, opening: Opening) -> None:
        self._workspace, self._opening = workspace, opening
        action, guard = workspace.action, opening.guard
        self.new = action(
            "&New…", "Start an empty model", partial(guard, self._ask_names), [QKeySequence.StandardKey.New]
        )
        self.template = action(
            "New from &template…", "Make a workbook to fill in and open", self._make_template
        )
        self.examples = {
            example.name: action(example.title, example.blurb, partial(guard, partial(self._open, example)))
            for example in EXAMPLES
        }

    def _ask_names(self) -> None:
        def submit(texts: list[str]) -> None:
            problem = named_problem(*texts)
            self._workspace.jobs.cancel()
            self._opening.adopt(Session(problem), UNTITLED)

        FormDialog(self._workspace.window, "New model", _INTRODUCTION, _NAMES, submit).open()

    def _make_template(self) -> None:
        workspace, sources = self._workspace, self._workspace.document.sources
        path = file_to_write(workspace.window, "Save the template", "My model", {"Workbook": (".xlsx",)})
        if path is None:
            return
        open_it = Offer("Open it here", "Read it as a model", partial(self._opening.open_file, path))
        text = f"Wrote {path}. Fill it in, save it, and then open it here."
        message = Message("good", text, [launch_offer(path, "Fill it in"), open_it], closable=True)

        def write(_: object) -> None:
            require_distinct(sources, [("The template", path)])
            write_template(path)

        failed = partial(workspace.alert, "No template was written.")
        workspace.exports.queue(
            "Writing the template", write, lambda _: workspace.alerts.post("file", message), failed
        )

    def _open(self, example: Example) -> None:
        self._workspace.jobs.run(
            "Opening",
            lambda cancel: load_example(example.name),
            lambda session: self._opening.adopt(session, example.title),
            partial(self._workspace.alert, "The example did not open."),
            replaces_model=True,
        )


def named_problem(variables: str, maximised: str, minimised: str, constraints: str) -> Problem:
    """A model of zeros, from lists of names or from counts."""
    lists = [_names_or_count(text) for text in (variables, maximised, minimised, constraints)]
    n, most, least, m = (given if isinstance(given, int) else len(given) for given in lists)
    if not n:
        raise InputError("Name at least one variable, such as Chairs.")
    if not most + least:
        raise InputError("Name at least one objective to maximise or to minimise, such as Profit.")
    check_shape(most + least, m, n)
    numbered = default_names("c", most + least)
    defaults = (default_names("x", n), numbered[:most], numbered[most:], default_names("a", m))
    names = [own if isinstance(given, int) else given for given, own in zip(lists, defaults, strict=True)]
    return replace(
        blank_problem(most + least, m, n),
        maximize=np.arange(most + least) < most,
        variable_names=names[0],
        objective_names=names[1] + names[2],
        constraint_names=names[3],
    )


def _names_or_count(text: str) -> tuple[str, ...] | int:
    """Names from a spreadsheet come with tabs or line ends, and may have commas of their own."""
    if text.strip().isdecimal() and len(text) < 12:
        return int(text)
    parts = re.split(r"[\t\r\n;]", text) if re.search(r"[\t\r\n;]", text.strip()) else text.split(",")
    return tuple(filter(None, map(str.strip, parts)))
