"""A change just past the edge, after which the plan is efficient in the strict sense."""

from collections.abc import Iterator

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.methods.method import EXTRA_COST
from solver.model.change_rules import change_rules
from solver.model.result import Result, Support

# An objective with a smaller share of the weighted sum needs more weight, or round-off would hide it.
FAINT = 1e-4


def past_the_edge(result: Result, cancel: CancelToken) -> Iterator[tuple[Floats, Support]]:
    """Take a little of each weightless objective out of a moved one. Weighting them then restores the sum."""
    assert result.support is not None and result.modified_objectives is not None and result.rho is not None
    support, rules = result.support, change_rules(result.problem, result.settings)
    edge = result.modified_objectives * result.problem.signs[:, None]
    sizes = rules.lengths(edge)
    shares = support.weights * np.where(sizes > 0, sizes, rules.sizes)
    faint = (shares <= FAINT * shares.max()) & (sizes > 0)
    if (support.weights > 0).all():
        yield edge, support
    for j in (*result.changed, *np.flatnonzero(support.weights)):
        parts = np.divide(1, sizes, out=np.zeros(len(sizes)), where=faint & (np.arange(len(sizes)) != j))
        parts *= EXTRA_COST * result.rho / rules.costs[j] / max(rules.length(parts @ edge), 1.0)
        objectives = edge.copy()
        objectives[j] -= parts @ edge
        # An objective that is all zeros can take any weight.
        weights = support.weights + support.weights[j] * parts + ((sizes == 0) & (support.weights == 0))
        yield objectives, Support(*(part / weights.sum() for part in (weights, support.rows, support.bounds)))
