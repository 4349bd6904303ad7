"""Why a model has no feasible plan: a set of rows and bounds that cannot all hold."""

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.highs import linear_program
from solver.base.phrases import Numbers, listed
from solver.engines.scaled_region import ScaledRegion
from solver.model.problem import Problem

_MOST_NAMED = 30
_NEGLIGIBLE = 1e-9


class InfeasibleModel(InputError):
    """No plan meets all of `rows` and the bounds of `variables`. Both are indices."""

    def __init__(self, problem: Problem, rows: list[int], bounds: list[tuple[int, bool]]) -> None:
        """Each of `bounds` is a variable, and whether it is its lower bound."""

        def message(numbers: Numbers) -> str:
            both = (
                "both sides of " if rows and problem.row_lower[rows[0]] > problem.row_upper[rows[0]] else ""
            )
            phrases = [f'{both}"{problem.constraint_names[r]}"' for r in rows]
            phrases += [_bound(problem, j, lower, numbers) for j, lower in bounds]
            way_out = " at once. Relax or remove one of them" if len(phrases) > 1 else ". Relax or remove it"
            return (
                f"The model itself is infeasible: no plan can meet {listed(phrases, _MOST_NAMED)}{way_out}."
            )

        super().__init__(message)
        self.rows, self.variables = rows, list(dict(bounds))


def conflict(region: ScaledRegion, cancel: CancelToken) -> InfeasibleModel | SolverError:
    """The error to raise for a region in which an LP found no plan."""
    problem = region.problem
    if (problem.lower > problem.upper).any():
        j = int(np.argmax(problem.lower > problem.upper))
        return InfeasibleModel(problem, [], [(j, True), (j, False)])
    if (problem.row_lower > problem.row_upper).any():
        return InfeasibleModel(problem, [int(np.argmax(problem.row_lower > problem.row_upper))], [])
    return _checked(problem, _farkas_multipliers(region, cancel) / region.row_sizes)


def _farkas_multipliers(region: ScaledRegion, cancel: CancelToken) -> Floats:
    """The duals of the least uniform loosening of the rows. Being basic, they name no row needlessly."""
    m, n = region.matrix.shape
    loosen, unbounded = csr_array(np.ones((m, 1))), np.full(m, np.inf)
    program = linear_program(
        vstack((hstack((region.matrix, loosen)), hstack((region.matrix, -loosen))), format="csr"),
        np.concatenate((region.row_lower, -unbounded)),
        np.concatenate((unbounded, region.row_upper)),
        np.append(region.lower, 0.0),
        np.append(region.upper, np.inf),
        cancel,
    )
    duals = program.minimize(np.append(np.zeros(n), 1.0)).row_duals
    duals = duals[:m] + duals[m:]
    return np.where(np.abs(duals) > 1e-12, duals, 0.0)


def _checked(problem: Problem, multipliers: Floats) -> InfeasibleModel | SolverError:
    """Adding up the rows and bounds with their multipliers must give 0 ≥ a positive number."""
    rest = -(multipliers @ problem.constraints)
    rest[np.abs(rest) <= _NEGLIGIBLE * (np.abs(multipliers) @ abs(problem.constraints))] = 0.0
    rows, variables = np.flatnonzero(multipliers), np.flatnonzero(rest)
    terms = np.concatenate(
        (
            multipliers[rows] * np.where(multipliers > 0, problem.row_lower, problem.row_upper)[rows],
            rest[variables] * np.where(rest > 0, problem.lower, problem.upper)[variables],
        )
    )
    if not terms.sum() > 1e-14 * np.abs(terms).sum():
        return SolverError(
            "No feasible plan was found, but neither was a proof that there is none. "
            "Rescale the rows or variables so that the model's numbers differ less in size."
        )
    return InfeasibleModel(problem, rows.tolist(), [(j, rest[j] > 0) for j in variables.tolist()])


def _bound(problem: Problem, j: int, lower: bool, numbers: Numbers) -> str:
    side = f"≥ {numbers.short(problem.lower[j], 6)}" if lower else f"≤ {numbers.short(problem.upper[j], 6)}"
    return f'"{problem.variable_names[j]}" {side}'
