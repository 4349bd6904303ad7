"""The certificate of the paper's answer, which rests on its theorem that one objective suffices."""

from dataclasses import replace

from solver.model.result import Certificate, Result
from solver.verify.claims import certify_answer, recheck_steps
from solver.verify.evidence import Evidence


def least_single_change(result: Result) -> float:
    """The lower bound that the two phases give."""
    first = result.phase_one.certificate.lower if result.phase_one else 0.0
    return max(first, min(change.certificate.lower if change else 0.0 for change in result.changes))


def certify(evidence: Evidence, result: Result) -> Certificate:
    """The steps' own certificates must be current."""
    return certify_answer(evidence, result, least_single_change(result))


def recheck(result: Result) -> Result:
    evidence, result = recheck_steps(result)
    return replace(result, certificate=certify(evidence, result))
