"""Phase I and the problems Q_j, from a support and a direction to a checked step in the user's terms."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.base.arrays import Floats, greatest, unit_vector
from solver.base.parallel import child_token, in_order, lanes_for
from solver.engines.oracle import ConeOracle
from solver.model.result import UNCHECKED, Certificate, Change, PhaseOne, Support
from solver.verify.boxes import SLACK, within
from solver.verify.claims import certify_change
from solver.verify.evidence import ZERO, Evidence

# Shares of an objective's largest coefficient: round-off in one entry, and a whole row that has cancelled.
_ROUND_OFF = 1e-13
_CANCELLED = 1e-8
# The share of a row's largest move below which an entry is a solver's noise.
_NOISE = 1e-10


def phase_one(oracle: ConeOracle) -> PhaseOne:
    """d* = dist(conv(C), K̂)."""
    return oracle.solve(1 / oracle.rules.costs, lambda *proof: phase_one_from(oracle.evidence, *proof))


def phase_one_from(evidence: Evidence, support: Support, direction: Floats) -> PhaseOne:
    ray = 1 / evidence.rules.costs
    weight = float(support.weights @ ray)
    found = evidence.certify_ray(ray, support, direction)
    is_zero = found.upper * weight <= ZERO * evidence.size(support)
    hull_point, cone_point = support.weights @ evidence.problem.minimized, evidence.cone_point(support)
    return PhaseOne(
        distance=0.0
        if is_zero
        else min(evidence.rules.length(hull_point - cone_point) / weight, found.upper),
        hull_point=hull_point / weight,
        cone_point=cone_point / weight,
        support=support,
        direction=np.zeros_like(direction) if is_zero else evidence.unit(direction),
        certificate=Certificate(0.0, found.upper, True) if is_zero else found,
    )


def proofs_of_efficiency(first: PhaseOne | None, changes: list[Change | None]) -> list[Support]:
    """The supports of the steps that found a distance of 0, in their order."""
    of_phase_one = [first.support] if first and first.distance == 0 else []
    return of_phase_one + [change.support for change in changes if change and change.rho == 0]


def solve_q(oracle: ConeOracle, j: int, first: PhaseOne | None, changes: list[Change | None]) -> Change:
    """ρ_j = dist(c_j, K_j). An earlier step that proves the plan efficient may already show ρ_j = 0."""
    evidence = oracle.evidence
    # Where Phase I gives objective j all the weight, Q_j is Phase I over again.
    change = (
        first and first.support.weights[j] == 1 and change_from(evidence, j, first.support, first.direction)
    )
    if change and change.certificate.verified:
        return change
    known = proofs_of_efficiency(first, []) + proofs_of_efficiency(None, changes)[-1:]
    for support in known:
        if support.weights[j] > 0:
            change = change_from(evidence, j, support, np.zeros(oracle.problem.n))
            if change.certificate.verified:
                return change
    if known:
        oracle.prefer_face()
    return oracle.solve(unit_vector(oracle.problem.k, j), lambda *proof: change_from(evidence, j, *proof))


def solve_each_q_apart(oracle: ConeOracle, first: PhaseOne) -> Iterator[Change]:
    """On all cores, in order."""
    k, stop = oracle.problem.k, child_token(oracle.cancel)
    lanes = lanes_for(k, len(oracle.reduction.cone.values))
    oracles = oracle.forks(lanes, stop) if lanes > 1 else [oracle]
    return in_order([partial(solve_q, own, first=first, changes=[]) for own in oracles], range(k), stop)


def change_from(evidence: Evidence, j: int, support: Support, direction: Floats) -> Change:
    problem, rules = evidence.problem, evidence.rules
    today, weight = problem.minimized[j], support.weights[j]
    if weight > 0:
        move = evidence.residual(support, problem.minimized) / weight
        if rules.length(move) <= ZERO * rules.sizes[j]:
            return checked_change(evidence, j, today, support, np.zeros(problem.n))
        row = moved(today, move, rules.scale)
        if np.count_nonzero(row):
            return checked_change(evidence, j, row, support, direction)
    alone = Support.of_weights(problem, unit_vector(problem.k, j))
    return checked_change(evidence, j, np.zeros(problem.n), alone, direction)


def moved(today: Floats, move: Floats, scale: Floats) -> Floats:
    """today + move without round-off, which would mark unchanged cells, or pass for a tiny objective."""
    row = today + move
    largest, sizes = greatest(np.abs(today * scale)), np.abs(row * scale)
    if (left := greatest(sizes)) <= _CANCELLED * largest:
        return np.zeros_like(row)
    row[sizes <= _ROUND_OFF * largest] = 0.0
    steps = np.abs(move * scale)
    noise = max(_ROUND_OFF * largest, _NOISE * min(greatest(steps), left))
    return np.where(steps <= noise, today, row)


def checked_change(evidence: Evidence, j: int, row: Floats, support: Support, direction: Floats) -> Change:
    """The change of objective j to `row`, which is given as minimised."""
    problem, rules = evidence.problem, evidence.rules
    move = row - problem.minimized[j]
    length = rules.length(move)
    allowed = length <= rules.limits[j] * (1 + SLACK) and within(rules.box, j, move, problem.minimized[j])
    change = Change(
        objective=j,
        rho=float(rules.costs[j]) * length,
        length=length,
        row=problem.signs[j] * row + 0.0,
        support=support,
        direction=evidence.unit(direction),
        certificate=UNCHECKED,
        allowed=bool(allowed),
    )
    return replace(change, certificate=certify_change(evidence, change))
