"""The percentage measure in words."""

from solver.base.phrases import Numbers
from solver.methods.wording import Wording
from solver.model.result import Result
from solver.model.settings import Settings


class PercentWording(Wording):
    def measure(self, settings: Settings, numbers: Numbers) -> str:
        return "percentage"

    def amount(self, value: float, numbers: Numbers, digits: int = 4) -> str:
        return numbers.percent(value, 3 if digits <= 4 else digits)

    def answer(self, result: Result, numbers: Numbers) -> str:
        settings = result.settings
        if settings.is_priced or settings.limits:
            return super().answer(result, numbers)
        which = "every number that is free to change" if settings.restricts_coefficients else "every number"
        return (
            f"It would be if {which} in the objectives may be off by "
            f"{self.amount(result.rho or 0.0, numbers)}"
        )

    def change(self, result: Result, numbers: Numbers) -> str:
        return super().change(result, numbers).replace("move ", "move the numbers of ", 1)

    def total(self, result: Result, numbers: Numbers) -> str:
        priced = f", at a weighted level of {self.amount(result.rho or 0.0, numbers)}"
        return f" at most{priced}" if result.settings.is_priced else " at most"

    def extent(self, length: float, size: float, settings: Settings, numbers: Numbers) -> str:
        return f"at most {self.amount(length, numbers)} in each number"

    def first_phase(self, distance: float, settings: Settings, numbers: Numbers) -> str:
        return f"moving all objectives together takes {self.amount(distance, numbers)}"
