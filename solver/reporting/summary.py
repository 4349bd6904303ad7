"""The three answers for one model, gathered for the PDF's first page and the workbook's first sheet."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from solver.analyses.analysis import Analysis, Finding, Found
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.explanation.verdicts import check_phrase
from solver.analyses.priorities.priorities import PRIORITIES, Priorities
from solver.analyses.repair.diagnosis import zero_objectives
from solver.analyses.standing.standing import STANDING, Standing
from solver.base.cancel import NEVER, Cancelled, CancelToken, Timed
from solver.base.errors import InputError, SolverError
from solver.base.phrases import POINT, Numbers, counted
from solver.model.allowances import with_share
from solver.model.settings import Settings
from solver.reporting import three_questions as answers
from solver.reporting.other_measure import OTHER_MEASURE, OtherMeasure, other_settings, waits_to_be_asked
from solver.reporting.three_questions import Answer

# What each answer that is not known yet may take, before the summary goes without it.
PATIENCE_SECONDS = 20.0

_MOST_ROWS = 5
# The notices that change what the answers mean.
_NOTICES = ("relaxation", "zero_objective")


class _LeftOut(SolverError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"This is left out, because {reason}.")


Failure = InputError | SolverError


@dataclass(frozen=True, eq=False)
class Summary:
    """A part that could not be found is the error that says why. An efficient plan needs no `other`."""

    name: str
    explanation: Explanation
    standing: Standing | Failure
    other: OtherMeasure | Failure | None
    priorities: Priorities | Failure
    fairer: Explanation | None = None  # the percentage at the shortfall that is advised
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def is_complete(self) -> bool:
        return not any(isinstance(part, _LeftOut) for part in (self.standing, self.other, self.priorities))

    def byline(self) -> str:
        problem = self.explanation.result.problem
        sizes = map(counted, (problem.k, problem.m, problem.n), ("objective", "constraint", "variable"))
        return f"{self.date.isoformat()} · {', '.join(sizes)}"

    def notes(self) -> list[str]:
        result = self.explanation.result
        notices = (*result.problem.notices, *zero_objectives(result.problem))
        return [answers.without_flags(notice.text) for notice in notices if notice.code in _NOTICES]

    def check(self) -> str:
        """How far all of it can be trusted."""
        results = [self.explanation.result]
        if isinstance(self.other, OtherMeasure):
            results.append(self.other.explanation.result)
        findings = (part for part in (self.standing, self.priorities) if not isinstance(part, Exception))
        if all(part.verified for part in (*results, *findings)):
            return f"{check_phrase(results[0])}."
        return (
            "Not everything here is verified. An answer that is only a bound, or failed its check, says so."
        )

    def sections(self, numbers: Numbers) -> list[tuple[str, list[Answer]]]:
        """Each question with its answers."""
        return [
            (answers.HOW_GOOD, list(self._how_good(numbers))),
            (answers.WHAT_DIFFERS, list(self._what_differs(numbers))),
            (answers.PRIORITIES, [self._what_priorities(numbers)]),
        ]

    def _what_priorities(self, numbers: Numbers) -> Answer:
        if isinstance(self.priorities, Exception):
            return Answer(answers.reason(self.priorities, numbers))
        return answers.what_priorities(self.priorities, numbers)

    def _how_good(self, numbers: Numbers) -> Iterator[Answer]:
        if isinstance(self.standing, Exception):
            yield Answer(answers.reason(self.standing, numbers), doubtful=True)
            return
        answer, better = answers.how_good(self.standing, numbers), self.standing.better
        if better.point is None:
            yield answer
            return
        count = int((better.point != better.problem.point).sum())
        yield replace(answer, remarks=answer.remarks[1:])
        most = f" These {_MOST_ROWS} change most." if count > _MOST_ROWS else ""
        bars = answers.plan_differences(better.problem, better.point, _MOST_ROWS)
        yield Answer(f"The better plan changes {counted(count, 'variable')}.{most}", bars)

    def _what_differs(self, numbers: Numbers) -> Iterator[Answer]:
        explanation, other, result = self.explanation, self.other, self.explanation.result
        if result.settings.shortfall:
            yield Answer(f"The plan may fall short by {answers.shortfall_phrase(result.settings, numbers)}.")
        elif isinstance(self.standing, Standing) and (
            advice := explanation.shortfall_advice(self.standing, numbers)
        ):
            fairer = self.fairer and answers.what_differs(self.fairer, numbers)
            yield Answer(f"{advice[1]} {fairer.sentence}" if fairer and not fairer.doubtful else advice[1])
        found = [answers.what_differs(explanation, numbers)]
        if isinstance(other, OtherMeasure):
            answer = answers.what_differs(other.explanation, numbers)
            found.append(replace(answer, remarks=(*answer.remarks, *other.omissions())))
        elif other is not None:
            title = answers.measure_title(other_settings(result.problem, result.settings)[0], numbers)
            found.append(Answer(answers.reason(other, numbers), doubtful=True, title=title))
        yield from sorted(found, key=lambda answer: answer.doubtful)


def summarise(
    name: str,
    explanation: Explanation,
    known: Sequence[Finding] = (),
    cancel: CancelToken = NEVER,
    hurried: bool = False,
) -> Summary:
    """Whatever is not among the `known` findings is worked out or, if `hurried`, left out."""
    result = explanation.result

    def find(analysis: Analysis[Found], kind: type[Found]) -> Found | Failure:
        found = next((finding for finding in known if isinstance(finding, kind)), None)
        return run(analysis, result.settings) if found is None else found

    def run(analysis: Analysis[Found], settings: Settings) -> Found | Failure:
        if hurried:
            return _LeftOut("the work was cancelled before it")
        if analysis is OTHER_MEASURE and waits_to_be_asked(result.problem):
            return _LeftOut("it takes long for a model of this size")
        patience = Timed(cancel, PATIENCE_SECONDS)
        if result.problem.has_integers:  # such a search keeps its best answer when its own time is up
            seconds = min(settings.time_limit or PATIENCE_SECONDS, PATIENCE_SECONDS)
            settings, patience = replace(settings, time_limit=seconds), Timed(cancel, 2 * PATIENCE_SECONDS)
        try:
            return analysis.run(result.problem, settings, patience)
        except Cancelled:
            cancel.check()
            return _LeftOut(f"it takes more than {PATIENCE_SECONDS:.0f} seconds")
        except (InputError, SolverError) as error:
            return error

    standing = find(STANDING, Standing)
    other = None if result.status == "efficient" else find(OTHER_MEASURE, OtherMeasure)
    advice = explanation.shortfall_advice(standing, POINT) if isinstance(standing, Standing) else None
    fairer = None
    if advice is not None and not result.problem.has_integers:
        settings = with_share(result.problem, replace(result.settings, measure="norm"), advice[0])
        percentage = run(OTHER_MEASURE, settings)
        if isinstance(percentage, OtherMeasure) and not percentage.left_out:
            fairer = percentage.explanation
    # An example's title may describe its plan before the repair.
    name = name.removesuffix(" (infeasible)")
    return Summary(name, explanation, standing, other, find(PRIORITIES, Priorities), fairer)
