"""Whether every objective can gain without end: Phase I on the directions that cross no side at all."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.engines.oracle import ConeOracle
from solver.methods.paper.phases import phase_one
from solver.model.binding import Binding, Sides
from solver.model.change_rules import change_rules
from solver.model.problem import Problem
from solver.model.settings import Settings


def endless_ray(problem: Problem, binding: Binding, cancel: CancelToken) -> Floats | None:
    """A ray that passed the check. On a dense model this takes a fraction of the simplex method's time."""
    everywhere = Binding(
        _all_binding(binding.rows, problem.row_lower, problem.row_upper),
        _all_binding(binding.bounds, problem.lower, problem.upper),
    )
    first = phase_one(ConeOracle(problem, everywhere, change_rules(problem, Settings(relative=True)), cancel))
    return first.direction if first.certificate.lower > 0 else None


def _all_binding(sides: Sides, lower: Floats, upper: Floats) -> Sides:
    return replace(sides, at_lower=np.isfinite(lower), at_upper=np.isfinite(upper))
