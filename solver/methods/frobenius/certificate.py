"""The lower bound of the Frobenius norm, from feasible directions alone.

The gains of unit directions, with all below them, form a convex set. The least change is the distance from 0
to its upper boundary, so any convex part of it gives a lower bound.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from solver.base.arrays import Floats, norm
from solver.model.change_rules import ChangeRules, change_rules
from solver.model.problem import Problem
from solver.model.result import Certificate, Result
from solver.model.settings import Settings
from solver.verify.claims import certify_answer, recheck_steps
from solver.verify.evidence import Evidence

# With more objectives even the first polyhedron has too many facets to list.
MOST_OBJECTIVES = 12


@dataclass(frozen=True, eq=False)
class FrobeniusRules(ChangeRules):
    def total(self, lengths: Floats) -> float:
        return norm(self.costs * lengths, 2)


def frobenius_rules(problem: Problem, settings: Settings) -> ChangeRules:
    plain = change_rules(problem, settings)
    return FrobeniusRules(*(getattr(plain, field.name) for field in fields(plain)))


def priced_gains(evidence: Evidence, directions: Floats) -> Floats:
    """A row for each direction: its gains times the costs, or zeros if it proves nothing."""
    rows = np.zeros((len(directions), evidence.problem.k))
    for row, gains in zip(rows, map(evidence.gains, directions), strict=True):
        if gains is not None and gains.harmless:
            row[:] = np.where(gains.rates > gains.noise, gains.rates, 0.0) * evidence.rules.costs
    return rows


def facets(gains: Floats) -> tuple[Floats, Floats]:
    """The upper facets of the hull of `gains` and all below them: distances, nearest first, and normals.

    They are the vertices of {w ≥ 0 : gains·w ≤ 1}. There are none unless every objective gains somewhere.
    """
    from scipy.spatial import HalfspaceIntersection, QhullError

    k, best = gains.shape[1], gains.max(axis=0, initial=0.0)
    if not best.all() or k > MOST_OBJECTIVES:
        return np.zeros(0), np.zeros((0, k))
    vertices = np.ones((1, 1))
    if k > 1:
        halves = np.block([[-np.eye(k), np.zeros((k, 1))], [gains / best, -np.ones((len(gains), 1))]])
        try:
            # Many of the facets meet in one vertex, which Qhull handles by moving each a few last bits.
            vertices = HalfspaceIntersection(halves, np.full(k, 0.5 / k), qhull_options="QJ").intersections
        except QhullError:
            return np.zeros(0), np.zeros((0, k))
    vertices = np.where(vertices > 1e-8, vertices, 0.0) / best
    lengths = np.linalg.norm(vertices, axis=1)
    order = np.argsort(-lengths)[: np.count_nonzero(lengths)]
    return 1 / lengths[order], vertices[order] / lengths[order, None]


def bound_of_phases(evidence: Evidence, result: Result) -> float:
    """d*, or what mixing the directions of the Q_j proves. That is exact where they are at right angles."""
    lower = result.phase_one.certificate.lower if result.phase_one else 0.0
    directions = np.array([evidence.unit(change.direction) for change in result.changes if change])
    if len(directions) < result.problem.k or not (own := priced_gains(evidence, directions).diagonal()).all():
        return lower
    per_gain = directions / evidence.rules.scale / own[:, None]
    return max(lower, float(np.linalg.eigvalsh(np.maximum(per_gain @ per_gain.T, 0.0))[-1]) ** -0.5)


def certify(evidence: Evidence, result: Result) -> Certificate:
    nearest = facets(priced_gains(evidence, result.directions))[0][:1]
    return certify_answer(evidence, result, max(bound_of_phases(evidence, result), *nearest, 0.0))


def recheck(result: Result) -> Result:
    evidence, result = recheck_steps(result, frobenius_rules)
    return replace(result, certificate=certify(evidence, result))
