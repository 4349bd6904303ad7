"""The certificate of a search: its directions must prove the lower bound that it claims."""

from dataclasses import replace

import numpy as np

from solver.methods.limited.corners import Cover
from solver.methods.paper.certificate import least_single_change
from solver.model.result import TIE, Certificate, Result
from solver.verify.boxes import SLACK, cheapest_lengths, lengths_to_stop
from solver.verify.claims import certify_answer, recheck_steps
from solver.verify.evidence import GAP, Evidence, bounds_meet


def bound_of_phases(evidence: Evidence, result: Result) -> float:
    """Limits only raise the paper's optimum. Spreading can beat it, and ranges change what each Q_j means."""
    if evidence.rules.spread or evidence.rules.box is not None:
        return result.phase_one.certificate.lower if result.phase_one else 0.0
    return least_single_change(result)


def recheck(result: Result) -> Result:
    evidence, result = recheck_steps(result)
    return replace(result, certificate=certify(evidence, result))


def certify(evidence: Evidence, result: Result) -> Certificate:
    """The steps' own certificates must be current. A search's lower bound is checked as claimed."""
    if result.status == "impossible":
        proved = _proves_level(evidence, result, np.inf) and _growth_holds(evidence, result)
        return Certificate(np.inf if proved else 0.0, np.inf, proved)
    lower, claim_holds = bound_of_phases(evidence, result), True
    if result.status != "efficient" and result.certificate.lower > lower * (1 + GAP):
        claim_holds = _proves_level(evidence, result, result.certificate.lower)
        lower = result.certificate.lower if claim_holds else lower
    if result.status == "unknown":
        return Certificate(lower, np.inf, claim_holds and result.rho is None)
    return certify_answer(evidence, result, lower, claim_holds)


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
