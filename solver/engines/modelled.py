"""Any p, written in cvxpy: the last resort, and the reference for the tuned engines."""

import threading
import warnings
from typing import Any

import numpy as np

from solver.base.arrays import Floats, dual_exponent
from solver.base.cancel import CancelToken
from solver.base.errors import SolverError
from solver.engines.clarabel_call import Cones, solve_conic
from solver.engines.cone import Cone
from solver.engines.engine import Shot

# cvxpy is not thread-safe.
CVXPY_LOCK = threading.RLock()
_TIGHT = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11, "max_iter": 300}
_WRITING = {"accept_unknown": True, "use_quad_obj": False}


def norm_of(expression: Any, p: float, exact: bool = True) -> Any:
    """The ℓp norm: by power cones or, if not `exact`, by second-order cones for a fraction near p."""
    import cvxpy as cp

    if p in (1, 2, np.inf):
        return cp.norm(expression, p)
    return cp.pnorm(expression, p, approx=not exact)


def solve_model(model: Any, cancel: CancelToken) -> bool:
    """Whether the model has a solution; false if it is infeasible. Hold `CVXPY_LOCK` from building on."""
    import cvxpy as cp

    cancel.check()
    with warnings.catch_warnings():
        # The certificate judges accuracy, so cvxpy's doubts about it are of no use.
        warnings.simplefilter("ignore")
        try:
            # cvxpy only writes the program, because its own call cannot be cancelled.
            data, chain, inverse = model.get_problem_data(cp.CLARABEL, solver_opts=_WRITING)
            solution = solve_conic(data["c"], data["A"], data["b"], _cones(data["dims"]), _TIGHT, cancel)
            model.unpack_results(solution, chain, inverse)
        except (cp.SolverError, cp.DCPError, ValueError, ZeroDivisionError) as error:
            raise SolverError(f"cvxpy failed: {error}") from error
    cancel.check()
    if model.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
        return False
    if any(variable.value is None for variable in model.variables()):
        raise SolverError(f"cvxpy ended with the status {model.status}.")
    return True


def _cones(sizes: Any) -> Cones:
    """In the order in which cvxpy writes the rows. Norms need no other kind."""
    assert not (sizes.psd or sizes.exp or sizes.pnd)
    return [
        ("Zero", sizes.zero, min(sizes.zero, 1)),
        ("Nonnegative", sizes.nonneg, min(sizes.nonneg, 1)),
        *(("SecondOrder", size, 1) for size in sizes.soc),
        *(("Power", exponent, 1) for exponent in sizes.p3d),
    ]


class Modelled:
    """Solves for the multipliers, as the paper does, or with `over_directions` for the direction."""

    def __init__(
        self, cone: Cone, p: float, cancel: CancelToken, *, over_directions: bool = False, exact: bool = True
    ) -> None:
        self._cone, self._p, self._cancel = cone, p, cancel
        self._form = self._solve_directions if over_directions else self._solve_multipliers
        self._exact = exact

    def shoot(self, ray: Floats) -> Shot:
        with CVXPY_LOCK, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return self._form(self._cone.pad(ray))
            except (ValueError, ZeroDivisionError) as error:
                raise SolverError(f"cvxpy cannot write the norm: {error}") from error

    def _solve(self, model: Any) -> None:
        if not solve_model(model, self._cancel):
            raise SolverError("cvxpy found a feasible problem infeasible.")

    def _solve_multipliers(self, ray: Floats) -> Shot:
        import cvxpy as cp

        cone, (m, n) = self._cone, self._cone.shape
        multipliers, residual = cp.Variable(m), cp.Variable(n)
        absorbed = cp.multiply(cone.signed, cp.Variable(n, nonneg=True)) if cone.signed.any() else 0
        balance = cone.sparse.T @ multipliers + absorbed == cp.multiply(cone.counted, residual)
        constraints = [balance, multipliers[~cone.equal] >= 0, ray @ multipliers == 1]
        self._solve(cp.Problem(cp.Minimize(norm_of(residual, self._p, self._exact)), constraints))
        return Shot(np.array(balance.dual_value), np.array(multipliers.value))

    def _solve_directions(self, ray: Floats) -> Shot:
        import cvxpy as cp

        cone = self._cone
        direction, reach = cp.Variable(cone.shape[1]), cp.Variable()
        above = cone.sparse[~cone.equal] @ direction >= reach * ray[~cone.equal]
        level = [cone.sparse[cone.equal] @ direction == 0] if cone.equal.any() else []
        signs = [direction[cone.signed] >= 0] if cone.signed.any() else []
        unit = norm_of(direction[cone.counted], dual_exponent(self._p), self._exact) <= 1
        self._solve(cp.Problem(cp.Maximize(reach), [above, *level, *signs, unit]))
        multipliers = np.zeros(cone.shape[0])
        multipliers[~cone.equal] = above.dual_value
        if level:
            multipliers[cone.equal] = -level[0].dual_value
        return Shot(np.array(direction.value), multipliers)
