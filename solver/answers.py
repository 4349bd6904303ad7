"""Putting an answer into a result."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.pricing import Pricing
from solver.result import TIE, Result, Status, Support


def with_answer(
    draft: Result, pricing: Pricing, status: Status, objectives: Floats, support: Support
) -> Result:
    """`draft` with these modified objectives, in the user's signs. The caller certifies it."""
    lengths = pricing.lengths(objectives - draft.problem.objectives)
    reached = np.flatnonzero((lengths > 0) & (lengths >= pricing.limits * (1 - TIE)))
    return replace(
        draft,
        status=status,
        rho=pricing.total(lengths),
        modified_objectives=objectives,
        lengths=lengths,
        support=support,
        limits_reached=tuple(map(int, reached)),
    )
