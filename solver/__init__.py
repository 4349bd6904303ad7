"""IMOLP: the smallest change to the objectives that makes a plan efficient.

The names in `__all__` are the public interface. They load on first use, so importing the package is cheap.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from solver.base.errors import InputError, SolverError

if TYPE_CHECKING:
    from solver.analyses.explanation.explanation import Explanation
    from solver.analyses.priorities.priorities import Priorities
    from solver.analyses.repair.diagnosis import Diagnosis
    from solver.analyses.shortfall_curve.curve import ShortfallCurve
    from solver.analyses.standing.better import BetterPlan
    from solver.analyses.standing.standing import Standing
    from solver.analyses.trade_off.named import TradeOff
    from solver.api.analyses import (
        better_plan,
        diagnose,
        explain,
        priorities,
        shortfall_curve,
        standing,
        trade_off,
    )
    from solver.api.files import export, load, load_example, load_session, save
    from solver.api.solving import modified_model, solve
    from solver.formats.sessions.session import Session
    from solver.model.problem import Notice, Problem
    from solver.model.result import Certificate, Change, Result

__version__ = "1.0.0"

__all__ = [
    "BetterPlan", "Certificate", "Change", "Diagnosis", "Explanation", "InputError", "Notice", "Priorities",
    "Problem", "Result", "Session", "ShortfallCurve", "SolverError", "Standing", "TradeOff", "better_plan",
    "diagnose", "explain", "export", "load", "load_example", "load_session", "modified_model", "priorities",
    "save", "shortfall_curve", "solve", "standing", "trade_off",
]  # fmt: skip


def __getattr__(name: str) -> object:
    if name in __all__:
        # Cheapest first, so that solving loads no reader and no analysis.
        for home in ("model.result", "api.solving", "api.analyses", "api.files"):
            if hasattr(module := import_module(f"solver.{home}"), name):
                return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
