"""What every method declares."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from solver.base.arrays import Floats
from solver.base.cancel import CancelToken
from solver.methods.wording import Wording
from solver.model.binding import Binding
from solver.model.change_rules import ChangeRules, change_rules
from solver.model.problem import Problem
from solver.model.result import Change, Result, Step, Support
from solver.model.settings import Settings

# A change past the edge costs less than 1% more than the answer.
EXTRA_COST = 0.0099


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
    `past_the_edge` proposes minimised objectives with a weight on every one, for the caller to check.
    `shrunk` gives objectives that are only scaled down and cost no more than the answer or that change.
    """

    options: frozenset[str]
    steps: Callable[[Problem, Settings, Binding, CancelToken], Iterator[Step]]
    recheck: Callable[[Result], Result]
    tidy: Callable[[Result, CancelToken], Tidied] = lambda result, _: Tidied(result)
    measure: str = "norm"
    whole_numbers: bool = False
    rules: Callable[[Problem, Settings], ChangeRules] = change_rules
    wording: Wording = field(default_factory=Wording)
    past_the_edge: Callable[[Result, CancelToken], Iterable[tuple[Floats, Support]]] = lambda *_: ()
    shrunk: Callable[[Result, Change | None], Floats | None] = lambda *_: None
    norms: tuple[float, ...] = ()  # if it has only some

    def suits(self, problem: Problem, settings: Settings) -> bool:
        return (self.measure, self.whole_numbers) == (settings.measure, problem.has_integers)

    def refused(self, settings: Settings) -> frozenset[str]:
        accepted = self.options - {"norm"} if self.norms and settings.norm not in self.norms else self.options
        return settings.in_use - accepted - {"measure", "time_limit"}
