"""The public functions that ask further questions about a plan or a result."""

from collections.abc import Mapping
from typing import Any, cast

from solver.analyses.analysis import Analysis, Found
from solver.analyses.explanation import explanation
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.priorities.priorities import PRIORITIES, Priorities
from solver.analyses.repair import diagnosis
from solver.analyses.repair.diagnosis import Diagnosis
from solver.analyses.shortfall_curve.curve import SHORTFALL_CURVE, ShortfallCurve
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP, BetterPlan
from solver.analyses.standing.standing import STANDING, Standing
from solver.analyses.trade_off import named
from solver.analyses.trade_off.named import TradeOff
from solver.api.checks import require
from solver.base.guest import interruptible
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.settings import DEFAULT_TOLERANCE, Settings


def diagnose(problem: Problem, *, tolerance: float = DEFAULT_TOLERANCE) -> Diagnosis:
    """Say what stands between the plan and a useful answer.

    Args:
        problem: The model, with or without a plan.
        tolerance: A row binds within this share of its terms.

    Returns:
        A `Diagnosis`: whether the plan is missing, infeasible, interior or on the boundary, and whether it
        looks rounded.

    Raises:
        InputError: The tolerance is not from 0 to 1.
    """
    require(problem, Problem)
    return diagnosis.diagnose(problem, Settings(tolerance=tolerance))


def explain(result: Result) -> Explanation:
    """Put a result into plain sentences.

    Args:
        result: What `solve` returned.

    Returns:
        An `Explanation`: the tidy answer, whether it is trivial or unique, a better plan, and the sentences.

    Raises:
        InputError: `result` is not a `Result`.
        SolverError: The test for a trivial answer failed.
    """
    require(result, Result)
    with interruptible() as cancel:
        return explanation.explain(result, cancel)


def better_plan(
    problem: Problem,
    *,
    relative: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
) -> BetterPlan:
    """Keep the objectives, and find the feasible plan that beats the given one by most.

    Args:
        problem: The model and its plan, which may be infeasible.
        relative: Count gains as shares of the objectives' values, and not in their own units.
        tolerance: A row binds within this share of its terms.
        time_limit: The seconds after which a search among whole plans stops. The default is 60.

    Returns:
        A `BetterPlan`. Its `point` is None if no plan beats the given one.

    Raises:
        InputError: There is no plan, the model is infeasible, or `relative` meets a value of 0.
        SolverError: Every numerical method failed.
    """
    return _run(
        RELATIVE_GAP if relative else BETTER_PLAN,
        problem,
        Settings(tolerance=tolerance, time_limit=time_limit),
    )


def standing(
    problem: Problem, *, tolerance: float = DEFAULT_TOLERANCE, time_limit: float | None = None
) -> Standing:
    """Say how far the plan is from efficient.

    Args:
        problem: The model and its plan.
        tolerance: A row binds within this share of its terms.
        time_limit: The seconds after which a search among whole plans stops. The default is 60.

    Returns:
        A `Standing`: the `gap` as a share, each objective's `free_gains` in its units, and a `better` plan.

    Raises:
        InputError: The plan is missing or infeasible.
        SolverError: Every numerical method failed.
    """
    return _run(STANDING, problem, Settings(tolerance=tolerance, time_limit=time_limit))


def priorities(
    problem: Problem,
    *,
    shortfall: str | float | Mapping[str, str | float] | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Priorities:
    """Find the weights under which the plan is optimal, and the exchange rates that they imply.

    Args:
        problem: The model and its plan.
        shortfall: As for `solve`. If no weights fit it, the plan's gap takes its place.
        tolerance: A row binds within this share of its terms.

    Returns:
        `Priorities`, with `weight_ranges` and `rates`.

    Raises:
        InputError: The plan is missing or infeasible, the gain has no end, or the shortfall is wrong.
        SolverError: Every numerical method failed.
    """
    return _run(PRIORITIES, problem, Settings(shortfall=cast(Any, shortfall), tolerance=tolerance))


def shortfall_curve(result: Result) -> ShortfallCurve:
    """Find the least change at each shortfall, from none to the plan's gap.

    Args:
        result: What `solve` returned. The curve has its measure, limits and costs.

    Returns:
        A `ShortfallCurve`, with the `shortfalls` as shares and the `rho` at each.

    Raises:
        InputError: The gap has no end, or every objective's value is 0.
        SolverError: Every numerical method failed.
    """
    require(result, Result)
    return _run(SHORTFALL_CURVE, result.problem, result.settings)


def trade_off(
    problem: Problem,
    first: str,
    second: str,
    *,
    hold_others: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
) -> TradeOff:
    """Trace the exact frontier of two objectives.

    Args:
        problem: The model. It needs a plan only for `hold_others`.
        first: The name of one objective.
        second: The name of another.
        hold_others: No other objective may be worse than at the plan.
        tolerance: A row binds within this share of its terms.
        time_limit: The seconds after which a search among whole plans stops. The default is 60.

    Returns:
        A `TradeOff`, with the frontier's `state`, `corners` and `rays`, and any whole `plans`.

    Raises:
        InputError: A name is unknown or given twice.
        SolverError: Every numerical method failed.
    """
    return _run(
        named.trade_off(first, second, hold_others),
        problem,
        Settings(tolerance=tolerance, time_limit=time_limit),
    )


def _run(analysis: Analysis[Found], problem: Problem, settings: Settings) -> Found:
    require(problem, Problem)
    with interruptible() as cancel:
        return analysis.run(problem, settings, cancel)
