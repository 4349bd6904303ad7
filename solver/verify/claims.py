"""The certificate of each step and of the result. Nothing here trusts an engine or a stored verdict."""

from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats, unit_vector
from solver.model.binding import find_binding
from solver.model.change_rules import change_rules
from solver.model.result import TIE, Certificate, Change, Result, Support
from solver.verify.boxes import SLACK, cheapest_lengths, lengths_to_stop, within
from solver.verify.corners import Cover
from solver.verify.evidence import GAP, ZERO, Evidence, bounds_meet

UNCHECKED = Certificate(0.0, np.inf, False)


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


def certify_result(evidence: Evidence, result: Result) -> Certificate:
    """The steps' own certificates must be current. A search's lower bound is checked as claimed."""
    if result.status == "impossible":
        proved = _proves_level(evidence, result, np.inf) and _growth_holds(evidence, result)
        return Certificate(np.inf if proved else 0.0, np.inf, proved)
    lower, claim_holds = least_single_change(result), True
    if result.status == "efficient":
        lower = 0.0
    elif result.settings.needs_search and result.certificate.lower > lower * (1 + GAP):
        claim_holds = _proves_level(evidence, result, result.certificate.lower)
        lower = result.certificate.lower if claim_holds else lower
    if result.status == "unknown":
        return Certificate(lower, np.inf, claim_holds and result.rho is None)
    return certify_answer(evidence, result, lower, claim_holds)


def certify_answer(evidence: Evidence, result: Result, lower: float, lower_holds: bool = True) -> Certificate:
    """Check the modified objectives, and the status against a lower bound that is already established."""
    upper = cost_of_answer(evidence, result)
    if result.status == "efficient":
        status_holds = upper == 0
    elif result.status == "bounded":
        status_holds = 0 < upper < np.inf and lower <= upper * (1 + GAP)
    else:
        stopped_early = (result.settings.epsilon or 0.0) if None in result.changes else 0.0
        size = float((evidence.rules.costs * evidence.rules.sizes)[list(result.changed)].sum())
        meet = abs(upper - lower) <= TIE * upper + stopped_early or bounds_meet(lower, upper, size)
        status_holds = 0 < upper < np.inf and meet
    return Certificate(lower, upper, bool(lower_holds and status_holds))


def least_single_change(result: Result) -> float:
    """The lower bound that the paper's two phases give."""
    lower = result.phase_one.certificate.lower if result.phase_one else 0.0
    settings = result.settings
    if None not in result.changes and not (settings.spread or settings.restricts_coefficients):
        lower = max(lower, min(change.certificate.lower for change in result.changes if change))
    return lower


def cost_of_answer(evidence: Evidence, result: Result) -> float:
    """What the modified objectives cost. Infinite unless they work, are allowed and match the stated cost."""
    problem, rules = evidence.problem, evidence.rules
    if result.modified_objectives is None or result.support is None:
        return np.inf
    if result.rho is None or result.lengths is None:
        return np.inf
    objectives = result.modified_objectives * problem.signs[:, None]
    moves = objectives - problem.minimized
    lengths = rules.lengths(moves)
    cost = rules.total(lengths)
    holds = (
        evidence.proves_efficient(result.support, objectives)
        and (lengths <= rules.limits * (1 + SLACK)).all()
        and within(rules.box, slice(None), moves, problem.minimized)
        and (np.abs(result.lengths - lengths) <= SLACK * lengths).all()
        and abs(result.rho - cost) <= SLACK * cost
    )
    return cost if holds else np.inf


def _proves_level(evidence: Evidence, result: Result, level: float) -> bool:
    """Whether the result's directions show that no allowed change costs less than `level`."""
    rules = evidence.rules
    pool = [gains for gains in map(evidence.gains, result.directions) if gains is not None]
    # Gains of 0 prove nothing unless the plan can be improved in every objective at once.
    of_steps = [evidence.gains(step.direction) for step in (result.phase_one, *result.changes) if step]
    improved = [gains.rates > gains.noise for gains in (*pool, *of_steps) if gains and gains.harmless]
    improvable = bool(improved) and np.any(improved, axis=0).all()
    cover = Cover(result.problem.k)
    for gains in pool:
        cover.add(gains)
    if improvable and cover.covers_level(rules, level):
        return True
    if rules.box is None:
        return False
    for cost, _, stops_all in cheapest_lengths([lengths_to_stop(gains, rules) for gains in pool], rules):
        if (reached := cost >= level * (1 - SLACK)) or stops_all:
            return reached
    return True


def _growth_holds(evidence: Evidence, result: Result) -> bool:
    limits, growth = evidence.rules.limits, result.growth
    if evidence.rules.box is not None:
        grown = np.where(limits > 0, np.inf, 0.0) if growth is None else limits * growth * (1 - TIE)
        rules = replace(evidence.rules, limits=grown)
        return _proves_level(Evidence(result.problem, evidence.binding, rules), result, np.inf)
    if growth is None or result.growth_support is None:
        return growth is None and not limits.any()
    found = evidence.certify_ray(limits, result.growth_support, result.directions[-1])
    return found.verified and bounds_meet(growth, found.upper, 0.0)


def recheck(result: Result) -> Result:
    """The result with its binding rows and every certificate computed anew."""
    problem, settings = result.problem, result.settings
    binding = find_binding(problem, settings.tolerance)
    evidence = Evidence(problem, binding, change_rules(problem, settings))
    with np.errstate(all="ignore"):
        if (first := result.phase_one) is not None:
            certificate = certify_phase_one(evidence, first.distance, first.support, first.direction)
            first = replace(first, certificate=certificate)
        changes = tuple(
            change and replace(change, certificate=certify_change(evidence, replace(change, objective=j)))
            for j, change in enumerate(result.changes)
        )
        result = replace(result, binding=binding, phase_one=first, changes=changes)
        return replace(
            result, certificate=certify_result(evidence, result) if binding.feasible else UNCHECKED
        )
