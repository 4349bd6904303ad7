"""The frontier of two objectives as numbers, by name and in the user's own signs."""

from collections import deque
from dataclasses import replace

from solver.analyses.preparation import objective_index
from solver.analyses.trade_off.frontier import Frontier, trace_frontier
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.model.binding import find_binding
from solver.model.problem import Problem


def named_frontier(
    problem: Problem, names: tuple[str, str], hold_others: bool, tolerance: float, cancel: CancelToken = NEVER
) -> Frontier:
    """The exact frontier. Its corners are the objectives' values, constant terms included."""
    first, second = pair = [objective_index(problem, name) for name in names]
    if first == second:
        raise InputError(f'A trade-off takes two objectives, but both are "{names[0]}". Name another.')
    binding = find_binding(problem, tolerance) if hold_others or problem.point is not None else None
    feasible = binding if binding and binding.feasible else None
    trace = trace_frontier(problem, problem.minimized, (first, second), feasible, hold_others, cancel)
    exact, signs = deque(trace, maxlen=1)[0], problem.signs[pair]
    return replace(exact, corners=exact.corners * signs + problem.offsets[pair], rays=exact.rays * signs)
