"""Each check must be able to fail: these tests falsify one claim at a time."""

from dataclasses import replace

import numpy as np
import pytest

import solver.engines.oracle
from solver.base.errors import InputError, SolverError
from solver.engines.engine import Shot
from solver.engines.small import SmallProjection
from solver.methods import choice
from solver.methods.choice import recheck, run
from solver.model.result import Certificate
from solver.model.settings import Limit, Settings

LIMITED = Settings(limits={"c3": 0.95})
IMPOSSIBLE = Settings(limits={"c1": 0, "c2": 0.1, "c3": 0.1})
LOCKED_CELL = Settings(locked_coefficients={("c3", "x2")})


def with_first_change(result, **fields):
    return replace(result, changes=(replace(result.changes[0], **fields), *result.changes[1:]))


def with_support(result, **fields):
    return replace(result, support=replace(result.support, **fields))


def as_answer(result, change):
    lengths = change.length * np.eye(3)[change.objective]
    objectives, certificate = result.objectives_with(change), Certificate(change.rho, change.rho, True)
    return replace(
        result,
        rho=change.rho,
        lengths=lengths,
        modified_objectives=objectives,
        support=change.support,
        certificate=certificate,
    )


FALSE_CLAIMS = {
    "rho": (Settings(), lambda r: replace(r, rho=r.rho * (1 - 1e-5))),
    "rho_j": (Settings(), lambda r: with_first_change(r, rho=r.rho_j[0] * (1 + 1e-5))),
    "d*": (Settings(), lambda r: replace(r, phase_one=replace(r.phase_one, distance=0.7023))),
    "d* = 0": (Settings(), lambda r: replace(r, phase_one=replace(r.phase_one, distance=0.0))),
    "status": (Settings(), lambda r: replace(r, status="efficient")),
    "second best": (Settings(), lambda r: as_answer(r, r.changes[0])),
    "rounded matrix": (Settings(), lambda r: replace(r, modified_objectives=r.modified_objectives.round(4))),
    "weights": (Settings(), lambda r: with_support(r, weights=np.array([0.27, 0, 0.73]))),
    "slack rows": (Settings(), lambda r: with_support(r, rows=np.array([0, 0, 1.0, 0, 1.0, 0]))),
    "outward direction": (Settings(), lambda r: with_first_change(r, direction=np.array([1.0, -1.9]))),
    "short direction": (Settings(), lambda r: with_first_change(r, direction=np.array([0.49, -1.0]))),
    "another plan": (Settings(), lambda r: replace(r, problem=r.problem.with_point([10, 3]))),
    "infeasible plan": (Settings(), lambda r: replace(r, problem=r.problem.with_point([80, 7]))),
    "past a limit": (LIMITED, lambda r: as_answer(r, r.changes[2])),
    "not the least": (LIMITED, lambda r: as_answer(r, r.changes[0])),
    "no proof": (LIMITED, lambda r: replace(r, directions=r.directions[:0])),
    "growth": (IMPOSSIBLE, lambda r: replace(r, growth=r.growth * 1.001)),
    "possible": (
        IMPOSSIBLE,
        lambda r: replace(r, settings=Settings(limits={"c1": 0, "c2": 0, "c3": Limit(1)})),
    ),
    "past a lock": (Settings(), lambda r: replace(r, settings=LOCKED_CELL)),
    "no lock": (LOCKED_CELL, lambda r: replace(r, settings=Settings(keep_signs=True))),
}


@pytest.mark.parametrize("claim", FALSE_CLAIMS)
def test_a_false_claim_fails_the_check(example, claim):
    settings, falsify = FALSE_CLAIMS[claim]
    result = run(example, settings)
    assert recheck(result).verified
    assert not recheck(falsify(result)).verified


class Sloppy:
    def __init__(self, cone):
        self.exact = SmallProjection(cone)

    def shoot(self, ray):
        direction, multipliers = self.exact.shoot(ray)
        return Shot(direction, multipliers + 1e-3)


class Broken:
    def shoot(self, ray):
        raise SolverError("no answer")


def test_a_failed_check_is_retried_with_the_next_engine(example, monkeypatch):
    engines = lambda cone, *_: iter([Broken(), Sloppy(cone), SmallProjection(cone)])  # noqa: E731
    monkeypatch.setattr(solver.engines.oracle, "choose_engines", engines)
    result = run(example, Settings())
    assert result.verified
    assert result.rho == pytest.approx(4 / 17**0.5, rel=1e-9)


@pytest.mark.parametrize("engine", [Sloppy, lambda cone: Broken()])
def test_when_every_engine_fails_both_bounds_are_kept(example, monkeypatch, engine):
    monkeypatch.setattr(solver.engines.oracle, "choose_engines", lambda cone, *_: iter([engine(cone)]))
    result = run(example, Settings())
    assert not result.verified
    assert result.certificate.lower <= 4 / 17**0.5 * (1 + 1e-11) < result.certificate.upper < np.inf


def test_an_option_that_no_method_lists_is_neither_solved_nor_certified(example, monkeypatch):
    result = run(example, Settings(costs={"c1": 2}))
    unaware = [replace(method, options=method.options - {"costs"}) for method in choice.METHODS]
    monkeypatch.setattr(choice, "METHODS", unaware)
    for attempt in (lambda: run(example, result.settings), lambda: recheck(result)):
        with pytest.raises(InputError, match='"Cost"'):
            attempt()


def test_a_lower_bound_never_exceeds_the_upper_one():
    assert Certificate(1 + 2e-16, 1.0, True) == Certificate(1.0, 1.0, True)
    assert Certificate(2.0, 1.0, False).lower == 0
