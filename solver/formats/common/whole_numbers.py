"""Dropping a model's whole numbers."""

from dataclasses import replace

import numpy as np

from solver.base.phrases import counted
from solver.model.problem import Notice, Problem


def relaxed(problem: Problem, *, by_default: bool = False) -> Problem:
    """The relaxation, with a notice. `by_default` says that nobody asked for it."""
    if problem.integer is None or not problem.has_integers:
        return problem
    text = (
        f"The file has {counted(int(np.count_nonzero(problem.integer)), 'integer variable')}, read as "
        "continuous. "
        "The answer is for this relaxation, and may not hold for whole numbers."
    )
    notice = Notice("relaxation", f"{text} --integer keeps them." if by_default else text)
    return replace(problem, integer=None, notices=(*problem.notices, notice))
