"""How a change to the objectives is measured, and which changes are allowed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.base.errors import InputError

DEFAULT_TOLERANCE = 1e-6

# An objective's name and a variable's name.
Coefficient = tuple[str, str]


def _number(value: Any, label: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise InputError(f"{label} is {value!r}, which is not a number. Give a number.")
    return number


def parse_norm(value: float | str) -> float:
    """The p of an ℓp norm, from a number, 'inf' or '∞'."""
    p = math.inf if value == "∞" else _number(value, "The norm p")
    if p < 1:
        raise InputError(f"The norm p is {p:g}, but p must be at least 1. Use 1, 2, inf or any p between.")
    return p


@dataclass(frozen=True)
class Limit:
    """The longest change that an objective may take: in its own units, or in percent of its size."""

    value: float
    percent: bool = False

    @classmethod
    def parse(cls, given: Limit | float | str, objective: str) -> Limit:
        """From a number, or text such as '0.95' or '10%'. A limit of 0 locks the objective."""
        label = f'The limit of "{objective}"'
        if isinstance(given, Limit):
            limit = given
        elif isinstance(given, str) and given.strip().endswith("%"):
            limit = cls(_number(given.strip()[:-1], label), percent=True)
        else:
            limit = cls(_number(given, label))
        if not 0 <= limit.value < math.inf:
            raise InputError(
                f"{label} is {limit}, but a limit cannot be negative or infinite. "
                "Give 0 to lock the objective, a positive number, or a percentage such as 10%."
            )
        return limit

    def __str__(self) -> str:
        return f"{self.value:.12g}{'%' if self.percent else ''}"


@dataclass(frozen=True)
class Settings:
    """The options of one solve. Objectives and variables are named, so inserting others moves nothing.

    Objective i's change has the length ‖variable_weights ∘ (ĉ_i − c_i)‖_p. Limits apply to that length. It
    costs `costs[i]` per unit, divided by the objective's own size if `relative`. The total cost is the sum
    over the objectives or, if `spread`, the largest. `ranges` hold new coefficients, in the user's signs.
    """

    norm: float = 2.0
    tolerance: float = DEFAULT_TOLERANCE
    epsilon: float | None = None
    skip_phase_1: bool = False
    limits: Mapping[str, Limit] = field(default_factory=dict)
    costs: Mapping[str, float] = field(default_factory=dict)
    relative: bool = False
    spread: bool = False
    variable_weights: Mapping[str, float] = field(default_factory=dict)
    ranges: Mapping[Coefficient, tuple[float, float]] = field(default_factory=dict)
    locked_coefficients: frozenset[Coefficient] = frozenset()
    keep_zeros: bool = False
    keep_signs: bool = False

    def __post_init__(self) -> None:
        checked = {
            "norm": parse_norm(self.norm),
            "tolerance": _tolerance(self.tolerance),
            "epsilon": None if self.epsilon is None else _epsilon(self.epsilon),
            "limits": {name: Limit.parse(limit, name) for name, limit in self.limits.items()},
            "costs": _positive(self.costs, "cost"),
            "variable_weights": _positive(self.variable_weights, "weight"),
            "ranges": {cell: _range(cell, ends) for cell, ends in self.ranges.items()},
            "locked_coefficients": frozenset(self.locked_coefficients),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def restricts_coefficients(self) -> bool:
        return bool(self.ranges or self.locked_coefficients or self.keep_zeros or self.keep_signs)

    @property
    def needs_search(self) -> bool:
        """Whether the best change may move several objectives."""
        return bool(self.limits) or self.spread or self.restricts_coefficients

    @property
    def is_priced(self) -> bool:
        """Whether a change's cost differs from its plain ℓp length."""
        return bool(self.costs or self.variable_weights) or self.relative


def _tolerance(value: float) -> float:
    tolerance = _number(value, "The tolerance")
    if not 0 <= tolerance < 1:
        raise InputError(f"The tolerance is {tolerance:g}. Give at least 0 and less than 1, such as 1e-6.")
    return tolerance


def _epsilon(value: float) -> float:
    epsilon = _number(value, "Epsilon (ε)")
    if not 0 <= epsilon < math.inf:
        raise InputError(f"Epsilon (ε) is {epsilon:g}. Give 0 or a positive number.")
    return epsilon


def _positive(values: Mapping[str, float], kind: str) -> dict[str, float]:
    numbers = {name: _number(value, f'The {kind} of "{name}"') for name, value in values.items()}
    for name, number in numbers.items():
        if not 1e-30 <= number <= 1e30:
            raise InputError(
                f'The {kind} of "{name}" is {number:g}, but a {kind} must be positive, from 1e-30 to 1e30. '
                "The default is 1."
            )
    return numbers


def _range(cell: Coefficient, ends: tuple[float | None, float | None]) -> tuple[float, float]:
    label = f'The range of "{cell[1]}" in "{cell[0]}"'
    low = -math.inf if ends[0] is None else _number(ends[0], label)
    high = math.inf if ends[1] is None else _number(ends[1], label)
    if low > high:
        raise InputError(f"{label} is empty: it runs from {low:g} to {high:g}. Put the lower end first.")
    return low, high
