"""What the algorithm yields: its steps, and last the result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers
from solver.model.allowances import allowances
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules
from solver.model.problem import Problem
from solver.model.settings import Settings

Status = Literal["efficient", "modified", "impossible", "bounded", "unknown"]

# Certificates guarantee six digits, so closer values cannot be told apart.
TIE = 1e-6


@dataclass(frozen=True)
class Certificate:
    """Bounds on a value, recomputed from the raw data. An upper bound that nothing proves is infinite."""

    lower: float
    upper: float
    verified: bool

    def __post_init__(self) -> None:
        # Bounds that meet can cross in their last bits. If they failed the check, only 0 is sure.
        if self.lower > self.upper:
            object.__setattr__(self, "lower", self.upper if self.verified else 0.0)


UNCHECKED = Certificate(0.0, np.inf, False)


@dataclass(frozen=True, eq=False)
class Support:
    """Weights w and multipliers β that make the plan optimal: wĈ = rows·A + bounds, for Ĉ as minimised.

    A multiplier is positive on a binding lower side and negative on a binding upper side. With a shortfall,
    a side that does not bind may have one too. Whole numbers have no multipliers, and often no weights.
    """

    weights: Floats
    rows: Floats
    bounds: Floats

    @classmethod
    def of_weights(cls, problem: Problem, weights: Floats | None = None) -> Support:
        return cls(
            np.zeros(problem.k) if weights is None else weights, np.zeros(problem.m), np.zeros(problem.n)
        )

    @property
    def exists(self) -> bool:
        return bool(self.weights.any())

    def named_multipliers(
        self, problem: Problem, binding: Binding, numbers: Numbers = POINT
    ) -> list[tuple[str, float]]:
        """The β of each row and bound that binds or has one. It is non-negative, except for an equality."""
        named = []
        for r in np.flatnonzero(binding.rows.binds | (self.rows != 0)):
            both = binding.rows.at_lower[r] and binding.rows.at_upper[r]
            named.append((problem.constraint_names[r], float(self.rows[r] if both else abs(self.rows[r]))))
        for j in np.flatnonzero(binding.bounds.binds | (self.bounds != 0)):
            at_lower, at_upper = binding.bounds.at_lower[j], binding.bounds.at_upper[j]
            if self.bounds[j] and not (at_lower and at_upper):
                at_lower, at_upper = self.bounds[j] > 0, self.bounds[j] < 0
            sign = "≥" if not at_upper else "=" if at_lower else "≤"
            side = f"{(problem.lower if at_lower else problem.upper)[j]:.6g}".replace(".", numbers.decimal)
            value = float(self.bounds[j])
            named.append((f"{problem.variable_names[j]} {sign} {side}", value if sign == "=" else abs(value)))
        return named


@dataclass(frozen=True, eq=False)
class PhaseOne:
    """d*: the distance from the hull of the objectives, each times its cost, to the cone K̂.

    The two nearest points have the signs of the minimised objectives. `direction` improves every objective.
    """

    distance: float
    hull_point: Floats
    cone_point: Floats
    support: Support
    direction: Floats
    certificate: Certificate


@dataclass(frozen=True, eq=False)
class Change:
    """The answer to Q_j: the smallest change to objective j alone.

    `row` is ĉ_j in the user's signs. `length` is how far it moved, and `rho` what that costs. `direction`
    improves objective j at no loss to the others. `allowed` is false if limits or locks rule the change out.
    """

    objective: int
    rho: float
    length: float
    row: Floats
    support: Support
    direction: Floats
    certificate: Certificate
    allowed: bool = True


@dataclass(frozen=True, eq=False)
class Search:
    """Where the search over several objectives stands. `so_far` is the answer if it stopped now."""

    branches_solved: int
    so_far: Result


@dataclass(frozen=True, eq=False)
class WholeSearch:
    """What branch and bound found out about a plan of whole numbers. None stands for not known.

    `rivals` are a few whole plans that gain more than the allowances in every objective, and `beaten` is
    whether there are any. If not, `improvable` are the objectives that can gain at no loss to the others, and
    `selected` is whether some weights make the plan optimal. `seal` ties the search to its model and answer.
    `recalled` is set if the search was read from a session, and not run.
    """

    beaten: bool | None
    rivals: Floats
    improvable: tuple[bool | None, ...]
    selected: bool | None
    relaxed_rho: float | None
    cut_short: bool
    seal: str = ""
    recalled: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """The answer. Without one (`impossible` or `unknown`), `rho`, Ĉ, `lengths` and `support` are None.

    `changes` has None for an objective that the ε stop skipped. `certificate` bounds the least cost, and
    `directions` prove the lower bound of a search. If the change is impossible, `directions[0]` proves it.
    `growth` is then the least factor by which the limits must grow, or None if none would do. Without a
    `growth_support` that attains it, it is only a lower bound. `whole` is set for whole numbers.
    """

    problem: Problem
    settings: Settings
    status: Status
    binding: Binding
    phase_one: PhaseOne | None
    changes: tuple[Change | None, ...]
    rho: float | None
    modified_objectives: Floats | None
    lengths: Floats | None
    support: Support | None
    certificate: Certificate
    directions: Floats
    limits_reached: tuple[int, ...] = ()
    growth: float | None = None
    growth_support: Support | None = None
    branches_solved: int = 0
    whole: WholeSearch | None = None

    @classmethod
    def unanswered(
        cls,
        problem: Problem,
        settings: Settings,
        binding: Binding,
        first: PhaseOne | None,
        changes: Sequence[Change | None],
    ) -> Result:
        nothing = (None, None, None, None, UNCHECKED, np.zeros((0, problem.n)))
        return cls(problem, settings, "unknown", binding, first, tuple(changes), *nothing)

    def answered(self, rules: ChangeRules, status: Status, objectives: Floats, support: Support) -> Result:
        """With these modified objectives, in the user's signs. The caller certifies it."""
        lengths, cost = rules.measured(objectives - self.problem.objectives)
        reached = ((lengths > 0) & (lengths >= rules.limits * (1 - TIE))).nonzero()[0]
        return replace(
            self,
            status=status,
            modified_objectives=objectives,
            support=support,
            rho=cost,
            lengths=lengths,
            limits_reached=tuple(reached.tolist()),
        )

    @property
    def lower_bound(self) -> float | None:
        """d*, unless Phase I was skipped or the change is impossible."""
        if self.phase_one is None or self.status == "impossible":
            return None
        # Where d* equals ρ*, round-off must not put the bound above the answer.
        return min(self.phase_one.distance, self.rho or np.inf)

    @property
    def allowances(self) -> Floats | None:
        """How far the plan may fall short in each objective, in its own units. None without a shortfall."""
        return allowances(self.problem, self.settings)

    @property
    def rho_j(self) -> list[float | None]:
        return [None if change is None else change.rho for change in self.changes]

    @property
    def weights(self) -> Floats | None:
        return self.support.weights if self.support and self.support.exists else None

    @property
    def multipliers(self) -> list[tuple[str, float]] | None:
        if self.support is None or self.whole is not None:
            return None
        return self.support.named_multipliers(self.problem, self.binding)

    @property
    def verified(self) -> bool:
        """Whether every number passed its check, and no search among whole numbers was cut short."""
        if self.whole is not None and self.whole.cut_short:
            return False
        steps = (self, self.phase_one, *self.changes)
        return all(step.certificate.verified for step in steps if step is not None)

    @property
    def gap(self) -> float | None:
        """How far `rho` may lie above the least cost, as after the ε stop. It is 0 for a proved optimum."""
        if self.rho is None:
            return None
        gap = self.rho - self.certificate.lower
        return gap if gap > TIE * self.rho else 0.0

    @property
    def changed(self) -> tuple[int, ...]:
        """The objectives that the answer moves: j* alone, unless limits or spreading need several."""
        return () if self.lengths is None else tuple(self.lengths.nonzero()[0].tolist())

    @property
    def ranking(self) -> list[tuple[int, Change]]:
        """The single changes, cheapest first, each with its rank. Ties share a rank, in the model's order."""
        ranked: list[tuple[int, Change]] = []
        for place, change in enumerate(sorted(filter(None, self.changes), key=lambda c: c.rho), start=1):
            tied = bool(ranked) and change.rho <= ranked[ranked[-1][0] - 1][1].rho * (1 + TIE)
            ranked.append((ranked[-1][0] if tied else place, change))
        return sorted(ranked, key=lambda entry: (entry[0], entry[1].objective))

    @property
    def steps(self) -> list[Step]:
        """The steps that led here, then this result."""
        search = Search(self.branches_solved, self) if self.branches_solved else None
        steps = (self.binding, self.phase_one, *self.changes, search, self)
        return [step for step in steps if step is not None]

    def objectives_with(self, change: Change) -> Floats:
        """C with that one change made."""
        objectives = self.problem.objectives.copy()
        objectives[change.objective] = change.row
        return objectives


Step = Binding | PhaseOne | Change | Search | Result
