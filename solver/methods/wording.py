"""How a method's answer is put into words. This is the wording of a norm, and other measures override it."""

import numpy as np

from solver.base.phrases import Numbers, listed
from solver.model.result import Result
from solver.model.settings import Settings


class Wording:
    def measure(self, settings: Settings, numbers: Numbers) -> str:
        name = numbers.norm_name(settings.norm)
        return f"weighted {name}" if settings.variable_weights else name

    def amount(self, value: float, numbers: Numbers, digits: int = 4) -> str:
        """A length, a cost or a bound on one."""
        return numbers.short(value, digits)

    def answer(self, result: Result, numbers: Numbers) -> str:
        """The sentence for a change that is proved the least, without its full stop."""
        return (
            f"{'Cheapest' if result.settings.is_priced else 'Smallest'} change: "
            f"{self.change(result, numbers)}"
        )

    def change(self, result: Result, numbers: Numbers) -> str:
        """What to do, such as 'move "Cost" by 2'."""
        lengths = np.zeros(0) if result.lengths is None else result.lengths
        phrases = [
            f'"{result.problem.objective_names[i]}" by {self.amount(lengths[i], numbers)}'
            + (" (its limit)" if i in result.limits_reached else "")
            for i in sorted(result.changed, key=lambda i: -lengths[i])
        ]
        return f"move {listed(phrases, 3)}{self.total(result, numbers)}"

    def total(self, result: Result, numbers: Numbers) -> str:
        settings, several, cost = result.settings, len(result.changed) > 1, numbers.short(result.rho or 0.0)
        if settings.costs or settings.relative:
            kind = "" if not several else "largest " if settings.spread else "total "
            return f", at a {kind}{'relative ' if settings.relative else ''}cost of {cost}"
        if not several:
            return ""
        return f", none by more than {cost}" if settings.spread else f", {cost} in total"

    def extent(self, length: float, size: float, settings: Settings, numbers: Numbers) -> str:
        """How far one objective of that size moves."""
        share = f", which is {numbers.percent(length / size)} of its size" if size else ""
        return f"{numbers.short(length)} ({self.measure(settings, numbers)}){share}"

    def first_phase(self, distance: float, settings: Settings, numbers: Numbers) -> str:
        if settings.is_priced:
            return f"no change that works costs less than {numbers.short(distance)}"
        return f"no change smaller than {numbers.short(distance)} will do"
