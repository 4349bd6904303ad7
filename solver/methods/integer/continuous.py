"""Two continuous models that bound the answer: one has more plans than the whole ones, and one has fewer."""

import contextlib
from dataclasses import replace

import numpy as np

from solver.base.cancel import Cancelled, Timed
from solver.base.errors import SolverError
from solver.engines.whole_region import WholeRegion
from solver.methods.limited.driver import LIMITED
from solver.methods.paper.algorithm import PAPER
from solver.methods.percent.driver import PERCENT
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import Result, Search
from solver.model.settings import Settings

# These only give bounds, so a long search of their own gets no more of the time that is left.
_SHARE_OF_TIME = 0.3


def relaxation(region: WholeRegion, settings: Settings) -> Result | None:
    """A change that stops every plan stops the whole ones."""
    assert region.binding is not None
    return _solved(region, region.problem, region.binding, settings)


def least_with_whole_numbers_kept(region: WholeRegion, settings: Settings) -> float:
    """Any answer must stop the plans that differ only in their fractions. Cuts would only approach this."""
    assert region.binding is not None
    if region.whole.all():
        return 0.0
    problem, whole, sides = region.problem, region.whole, region.binding.bounds
    lower, upper = np.where(whole, region.origin, (problem.lower, problem.upper))
    kept = replace(sides, at_lower=sides.at_lower | whole, at_upper=sides.at_upper | whole)
    found = _solved(
        region, replace(problem, lower=lower, upper=upper), replace(region.binding, bounds=kept), settings
    )
    return found.certificate.lower if found and found.certificate.verified and found.rho else 0.0


def _solved(region: WholeRegion, problem: Problem, sides: Binding, settings: Settings) -> Result | None:
    problem, found = replace(problem, integer=None, point=region.origin), None
    method = next(
        m for m in (PAPER, LIMITED, PERCENT) if m.suits(problem, settings) and not m.refused(settings)
    )
    timed = Timed(region.cancel, _SHARE_OF_TIME * region.cancel.seconds_left)
    with contextlib.suppress(Cancelled, SolverError):
        for step in method.steps(problem, settings, sides, timed):
            if isinstance(step, Search | Result):
                found = step.so_far if isinstance(step, Search) else step
    return found
