"""From the flags to a problem and its settings."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace
from typing import Any

from solver.analyses.preparation import prepared
from solver.analyses.repair.least_move import require_feasible_model
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.cli import console
from solver.cli.flags import given_options, name_and_value
from solver.examples import EXAMPLES, load_example
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.reading import read, read_plan
from solver.formats.sessions.session import Session
from solver.model.plan_changes import PlanChanges
from solver.model.problem import Problem


def add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading (an error says when a file leaves one of these open)"
    ).add_argument
    add("--point", metavar="FILE", help="read the plan from its own file")
    add("--decimal-mark", dest="decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--sheet", metavar="NAME", help="the sheet that holds the model")
    add("--point-row", metavar="NAME", help="which of several plans to use")
    add(
        "--goals", metavar="LIST", help="min or max: one for all objectives, or one each, with commas between"
    )
    add("--signs", metavar="LIST", help="'<=', '>=' or '=' for the constraints, likewise")


def open_session(arguments: Namespace, cancel: CancelToken) -> Session:
    """The file or the example, with the plan and the settings as the flags change them."""
    session = _read(arguments, cancel)
    settings = replace(session.settings, **given_options(arguments, session.settings))
    changes = PlanChanges(**given_options(arguments, PlanChanges()))
    changes = replace(changes, optimum_of=_plan_weights(arguments.optimum_of, session.problem))
    needs_plan = arguments.command == "solve" or changes.need_a_plan
    console.progress("Preparing the plan")
    if session.problem.point is None and arguments.optimum_of is None and needs_plan:
        require_feasible_model(session.problem, settings.tolerance, cancel)
        example = f'--optimum-of "{session.problem.objective_names[0]}"'
        raise InputError(
            f"The model has no plan. Give one with --point FILE, or start from an optimum: {example}"
        )
    problem = prepared(session.problem, settings, changes, cancel)
    unchanged = problem is session.problem and settings == session.settings
    return Session(problem, settings, session.result if unchanged else None)


def _read(arguments: Namespace, cancel: CancelToken) -> Session:
    choices = Choices(**{field.name: getattr(arguments, field.name) for field in fields(Choices)})
    name, point = arguments.file, arguments.point

    def progress(done: float) -> None:
        console.progress(f"Reading: {done:.0%}")

    try:
        if os.path.isfile(name) or all(example.name != name for example in EXAMPLES):
            return read(name, point=point, choices=choices, cancel=cancel, progress=progress)
        session = load_example(name)
        if point is None:
            return session
        return replace(session, problem=read_plan(point, session.problem, choices=choices, cancel=cancel))
    except Ambiguous as error:
        flag = "--decimal-mark" if error.field == "decimal" else f"--{error.field.replace('_', '-')}"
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
