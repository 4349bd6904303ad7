"""The two ways in which a call can fail. Their messages are written for the user."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.base.phrases import Numbers


class InputError(ValueError):
    """The model, plan, file or option is at fault. The message names the place and the way out."""

    def __init__(self, message: "str | Callable[[Numbers], str]" = "") -> None:
        """A message that has numbers in it is given as a function of their formatter."""
        if isinstance(message, str):
            self._with_comma = message
        else:
            from solver.base.phrases import POINT, Numbers

            self._with_comma, message = message(Numbers(",")), message(POINT)
        super().__init__(message)

    def describe(self, numbers: "Numbers") -> str:
        return self._with_comma if numbers.decimal == "," else str(self)


class SolverError(RuntimeError):
    """Every numerical method failed on valid input."""
