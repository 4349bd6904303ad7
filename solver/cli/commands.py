"""What each command does."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from solver.analyses.explanation.explanation import Explanation, explain
from solver.analyses.explanation.verdicts import describe_step
from solver.analyses.preparation import objective_index
from solver.analyses.repair.diagnosis import Diagnosis, diagnose
from solver.analyses.repair.offers import nearest_feasible
from solver.analyses.standing.better import BetterPlan, better_plan
from solver.analyses.trade_off.frontier import Frontier
from solver.analyses.trade_off.named import named_frontier
from solver.api import modified_model, save
from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError, SolverError
from solver.cli import console, output
from solver.cli.inputs import open_session
from solver.examples import EXAMPLES
from solver.formats.sessions.session import Session, save_session
from solver.methods.paper.algorithm import steps
from solver.model.binding import describe_violations, find_binding
from solver.model.problem import Notice
from solver.model.result import Result, Search
from solver.reporting.export import write_csv_folder, write_workbook

# The flag that answers each of the diagnosis's notices.
_WAYS_OUT = {
    "rounded": "--decimals {decimals} finds the exact plan and solves there.",
    "interior": "Try --nearest-boundary, or --better-plan to keep the objectives.",
    "unfloored": "--nonnegative does that.",
    "sizes": "Use --relative.",
}


def solve(arguments: Namespace, cancel: CancelToken) -> None:
    _check_outputs(arguments)
    session = open_session(arguments, cancel)
    for name in filter(None, (arguments.apply, *(arguments.trade_off or ()))):
        objective_index(session.problem, name)
    diagnosis = diagnose(session.problem, session.settings)
    notices = [*session.problem.notices, *_advice(diagnosis, arguments)]
    _tell(notices)
    if diagnosis.kind == "infeasible":
        _refuse_infeasible(session, arguments, cancel)
    result = _run(session, arguments, cancel)
    console.progress("Explaining")
    better = _better_plan(session, arguments, cancel)
    explanation = explain(
        result, cancel, with_better_plan=not better and bool(arguments.csv or arguments.xlsx)
    )
    asked, frontier = replace(explanation, better=better), _frontier(session, arguments, cancel)
    try:
        _write_files(arguments, asked if better else explanation)
    finally:
        if arguments.json:
            console.show(output.as_json(asked, notices, frontier))
        else:
            console.show(output.summary(asked))
            if frontier is not None:
                console.show(f"\n{output.trade_off(arguments.trade_off, frontier)}")


def convert(arguments: Namespace, cancel: CancelToken) -> None:
    session = open_session(arguments, cancel)
    _tell(session.problem.notices)
    cancel.check()
    if _suffix(arguments.out) == ".imolp":
        save_session(session, arguments.out)
    else:
        _tell(save(session.problem, arguments.out))


def examples(arguments: Namespace, cancel: CancelToken) -> None:
    width = max(len(example.name) for example in EXAMPLES) + 2
    for example in EXAMPLES:
        console.show(
            console.wrapped(f"{example.title}. {example.blurb} {example.credit}", example.name.ljust(width))
        )
    console.show("\nRun one with: imolp solve NAME")


COMMANDS = {"solve": solve, "convert": convert, "examples": examples}


def _suffix(path: str) -> str:
    return Path(path).suffix.lower()


def _check_outputs(arguments: Namespace) -> None:
    if arguments.apply is not None and arguments.modified is None:
        raise InputError("--apply chooses the change for --modified. Add --modified FILE.")
    if arguments.hold_others and arguments.trade_off is None:
        raise InputError("--hold-others belongs to a trade-off. Add --trade-off FIRST SECOND.")
    for flag, path, suffix in (
        ("--xlsx", arguments.xlsx, ".xlsx"),
        ("--session", arguments.session, ".imolp"),
    ):
        if path is not None and _suffix(path) != suffix:
            raise InputError(f'{flag} "{path}" needs a name that ends in {suffix}.')
    if arguments.xlsx is not None and Path(arguments.xlsx).resolve() == Path(arguments.file).resolve():
        raise InputError("--xlsx would put the results in place of the model. Choose another name.")


def _tell(notices: Iterable[Notice]) -> None:
    for notice in notices:
        console.tell(f"Note: {notice.text}")


def _advice(diagnosis: Diagnosis, arguments: Namespace) -> list[Notice]:
    return [
        Notice(notice.code, f"{notice.text} {_WAYS_OUT[notice.code].format(decimals=diagnosis.decimals)}")
        for notice in diagnosis.notices
        if notice.code in _WAYS_OUT and not (notice.code == "rounded" and arguments.decimals is not None)
    ]


def _refuse_infeasible(session: Session, arguments: Namespace, cancel: CancelToken) -> NoReturn:
    problem, tolerance = session.problem, session.settings.tolerance
    violations = "; ".join(describe_violations(problem, find_binding(problem, tolerance)))
    try:
        offer = " ".join(nearest_feasible(problem, tolerance, cancel).sentences)
    except SolverError as error:
        raise InputError(f"The plan is infeasible: {violations}.\n{error}") from error
    # The one analysis that has something to say about an infeasible plan.
    if better := _better_plan(session, arguments, cancel):
        console.show(output.better_plan_alone(better, arguments.json))
    raise InputError(f"The plan is infeasible: {violations}.\n{offer} Add --nearest-feasible to solve there.")


def _run(session: Session, arguments: Namespace, cancel: CancelToken) -> Result:
    """Solve. If that is cancelled during a search, show the best answer so far."""
    step = None
    try:
        for step in steps(session.problem, session.settings, cancel):
            text = describe_step(step, session.problem, session.settings)
            console.progress(f"{text.title}: {text.value}. {text.sentence}")
    except Cancelled:
        if isinstance(step, Search):
            console.show(output.unfinished(step.so_far, arguments.json))
        raise
    assert isinstance(step, Result)
    return step


def _better_plan(session: Session, arguments: Namespace, cancel: CancelToken) -> BetterPlan | None:
    if not (arguments.better_plan or arguments.relative_gap):
        return None
    tolerance = session.settings.tolerance
    return better_plan(session.problem, relative=arguments.relative_gap, tolerance=tolerance, cancel=cancel)


def _frontier(session: Session, arguments: Namespace, cancel: CancelToken) -> Frontier | None:
    if arguments.trade_off is None:
        return None
    console.progress("Tracing the frontier")
    tolerance = session.settings.tolerance
    return named_frontier(session.problem, arguments.trade_off, arguments.hold_others, tolerance, cancel)


def _write_files(arguments: Namespace, explanation: Explanation) -> None:
    result = explanation.result
    if arguments.csv is not None:
        write_csv_folder(arguments.csv, result, explanation)
    if arguments.xlsx is not None:
        write_workbook(arguments.xlsx, result, explanation)
    if arguments.session is not None:
        save_session(Session(result.problem, result.settings, result), arguments.session)
    if arguments.modified is not None and result.modified_objectives is None:
        console.tell(f'Note: "{arguments.modified}" was not written, because no allowed change was found.')
    elif arguments.modified is not None:
        _tell(save(modified_model(result, arguments.apply), arguments.modified))
