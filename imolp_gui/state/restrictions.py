"""Operations on what may change: locks, limits and ranges."""

from __future__ import annotations

from collections.abc import Collection

from imolp_gui.state.operations import Operation, State, chain, set_entries, set_settings
from solver.model.change_rules import change_rules
from solver.model.settings import COEFFICIENT_RULES, Coefficient, Settings

# Every option that narrows or prices a change.
RESTRICTIONS = COEFFICIENT_RULES | {"limits", "costs", "variable_weights", "relative", "spread"}


def has_restrictions(settings: Settings) -> bool:
    return bool(settings.in_use & RESTRICTIONS)


def remove_restrictions() -> Operation:
    return set_settings(**{field: getattr(Settings(), field) for field in RESTRICTIONS})


def restrict_coefficients(
    cells: Collection[Coefficient], *, locked: bool = False, ends: tuple[float, float] | None = None
) -> Operation:
    """Lock those coefficients, hold them between `ends`, or with neither set them free."""

    def apply(state: State) -> tuple[State, Operation]:
        before = state.settings.locked_coefficients
        locks = before.union(cells) if locked else before.difference(cells)
        ranges = set_entries("ranges", dict.fromkeys(cells, ends))
        new, undo = chain(set_settings(locked_coefficients=locks), ranges)(state)
        if ends is not None:
            change_rules(*new)  # refuses a range that leaves out the present value
        return new, undo

    return apply
