"""What the raw data can confirm of an answer for whole numbers.

They confirm the size of each change, that it is allowed, and that each rival is a plan that it stops. That it
stops every other plan too, and that none smaller does, rests on the search. The seal ties that to the answer.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from solver.base.arrays import Floats
from solver.methods.integer.freedom import freedom, rules_for
from solver.model.binding import find_binding
from solver.model.change_rules import ChangeRules
from solver.model.result import UNCHECKED, Certificate, Change, Result
from solver.model.settings import Limit
from solver.model.whole import rounded, whole_steps
from solver.verify.boxes import SLACK
from solver.verify.evidence import ZERO


def allowed(rules: ChangeRules, moves: Floats) -> bool:
    in_box = all(freedom(rules, i).allows(move) for i, move in enumerate(moves))
    return in_box and bool(np.isfinite(rules.cost(moves)))


def sealed(result: Result) -> Result:
    assert result.whole is not None
    return _checked(replace(result, whole=replace(result.whole, seal=_seal(result))))


def recheck(result: Result) -> Result:
    """The search is not run again, and the result says so."""
    if result.whole is None or result.whole.seal != _seal(result):
        changes = tuple(change and replace(change, certificate=UNCHECKED) for change in result.changes)
        return replace(result, certificate=UNCHECKED, changes=changes)
    return _checked(replace(result, whole=replace(result.whole, recalled=True)))


def _checked(result: Result) -> Result:
    assert result.whole is not None
    problem, rules = result.problem, rules_for(result.problem, result.settings)
    moves = result.whole.rivals - rounded(problem, problem.require_point())
    allowances = 0.0 if rules.allowances is None else rules.allowances
    real = (-moves @ problem.minimized.T > allowances).all() and all(
        find_binding(problem.with_point(rival), result.settings.tolerance).feasible
        for rival in result.whole.rivals
    )
    terms = np.abs(problem.objectives)
    noise = ZERO * ((terms * whole_steps(problem)).max(axis=1) + np.abs(moves) @ terms.T)

    def confirmed(claim: Certificate, objectives: Floats | None, rho: float | None) -> Certificate:
        if objectives is None or rho is None:
            return claim if real else UNCHECKED
        minimized = objectives * problem.signs[:, None]
        stopped = (-moves @ minimized.T - allowances <= noise).any(axis=1).all()
        priced = np.isclose(rules.cost(minimized - problem.minimized), rho, rtol=SLACK, atol=0)
        return claim if real and stopped and priced else UNCHECKED

    def checked(change: Change) -> Change:
        return replace(
            change, certificate=confirmed(change.certificate, result.objectives_with(change), change.rho)
        )

    return replace(
        result,
        certificate=confirmed(result.certificate, result.modified_objectives, result.rho),
        changes=tuple(change and checked(change) for change in result.changes),
    )


def _seal(result: Result) -> str:
    """A digest of stored data only, so that it is the same on any machine. It guards against damage."""
    problem, whole, digest = result.problem, result.whole, hashlib.sha256()
    assert whole is not None
    matrix = problem.constraints
    parts = [problem.minimized, problem.offsets, problem.integer, problem.point, problem.lower, problem.upper]
    parts += [matrix.indptr, matrix.indices, matrix.data, problem.row_lower, problem.row_upper]
    numbers = [result.modified_objectives, result.lengths, result.weights, result.growth, whole.relaxed_rho]
    numbers += [whole.rivals, *(change.row for change in result.changes if change)]
    claims = [(s.rho or 0.0, *vars(s.certificate).values()) for s in (result, *result.changes) if s]
    for part in (*parts, *numbers, claims):
        digest.update(b"-" if part is None else (np.asarray(part, dtype="<f8") + 0.0).tobytes())
    # Options at their defaults are left out, so that a new option leaves old seals whole.
    chosen = _plain({name: getattr(result.settings, name) for name in result.settings.in_use})
    flags = (
        whole.beaten,
        whole.improvable,
        whole.selected,
        whole.cut_short,
        [c and c.allowed for c in result.changes],
    )
    digest.update(repr((chosen, result.status, flags)).encode())
    return digest.hexdigest()


def _plain(value: Any) -> Any:
    """An option's value in one form, whether it was typed, computed or read from a session."""
    if isinstance(value, Mapping | frozenset):
        return sorted(map(_plain, value.items() if isinstance(value, Mapping) else value))
    if isinstance(value, tuple | Limit):
        return [_plain(part) for part in (astuple(value) if isinstance(value, Limit) else value)]
    return str(value) if isinstance(value, str) else float(value)
