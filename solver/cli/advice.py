"""The flag that answers each notice."""

from argparse import Namespace
from collections.abc import Iterable

from solver.analyses.repair.diagnosis import Diagnosis
from solver.model.problem import Notice

_WAYS_OUT = {
    "interior": "Try --shortfall 1%, or --nearest-boundary, or --better-plan to keep the objectives.",
    "unfloored": "--nonnegative does that.",
    "sizes": "Use --relative.",
    "zero_objective": "--maximize NAME or --minimize NAME takes a constraint as an objective.",
}
_FOR_READING = {"no_sense": "Use --goals max, or a list such as --goals max,min."}


def with_flags(notices: Iterable[Notice]) -> list[Notice]:
    """A reader's notices, which the window shows too, with their flags."""
    return [
        Notice(notice.code, f"{notice.text} {_FOR_READING[notice.code]}")
        if notice.code in _FOR_READING
        else notice
        for notice in notices
    ]


def advice(diagnosis: Diagnosis, arguments: Namespace) -> list[Notice]:
    ways_out = _WAYS_OUT | ({"rounded": exact} if (exact := unrounding(diagnosis, arguments)) else {})
    return [
        Notice(notice.code, f"{notice.text} {ways_out[notice.code]}")
        for notice in diagnosis.notices
        if notice.code in ways_out
    ]


def unrounding(diagnosis: Diagnosis, arguments: Namespace) -> str:
    """The sentence that leads to the exact plan, unless there is none or it was tried."""
    if arguments.decimals is not None or arguments.digits is not None:
        return ""
    if diagnosis.digits is not None:
        return f"--digits {diagnosis.digits} finds the exact plan and solves there."
    if diagnosis.decimals is not None:
        return f"--decimals {diagnosis.decimals} finds the exact plan and solves there."
    return ""
