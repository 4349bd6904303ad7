"""Running and rechecking with the first method that accepts the settings."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from solver.base.cancel import NEVER, Cancelled, CancelToken, Timed
from solver.base.errors import InputError, SolverError
from solver.base.phrases import POINT, listed
from solver.engines.threads import one_blas_thread
from solver.methods.frobenius.driver import FROBENIUS
from solver.methods.integer.driver import WHOLE_NORM, WHOLE_PERCENT
from solver.methods.limited.driver import LIMITED
from solver.methods.method import Method
from solver.methods.paper.algorithm import PAPER
from solver.methods.percent.driver import PERCENT
from solver.model.binding import find_binding, require_feasible
from solver.model.options import flag_of, options
from solver.model.problem import Problem
from solver.model.result import UNCHECKED, Result, Search, Step
from solver.model.settings import Settings
from solver.model.whole import RELAX, seconds_for

METHODS = (PAPER, LIMITED, PERCENT, FROBENIUS, WHOLE_NORM, WHOLE_PERCENT)


def method_for(problem: Problem, settings: Settings) -> Method:
    for method in METHODS:
        if method.suits(problem, settings) and not method.refused(settings):
            return method
    suited = [method for method in METHODS if method.suits(problem, settings)]
    nearest = min(suited, key=lambda method: len(method.refused(settings)), default=None)
    measure = f'the measure "{settings.measure}"'
    if nearest is None:
        raise InputError(
            f"With whole numbers, there is no method for {measure} (--measure). Choose another, or {RELAX}."
        )
    refused = sorted(nearest.refused(settings))
    labels = listed(f'"{options(Settings)[name].label}" ({flag_of(Settings, name)})' for name in refused)
    context, way_out = measure, "choose another measure"
    if problem.has_integers:
        context, way_out = f"whole numbers and {measure}", RELAX
    if nearest.norms and "norm" in refused and "norm" in nearest.options:
        way_out = f"use the norm 1, 2 or inf, or {way_out}"
    raise InputError(f"With {context}, there is no method for {labels}. Leave that out, or {way_out}.")


def steps(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> Iterator[Step]:
    """The binding rows, the method's own steps, and last the result."""
    method, binding = method_for(problem, settings), find_binding(problem, settings.tolerance)
    require_feasible(problem, binding)
    yield binding
    if (seconds := seconds_for(problem, settings)) == math.inf:
        yield from method.steps(problem, settings, binding, cancel)
        return
    timed, last = Timed(cancel, seconds), None
    try:
        for last in method.steps(problem, settings, binding, timed):
            # The clock stands while the user looks at a step.
            paused = time.monotonic()
            yield last
            timed.end += time.monotonic() - paused
    except Cancelled:
        cancel.check_user()
        if not isinstance(last, Search):
            raise SolverError(
                f"The time limit of {POINT.short(seconds)} s passed before any answer. Allow more time."
            ) from None
        yield last.so_far


def run(
    problem: Problem, settings: Settings, cancel: CancelToken = NEVER, on_step: Callable[[Step], object] = id
) -> Result:
    # Setting the limit once is cheaper than letting each step set it.
    with one_blas_thread((problem.m + problem.k, problem.n)):
        for step in steps(problem, settings, cancel):
            on_step(last := step)
    assert isinstance(last, Result)
    return last


def recheck(result: Result) -> Result:
    """The result with its binding rows and every certificate computed anew."""
    binding = find_binding(result.problem, result.settings.tolerance)
    with np.errstate(all="ignore"):
        result = method_for(result.problem, result.settings).recheck(replace(result, binding=binding))
    return result if binding.feasible else replace(result, certificate=UNCHECKED)
