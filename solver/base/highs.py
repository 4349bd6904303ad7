"""Linear programs, solved by HiGHS and re-solved from their last basis. Only this module knows HiGHS."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array

from solver.base.arrays import Floats
from solver.base.background import Background
from solver.base.cancel import NEVER, Cancelled, CancelToken
from solver.base.errors import SolverError
from solver.base.helper_process import Remote, remote_if

_OPTIONS = {
    "output_flag": False,
    # The LP solvers use one anyway. Left to choose, HiGHS counts the cores, which outlasts a small solve.
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
# For large, degenerate programs: interior points, unless the last basis leads to the answer in few steps.
MIXED = "mixed"
PRIMAL_SIMPLEX = 4
# About the number of simplex steps that one interior-point solve costs on such a program.
_PATIENCE = 2_000
_BLOCK = 100_000
# Entries times the longer side. A smaller program ends within moments, and a callback would slow it.
_WATCHED_WORK = 2e7
# Entries times rows. Beyond it, factors that fill in can keep HiGHS from its callback for seconds.
_PROMPT_WORK = 1e7
# From here that can last minutes, which is too long to leave a cancelled run going.
_SLOW_ROWS, _SLOW_ENTRIES, _SLOW_FACTORS = 1_500, 50_000, 3_000

_in_this_thread = threading.local()


def _plain_class() -> Any:
    """The public class adds a modelling layer, and making that takes a tenth of a small solve."""
    import highspy

    return getattr(getattr(highspy, "_core", None), "_Highs", highspy.Highs)


class OutOfSteps(SolverError):
    """The simplex method used up the steps that it was given."""


def release_scheduler() -> None:
    """HiGHS keeps the threads of its first run, and refuses any later one that asks for another number."""
    if highs := _in_this_thread.__dict__.pop("ran", None):
        highs.resetGlobalScheduler(True)


def _run_on_any_scheduler(highs: Any) -> None:
    """The run is refused if the user's program has started one of another size. 0 takes any size."""
    if highs.run().name == "kError" and highs.getOptionValue("threads")[1]:
        highs.setOptionValue("threads", 0)
        highs.run()


def run_and_release(highs: Any) -> None:
    """For a thread that ends with the run. On Windows, leaving its scheduler to that end can deadlock."""
    _run_on_any_scheduler(highs)
    highs.resetGlobalScheduler(False)


class _LeftRunning:
    def __getattr__(self, name: str) -> Any:
        raise Cancelled


@dataclass(frozen=True, eq=False)
class LpSolution:
    """A row's dual is positive on its lower side. The numbers are valid if the status is optimal."""

    status: Literal["optimal", "infeasible", "unbounded"]
    value: float
    x: Floats
    row_duals: Floats


class LinearProgram:
    """row_lower ≤ A x ≤ row_upper and lower ≤ x ≤ upper. Tolerances are absolute: scale the data first."""

    def __init__(
        self,
        matrix: csr_array,
        row_lower: Floats,
        row_upper: Floats,
        lower: Floats,
        upper: Floats,
        cancel: CancelToken = NEVER,
        **options: Any,
    ) -> None:
        """`options` are HiGHS's. Its `solver` may also be MIXED."""
        import highspy

        self._cancel, self._mixed, self._has_basis = cancel, options.get("solver") == MIXED, False
        if self._mixed:
            options |= {"solver": "ipm"}
        self._statuses = highspy.HighsModelStatus
        self.highs = _plain_class()()
        for name, value in (_OPTIONS | options).items():
            self.highs.setOptionValue(name, value)
        if cancel is not NEVER and matrix.nnz * max(matrix.shape) > _WATCHED_WORK:
            self._watch(cancel)
        self._may_dawdle = cancel is not NEVER and matrix.nnz * min(matrix.shape) > _PROMPT_WORK
        self._columns = np.arange(matrix.shape[1], dtype=np.int32)
        if highspy.HighsStatus.kError in self._load(matrix, row_lower, row_upper, lower, upper):
            raise SolverError("The model's numbers differ too much in size. Rescale its rows or variables.")

    def _load(self, matrix: csr_array, *ends: Floats) -> Iterator[Any]:
        """HiGHS holds the GIL while it copies, so a large matrix goes in as blocks of columns."""
        row_lower, row_upper, lower, upper = ends
        m, n = matrix.shape
        costs, continuous = np.zeros(n), np.zeros(n, dtype=np.int32)
        if (entries := len(matrix.data)) <= _BLOCK:
            row_wise, minimize = 2, 1
            sizes = n, m, entries, row_wise, minimize, 0.0
            data = matrix.indptr, matrix.indices, matrix.data
            yield self.highs.passModel(*sizes, costs, lower, upper, row_lower, row_upper, *data, continuous)
            return
        yield self.highs.addRows(
            m, row_lower, row_upper, 0, np.zeros(m, dtype=np.int32), continuous[:0], costs[:0]
        )
        columns, width = matrix.tocsc(), max(n * _BLOCK // entries, 1)
        for part in (slice(first, first + width) for first in range(0, n, width)):
            block = columns[:, part]
            data = (block.indptr[:-1], block.indices, block.data)
            yield self.highs.addCols(block.shape[1], costs[part], lower[part], upper[part], block.nnz, *data)

    def _watch(self, cancel: CancelToken) -> None:
        import highspy

        def interrupt(_kind: Any, _message: Any, _progress: Any, request: Any, _data: Any) -> None:
            request.user_interrupt = cancel.cancelled

        self.highs.setCallback(interrupt, None)
        for solver in ("Simplex", "Ipm"):
            self.highs.startCallback(getattr(highspy.cb.HighsCallbackType, f"kCallback{solver}Interrupt"))

    def basis(self, portable: bool) -> Any:
        """HiGHS's own object is quicker to get, but cannot go to another process."""
        basis = self.highs.getBasis()
        return [bytes(map(int, part)) for part in (basis.col_status, basis.row_status)] if portable else basis

    def start_at(self, basis: Any) -> None:
        if isinstance(basis, list):
            import highspy

            statuses = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
            parts, basis = [[statuses[code] for code in part] for part in basis], highspy.HighsBasis()
            basis.col_status, basis.row_status = parts
        self._has_basis = self.highs.setBasis(basis).name != "kError"

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        for row, low, high in np.broadcast(rows, lower, upper):
            self.highs.changeRowBounds(int(row), float(low), float(high))

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        at, low, high = (np.array(a).ravel() for a in np.broadcast_arrays(columns, lower, upper))
        self.highs.changeColsBounds(len(at), at.astype(np.int32), low.astype(float), high.astype(float))

    def set_column(self, column: int, rows: ArrayLike, values: ArrayLike) -> None:
        for row, value in np.broadcast(rows, values):
            self.highs.changeCoeff(int(row), column, float(value))

    def add_columns(self, columns: csc_array) -> None:
        """Variables that are not negative. A feasible basis stays so, which suits the primal method."""
        if self.highs.getModelStatus() == self._statuses.kOptimal:
            self.highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        count, data = columns.shape[1], (columns.indptr[:-1], columns.indices, columns.data)
        self.highs.addCols(count, *np.zeros((2, count)), np.full(count, np.inf), columns.nnz, *data)
        self._columns = np.arange(len(self._columns) + count, dtype=np.int32)

    def minimize(
        self, cost: Floats, *, proof_suffices: bool = False, most_steps: int | None = None
    ) -> LpSolution:
        """With `proof_suffices`, an infeasible end brings its Farkas ray as `row_duals`, to be checked."""
        self.highs.changeColsCost(len(self._columns), self._columns, cost)
        statuses = self._statuses
        names: dict[Any, Literal["optimal", "infeasible", "unbounded"]] = {
            statuses.kOptimal: "optimal",
            statuses.kInfeasible: "infeasible",
            statuses.kUnbounded: "unbounded",
        }
        status = self._run(most_steps)
        if status == statuses.kIterationLimit:
            raise OutOfSteps
        if proof_suffices and status == statuses.kInfeasible and (proof := self.highs.getDualRay())[1]:
            return LpSolution("infeasible", np.nan, 0 * cost, np.array(proof[2]))
        # Presolve and a stale basis are the usual causes of an undecided or wrongly infeasible end.
        if status not in (statuses.kOptimal, statuses.kUnbounded, statuses.kObjectiveBound):
            self.highs.clearSolver()
            self.highs.setOptionValue("presolve", "off")
            status = self._run()
        if status not in names:
            raise SolverError(f"HiGHS stopped without an answer ({self.highs.modelStatusToString(status)}).")
        solution = self.highs.getSolution()
        x = np.array(solution.col_value)
        value = float(cost @ x) if status == statuses.kOptimal else np.nan
        return LpSolution(names[status], value, x, np.array(solution.row_dual))

    def _run(self, most_steps: int | None = None) -> Any:
        self._cancel.check()
        if self._mixed and self._has_basis:
            self._run_with(solver="simplex", simplex_iteration_limit=_PATIENCE)
            if self.highs.getModelStatus() == self._statuses.kIterationLimit:
                self._run_once()
        elif most_steps is not None:
            self._run_with(simplex_iteration_limit=most_steps)
        else:
            self._run_once()
        self._has_basis = True
        self._cancel.check()
        return self.highs.getModelStatus()

    def _run_once(self) -> None:
        highs = self.highs
        _in_this_thread.ran = type(highs)
        if not self._may_dawdle:
            _run_on_any_scheduler(highs)
            return
        # It gets the object back only if the run ends, so that nothing can touch one that was left running.
        self.highs = _LeftRunning()
        if not Background(partial(run_and_release, highs)).ends_before(self._cancel):
            raise Cancelled
        self.highs = highs

    def _run_with(self, **options: Any) -> None:
        before = {name: self.highs.getOptionValue(name)[1] for name in options}
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self._run_once()
        for name, value in before.items():
            self.highs.setOptionValue(name, value)


def copy_basis(source: LinearProgram, target: LinearProgram) -> None:
    """Let `target` begin where `source`, a program of the same shape, ended."""
    target.start_at(source.basis(portable=isinstance(source, Remote) or isinstance(target, Remote)))


def linear_program(
    matrix: csr_array,
    row_lower: Floats,
    row_upper: Floats,
    lower: Floats,
    upper: Floats,
    cancel: CancelToken,
    **options: Any,
) -> LinearProgram:
    """The largest are in a helper process, which cancelling ends."""
    rows, interior = min(matrix.shape), options.get("solver") in ("ipm", MIXED)
    slow = (rows >= _SLOW_ROWS and matrix.nnz >= _SLOW_ENTRIES) or (interior and rows >= _SLOW_FACTORS)
    ends = row_lower, row_upper, lower, upper
    return remote_if(slow and cancel is not NEVER, cancel, LinearProgram, matrix, *ends, **options)
