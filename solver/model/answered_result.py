"""Putting an answer into a result."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.model.change_rules import ChangeRules
from solver.model.result import TIE, Result, Status, Support


def with_answer(
    draft: Result, rules: ChangeRules, status: Status, objectives: Floats, support: Support
) -> Result:
    """`draft` with these modified objectives, in the user's signs. The caller certifies it."""
    lengths = rules.lengths(objectives - draft.problem.objectives)
    reached = np.flatnonzero((lengths > 0) & (lengths >= rules.limits * (1 - TIE)))
    return replace(
        draft,
        status=status,
        rho=rules.total(lengths),
        modified_objectives=objectives,
        lengths=lengths,
        support=support,
        limits_reached=tuple(map(int, reached)),
    )
