"""What every method declares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from solver.base.cancel import CancelToken
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import Result, Step
from solver.model.settings import Settings


@dataclass(frozen=True)
class Tidied:
    """`unique` is whether the moved objectives have no other change as small, where that is known."""

    result: Result
    unique: bool | None = None


@dataclass(frozen=True)
class Method:
    """A method is used, and certifies, only where it lists every option in use. So a new one fails closed.

    `steps` yields what follows the binding rows of a feasible plan, and last the certified result. `recheck`
    computes a result's certificates anew from the raw data. `tidy` picks among equally small changes.
    """

    options: frozenset[str]
    steps: Callable[[Problem, Settings, Binding, CancelToken], Iterator[Step]]
    recheck: Callable[[Result], Result]
    tidy: Callable[[Result, CancelToken], Tidied] = lambda result, _: Tidied(result)
    measure: str = "norm"
    whole_numbers: bool = False

    def suits(self, problem: Problem, settings: Settings) -> bool:
        return (self.measure, self.whole_numbers) == (settings.measure, problem.has_integers)

    def refused(self, settings: Settings) -> frozenset[str]:
        return settings.in_use - self.options - {"measure"}
