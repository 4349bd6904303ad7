"""What whole numbers add to a model: its relaxation, a time limit, and when a gain counts."""

import math
from dataclasses import replace

import numpy as np

from solver.base.arrays import Flags, Floats
from solver.base.cancel import CancelToken, Timed
from solver.base.phrases import counted
from solver.model.problem import Notice, Problem
from solver.model.scaling import natural_steps
from solver.model.settings import Settings

DEFAULT_SECONDS = 60.0
# A gain counts from this share of what one step of one variable can do to the objective.
LEAST_GAIN = 1e-8
_MOST_DECIMALS = 6
RELAX = "solve the relaxation (--relax), which allows fractions"
_ASKED = "Fractions are allowed"


def relaxed(problem: Problem, *, by_default: bool = False) -> Problem:
    """The model with fractions allowed, and a notice. `by_default` says that nobody asked for that."""
    if not problem.has_integers:
        return problem
    count = counted(int(whole_flags(problem).sum()), "integer variable")
    caveat = "The answer is for this relaxation, and may not hold for whole numbers."
    text = f"{_ASKED} in {count}. {caveat}"
    if by_default:
        text = f"The file has {count}, read as continuous. {caveat} --integer keeps them."
    return replace(problem, integer=None, notices=(*problem.notices, Notice("relaxation", text)))


def relaxation_remark(problem: Problem) -> str:
    """What follows a headline, with its leading space, if the model's whole numbers were dropped."""
    texts = [notice.text for notice in problem.notices if notice.code == "relaxation"]
    if problem.has_integers or not texts:
        return ""
    flag = "" if texts[-1].startswith(_ASKED) else "; --integer keeps the file's whole numbers"
    return f" This is the relaxation, which allows fractions{flag}."


def fraction_part(problem: Problem) -> Problem | None:
    """The model of the other variables, with the plan's whole numbers as constants, if there are any."""
    whole, plan = whole_flags(problem), problem.require_point()
    if whole.all():
        return None
    matrix, used = problem.constraints[:, ~whole], problem.constraints @ (np.rint(plan) * whole)
    rows = np.diff(matrix.indptr) > 0
    return Problem.from_arrays(
        problem.objectives[:, ~whole],
        matrix[rows],
        (problem.row_lower - used)[rows],
        plan[~whole],
        b_upper=(problem.row_upper - used)[rows],
        lower=problem.lower[~whole],
        upper=problem.upper[~whole],
    )


def whole_flags(problem: Problem) -> Flags:
    return np.zeros(problem.n, dtype=bool) if problem.integer is None else problem.integer


def rounded(problem: Problem, point: Floats) -> Floats:
    return np.where(whole_flags(problem), np.rint(point) + 0.0, point)


def seconds_for(problem: Problem, settings: Settings) -> float:
    """A search among whole numbers can take any time, so it has a limit unless the user lifts it."""
    return settings.time_limit or (DEFAULT_SECONDS if problem.has_integers else math.inf)


def timed_for(problem: Problem, settings: Settings, cancel: CancelToken) -> CancelToken:
    """The token for one search. Without whole numbers there is no best answer so far, and so no limit."""
    return Timed(cancel, seconds_for(problem, settings)) if problem.has_integers else cancel


def whole_steps(problem: Problem) -> Floats:
    """A typical move of each variable: 1 for a whole number."""
    whole = whole_flags(problem)
    if whole.all():
        return np.ones(problem.n)
    ranges = problem.upper - problem.lower
    return np.where(whole, 1.0, np.minimum(natural_steps(problem), np.where(ranges > 0, ranges, np.inf)))


def grain(row: Floats, whole: Flags) -> float:
    """The amount of which `row` changes only by multiples, or 0 if none is found."""
    if row[~whole].any() or not row.any():
        return 0.0
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = np.abs(row[row != 0]) * 10.0**decimals
        if scaled.max() < 1e11 and (np.abs(scaled - np.rint(scaled)) <= 1e-15 * scaled).all():
            return float(np.gcd.reduce(np.rint(scaled).astype(np.int64))) / 10.0**decimals
    return 0.0
