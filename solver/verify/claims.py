"""The certificate of each step and of the result. Nothing here trusts an engine or a stored verdict."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats, unit_vector
from solver.model.change_rules import ChangeRules, change_rules
from solver.model.problem import Problem
from solver.model.result import TIE, UNCHECKED, Certificate, Change, Result, Support
from solver.model.settings import Settings
from solver.verify.boxes import SLACK, allows, lengths_to_stop, within
from solver.verify.evidence import GAP, ZERO, Evidence, bounds_meet


def certify_phase_one(
    evidence: Evidence, distance: float, support: Support, direction: Floats
) -> Certificate:
    ray = 1 / evidence.rules.costs
    found = evidence.certify_ray(ray, support, direction)
    size = evidence.size(support) / max(float(support.weights @ ray), np.finfo(float).tiny)
    agrees = found.upper <= ZERO * size if distance == 0 else bounds_meet(distance, found.upper, size)
    return Certificate(found.lower, found.upper, found.verified and agrees)


def certify_change(evidence: Evidence, change: Change) -> Certificate:
    problem, rules, j = evidence.problem, evidence.rules, change.objective
    weight, size, cost = change.support.weights[j], float(rules.sizes[j]), float(rules.costs[j])
    if not weight > 0:
        return UNCHECKED
    objectives = problem.minimized.copy()
    objectives[j] = problem.signs[j] * change.row
    move = objectives[j] - problem.minimized[j]
    length = rules.length(move)
    remainder = float(evidence.distance(change.support, objectives) / weight)
    in_box = within(rules.box, j, move, problem.minimized[j])
    holds = (
        remainder <= ZERO * size
        and abs(change.length - length) <= SLACK * length
        and abs(change.rho - cost * length) <= SLACK * cost * length
        and change.allowed == (in_box and length <= rules.limits[j] * (1 + SLACK))
    )
    if length == 0:
        return Certificate(0.0, cost * remainder, bool(holds))
    lower = evidence.reach(unit_vector(problem.k, j), change.direction, change.support)
    if rules.box is not None and in_box and (gains := evidence.gains(change.direction)) and gains.harmless:
        lower = max(lower, float(lengths_to_stop(gains, rules)[j]))
    upper = length + remainder
    return Certificate(cost * lower, cost * upper, bool(holds and bounds_meet(lower, upper, size)))


def certify_answer(evidence: Evidence, result: Result, lower: float, lower_holds: bool = True) -> Certificate:
    """Check the modified objectives, and the status against a lower bound that is already established."""
    upper = cost_of_answer(evidence, result)
    if result.status == "efficient":
        lower, status_holds = 0.0, upper == 0
    elif result.status == "bounded":
        status_holds = 0 < upper < np.inf and lower <= upper * (1 + GAP)
    else:
        stopped_early = (result.settings.epsilon or 0.0) if None in result.changes else 0.0
        size = float((evidence.rules.costs * evidence.rules.sizes)[list(result.changed)].sum())
        meet = abs(upper - lower) <= TIE * upper + stopped_early or bounds_meet(lower, upper, size)
        status_holds = 0 < upper < np.inf and meet
    return Certificate(lower, upper, bool(lower_holds and status_holds))


def cost_of_answer(evidence: Evidence, result: Result) -> float:
    """What the modified objectives cost. Infinite unless they work, are allowed and match the stated cost."""
    problem, rules = evidence.problem, evidence.rules
    if result.modified_objectives is None or result.support is None:
        return np.inf
    if result.rho is None or result.lengths is None:
        return np.inf
    objectives = result.modified_objectives * problem.signs[:, None]
    moves = objectives - problem.minimized
    lengths, cost = rules.measured(moves)
    holds = (
        evidence.proves_efficient(result.support, objectives)
        and allows(rules, problem.minimized, moves, lengths)
        and (np.abs(result.lengths - lengths) <= SLACK * lengths).all()
        and abs(result.rho - cost) <= SLACK * cost
    )
    return cost if holds else np.inf


def recheck_steps(
    result: Result, rules: Callable[[Problem, Settings], ChangeRules] = change_rules
) -> tuple[Evidence, Result]:
    """The result with the certificates of Phase I and of each Q_j computed anew."""
    evidence = Evidence(result.problem, result.binding, rules(result.problem, result.settings))
    if (first := result.phase_one) is not None:
        certificate = certify_phase_one(evidence, first.distance, first.support, first.direction)
        first = replace(first, certificate=certificate)
    changes = tuple(
        change and replace(change, certificate=certify_change(evidence, replace(change, objective=j)))
        for j, change in enumerate(result.changes)
    )
    return evidence, replace(result, phase_one=first, changes=changes)
