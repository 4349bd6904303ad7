"""A result as plain tables, at full precision. Every export is made from these."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.explanation.verdicts import describe_step, ranking_note, verdict
from solver.analyses.priorities import priorities
from solver.analyses.shortfall_curve import curve
from solver.analyses.standing import standing
from solver.analyses.standing.better import BLANK_TABLES
from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers, largest_first
from solver.base.table import Cell, Table, differences
from solver.model.options import Form, options
from solver.model.result import Change, PhaseOne, Result, Step
from solver.model.settings import EVERY, Settings

_SUMMARY = Table("summary", "Summary", ["Item", "Value"])
_EXPLANATION = Table("explanation", "Explanation", ["Topic", "Explanation"])
_RANKING = Table(
    "ranking",
    "The smallest change to each objective alone",
    ["Rank", "Objective", "Cost (ρ)", "Moves by", "Proved at least", "Proved at most", "Note"],
)
_COEFFICIENT = ["Objective", "Variable", "Before", "After"]
_CHANGES = Table("changes", "The coefficients that change", [*_COEFFICIENT, "Difference"])
_CHANGE_SHARES = Table("change_percentages", "The changes in percent", [*_COEFFICIENT, "Change (%)"])
_WEIGHTS = Table("weights", "Weights (w) that make the plan optimal", ["Objective", "Weight", "Moves by"])
_MULTIPLIERS = Table("multipliers", "Multipliers (β)", ["Constraint or bound", "Multiplier"])
_PLAN = Table("plan", "The plan (x̂)", ["Variable", "Plan", "Direction that proves it impossible"])
_STEPS = Table("steps", "Steps", ["Step", "Value", "Meaning"])
_SETTINGS = Table("settings", "Settings", ["Setting", "Value"])
# Every export has these.
USUAL_TABLES = (_SUMMARY, _EXPLANATION, _RANKING, _CHANGES, _WEIGHTS, _MULTIPLIERS, _PLAN, _STEPS, _SETTINGS)
# What only some exports have. The trade-off's table is headed by two objectives' names.
OPTIONAL_TABLES = (standing.OBJECTIVES, standing.VARIABLES, priorities.RANGES, priorities.RATES, curve.CURVE)


def result_tables(
    explanation: Explanation,
    findings: Sequence[Finding] = (),
    numbers: Numbers = POINT,
    *,
    keep_empty: bool = False,
) -> list[Table]:
    """The tables of the tidy result and of the findings. `keep_empty` keeps those with nothing to show."""
    result = explanation.result
    if explanation.better is not None:
        findings = list({found.key: found for found in (explanation.better, *findings)}.values())
    found = {table.name: table for table in BLANK_TABLES}
    found |= {table.name: table for finding in findings for table in finding.tables()}
    topics = [
        ("The answer", explanation.describe(numbers)),
        *((f.topic, f.describe(numbers)) for f in findings),
    ]
    tables = [
        _summary(explanation, numbers),
        _EXPLANATION.filled((topic, sentence) for topic, sentences in topics for sentence in sentences),
        ranking_table(explanation, numbers),
        *_change_tables(result),
        _single_changes(result),
        _weights(result),
        _MULTIPLIERS.filled(result.multipliers or []),
        _plan(result),
        *found.values(),
        _change_shares(result),
        _steps(result, numbers),
        _SETTINGS.filled(_settings(result.settings, numbers)),
    ]
    return [table for table in tables if table.rows or keep_empty]


def ranking_table(explanation: Explanation, numbers: Numbers = POINT) -> Table:
    result = explanation.result
    names = result.problem.objective_names
    rows: list[list[Cell]] = []
    for rank, change in result.ranking:
        trivial = explanation.trivial_rows[change.objective]
        bounds, note = change.certificate, ranking_note(result, change, trivial, numbers)
        rows.append(
            [rank, names[change.objective], change.rho, change.length, bounds.lower, bounds.upper, note]
        )
    for name, rho in zip(names, result.rho_j, strict=True):
        if rho is None:
            rows.append([None, name, None, None, None, None, "skipped"])
    return _RANKING.filled(rows)


def _yes_no(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"


def _summary(explanation: Explanation, numbers: Numbers) -> Table:
    result, kind = explanation.result, explanation.efficiency
    at_least = " at least" if result.growth_support is None else ""
    names = result.problem.objective_names
    proved = not result.gap and result.certificate.verified
    allowed = [] if result.allowances is None else result.allowances.tolist()
    entries: list[tuple[str, Cell]] = [
        ("Verdict", verdict(result, numbers)),
        ("Status", result.status),
        ("The plan is", "weakly efficient, yet dominated" if kind == "dominated" else kind),
        ("Lower bound (d*)", result.lower_bound),
        ("Cost of the change (ρ)" if proved else "Cost of the change found", result.rho),
        ("Least cost: proved at least", None if result.status == "impossible" else result.certificate.lower),
        ("Least cost: proved at most", None if result.rho is None else result.certificate.upper),
        ("Gap", result.gap or None),
        (f"The limits must grow by a factor of{at_least}", result.growth),
        ("Verified", _yes_no(result.verified)),
        ("Trivial", _yes_no(explanation.trivial)),
        ("Unique", _yes_no(explanation.unique)),
        *(("Changed", names[i]) for i in result.changed),
        *(("Limit reached", names[i]) for i in result.limits_reached),
        *((f'Allowance of "{name}"', amount) for name, amount in zip(names, allowed, strict=False)),
        *(("Notice", notice.text) for notice in result.problem.notices),
    ]
    return _SUMMARY.filled(entry for entry in entries if entry[1] is not None)


def _changed_rows(result: Result) -> list[tuple[str, Floats, Floats]]:
    """Each objective's name, and its coefficients before and after. Nothing if no change was found."""
    problem, modified = result.problem, result.modified_objectives
    if modified is None:
        return []
    return list(zip(problem.objective_names, problem.objectives, modified, strict=True))


def _change_tables(result: Result) -> list[Table]:
    variables, rows = result.problem.variable_names, _changed_rows(result)
    modified = Table("modified_objectives", "Modified objectives (Ĉ)", ["Objective", *variables])
    moves = Table("differences", "Differences (Ĉ − C)", modified.header)
    return [
        _CHANGES.filled([name, *row] for name, old, new in rows for row in differences(variables, old, new)),
        modified.filled([name, *new.tolist()] for name, _, new in rows),
        moves.filled([name, *(new - old).tolist()] for name, old, new in rows),
    ]


def _change_shares(result: Result) -> Table:
    rows = []
    for name, before, after in _changed_rows(result):
        for j in largest_first(after - before):
            share = float(100 * (after[j] - before[j]) / abs(before[j])) if before[j] else None
            rows.append([name, result.problem.variable_names[j], float(before[j]), float(after[j]), share])
    return _CHANGE_SHARES.filled(rows)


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
    if result.weights is None or result.lengths is None:
        return _WEIGHTS
    names = result.problem.objective_names
    return _WEIGHTS.filled(zip(names, result.weights.tolist(), result.lengths.tolist(), strict=True))


def _plan(result: Result) -> Table:
    columns = [result.problem.variable_names, result.problem.require_point().tolist()]
    if result.status == "impossible" and len(result.directions):
        columns.append(result.directions[0].tolist())
    return replace(_PLAN, header=_PLAN.header[: len(columns)]).filled(zip(*columns, strict=True))


def _step_value(step: Step) -> float | None:
    if isinstance(step, PhaseOne):
        return step.distance
    return step.rho if isinstance(step, Change | Result) else None


def _steps(result: Result, numbers: Numbers) -> Table:
    rows: list[list[Cell]] = []
    for step in result.steps:
        text = describe_step(step, result.problem, result.settings, numbers)
        rows.append([text.title, _step_value(step), text.sentence])
    return _STEPS.filled(rows)


def _settings(settings: Settings, numbers: Numbers) -> Iterator[tuple[str, Cell]]:
    if settings.measure == "norm":
        yield "Norm", numbers.norm_name(settings.norm)
    yield "Tolerance", settings.tolerance
    for name, option in options(Settings).items():
        value, label = getattr(settings, name), option.label
        if name in ("norm", "tolerance") or name not in settings.in_use:
            continue
        match option.form:
            case Form.SWITCH:
                yield label, "yes"
            case Form.NUMBERS:
                yield from ((f'{label} of "{owner}"', number) for owner, number in value.items())
            case Form.AMOUNTS:
                for owner, limit in value.items():
                    amount = limit.describe(numbers) if limit.percent else limit.value
                    whose = label if owner == EVERY and option.for_every else f'{label} of "{owner}"'
                    yield whose, amount if limit.value or option.for_every else "locked"
            case Form.CELLS:
                yield from (
                    (f'Coefficient of "{cell[1]}" in "{cell[0]}"', "locked") for cell in sorted(value)
                )
            case Form.RANGES:
                for (objective, variable), ends in value.items():
                    for side, end in zip(("at least", "at most"), ends, strict=True):
                        if math.isfinite(end):
                            yield f'Coefficient of "{variable}" in "{objective}": {side}', end
            case _:
                yield label, value
