"""One call of Clarabel that can be cancelled, and that stalls no other thread."""

import threading
from types import SimpleNamespace
from typing import Any

from scipy.sparse import csc_array

from solver.base.arrays import Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError
from solver.base.helper_process import call_apart

# The name of one of Clarabel's cones, its size or exponent, and how many of them follow each other.
Cones = list[tuple[str, float, int]]

# In entries and rows. Its set-up holds the GIL, and nothing interrupts it within an iteration.
_STALLS_OTHERS, _SLOW_ITERATIONS = 25_000, 150_000
_KEPT = ("x", "z", "obj_val", "solve_time", "iterations")


def solve_conic(
    cost: Floats, matrix: csc_array, right: Floats, cones: Cones, options: dict[str, Any], cancel: CancelToken
) -> SimpleNamespace:
    """Minimise cost·x with right − matrix·x in the cones. The result has the fields of Clarabel's own."""
    cancel.check()
    others_wait = threading.current_thread().name != threading.main_thread().name
    size = matrix.nnz + matrix.shape[0]
    if cancel is not NEVER and size > (_STALLS_OTHERS if others_wait else _SLOW_ITERATIONS):
        return call_apart(cancel, _solve, cost, matrix, right, cones, options)
    return _solve(cost, matrix, right, cones, options, cancel)


def _solve(
    cost: Floats,
    matrix: csc_array,
    right: Floats,
    cones: Cones,
    options: dict[str, Any],
    cancel: CancelToken = NEVER,
) -> SimpleNamespace:
    import clarabel

    settings = clarabel.DefaultSettings()
    for name, value in ({"verbose": False, "max_threads": 1} | options).items():
        setattr(settings, name, value)
    built = [
        cone for name, size, count in cones for cone in [getattr(clarabel, f"{name}ConeT")(size)] * count
    ]
    try:
        program = clarabel.DefaultSolver(
            csc_array((len(cost), len(cost))), cost, matrix, right, built, settings
        )
        program.set_termination_callback(lambda _: cancel.cancelled)
        solution = program.solve()
    except BaseException as error:
        # A failed assertion inside Clarabel arrives as a PanicException, which is not an Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise SolverError(f"Clarabel failed: {error}") from error
    cancel.check()
    return SimpleNamespace(status=str(solution.status), **{name: getattr(solution, name) for name in _KEPT})
