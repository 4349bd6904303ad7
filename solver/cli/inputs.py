"""From the flags to a problem and its settings."""

import os
from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

from solver.analyses.preparation import prepared
from solver.analyses.repair.least_move import require_feasible_model
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.cli import console
from solver.examples import EXAMPLES, load_example
from solver.formats.common.choices import Ambiguous, Choices
from solver.formats.reading import read, read_plan
from solver.formats.sessions.session import Session
from solver.model.problem import Problem
from solver.model.settings import Coefficient, Settings

_NUMBERS = ("norm", "tolerance", "epsilon")
_SWITCHES = ("skip_phase_1", "relative", "spread", "keep_zeros", "keep_signs")
_BY_NAME = {"limit": "limits", "cost": "costs", "variable_weight": "variable_weights"}


def open_session(arguments: Namespace, cancel: CancelToken) -> Session:
    """The file or the example, with the plan and the settings as the flags change them."""
    session = _read(arguments, cancel)
    settings = _settings(vars(arguments), session.settings)
    console.progress("Preparing the plan")
    if session.problem.point is None and arguments.optimum_of is None and _needs_plan(arguments):
        require_feasible_model(session.problem, settings.tolerance, cancel)
        example = f'--optimum-of "{session.problem.objective_names[0]}"'
        raise InputError(
            f"The model has no plan. Give one with --point FILE, or start from an optimum: {example}"
        )
    problem = prepared(
        session.problem,
        settings.tolerance,
        nonnegative=arguments.nonnegative,
        optimum_of=_plan_weights(arguments.optimum_of, session.problem),
        decimals=arguments.decimals,
        nearest_feasible=arguments.nearest_feasible,
        nearest_boundary=arguments.nearest_boundary,
        use_better_plan=arguments.use_better_plan,
        cancel=cancel,
    )
    unchanged = problem is session.problem and settings == session.settings
    return Session(problem, settings, session.result if unchanged else None)


def _needs_plan(arguments: Namespace) -> bool:
    moves = (arguments.nearest_feasible, arguments.nearest_boundary, arguments.use_better_plan)
    return arguments.command == "solve" or arguments.decimals is not None or any(moves)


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


def _settings(flags: dict[str, Any], stored: Settings) -> Settings:
    """Flags add to the settings of a session or an example, or replace them one by one."""
    changes = {name: flags[name] for name in _NUMBERS if flags.get(name) is not None}
    changes |= {name: True for name in _SWITCHES if flags.get(name)}
    for flag, name in _BY_NAME.items():
        given = (_name_and_value(text, f"--{flag.replace('_', '-')}") for text in flags.get(flag) or ())
        changes[name] = {**getattr(stored, name), **dict(given)}
    changes["ranges"] = {**stored.ranges, **dict(_range(*words) for words in flags.get("range") or ())}
    changes["locked_coefficients"] = stored.locked_coefficients | set(map(tuple, flags.get("lock") or ()))
    return replace(stored, **changes)


def _name_and_value(text: str, flag: str) -> tuple[str, str]:
    """A name may contain "=", and a value cannot."""
    name, equals, value = text.rpartition("=")
    if not equals:
        raise InputError(f'{flag} "{text}" has no value. Write it as NAME=VALUE.')
    return name, value


def _range(objective: str, text: str) -> tuple[Coefficient, tuple[str | None, str | None]]:
    variable, _, ends = text.rpartition("=")
    if not variable or ends.count(":") != 1:
        raise InputError(f'--range "{text}" is not a range. Write it as VARIABLE=LOW:HIGH, such as x1=0:2.5.')
    low, high = ends.split(":")
    return (objective, variable), (low or None, high or None)


def _plan_weights(given: list[str] | None, problem: Problem) -> dict[str, Any] | None:
    if given is None:
        return None
    return dict(
        (text, "1")
        if text in problem.objective_names or "=" not in text
        else _name_and_value(text, "--optimum-of")
        for text in given
    )
