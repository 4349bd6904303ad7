"""The same question under a second measure, so that the percentage stands beside the paper's change."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.explanation.explanation import Explanation, explain
from solver.analyses.explanation.verdicts import verdict
from solver.base.cancel import NEVER, CancelToken
from solver.base.phrases import POINT, Numbers, named
from solver.base.table import Table
from solver.methods.choice import METHODS, steps
from solver.model.options import options
from solver.model.problem import Problem
from solver.model.result import Result, Search
from solver.model.settings import Settings
from solver.reporting.three_questions import unexplained

# These belong to the first measure or only speed it up, so the second has nothing to say about them.
_NO_LOSS = {"norm", "skip_phase_1"}
# A dense model of a million numbers takes minutes and most of a gigabyte under the percentage.
_MOST_UNASKED = 300_000


@dataclass(frozen=True, eq=False)
class OtherMeasure(Finding):
    """`left_out` has the labels of the options in use that this measure has no method for."""

    key, topic = "other_measure", "Under the other measure"

    explanation: Explanation
    left_out: tuple[str, ...] = ()

    def omissions(self) -> tuple[str, ...]:
        if not self.left_out:
            return ()
        return (f"This leaves out {named(self.left_out)}, which this measure cannot use.",)

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        return (verdict(self.explanation.result, numbers), *self.omissions())

    def tables(self) -> list[Table]:
        return []

    def as_json(self) -> dict[str, Any]:
        return {"rho": self.explanation.result.rho, "explanation": self.sentences}


def waits_to_be_asked(problem: Problem) -> bool:
    return problem.constraints.nnz + problem.objectives.size > _MOST_UNASKED


def other_settings(problem: Problem, settings: Settings) -> tuple[Settings, tuple[str, ...]]:
    """The percentage, or the norm if the settings have the percentage, and the labels of what is left out."""
    other = replace(settings, measure="norm" if settings.measure == "percent" else "percent")
    refusals = (method.refused(other) for method in METHODS if method.suits(problem, other))
    fewest: frozenset[str] = min(refusals, key=len, default=frozenset())
    refused, defaults = sorted(fewest), Settings()
    labels = tuple(options(Settings)[name].label for name in refused if name not in _NO_LOSS)
    return replace(other, **{name: getattr(defaults, name) for name in refused}), labels


def other_measure_steps(problem: Problem, settings: Settings, cancel: CancelToken) -> Iterator[OtherMeasure]:
    """The answer, after the best so far at each stage of a search among whole plans."""
    other, left_out = other_settings(problem, settings)
    for step in steps(problem, other, cancel):
        if isinstance(step, Search) and problem.has_integers:
            yield OtherMeasure(unexplained(step.so_far), left_out)
        elif isinstance(step, Result):
            yield OtherMeasure(explain(step, cancel, with_better_plan=False), left_out)


def other_measure(problem: Problem, settings: Settings, cancel: CancelToken = NEVER) -> OtherMeasure:
    return deque(other_measure_steps(problem, settings, cancel), 1)[0]


OTHER_MEASURE = Analysis("other_measure", "Find the least change under the other measure", other_measure)
