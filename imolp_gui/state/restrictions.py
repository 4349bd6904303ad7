"""Operations on what may change: locks, limits and ranges."""

from __future__ import annotations

from collections.abc import Collection

from imolp_gui.state.operations import (
    Operation,
    Transaction,
    compound,
    set_entries,
    set_settings,
)
from solver.model.change_rules import change_rules
from solver.model.settings import COEFFICIENT_RULES, Coefficient, Settings

# Every option that narrows or prices a change.
RESTRICTIONS = COEFFICIENT_RULES | {"limits", "costs", "variable_weights", "relative", "spread"}


def has_restrictions(settings: Settings) -> bool:
    return bool(settings.in_use & RESTRICTIONS)


def remove_restrictions() -> Operation:
    return set_settings(**{field: getattr(Settings(), field) for field in RESTRICTIONS})


@compound
def restrict_coefficients(
    edit: Transaction,
    cells: Collection[Coefficient],
    *,
    locked: bool = False,
    ends: tuple[float, float] | None = None,
) -> None:
    """Lock those coefficients, hold them between `ends`, or with neither set them free."""
    before = edit.settings.locked_coefficients
    edit.do(set_settings(locked_coefficients=before.union(cells) if locked else before.difference(cells)))
    edit.do(set_entries("ranges", dict.fromkeys(cells, ends)))
    if ends is not None:
        change_rules(*edit.state)  # refuses a range that leaves out the present value
