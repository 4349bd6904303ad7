"""A result and the findings about it as one JSON object."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from solver.analyses.analysis import Finding
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.explanation.verdicts import efficiency, verdict
from solver.model.problem import Notice
from solver.model.result import Result

_ATTRIBUTES = (
    "status lower_bound rho rho_j gap verified modified_objectives weights multipliers growth allowances"
)


def result_values(result: Result) -> dict[str, Any]:
    problem, impossible = result.problem, result.status == "impossible"
    return {name: getattr(result, name) for name in _ATTRIBUTES.split()} | {
        "verdict": verdict(result),
        "efficiency": efficiency(result),
        "certificate": {"lower": result.certificate.lower, "upper": result.certificate.upper},
        "objective_names": problem.objective_names,
        "variable_names": problem.variable_names,
        "point": problem.point,
        "direction": result.directions[0] if impossible and len(result.directions) else None,
        "trivial": None,
        "integer": problem.has_integers,
        **_search_values(result),
    }


def _search_values(result: Result) -> dict[str, Any]:
    if (whole := result.whole) is None:
        return {}
    bounds = [change and [change.certificate.lower, change.certificate.upper] for change in result.changes]
    values = {name: getattr(whole, name) for name in ("cut_short", "selected", "relaxed_rho")}
    return {"search": values | {"rho_j_bounds": bounds}}


def explained_values(explanation: Explanation, notices: Iterable[Notice]) -> dict[str, Any]:
    return result_values(explanation.result) | {
        "trivial": explanation.trivial,
        "trivial_j": explanation.trivial_rows,
        "unique": explanation.unique,
        "unbelievable": explanation.doubts and asdict(explanation.doubts),
        "explanation": explanation.sentences,
        "notices": [notice.text for notice in notices],
    }


def as_json(values: dict[str, Any], findings: Iterable[Finding] = ()) -> str:
    return json.dumps(_strict(values | {found.key: found.as_json() for found in findings}), allow_nan=False)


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
