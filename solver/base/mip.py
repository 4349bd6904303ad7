"""Linear programs with whole numbers, solved by HiGHS's branch and bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Flags, Floats
from solver.base.background import Background
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError
from solver.base.helper_process import remote_if
from solver.base.highs import LinearProgram, run_and_release

_OPTIONS: dict[str, Any] = {
    "threads": 0,
    # HiGHS's own gaps, 1e-4 and 1e-6, would pass off a bound as an optimum.
    "mip_rel_gap": 1e-7,
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-9,
    # It costs more than the whole search of a small model.
    "mip_heuristic_run_feasibility_jump": False,
}
_REPORT_EVERY_S = 0.2
_LATE_S = 0.01
# From here the first linear program alone, which makes no callback, can take many seconds.
_SLOW_ROWS, _SLOW_ENTRIES = 1_500, 20_000

# "stopped" ended early as the caller asked, and proves nothing. "unbounded" may also be infeasible.
MipStatus = Literal["running", "optimal", "infeasible", "unbounded", "stopped"]


@dataclass(frozen=True, eq=False)
class MipState:
    """`solutions` are ever better, and none costs less than `bound`."""

    status: MipStatus
    solutions: list[Floats]
    bound: float


def branch_and_bound(
    matrix: csr_array,
    ends: tuple[Floats, Floats, Floats, Floats],
    whole: Flags,
    cost: Floats,
    cancel: CancelToken,
    start: Floats | None = None,
    patience: float = np.inf,
    **options: Any,
) -> Iterator[MipState]:
    """The states of `_MixedProgram.minimize`. A large one is in a helper process, which cancelling ends."""
    far = min(matrix.shape) >= _SLOW_ROWS and matrix.nnz >= _SLOW_ENTRIES and cancel is not NEVER
    search = remote_if(far, cancel, _Stepper, (matrix, ends, whole), options, cost, start, patience)
    return iter(search.advance, None)


class _Stepper:
    """A helper process answers calls, and cannot hand over a generator."""

    def __init__(
        self, model: Any, options: Any, cost: Floats, *more: Any, cancel: CancelToken = NEVER
    ) -> None:
        self._states = _MixedProgram(*model, **options).minimize(cost, cancel, *more)

    def advance(self) -> MipState | None:
        return next(self._states, None)


class _MixedProgram:
    """A `LinearProgram` whose `whole` columns take whole numbers. It is searched once."""

    def __init__(
        self, matrix: csr_array, ends: tuple[Floats, Floats, Floats, Floats], whole: Flags, **options: Any
    ) -> None:
        self._highs = LinearProgram(matrix, *ends, NEVER, **(_OPTIONS | options)).highs
        columns = np.flatnonzero(whole).astype(np.int32)
        self._highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
        self._solutions: list[Floats] = []
        self._bound, self._stop = -np.inf, False

    def minimize(
        self, cost: Floats, cancel: CancelToken, start: Floats | None, patience: float
    ) -> Iterator[MipState]:
        """The state a few times a second, and last the outcome. After `patience` nodes any solution will do.

        On cancelling, what was found is yielded once more before `Cancelled` is raised.
        """
        cancel.check()
        columns = np.arange(len(cost), dtype=np.int32)
        self._highs.changeColsCost(len(cost), columns, cost)
        if start is not None:
            self._highs.setSolution(len(start), columns, start)
        self._watch(cancel, patience)
        # HiGHS's heuristics make no callback for seconds at a time, but they do watch its own clock.
        self._highs.setOptionValue("time_limit", cancel.seconds_left + _LATE_S)
        # In a thread of its own, so that the caller can report progress and take Ctrl-C.
        search = Background(self._run)
        try:
            while not (search.ends_within(_REPORT_EVERY_S) or cancel.cancelled):
                yield self._state("running")
        finally:
            self._stop = True
            ended = search.ends_within()
        status = self._outcome() if ended else "stopped"
        if status == "stopped" and cancel.cancelled:
            yield self._state("running")
            cancel.check()
        yield self._state(status)

    def _state(self, status: MipStatus) -> MipState:
        return MipState(status, list(self._solutions), self._bound)

    def _watch(self, cancel: CancelToken, patience: float) -> None:
        import highspy

        kinds = highspy.cb.HighsCallbackType

        def heard(kind: int, _message: Any, progress: Any, request: Any, _data: Any) -> None:
            if kind == int(kinds.kCallbackMipImprovingSolution):
                self._solutions.append(np.array(progress.mip_solution))
                return
            self._bound = max(self._bound, progress.mip_dual_bound)
            content = bool(self._solutions) and progress.mip_node_count >= patience
            request.user_interrupt = self._stop or content or cancel.cancelled

        self._highs.setCallback(heard, None)
        self._highs.startCallback(kinds.kCallbackMipImprovingSolution)
        self._highs.startCallback(kinds.kCallbackMipInterrupt)

    def _run(self) -> None:
        run_and_release(self._highs)
        # The callback refers to this object, and the collector cannot see through HiGHS.
        self._highs.setCallback(None, None)

    def _outcome(self) -> MipStatus:
        import highspy

        statuses, status = highspy.HighsModelStatus, self._highs.getModelStatus()
        if status == statuses.kOptimal:
            self._solutions.append(np.array(self._highs.getSolution().col_value))
            self._bound = self._highs.getInfo().objective_function_value
            return "optimal"
        if status == statuses.kInfeasible:
            return "infeasible"
        if status in (statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
            return "unbounded"
        if status in (statuses.kInterrupt, statuses.kSolutionLimit, statuses.kTimeLimit):
            return "stopped"
        raise SolverError(
            f"HiGHS stopped without an answer ({self._highs.modelStatusToString(status)}). "
            "Rescale the rows or variables so that the model's numbers differ less in size."
        )
