"""The certificates of the percentage measure. Each variable is judged by itself, so no unit matters."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Flags, Floats
from solver.methods.percent.leeway import Leeway, PercentRules, percent_rules
from solver.model.result import UNCHECKED, Certificate, Change, Result, Support
from solver.verify.boxes import SLACK, allows, within
from solver.verify.evidence import ZERO, Evidence, bounds_meet

# What may be left of a variable's balance: a share of its terms, plus a share of the largest variable's.
_LEFT_OVER, _LEFT_OVER_FLOOR = 2e-9, 1e-12
# Bounds on a share meet within six digits, or within this.
_FINEST_SHARE = 100.0


class PercentEvidence(Evidence):
    rules: PercentRules

    def works(self, support: Support, objectives: Floats) -> bool:
        """Whether the support makes the plan optimal under these minimised objectives."""
        if (errors := self.errors(support, objectives)) is None:
            return False
        left_over, terms = errors
        share = ZERO if np.array_equal(objectives, self.problem.minimized) else _LEFT_OVER
        own = support.weights @ self.rules.sizes_of_coefficients
        floor = _LEFT_OVER_FLOOR * (terms * self.rules.scale).max() / self.rules.scale
        return bool((left_over <= share * own + _LEFT_OVER_FLOOR * terms + floor).all())

    def proved_level(self, leeway: Leeway, directions: Floats, weighted: Flags) -> float:
        """The level below which no allowed change gives weight to an objective that is marked `weighted`.

        Each direction takes the weight from the objectives that still gain. Ties are left to the next.
        """
        level, left = np.inf, np.ones(self.problem.k, dtype=bool)
        for gains in filter(None, map(self.gains, directions)):
            reached, left = leeway.ruled_out(gains, left, weighted)
            level = min(level, reached)
            if not (left & weighted).any():
                return float(level)
        return 0.0

    def bounds(self, lower: float, cost: float, works: bool) -> Certificate:
        if not works:
            return Certificate(lower, np.inf, False)
        smallest_price = float(self.rules.costs.min())
        return Certificate(lower, cost, cost == 0 or bounds_meet(lower, cost, _FINEST_SHARE * smallest_price))


def leeway_alone(rules: PercentRules, j: int, boxed: bool) -> Leeway:
    """Objective j's limit only says whether its change is allowed, as it does under a norm."""
    free = replace(rules, limits=np.full(len(rules.limits), np.inf))
    return free.leeway(boxed=boxed).only(np.arange(len(rules.limits)) == j)


def certify_change(evidence: PercentEvidence, change: Change) -> Certificate:
    problem, rules, j = evidence.problem, evidence.rules, change.objective
    if not change.support.weights[j] > 0:
        return UNCHECKED
    objectives = problem.minimized.copy()
    objectives[j] = problem.signs[j] * change.row
    moves = objectives - problem.minimized
    (lengths, cost), alone = rules.measured(moves), np.arange(problem.k) == j
    leeway = leeway_alone(rules, j, within(rules.box, j, moves[j], problem.minimized[j]))
    # The other objectives' weights may dwarf this one's, and must not hide its error.
    errors = evidence.errors(change.support, objectives)
    own = change.support.weights[j] * rules.sizes[j]
    holds = (
        evidence.works(change.support, objectives)
        and errors is not None
        and ((errors[0] * rules.scale).max() <= ZERO * own or not rules.sizes[j])
        and np.allclose((change.rho, change.length), (cost, lengths[j]), rtol=SLACK, atol=0)
        and change.allowed == allows(rules, problem.minimized, moves, lengths)
    )
    return evidence.bounds(evidence.proved_level(leeway, change.direction[None], alone), cost, holds)


def certify(evidence: PercentEvidence, result: Result) -> Certificate:
    problem, rules, every = evidence.problem, evidence.rules, np.ones(evidence.problem.k, dtype=bool)
    lower = evidence.proved_level(rules.leeway(), result.directions, every)
    if result.modified_objectives is None or result.support is None or result.rho is None:
        grown = rules.leeway(np.inf if result.growth is None else result.growth)
        proved = (
            result.status == "impossible" and evidence.proved_level(grown, result.directions, every) == np.inf
        )
        return Certificate(lower, np.inf, bool(proved and lower == np.inf and result.growth_support is None))
    objectives = result.modified_objectives * problem.signs[:, None]
    moves = objectives - problem.minimized
    lengths, cost = rules.measured(moves)
    holds = (
        evidence.works(result.support, objectives)
        and allows(rules, problem.minimized, moves, lengths)
        and result.lengths is not None
        and np.allclose((result.rho, *result.lengths), (cost, *lengths), rtol=SLACK, atol=0)
        and result.status == ("modified" if cost else "efficient")
    )
    return evidence.bounds(lower, cost, holds)


def recheck(result: Result) -> Result:
    evidence = PercentEvidence(result.problem, result.binding, percent_rules(result.problem, result.settings))
    changes = tuple(c and replace(c, certificate=certify_change(evidence, c)) for c in result.changes)
    certificate, first = certify(evidence, result), result.phase_one
    if first is not None:
        agrees = certificate.verified and bounds_meet(first.distance, certificate.upper, 0.0)
        first = replace(first, certificate=replace(certificate, verified=agrees))
    return replace(result, phase_one=first, changes=changes, certificate=certificate)
