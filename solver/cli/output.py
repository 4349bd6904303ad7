"""An answer as a readable summary, or as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver.analyses.explanation import verdicts
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.standing.better import BetterPlan
from solver.analyses.trade_off.frontier import Frontier
from solver.base.phrases import named, short
from solver.cli.console import wrapped
from solver.model.problem import Notice
from solver.model.result import Change, Result
from solver.reporting.tables import Cell, ranking_table

_DIGITS = 6


def summary(explanation: Explanation) -> str:
    result = explanation.result
    ranking = ranking_table(result, explanation)
    # The proved bounds repeat the cost, and so does the length unless objectives have their own prices.
    columns = [0, 1, 2, 3, 6] if result.settings.costs or result.settings.relative else [0, 1, 2, 6]
    rows: list[list[Cell]] = [[*ranking.header], *ranking.rows]
    paragraphs = [
        _headline(result),
        _aligned([[row[column] for column in columns] for row in rows]),
        _bullets(explanation.sentences),
    ]
    if explanation.better is not None:
        paragraphs.append(better_plan_alone(explanation.better, in_json=False))
    return "\n\n".join(paragraphs)


def as_json(explanation: Explanation, notices: Iterable[Notice], frontier: Frontier | None) -> str:
    values = _result_values(explanation.result) | {
        "trivial": explanation.trivial,
        "trivial_j": explanation.trivial_rows,
        "unique": explanation.unique,
        "explanation": explanation.sentences,
        "notices": [notice.text for notice in notices],
    }
    if explanation.better is not None:
        values["better_plan"] = _better_values(explanation.better)
    if frontier is not None:
        values["trade_off"] = {"state": frontier.state, "corners": frontier.corners, "rays": frontier.rays}
    return _dumped(values)


def trade_off(names: list[str], frontier: Frontier) -> str:
    if frontier.state != "exact":
        reason = "both can improve without end" if frontier.state == "unbounded" else "no plan is feasible"
        return f"There is no trade-off between {named(names)}: {reason}."
    lines = [
        "The corners of the frontier, before any change:",
        _aligned([[*names], *frontier.corners.tolist()]),
    ]
    for own, end in enumerate(("first", "last")):
        if frontier.rays[own, own]:
            lines.append(f'Beyond the {end} corner, "{names[own]}" improves without end.')
    return "\n".join(lines)


def unfinished(result: Result, in_json: bool) -> str:
    """The best answer of a cancelled search, without the analyses that would take more time."""
    return _dumped(_result_values(result) | {"trivial": None}) if in_json else _headline(result)


def better_plan_alone(better: BetterPlan, in_json: bool) -> str:
    if in_json:
        return _dumped({"better_plan": _better_values(better)})
    return f"Keeping the objectives:\n{_bullets(better.sentences)}"


def _headline(result: Result) -> str:
    lines = [wrapped(verdicts.verdict(result))]
    for step in result.steps:
        if not isinstance(step, Change | Result):
            text = verdicts.describe_step(step, result.problem, result.settings)
            lines.append(wrapped(f"{text.title}: {text.value}. {text.sentence}", "  "))
    cost = "" if result.rho is None else f" Cost (ρ): {short(result.rho, _DIGITS)}."
    check = "Verified against the raw data" if result.verified else "NOT verified"
    lines.append(
        f"  Status: {result.status}. Norm: {verdicts.norm_name(result.settings.norm)}.{cost} {check}."
    )
    return "\n".join(lines)


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(wrapped(sentence, "- ") for sentence in sentences)


def _aligned(rows: list[list[Cell]]) -> str:
    texts = [
        [cell if isinstance(cell, str) else "" if cell is None else short(cell, _DIGITS) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)


def _result_values(result: Result) -> dict[str, Any]:
    problem, impossible = result.problem, result.status == "impossible"
    return {
        "status": result.status,
        "verdict": verdicts.verdict(result),
        "efficiency": verdicts.efficiency(result),
        "lower_bound": result.lower_bound,
        "rho": result.rho,
        "rho_j": result.rho_j,
        "gap": result.gap,
        "verified": result.verified,
        "certificate": {"lower": result.certificate.lower, "upper": result.certificate.upper},
        "objective_names": problem.objective_names,
        "variable_names": problem.variable_names,
        "point": problem.point,
        "modified_objectives": result.modified_objectives,
        "weights": result.weights,
        "multipliers": result.multipliers,
        "growth": result.growth,
        "direction": result.directions[0] if impossible and len(result.directions) else None,
    }


def _better_values(better: BetterPlan) -> dict[str, Any]:
    return {
        "point": better.point,
        "gap": better.gap,
        "unbounded": math.isinf(better.gap),
        "gains": better.gains,
        "weights": better.weights,
        "verified": better.verified,
        "explanation": better.sentences,
    }


def _dumped(values: dict[str, Any]) -> str:
    return json.dumps(_strict(values), allow_nan=False)


def _strict(value: Any) -> Any:
    """JSON has no infinity: it becomes null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value
