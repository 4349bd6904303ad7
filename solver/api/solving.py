"""The public functions that find the smallest change, and apply it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from solver.api.checks import require
from solver.base.errors import InputError
from solver.base.guest import interruptible
from solver.methods.choice import run
from solver.model.binding import InfeasiblePlan, find_binding
from solver.model.options import picked
from solver.model.plan_changes import PlanChanges
from solver.model.problem import Notice, Problem
from solver.model.result import Result, Step
from solver.model.settings import DEFAULT_TOLERANCE, Coefficient, Settings
from solver.model.whole import relaxed

_AS_GIVEN = PlanChanges()


def solve(
    problem: Problem,
    norm: float | str = 2,
    *,
    measure: str = "norm",
    shortfall: str | float | Mapping[str, str | float] | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    epsilon: float | None = None,
    skip_phase_1: bool = False,
    time_limit: float | None = None,
    relax: bool = False,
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
    digits: int | None = None,
    nearest_feasible: bool = False,
    nearest_boundary: bool = False,
    use_better_plan: bool = False,
    progress: Callable[[str], object] | None = None,
) -> Result:
    """Find the smallest change to the objectives that makes the plan weakly efficient.

    Args:
        problem: The model and its plan.
        norm: The p of the ℓp norm in which a change is measured: from 1 up, or "inf".
        measure: "norm" is the paper's. "percent" is the least share by which every coefficient may be off,
            and `rho` is then that share. "frobenius" is the root of the sum of all squared changes.
        shortfall: How far the plan may fall short and still count as efficient: a share such as "1%" or an
            amount, for every objective or by name. The name "*" stands for all that are not named.
        tolerance: A row binds within this share of its terms.
        epsilon: Stop at a change that is this near the lower bound d*.
        skip_phase_1: Do not compute d*.
        time_limit: Stop searching after this many seconds, with the best answer so far and its bounds. The
            default is 60 for whole numbers, and otherwise `math.inf`.
        relax: Drop whole numbers, and solve the relaxation.
        limits: By objective, the longest change allowed: a number, or a share such as "10%". 0 locks it.
        costs: By objective, the cost of a unit of change.
        relative: Count each change as a share of its objective's size.
        spread: Minimise the largest change of any objective, and not the sum.
        variable_weights: By variable, its weight in the norm.
        ranges: By (objective, variable), the (low, high) in which that coefficient stays. None is open.
        locked_coefficients: The (objective, variable) pairs that may not change.
        keep_zeros: A coefficient that is 0 stays 0.
        keep_signs: No coefficient changes its sign.
        nonnegative: First give the lower bound 0 to variables that have no floor.
        optimum_of: Then take as the plan the optimum of this objective, or of these weights by name.
        decimals: Then find the exact plan behind one that was rounded to this many decimals.
        digits: Likewise, for a plan that was rounded to this many significant digits.
        nearest_feasible: Then move an infeasible plan to the nearest feasible one.
        nearest_boundary: Then move an interior plan to the nearest boundary.
        use_better_plan: Then take the plan that `better_plan` finds.
        progress: Called after each step, with a line that describes it. An exception from it ends the solve.

    Returns:
        A `Result`. Its `problem` is what was solved, and that problem's `notices` report any change of plan.

    Raises:
        InputError: The plan is missing or infeasible, or an option is wrong or does not combine with another.
        SolverError: Every numerical method failed, or the time ran out before there was any answer.
    """
    keywords = dict(locals())
    require(problem, Problem)
    settings, changes = Settings(**picked(Settings, keywords)), PlanChanges(**picked(PlanChanges, keywords))
    if relax:
        problem = relaxed(problem)

    def report(step: Step) -> None:
        if progress is not None:
            from solver.analyses.explanation.verdicts import describe_step

            progress(str(describe_step(step, problem, settings)))

    with interruptible() as cancel:
        if changes != _AS_GIVEN:
            from solver.analyses.preparation import prepared

            problem = prepared(problem, settings, changes, cancel)
        try:
            return run(problem, settings, cancel, report)
        except InfeasiblePlan as error:
            from solver.analyses.repair.digits import suspected_digits
            from solver.analyses.repair.least_move import require_feasible_model

            require_feasible_model(problem, settings.tolerance, cancel)
            if digits is None and (n := suspected_digits(problem, find_binding(problem, settings.tolerance))):
                advice = f"The plan looks rounded to {n} significant digits: try digits={n} first."
                raise InfeasiblePlan(f"{advice} {error}") from None
            raise


def modified_model(result: Result, objective: str | None = None, *, strict: bool = False) -> Problem:
    """Apply a change to the model.

    Args:
        result: What `solve` returned.
        objective: Apply the smallest change to this objective alone, in place of the answer.
        strict: Go just past the smallest change, at under 1% more cost, so that the plan is efficient and not
            only weakly so. The model's last notice says whether that was allowed.

    Returns:
        The model with the modified objectives, under which the plan is weakly efficient. After a shortfall,
        solve it with `result.allowances` as amounts: shares of the new values would ask another question.

    Raises:
        InputError: No allowed change was found, or that objective is unknown, skipped or ruled out.
    """
    require(result, Result)
    objectives, change = result.modified_objectives, None
    if objective is not None:
        change = result.changes[result.problem.objective_index(objective)]
        if change is None:
            raise InputError(f'The ε stop skipped "{objective}". Solve without it.')
        if not change.allowed:
            raise InputError(f'The limits and locks rule out changing "{objective}" alone. Choose another.')
        objectives = result.objectives_with(change)
    if objectives is None:
        raise InputError(
            "No allowed change was found, so there is no modified model. Loosen a limit or a lock."
        )
    if not strict:
        return replace(result.problem, objectives=objectives.copy())
    from solver.analyses.applying import applied

    with interruptible() as cancel:
        found = applied(result, change, cancel)
    return replace(found.problem, notices=(*found.problem.notices, Notice("applied", found.describe())))
