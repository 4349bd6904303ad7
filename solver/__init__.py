"""IMOLP: the smallest change to the objectives that makes a plan efficient.

The names in `__all__` are the public interface. They load on first use, so importing the package is cheap.
"""

from typing import TYPE_CHECKING

from solver.base.errors import InputError, SolverError

if TYPE_CHECKING:
    from solver.api import (
        better_plan,
        diagnose,
        explain,
        export,
        load,
        load_example,
        modified_model,
        save,
        solve,
        trade_off,
    )
    from solver.model.problem import Problem
    from solver.model.result import Result

__version__ = "1.0.0"

__all__ = [
    "InputError",
    "Problem",
    "Result",
    "SolverError",
    "better_plan",
    "diagnose",
    "explain",
    "export",
    "load",
    "load_example",
    "modified_model",
    "save",
    "solve",
    "trade_off",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from solver import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
