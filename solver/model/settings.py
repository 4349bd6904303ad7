"""How a change to the objectives is measured, and which changes are allowed."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from solver.base.errors import InputError
from solver.model.options import Form, option, options

if TYPE_CHECKING:
    from solver.base.phrases import Numbers

DEFAULT_TOLERANCE = 1e-6

# In place of an objective's name: every objective that is not named.
EVERY = "*"
MEASURES = ("norm", "percent", "frobenius")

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
    """An objective's limit or shortfall: in its own units, or in percent."""

    value: float
    percent: bool = False

    @classmethod
    def parse(cls, given: Limit | float | str, objective: str, kind: str = "limit") -> Limit:
        """From a number, or text such as '0.95' or '10%'. A limit of 0 locks the objective."""
        label = f"The {kind}" if objective == EVERY else f'The {kind} of "{objective}"'
        if isinstance(given, Limit):
            limit = given
        elif isinstance(given, str) and given.strip().endswith("%"):
            limit = cls(_number(given.strip()[:-1], label), percent=True)
        else:
            limit = cls(_number(given, label))
        if not 0 <= limit.value < math.inf:
            raise InputError(
                f"{label} is {limit}, but a {kind} cannot be negative or infinite. "
                f"Give 0{' to lock the objective' if kind == 'limit' else ''}, a positive number, or a "
                "percentage such as 10%."
            )
        return limit

    def __str__(self) -> str:
        return f"{self.value:.12g}{'%' if self.percent else ''}"

    def describe(self, numbers: Numbers) -> str:
        return str(self).replace(".", numbers.decimal)


def _tolerance(value: float) -> float:
    tolerance = _number(value, "The tolerance")
    if not 0 <= tolerance < 1:
        raise InputError(f"The tolerance is {tolerance:g}. Give at least 0 and less than 1, such as 1e-6.")
    return tolerance


def _epsilon(value: float | None) -> float | None:
    if value is None:
        return None
    epsilon = _number(value, "Epsilon (ε)")
    if not 0 <= epsilon < math.inf:
        raise InputError(f"Epsilon (ε) is {epsilon:g}. Give 0 or a positive number.")
    return epsilon


def _time_limit(value: float | None) -> float | None:
    if value is None:
        return None
    seconds = _number(value, "The time limit")
    if seconds <= 0:
        raise InputError(
            f"The time limit is {seconds:g}. Give a positive number of seconds, or inf for none."
        )
    return seconds


def _by_name(values: Any, keyword: str) -> Mapping[Any, Any]:
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"{keyword} is a {type(values).__name__}. Give a dict, with names as its keys.")
    return values or {}


def _pair(value: Any) -> tuple[Any, Any]:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise InputError(
            f"{value!r} is not a pair. A coefficient is (objective, variable), a range (low, high)."
        )
    return value[0], value[1]


def _limits(given: Any) -> dict[str, Limit]:
    return {name: Limit.parse(limit, name) for name, limit in _by_name(given, "limits").items()}


def _shortfall(given: Any) -> dict[str, Limit]:
    by_name = given if isinstance(given, Mapping) else {} if given is None else {EVERY: given}
    return {name: Limit.parse(amount, name, "shortfall") for name, amount in by_name.items()}


def _measure(given: Any) -> str:
    if given not in MEASURES:
        raise InputError(f'There is no measure "{given}". Use one of {", ".join(MEASURES)}.')
    return given


def _ranges(given: Any) -> dict[Coefficient, tuple[float, float]]:
    return {_pair(cell): _range(cell, _pair(ends)) for cell, ends in _by_name(given, "ranges").items()}


def _positive(keyword: str, kind: str, given: Any) -> dict[str, float]:
    values = _by_name(given, keyword)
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


@dataclass(frozen=True)
class Settings:
    """The options of one solve. Objectives and variables are named, so inserting others moves nothing.

    Objective i's change has the length ‖variable_weights ∘ (ĉ_i − c_i)‖_p. Limits apply to that length. It
    costs `costs[i]` per unit, divided by the objective's own size if `relative`. The total cost is the sum
    over the objectives or, if `spread`, the largest. `ranges` hold new coefficients, in the user's signs.
    """

    norm: float = option(
        2.0, Form.NUMBER, "1, 2 (the default), inf or any p from 1 up", "Norm", parse_norm, metavar="P"
    )
    measure: str = option(
        "norm",
        Form.WORD,
        "norm (the paper's, and the default), percent or frobenius",
        "Measure",
        _measure,
        metavar="NAME",
    )
    shortfall: Mapping[str, Limit] = option(
        {},
        Form.AMOUNTS,
        "Let the plan fall short: by 1% in every objective, or by a share or an amount in one",
        "Shortfall",
        _shortfall,
        metavar="[NAME=]VALUE",
        for_every=True,
    )
    tolerance: float = option(
        DEFAULT_TOLERANCE,
        Form.NUMBER,
        "A row binds within this share of its size (default 1e-6)",
        "Tolerance",
        _tolerance,
    )
    epsilon: float | None = option(
        None, Form.NUMBER, "Stop at a change that is this near the lower bound", "Stop within (ε)", _epsilon
    )
    time_limit: float | None = option(
        None,
        Form.NUMBER,
        "Stop searching after this time, and keep the best answer (default: 60 for whole numbers, else inf)",
        "Time limit (s)",
        _time_limit,
        metavar="SECONDS",
    )
    skip_phase_1: bool = option(False, Form.SWITCH, "Do not compute the lower bound d*", "Skip Phase I")
    relative: bool = option(
        False, Form.SWITCH, "Count each objective's change as a share of its own size", "Relative change"
    )
    spread: bool = option(
        False, Form.SWITCH, "Make the largest change of any objective small, not the sum", "Spread the change"
    )
    keep_zeros: bool = option(
        False, Form.SWITCH, "A coefficient that is 0 may not change", "Zeros stay zero", on_coefficients=True
    )
    keep_signs: bool = option(
        False, Form.SWITCH, "No coefficient may change its sign", "Signs stay", on_coefficients=True
    )
    limits: Mapping[str, Limit] = option(
        {},
        Form.AMOUNTS,
        "Limit an objective's change: 0.5, 10%, or 0 to lock it",
        "Limit",
        _limits,
        "--limit",
    )
    costs: Mapping[str, float] = option(
        {},
        Form.NUMBERS,
        "An objective's cost per unit of change",
        "Cost",
        partial(_positive, "costs", "cost"),
        "--cost",
    )
    variable_weights: Mapping[str, float] = option(
        {},
        Form.NUMBERS,
        "A variable's weight in the measure",
        "Weight",
        partial(_positive, "variable_weights", "weight"),
        "--variable-weight",
        named="variable",
    )
    locked_coefficients: frozenset[Coefficient] = option(
        frozenset(),
        Form.CELLS,
        "Keep one coefficient",
        "Lock",
        lambda cells: frozenset(map(_pair, cells)),
        "--lock",
        on_coefficients=True,
    )
    ranges: Mapping[Coefficient, tuple[float, float]] = option(
        {},
        Form.RANGES,
        "Keep one coefficient in a range; an empty end is open",
        "Range",
        _ranges,
        "--range",
        on_coefficients=True,
    )

    def __post_init__(self) -> None:
        for name, declared in options(Settings).items():
            object.__setattr__(self, name, declared.check(getattr(self, name)))

    @cached_property
    def in_use(self) -> frozenset[str]:
        """The options that are not at their defaults."""
        return frozenset([name for name, default in _DEFAULTS.items() if getattr(self, name) != default])

    @property
    def restricts_coefficients(self) -> bool:
        return bool(self.in_use & COEFFICIENT_RULES)

    @property
    def is_priced(self) -> bool:
        """Whether a change's cost differs from its plain ℓp length."""
        return bool(self.costs or self.variable_weights) or self.relative


_DEFAULTS = vars(Settings())
COEFFICIENT_RULES = frozenset(
    name for name, declared in options(Settings).items() if declared.on_coefficients
)
