"""From the flags to a problem and its settings."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from solver.analyses.preparation import prepared
from solver.analyses.repair.least_move import require_feasible_model
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.cli import console
from solver.cli.advice import with_flags
from solver.cli.flags import add_flags, given_options, name_and_value
from solver.examples import EXAMPLES, load_example
from solver.formats.common.choices import Ambiguous, Choices, ReadingOptions
from solver.formats.grids.row_words import GOALS
from solver.formats.reading import completed, read
from solver.formats.sessions.session import Session
from solver.formats.tables.proposing import companions, names_parts
from solver.methods.choice import method_for
from solver.model.options import flag_of
from solver.model.plan_changes import PlanChanges
from solver.model.problem import Problem


def add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the plan's file, and further objectives in the order given").add_argument
    add("--point", metavar="FILE", help="Read the plan from its own file")
    for goal in GOALS:
        add(
            f"--{goal}imize",
            dest="added",
            action="append",
            type=partial(_with_goal, goal),
            metavar="WHAT",
            help=f"Also {goal}imise a constraint's left side, by its name, or a workbook's cell",
        )
    add_flags(parser, "reading (an error says when a file leaves one of these open)", ReadingOptions)


def _with_goal(goal: str, what: str) -> tuple[str, str]:
    return goal, what


def input_files(arguments: Namespace) -> list[Path]:
    """With the files beside them that may hold the model's other parts."""
    models = [Path(name) for name in arguments.files if not _is_example(name)]
    # Of the parts, only a file named after the objectives or constraints shows that there are any.
    groups = ([path, *companions(path)] for path in models)
    parts = [other for files in groups if names_parts(file.name for file in files) for other in files[1:]]
    return [*models, *parts, *([] if arguments.point is None else [Path(arguments.point)])]


def _is_example(name: str) -> bool:
    return not os.path.isfile(name) and any(example.name == name for example in EXAMPLES)


def open_session(arguments: Namespace, cancel: CancelToken) -> Session:
    """The file or the example, with the plan and the settings as the flags change them."""
    session = _read(arguments, cancel)
    settings = replace(session.settings, **given_options(arguments, session.settings))
    changes = PlanChanges(**given_options(arguments, PlanChanges()))
    changes = replace(changes, optimum_of=_plan_weights(arguments.optimum_of, session.problem))
    needs_plan = arguments.command == "solve" or changes.need_a_plan
    if arguments.point is not None and arguments.optimum_of is not None:
        console.tell("Note: --point does not apply here: --optimum-of takes the place of its plan.")
    if arguments.command == "solve":
        method_for(session.problem, settings)  # refuses options that do not combine, before any slow work
        if arguments.norm is not None and settings.measure != "norm":
            console.tell(f'Note: --norm does not apply here: the measure is "{settings.measure}".')
    keeps_settings = arguments.command == "solve" or arguments.out.lower().endswith(".imolp")
    if arguments.tolerance is not None and not keeps_settings and changes == PlanChanges():
        console.tell(
            "Note: --tolerance does not apply here: the plan is not moved, and the file holds no settings."
        )
    console.progress("Preparing the plan")
    if session.problem.point is None and arguments.optimum_of is None and needs_plan:
        console.note(with_flags(session.problem.notices))
        require_feasible_model(session.problem, settings.tolerance, cancel)
        example = f'--optimum-of "{session.problem.objective_names[0]}"'
        raise InputError(
            f"The model has no plan. Give one with --point FILE, or start from an optimum: {example}"
        )
    try:
        problem = prepared(session.problem, settings, changes, cancel)
    except InputError:
        # A goal that the file leaves open may be why there is no optimum.
        console.note(with_flags(session.problem.notices))
        raise
    unchanged = problem is session.problem and settings == session.settings
    return Session(problem, settings, session.result if unchanged else None)


def _read(arguments: Namespace, cancel: CancelToken) -> Session:
    choices = Choices(**given_options(arguments, ReadingOptions()), added=tuple(arguments.added or ()))
    (name, *others), point = arguments.files, arguments.point

    def progress(done: float) -> None:
        console.progress(f"Reading: {done:.0%}")

    try:
        if others or not _is_example(name):
            return read(arguments.files, point=point, choices=choices, cancel=cancel, progress=progress)
        return completed(load_example(name), point, choices, cancel)
    except Ambiguous as error:
        flag = flag_of(ReadingOptions, error.field)
        options = "".join(f'\n  {flag} "{value}"   {label}' for value, label in error.options)
        raise InputError(f"{error}\nAnswer with one of:{options}") from error


def _plan_weights(given: list[str] | None, problem: Problem) -> dict[str, Any] | None:
    if given is None:
        return None
    return dict(
        (text, "1")
        if text in problem.objective_names or "=" not in text
        else name_and_value(text, "--optimum-of")
        for text in given
    )
