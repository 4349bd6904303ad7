"""The least change at each shortfall, from none to the plan's gap, where no change is needed."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.standing.standing import GAP
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers, listed
from solver.base.table import Table
from solver.methods.choice import method_for, run
from solver.model.allowances import with_share
from solver.model.problem import Problem
from solver.model.result import Result
from solver.model.settings import Settings
from solver.model.whole import RELAX

# Shares of the gap. The change falls fastest at first.
_STOPS = np.linspace(0, 1, 13) ** 2
_NAMED = (0, 4, 8)

CURVE = Table(
    "shortfall_curve",
    "The least change against the shortfall",
    ["Shortfall (%)", "Least change (ρ)", "Status", "Verified"],
)


@dataclass(frozen=True, eq=False)
class ShortfallCurve(Finding):
    """`shortfalls` are shares of every objective's value, and `results` has the solve at each."""

    key, topic = "shortfall_curve", "What a shortfall buys"

    shortfalls: tuple[float, ...]
    results: tuple[Result, ...] = field(repr=False)

    @property
    def rho(self) -> list[float | None]:
        return [result.rho for result in self.results]

    @property
    def verified(self) -> bool:
        return all(result.certificate.verified for result in self.results)

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        if len(self.results) == 1:
            return ("No plan is better in every objective at once, so no shortfall is needed.",)
        wording = method_for(self.results[0].problem, self.results[0].settings).wording

        def phrase(share: float, result: Result) -> str:
            where = f"at a shortfall of {numbers.percent(share)}" if share else "with no shortfall"
            if result.rho is None:
                return f"{'impossible' if result.status == 'impossible' else 'unknown'} {where}"
            return f"{'at most ' if result.gap else ''}{wording.amount(result.rho, numbers)} {where}"

        stops = listed(phrase(self.shortfalls[i], self.results[i]) for i in _NAMED)
        end = f"At {numbers.percent(self.shortfalls[-1])}, the plan's gap, no change is needed."
        doubt = (
            () if self.verified else ("Some of these values did not pass the check, so they are unverified.",)
        )
        return (f"The least change is {stops}.", end, *doubt)

    def tables(self) -> list[Table]:
        points = zip(self.shortfalls, self.results, strict=True)
        return [
            CURVE.filled(
                [100 * s, r.rho, r.status, "yes" if r.certificate.verified else "no"] for s, r in points
            )
        ]

    def as_json(self) -> dict[str, Any]:
        statuses = [result.status for result in self.results]
        return {"shortfalls": self.shortfalls, "rho": self.rho, "status": statuses, "verified": self.verified}


def shortfall_curve(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> ShortfallCurve:
    """Under the settings' measure, limits and costs. The curve takes the place of their own shortfall."""
    if problem.has_integers:
        raise InputError(
            "The shortfall curve has no method for whole numbers. Solve with one shortfall at a time, "
            f"or {RELAX}."
        )
    gap = GAP.run(problem, settings, cancel).gap
    if gap is None:
        raise InputError(
            "The curve needs shares of the objectives' values, but all are 0. Give a shortfall as an amount."
        )
    if math.isinf(gap):
        raise InputError(
            "The curve has no end, since every objective can improve without end. Add the constraint that "
            "is missing."
        )
    shares = (gap * _STOPS).tolist() if gap else [0.0]
    # Round-off must not leave the last point just short of the gap.
    solved = (*shares[:-1], gap * (1 + 1e-9))
    return ShortfallCurve(
        tuple(shares), tuple(run(problem, with_share(problem, settings, s), cancel) for s in solved)
    )


SHORTFALL_CURVE = Analysis(
    "shortfall_curve", "List the least change for each shortfall, from 0 to the gap", shortfall_curve
)
