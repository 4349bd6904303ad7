"""The frontier of two objectives, by name and in the user's own signs."""

from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import Any

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.trade_off.frontier import Frontier, trace_frontier
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.base.phrases import POINT, Numbers, counted, named
from solver.base.table import Table
from solver.model.binding import find_binding
from solver.model.problem import Problem
from solver.model.settings import Settings
from solver.model.whole import timed_for


@dataclass(frozen=True, eq=False)
class TradeOff(Frontier, Finding):
    """The exact frontier of two objectives. Its `corners` are their values, constant terms included."""

    key, topic = "trade_off", "The trade-off"

    names: tuple[str, str]

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        if self.plans is not None and self.state in ("exact", "partial"):
            count = counted(len(self.plans), "whole plan")
            if self.state == "exact":
                return (
                    f"The trade-off is {count}, with nothing in between. That rests on branch and bound.",
                )
            return (
                f"This is only a part of the trade-off: {count}, each efficient in these two objectives.",
            )
        if self.state != "exact":
            reason = "both can improve without end" if self.state == "unbounded" else "no plan is feasible"
            return (f"There is no trade-off between {named(self.names)}: {reason}.",)
        ends = [(end, self.names[own]) for own, end in enumerate(("first", "last")) if self.rays[own, own]]
        return tuple(f'Beyond the {end} corner, "{name}" improves without end.' for end, name in ends)

    def tables(self) -> list[Table]:
        kind = "corners of the frontier" if self.plans is None else "efficient whole plans"
        title = f"The {kind}, before any change"
        return [Table("trade_off", title, [*self.names], self.corners.tolist())]

    def as_json(self) -> dict[str, Any]:
        plans = {} if self.plans is None else {"plans": self.plans}
        return {"state": self.state, "corners": self.corners, "rays": self.rays} | plans


def trade_off(first: str, second: str, hold_others: bool) -> Analysis[TradeOff]:
    return Analysis("trade_off", "Trace the frontier", partial(_traced, (first, second), hold_others))


def _traced(
    names: tuple[str, str], hold_others: bool, problem: Problem, settings: Settings, cancel: CancelToken
) -> TradeOff:
    first, second = pair = [problem.objective_index(name) for name in names]
    if first == second:
        raise InputError(f'A trade-off takes two objectives, but both are "{names[0]}". Name another.')
    binding = find_binding(problem, settings.tolerance) if hold_others or problem.point is not None else None
    feasible = binding if binding and binding.feasible else None
    cancel = timed_for(problem, settings, cancel)
    trace = trace_frontier(
        problem, problem.minimized, (first, second), feasible, hold_others, cancel, settings.tolerance
    )
    exact, signs = deque(trace, maxlen=1)[0], problem.signs[pair]
    return TradeOff(
        exact.state,
        exact.corners * signs + problem.offsets[pair],
        exact.rays * signs,
        names,
        plans=exact.plans,
    )
