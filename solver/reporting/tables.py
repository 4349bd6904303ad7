"""A result as plain tables, at full precision. Every export is made from these."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from solver.analyses.explanation.verdicts import describe_step, efficiency, ranking_note, verdict
from solver.base.arrays import Floats
from solver.base.phrases import largest_first, norm_name
from solver.model.problem import Problem
from solver.model.result import Change, PhaseOne, Result, Step
from solver.model.settings import Settings

if TYPE_CHECKING:
    from solver.analyses.explanation.explanation import Explanation
    from solver.analyses.standing.better import BetterPlan

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """`name` suits a file or a sheet, and `title` a heading."""

    name: str
    title: str
    header: list[str]
    rows: list[list[Cell]]


def result_tables(
    result: Result, explanation: Explanation | None = None, *, keep_empty: bool = False
) -> list[Table]:
    """The tables that have something to show. With an explanation, they are of its tidied result."""
    if explanation is not None:
        result = explanation.result
    better = None if explanation is None else explanation.better
    tables = [
        _summary(result, explanation),
        _explanation(explanation),
        ranking_table(result, explanation),
        *_change_tables(result),
        _single_changes(result),
        _weights(result),
        Table("multipliers", "Multipliers (β)", ["Constraint or bound", "Multiplier"], _multipliers(result)),
        _plan(result),
        *better_tables(result.problem, better),
        _steps(result),
        Table(
            "settings", "Settings", ["Setting", "Value"], [list(row) for row in _settings(result.settings)]
        ),
    ]
    return [table for table in tables if table.rows or keep_empty]


def ranking_table(result: Result, explanation: Explanation | None = None) -> Table:
    names = result.problem.objective_names
    rows: list[list[Cell]] = []
    for rank, change in result.ranking:
        trivial = None if explanation is None else explanation.trivial_rows[change.objective]
        bounds, note = change.certificate, ranking_note(result, change, trivial)
        rows.append(
            [rank, names[change.objective], change.rho, change.length, bounds.lower, bounds.upper, note]
        )
    for name, rho in zip(names, result.rho_j, strict=True):
        if rho is None:
            rows.append([None, name, None, None, None, None, "skipped"])
    header = ["Rank", "Objective", "Cost (ρ)", "Moves by", "Proved at least", "Proved at most", "Note"]
    return Table("ranking", "The smallest change to each objective alone", header, rows)


def better_tables(problem: Problem, better: BetterPlan | None) -> list[Table]:
    gains: list[list[Cell]] = []
    differences: list[list[Cell]] = []
    if better is not None and better.point is not None and better.gains is not None:
        plan = problem.require_point()
        values = [(problem.objectives @ x + problem.offsets).tolist() for x in (plan, better.point)]
        weights = [None] * problem.k if better.weights is None else better.weights.tolist()
        columns = (problem.objective_names, *values, better.gains.tolist(), weights)
        gains = [list(row) for row in zip(*columns, strict=True)]
        differences = _differences(problem.variable_names, plan, better.point)
    return [
        Table(
            "better_gains",
            "Keeping the objectives: what the other plan gains",
            ["Objective", "At the plan", "At the other plan", "Gain", "Weight"],
            gains,
        ),
        Table(
            "better_plan",
            "Keeping the objectives: the variables that differ",
            ["Variable", "Plan", "Other plan", "Difference"],
            differences,
        ),
    ]


def _yes_no(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"


def _summary(result: Result, explanation: Explanation | None) -> Table:
    names = result.problem.objective_names
    proved = not result.gap and result.certificate.verified
    standing = efficiency(result) if explanation is None else explanation.efficiency
    entries: list[tuple[str, Cell]] = [
        ("Verdict", verdict(result)),
        ("Status", result.status),
        ("The plan is", "weakly efficient, yet dominated" if standing == "dominated" else standing),
        ("Lower bound (d*)", result.lower_bound),
        ("Cost of the change (ρ)" if proved else "Cost of the change found", result.rho),
        ("Least cost: proved at least", None if result.status == "impossible" else result.certificate.lower),
        ("Least cost: proved at most", None if result.rho is None else result.certificate.upper),
        ("Gap", result.gap or None),
        (
            f"The limits must grow by a factor of{' at least' * (result.growth_support is None)}",
            result.growth,
        ),
        ("Verified", _yes_no(result.verified)),
        ("Trivial", None if explanation is None else _yes_no(explanation.trivial)),
        ("Unique", None if explanation is None else _yes_no(explanation.unique)),
        *(("Changed", names[i]) for i in result.changed),
        *(("Limit reached", names[i]) for i in result.limits_reached),
        *(("Notice", notice.text) for notice in result.problem.notices),
    ]
    return Table("summary", "Summary", ["Item", "Value"], [list(e) for e in entries if e[1] is not None])


def _explanation(explanation: Explanation | None) -> Table:
    rows: list[list[Cell]] = []
    if explanation is not None:
        rows += [["The answer", sentence] for sentence in explanation.sentences]
        if explanation.better is not None:
            rows += [["Keeping the objectives", sentence] for sentence in explanation.better.sentences]
    return Table("explanation", "Explanation", ["Topic", "Explanation"], rows)


def _differences(names: tuple[str, ...], before: Floats, after: Floats) -> list[list[Cell]]:
    return [
        [names[j], float(before[j]), float(after[j]), float(after[j] - before[j])]
        for j in largest_first(after - before)
    ]


def _change_tables(result: Result) -> list[Table]:
    problem = result.problem
    names, variables = problem.objective_names, problem.variable_names
    changes: list[list[Cell]] = []
    modified: list[list[Cell]] = []
    differences: list[list[Cell]] = []
    if result.modified_objectives is not None:
        for name, before, after in zip(names, problem.objectives, result.modified_objectives, strict=True):
            changes += [[name, *row] for row in _differences(variables, before, after)]
            modified.append([name, *after.tolist()])
            differences.append([name, *(after - before).tolist()])
    header = ["Objective", "Variable", "Before", "After", "Difference"]
    return [
        Table("changes", "The coefficients that change", header, changes),
        Table("modified_objectives", "Modified objectives (Ĉ)", ["Objective", *variables], modified),
        Table("differences", "Differences (Ĉ − C)", ["Objective", *variables], differences),
    ]


def _single_changes(result: Result) -> Table:
    problem = result.problem
    rows = [
        [problem.objective_names[change.objective], *change.row.tolist()]
        for change in filter(None, result.changes)
        if math.isfinite(change.rho)
    ]
    title = "Each objective if it alone is changed (ĉ)"
    return Table("single_changes", title, ["Objective", *problem.variable_names], rows)


def _weights(result: Result) -> Table:
    rows: list[list[Cell]] = []
    if result.weights is not None and result.lengths is not None:
        columns = (result.problem.objective_names, result.weights.tolist(), result.lengths.tolist())
        rows = [list(row) for row in zip(*columns, strict=True)]
    return Table(
        "weights", "Weights (w) that make the plan optimal", ["Objective", "Weight", "Moves by"], rows
    )


def _multipliers(result: Result) -> list[list[Cell]]:
    return [[name, value] for name, value in result.multipliers or []]


def _plan(result: Result) -> Table:
    header, columns = ["Variable", "Plan"], [result.problem.require_point().tolist()]
    if result.status == "impossible" and len(result.directions):
        header.append("Direction that proves it impossible")
        columns.append(result.directions[0].tolist())
    rows = [list(row) for row in zip(result.problem.variable_names, *columns, strict=True)]
    return Table("plan", "The plan (x̂)", header, rows)


def _step_value(step: Step) -> float | None:
    if isinstance(step, PhaseOne):
        return step.distance
    return step.rho if isinstance(step, Change | Result) else None


def _steps(result: Result) -> Table:
    rows: list[list[Cell]] = []
    for step in result.steps:
        text = describe_step(step, result.problem, result.settings)
        rows.append([text.title, _step_value(step), text.sentence])
    return Table("steps", "Steps", ["Step", "Value", "Meaning"], rows)


def _settings(settings: Settings) -> Iterator[tuple[str, Cell]]:
    yield "Norm", norm_name(settings.norm)
    yield "Tolerance", settings.tolerance
    if settings.epsilon is not None:
        yield "Stop within (ε)", settings.epsilon
    switches = {
        "Skip Phase I": settings.skip_phase_1,
        "Relative change": settings.relative,
        "Spread the change": settings.spread,
        "Zeros stay zero": settings.keep_zeros,
        "Signs stay": settings.keep_signs,
    }
    yield from ((label, "yes") for label, on in switches.items() if on)
    for name, limit in settings.limits.items():
        yield (
            f'Limit of "{name}"',
            "locked" if limit.value == 0 else str(limit) if limit.percent else limit.value,
        )
    yield from ((f'Cost of "{name}"', cost) for name, cost in settings.costs.items())
    yield from ((f'Weight of "{name}"', weight) for name, weight in settings.variable_weights.items())
    for objective, variable in sorted(settings.locked_coefficients):
        yield f'Coefficient of "{variable}" in "{objective}"', "locked"
    for (objective, variable), ends in settings.ranges.items():
        for side, end in zip(("at least", "at most"), ends, strict=True):
            if math.isfinite(end):
                yield f'Coefficient of "{variable}" in "{objective}": {side}', end
