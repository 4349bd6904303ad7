"""The functions behind `import solver`. Each imports what it needs, so that none pays for the others."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from numpy.typing import ArrayLike

from solver.base.cancel import NEVER
from solver.base.errors import InputError
from solver.methods.paper.algorithm import run
from solver.model.binding import InfeasiblePlan
from solver.model.problem import Notice, Problem
from solver.model.result import Result
from solver.model.settings import DEFAULT_TOLERANCE, Coefficient, Settings

if TYPE_CHECKING:
    from solver.analyses.explanation.explanation import Explanation
    from solver.analyses.repair.diagnosis import Diagnosis
    from solver.analyses.standing.better import BetterPlan
    from solver.analyses.trade_off.frontier import Frontier
    from solver.formats.common.atomic import FilePath


def load(
    path: FilePath,
    point: FilePath | ArrayLike | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    point_row: str | None = None,
    goals: str | None = None,
    signs: str | None = None,
) -> Problem:
    """Read a model or a session's model. `point` is a plan, or the file of one.

    The keywords answer what a file leaves open; an `InputError` says when one is needed.
    """
    from solver.formats.common.choices import Choices
    from solver.formats.reading import read

    choices = Choices(decimal, encoding, sheet, point_row, goals, signs)
    if point is None or isinstance(point, str | os.PathLike):
        return read(path, point=point, choices=choices).problem
    return read(path, choices=choices).problem.with_point(point)


def load_example(name: str) -> Problem:
    """The model and plan of an example that `imolp examples` lists."""
    from solver import examples

    return examples.load_example(name).problem


def solve(
    problem: Problem,
    norm: float | str = 2,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    epsilon: float | None = None,
    skip_phase_1: bool = False,
    limits: Mapping[str, float | str] | None = None,
    costs: Mapping[str, float] | None = None,
    relative: bool = False,
    spread: bool = False,
    variable_weights: Mapping[str, float] | None = None,
    ranges: Mapping[Coefficient, tuple[float | None, float | None]] | None = None,
    locked_coefficients: Iterable[Coefficient] = (),
    keep_zeros: bool = False,
    keep_signs: bool = False,
    nonnegative: bool = False,
    optimum_of: str | Mapping[str, float] | None = None,
    decimals: int | None = None,
    nearest_feasible: bool = False,
    nearest_boundary: bool = False,
    use_better_plan: bool = False,
) -> Result:
    """Find the smallest change to the objectives that makes the plan weakly efficient.

    The keywords from `nonnegative` on change the model or its plan first. `result.problem` is what was
    solved, and its `notices` say what changed. docs/command-line.md describes every keyword.
    """
    _require(problem, Problem)
    settings = Settings(
        norm=cast(float, norm),
        tolerance=tolerance,
        epsilon=epsilon,
        skip_phase_1=skip_phase_1,
        limits=_by_name(limits, "limits"),
        costs=_by_name(costs, "costs"),
        relative=relative,
        spread=spread,
        variable_weights=_by_name(variable_weights, "variable_weights"),
        ranges={_pair(cell): _pair(ends) for cell, ends in _by_name(ranges, "ranges").items()},
        locked_coefficients=frozenset(map(_pair, locked_coefficients)),
        keep_zeros=keep_zeros,
        keep_signs=keep_signs,
    )
    switches = (nonnegative, nearest_feasible, nearest_boundary, use_better_plan)
    if any(switches) or optimum_of is not None or decimals is not None:
        from solver.analyses.preparation import prepared

        problem = prepared(
            problem,
            settings.tolerance,
            nonnegative=nonnegative,
            optimum_of=optimum_of,
            decimals=decimals,
            nearest_feasible=nearest_feasible,
            nearest_boundary=nearest_boundary,
            use_better_plan=use_better_plan,
        )
    try:
        return run(problem, settings)
    except InfeasiblePlan:
        from solver.analyses.repair.least_move import require_feasible_model

        require_feasible_model(problem, settings.tolerance, NEVER)
        raise


def diagnose(problem: Problem, *, tolerance: float = DEFAULT_TOLERANCE) -> Diagnosis:
    """Whether the plan is missing, infeasible, interior or on the boundary, and whether it looks rounded."""
    from solver.analyses.repair import diagnosis

    _require(problem, Problem)
    return diagnosis.diagnose(problem, Settings(tolerance=tolerance))


def explain(result: Result) -> Explanation:
    """The tidy answer, whether it is trivial or unique, a better plan, and all of it in sentences."""
    from solver.analyses.explanation import explanation

    _require(result, Result)
    return explanation.explain(result)


def better_plan(
    problem: Problem, *, relative: bool = False, tolerance: float = DEFAULT_TOLERANCE
) -> BetterPlan:
    """Keep the objectives, and find the feasible plan that beats the given one by most."""
    from solver.analyses.standing import better

    _require(problem, Problem)
    return better.better_plan(problem, relative=relative, tolerance=Settings(tolerance=tolerance).tolerance)


def trade_off(
    problem: Problem,
    first: str,
    second: str,
    *,
    hold_others: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Frontier:
    """The exact frontier of two objectives. With `hold_others`, no other may be worse than at the plan."""
    from solver.analyses.trade_off.named import named_frontier

    _require(problem, Problem)
    return named_frontier(problem, (first, second), hold_others, Settings(tolerance=tolerance).tolerance)


def modified_model(result: Result, objective: str | None = None) -> Problem:
    """The model with the answer's change applied, or with the smallest change to `objective` alone."""
    from solver.analyses.preparation import objective_index

    _require(result, Result)
    objectives = result.modified_objectives
    if objective is not None:
        change = result.changes[objective_index(result.problem, objective)]
        if change is None:
            raise InputError(f'The ε stop skipped "{objective}". Solve without it.')
        if not change.allowed:
            raise InputError(f'The limits and locks rule out changing "{objective}" alone. Choose another.')
        objectives = result.objectives_with(change)
    if objectives is None:
        raise InputError(
            "No allowed change was found, so there is no modified model. Loosen a limit or a lock."
        )
    return replace(result.problem, objectives=objectives.copy())


def save(problem: Problem, path: FilePath) -> list[Notice]:
    """Write a model in the format that the extension names. The notices say what the format cannot hold."""
    from solver.formats.sessions.session import Session, save_session
    from solver.formats.writing import write_model

    _require(problem, Problem)
    if Path(path).suffix.lower() != ".imolp":
        return write_model(problem, path)
    save_session(Session(problem, Settings(), None), path)
    return []


def export(result: Result, path: FilePath) -> None:
    """Write a result as a workbook (.xlsx), a session (.imolp) or a folder of CSV files."""
    from solver.formats.sessions.session import Session, save_session
    from solver.reporting.export import write_csv_folder, write_workbook

    _require(result, Result)
    suffix = Path(path).suffix.lower()
    if suffix == ".imolp":
        save_session(Session(result.problem, result.settings, result), path)
    else:
        (write_workbook if suffix == ".xlsx" else write_csv_folder)(path, result, explain(result))


def _require(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        source = "solver.solve" if kind is Result else "solver.load or Problem.from_arrays"
        raise InputError(f"Expected a {kind.__name__}, not a {type(value).__name__}. Get one from {source}.")


def _by_name(values: Any, keyword: str) -> Mapping[Any, Any]:
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"{keyword} is a {type(values).__name__}. Give a dict, with names as its keys.")
    return values or {}


def _pair(value: Any) -> tuple[Any, Any]:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise InputError(
            f"{value!r} is not a pair. A coefficient is (objective, variable), a range (low, high)."
        )
    return value[0], value[1]
