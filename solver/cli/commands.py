"""What each command does."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from typing import NoReturn, cast

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.explanation.explanation import explain
from solver.analyses.explanation.verdicts import describe_step
from solver.analyses.registry import ANALYSES
from solver.analyses.repair.diagnosis import diagnose
from solver.analyses.repair.offers import nearest_feasible
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP, BetterPlan
from solver.analyses.standing.standing import STANDING
from solver.analyses.trade_off.named import trade_off
from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.phrases import listed
from solver.cli import console, output
from solver.cli.advice import advice, unrounding, with_flags
from solver.cli.reading import open_session
from solver.cli.searching import search
from solver.cli.writing import check_outputs, convert, write_files
from solver.examples import EXAMPLES
from solver.formats.sessions.session import Session
from solver.methods.choice import steps
from solver.model.binding import find_binding, violations
from solver.model.result import Result, Search
from solver.model.whole import timed_for
from solver.reporting.json_form import as_json, explained_values, result_values


def solve(arguments: Namespace, cancel: CancelToken) -> None:
    check_outputs(arguments)
    asked = _asked_for(arguments)
    session = open_session(arguments, cancel)
    for name in filter(None, (arguments.apply, *(arguments.trade_off or ()))):
        session.problem.objective_index(name)
    diagnosis = diagnose(session.problem, session.settings)
    notices = [*with_flags(session.problem.notices), *advice(diagnosis, arguments)]
    console.note(notices)
    if diagnosis.kind == "infeasible":
        _refuse_infeasible(session, asked, arguments.json, unrounding(diagnosis, arguments), cancel)
    exported = bool(arguments.csv or arguments.xlsx)
    # Whatever people read leads with the standing. JSON has it only on request.
    leads = STANDING not in asked and (exported or not arguments.json)
    with_better_plan = exported and not {BETTER_PLAN, RELATIVE_GAP} & {*asked}
    if session.problem.has_integers:
        first, last = [STANDING] if leads else [], [BETTER_PLAN] if with_better_plan else []
        result, found = search(session, [*first, *asked, *last], arguments.json, cancel)
        better = cast(BetterPlan, found.pop()) if with_better_plan else None
        unasked, findings = found[: len(first)], list({f.key: f for f in found[len(first) :]}.values())
        # After Ctrl-C, the best answer so far is still explained.
        afresh = CancelToken() if cancel.cancelled else cancel
        explanation = replace(explain(result, afresh, with_better_plan=False), better=better)
    else:
        result = _run(session, arguments, cancel)
        # The answer is made whole first, so that Ctrl-C in a long analysis loses only that.
        try:
            unasked = _standing(session, cancel) if leads else []
            console.progress("Explaining")
            explanation = explain(result, cancel, with_better_plan=with_better_plan)
        except Cancelled:
            _show_unexplained(result, arguments.json)
            raise
        findings = _find_until_cancelled(asked, session, cancel)
    try:
        write_files(arguments, explanation, unasked + findings, cancel)
    finally:
        if arguments.json:
            console.show(as_json(explained_values(explanation, notices), findings))
        else:
            console.show(output.summary(explanation, unasked + findings))


def examples(arguments: Namespace, cancel: CancelToken) -> None:
    width = max(len(example.name) for example in EXAMPLES) + 2
    for example in EXAMPLES:
        console.show(
            console.wrapped(f"{example.title}. {example.blurb} {example.credit}", example.name.ljust(width))
        )
    console.show("\nRun one with: imolp solve NAME")


COMMANDS = {"solve": solve, "convert": convert, "examples": examples}


def _refuse_infeasible(
    session: Session, asked: list[Analysis[Finding]], in_json: bool, first_advice: str, cancel: CancelToken
) -> NoReturn:
    problem, tolerance = session.problem, session.settings.tolerance
    missed = violations(problem, find_binding(problem, tolerance))
    try:
        offer = " ".join(
            nearest_feasible(problem, tolerance, timed_for(problem, session.settings, cancel)).sentences
        )
    except SolverError as error:
        raise InputError(f"The plan is infeasible: {missed}.\n{error}") from error
    # The one analysis that has something to say about an infeasible plan.
    if found := _find(
        [analysis for analysis in asked if analysis in (BETTER_PLAN, RELATIVE_GAP)], session, cancel
    ):
        console.show(as_json({}, found) if in_json else output.finding_text(found[0]))
    if first_advice:
        offer = (
            f"It looks rounded: {first_advice}\nIf it is not, it can be moved, though that may cost its "
            f"efficiency. {offer}"
        )
    raise InputError(f"The plan is infeasible: {missed}.\n{offer} Add --nearest-feasible to solve there.")


def _run(session: Session, arguments: Namespace, cancel: CancelToken) -> Result:
    """Solve. If that is cancelled during a search, show the best answer so far."""
    step = None
    try:
        for step in steps(session.problem, session.settings, cancel):
            console.progress(str(describe_step(step, session.problem, session.settings)))
    except Cancelled:
        if isinstance(step, Search):
            _show_unexplained(step.so_far, arguments.json)
        raise
    assert isinstance(step, Result)
    return step


def _show_unexplained(result: Result, in_json: bool) -> None:
    console.show(as_json(result_values(result)) if in_json else output.headline(result))


def _asked_for(arguments: Namespace) -> list[Analysis[Finding]]:
    asked = [analysis for analysis in ANALYSES if getattr(arguments, analysis.key)]
    if arguments.trade_off is not None:
        asked.append(trade_off(arguments.trade_off[0], arguments.trade_off[1], arguments.hold_others))
    elif arguments.hold_others:
        raise InputError("--hold-others belongs to a trade-off. Add --trade-off FIRST SECOND.")
    return asked


def _find(analyses: Iterable[Analysis[Finding]], session: Session, cancel: CancelToken) -> list[Finding]:
    findings = {}
    for analysis in analyses:
        console.progress(analysis.title)
        found = analysis.run(session.problem, session.settings, cancel)
        findings[found.key] = found
    return list(findings.values())


def _find_until_cancelled(
    analyses: list[Analysis[Finding]], session: Session, cancel: CancelToken
) -> list[Finding]:
    findings: dict[str, Finding] = {}
    for done, analysis in enumerate(analyses):
        try:
            findings |= {found.key: found for found in _find([analysis], session, cancel)}
        except Cancelled:
            flags = listed(f"--{left.key.replace('_', '-')}" for left in analyses[done:])
            console.tell(f"Note: The answer leaves out {flags}, which had not finished.")
            break
    return list(findings.values())


def _standing(session: Session, cancel: CancelToken) -> list[Finding]:
    try:
        return _find([STANDING], session, cancel)
    except (InputError, SolverError) as error:
        console.tell(f"Note: How far the plan is from efficient is left out. {error}")
        return []
