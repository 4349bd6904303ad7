"""The planner's three questions, each answered in a few sentences and bars.

The window's Answer page, the PDF's first page and the workbook's first sheet all show these.
"""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.explanation.doubts import doubts
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.explanation.verdicts import describe_step, efficiency, has_shortfall, verdict, wording_of
from solver.analyses.priorities.priorities import Priorities
from solver.analyses.standing.better import rests_on
from solver.analyses.standing.standing import Standing
from solver.base.arrays import Floats
from solver.base.errors import InputError, SolverError
from solver.base.phrases import Numbers, counted, largest_first, listed, named, quoted
from solver.base.table import Cell
from solver.methods.choice import method_for
from solver.model.allowances import value_sizes
from solver.model.problem import Problem
from solver.model.result import Change, Result
from solver.model.settings import EVERY, Settings
from solver.reporting.bars import Bars, Kind, Row

HOW_GOOD = "How good is the plan?"
WHAT_DIFFERS = "What would have to differ for it to be efficient?"
PRIORITIES = "What does it say about your priorities?"

_NAMED_VARIABLES = 3


@dataclass(frozen=True)
class Answer:
    """A sentence, its bars, and then the remarks. If `doubtful`, the sentence says why not to rely on it."""

    sentence: str
    bars: Bars | None = None
    remarks: tuple[str, ...] = ()
    doubtful: bool = False
    title: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sentence", without_flags(self.sentence))


def how_good(standing: Standing, numbers: Numbers) -> Answer:
    better, problem = standing.better, standing.better.problem
    yours, headline = _values(problem, problem.require_point()).tolist(), standing.headline(numbers)
    names = _with_units(problem.objective_names, problem.objective_units)
    columns: list[tuple[str, Kind]] = [("Objective", "text"), ("Your plan", "number")]
    if better.point is None or better.gains is None:
        values = Bars(
            "The objectives at your plan", columns, [Row(r) for r in zip(names, yours, strict=True)]
        )
        return Answer(headline, values, tuple(rests_on(better)), not better.verified)
    free = standing.free_gains if problem.k > 1 else None
    shares = standing.shares(better.gains)
    alone = [None] * problem.k if free is None else standing.shares(free)
    columns += [("Better plan", "number"), ("Change", "change")]
    if free is not None:
        columns.append(("Best if others hold", "change"))
    rows = []
    for i, theirs in enumerate(_values(problem, better.point).tolist()):
        sign = 1 if problem.maximize[i] else -1
        cells = [names[i], yours[i], theirs, _gain(sign, better.gains[i], shares[i], numbers)]
        if free is not None:
            cells.append(_gain(sign, free[i], alone[i], numbers))
        rows.append(Row(cells, (0.0, shares[i] or 0.0), alone[i]))
    remarks = [_differences(problem, better.point, numbers), *rests_on(better)]
    if free is not None and better.verified and not standing.verified:
        remarks.append("What one objective can gain alone did not pass the check, so it is unverified.")
    bars = Bars("Your plan beside the better plan", columns, rows)
    return Answer(headline, bars, tuple(remarks), doubtful=not better.verified)


def plan_differences(problem: Problem, other: Floats, most: int | None = None) -> Bars:
    """The variables in which another plan differs, the largest difference first."""
    plan, names = problem.require_point(), _with_units(problem.variable_names, problem.variable_units)
    if problem.variable_cells:
        cells = zip(names, problem.variable_cells, strict=True)
        names = [f"{name} [{cell}]" if cell and cell != name else name for name, cell in cells]
    moves = other - plan
    rows = [
        Row([names[j], plan.item(j), other.item(j), moves.item(j)], (0.0, moves.item(j)))
        for j in largest_first(moves)[:most].tolist()
    ]
    columns: list[tuple[str, Kind]] = [("Variable", "text")]
    columns += [(title, "number") for title in ("Your plan", "Better plan", "Difference")]
    return Bars("The variables that differ most", columns, rows)


def _values(problem: Problem, plan: Floats) -> Floats:
    """Without the round-off that would stand in place of a 0."""
    return np.where(value_sizes(problem.with_point(plan)) > 0, problem.values_at(plan), 0.0)


def _with_units(names: tuple[str, ...], units: tuple[str, ...]) -> list[str]:
    pairs = zip(names, units or [""] * len(names), strict=True)
    return [f"{name} ({unit})" if unit else name for name, unit in pairs]


def _gain(sign: int, gain: float, share: float | None, numbers: Numbers) -> Cell:
    """An objective whose value is 0 has no share, so its gain is an amount."""
    if math.isinf(gain):
        return "no limit"
    if share is None:
        return f"{'+' if sign * gain > 0 else ''}{numbers.short(sign * gain)}"
    return sign * share + 0.0


def _differences(problem: Problem, other: Floats, numbers: Numbers, subject: str = "The better plan") -> str:
    plan, phrases = problem.require_point(), []
    order = largest_first(other - plan)
    for j in order[:_NAMED_VARIABLES]:
        old, new = numbers.told_apart(plan[j], other[j], 3)
        amount = f"{new} {problem.variable_units[j]}".rstrip() if problem.variable_units else new
        phrases.append(f"{quoted(problem.variable_names[j])} from {old} to {amount}")
    if len(order) > _NAMED_VARIABLES:
        return f"{subject} changes {len(order)} variables, most of all {listed(phrases)}."
    return f"{subject} changes {listed(phrases)}." if phrases else f"{subject} is the plan that you have."


def picked_plan(problem: Problem, plan: Floats, numbers: Numbers) -> str:
    """What another plan achieves, and how it differs from the model's own."""
    values, phrases = _values(problem, plan), []
    sizes = np.zeros(problem.k) if problem.point is None else value_sizes(problem)
    moves = values - problem.values_at(problem.reference_point)
    for i, name in enumerate(problem.objective_names):
        share = f" ({numbers.signed_percent(round(moves[i] / sizes[i], 7))})" if sizes[i] else ""
        phrases.append(f"{quoted(name)} is {numbers.amount(values[i], problem.unit_of(i))}{share}")
    if problem.point is None:
        return f"In this plan, {listed(phrases)}."
    return f"In this plan, {listed(phrases)}. {_differences(problem, plan, numbers, 'It')}"


def unexplained(result: Result) -> Explanation:
    """For the best answer so far, of which it is not yet known whether it is trivial."""
    found = None if result.modified_objectives is None else doubts(result.problem, result.modified_objectives)
    return Explanation(result, None, False, (None,) * result.problem.k, None, None, None, found)


def measure_title(settings: Settings, numbers: Numbers) -> str:
    if settings.measure == "percent":
        return "As a percentage"
    if settings.measure == "frobenius":
        return "As one distance for all (Frobenius)"
    return f"As a distance (the paper's {numbers.norm_name(settings.norm)})"


def what_differs(
    explanation: Explanation, numbers: Numbers, change: Change | None = None, most: int = 3
) -> Answer:
    """The least change, or that one objective's own, with the `most` largest moves as bars."""
    result = explanation.result
    problem, title = result.problem, measure_title(result.settings, numbers)
    if change is not None:
        sentence = describe_step(change, problem, result.settings, numbers).sentence
        bars = None if math.isinf(change.rho) else _moves(problem, result.objectives_with(change), most)
        trivial = bool(change.rho and explanation.trivial_rows[change.objective])
        remarks = ("That is trivial: it would work for any plan.",) if trivial else ()
        return Answer(sentence, bars, remarks, not change.certificate.verified, title)
    if result.status == "efficient" and result.certificate.verified:
        lead = "Nothing. " if efficiency(result) == "efficient" or has_shortfall(result.settings) else ""
        return Answer(lead + verdict(result, numbers), None, explanation.warnings(numbers))
    if result.modified_objectives is None or not result.changed or not result.certificate.verified:
        doubt = not result.certificate.verified
        return Answer(verdict(result, numbers), None, explanation.warnings(numbers), doubt, title)
    if explanation.trivial:
        return Answer(_trivial(explanation), None, (_least_change(result, numbers),), True, title)
    sentence, bars = _least_change(result, numbers), _moves(problem, result.modified_objectives, most)
    if explanation.doubts is not None:
        warning = next(explanation.doubts.describe(result.settings, numbers))
        return Answer(warning, bars, (sentence,), True, title)
    unchecked = (
        () if explanation.trivial is False else ("Whether this change is trivial has not been checked.",)
    )
    return Answer(sentence, bars, unchecked, title=title)


def _least_change(result: Result, numbers: Numbers) -> str:
    settings, wording = result.settings, wording_of(result)
    if efficiency(result) == "undecided":
        return verdict(result, numbers)
    proved = result.status == "modified" and not result.gap
    lead = "With that shortfall, your plan" if has_shortfall(settings) else "Your plan"
    amount, plain = wording.amount(result.rho or 0.0, numbers), not (settings.is_priced or settings.limits)
    if plain and settings.measure == "percent":
        which = "that is free to change" if settings.restricts_coefficients else "in the objectives"
        said = f"{lead} would be efficient if every number {which} could be off by {amount}."
    elif plain and len(result.changed) == 1:
        (i,) = result.changed
        size = method_for(result.problem, settings).rules(result.problem, settings).sizes[i]
        share = f", which is {numbers.percent((result.rho or 0.0) / size)} of their size" if size else ""
        name = quoted(result.problem.objective_names[i])
        said = f"{lead} would be efficient if the numbers in {name} moved by {amount}{share}."
    else:
        least = "One" if not proved else "The cheapest" if settings.is_priced else "The smallest"
        said = f"{least} change that makes your plan efficient is to {wording.change(result, numbers)}."
    if proved:
        return said
    return (
        f"{said} A smaller change may exist, but none below "
        f"{wording.amount(result.certificate.lower, numbers)}."
    )


def _trivial(explanation: Explanation) -> str:
    how = "only scales the objectives down" if explanation.only_shrinks else "makes the objectives cancel out"
    return f"This change is trivial: it {how}, which would excuse any plan."


def _moves(problem: Problem, modified: Floats, most: int) -> Bars | None:
    """By falling share of the coefficient. A zero that fills has no share, and comes first."""
    today, moves = problem.objectives, modified - problem.objectives
    if not (count := int(np.count_nonzero(moves))):
        return None
    shares = np.divide(moves, np.abs(today), out=np.where(moves != 0, np.inf, 0.0), where=today != 0)
    # Equal shares, as under the percentage measure, are ordered by how much they matter to the plan.
    weight = np.abs(moves * problem.require_point()).ravel()
    order = np.lexsort((-weight, -np.abs(shares).round(6).ravel(), moves.ravel() == 0))[: min(most, count)]
    changed = np.flatnonzero(moves.any(axis=1))
    rows = []
    for i, j in zip(*np.unravel_index(order, today.shape), strict=True):
        name, share = problem.variable_names[j], shares.item(i, j)
        name = name if len(changed) == 1 else f"{name} in {problem.objective_names[i]}"
        change, bar = ("was 0", None) if math.isinf(share) else (share, (0.0, share))
        rows.append(Row([name, today.item(i, j), modified.item(i, j), change], bar))
    which = f"Top {len(rows)} of {count}" if count > len(rows) else counted(count, "change")
    if len(changed) == 1:
        which = f"{which} in {problem.objective_names[changed[0]]}"
    columns: list[tuple[str, Kind]] = [(which, "text"), ("Now", "number"), ("New", "number")]
    return Bars("The largest changes", [*columns, ("Change", "change")], rows, optional=(1, 2))


def reason(error: InputError | SolverError, numbers: Numbers) -> str:
    return error.describe(numbers) if isinstance(error, InputError) else str(error)


def without_flags(text: str) -> str:
    """The command line's flags mean nothing in the window or on paper."""
    return re.sub(r" \(--[\w-]+( [A-Z]+)?\)|; --integer keeps[^.]*", "", text)


def shortfall_phrase(settings: Settings, numbers: Numbers) -> str:
    """'none', '2%', or '2% in "Cost" and 5 in "CO2"'."""
    amounts = {
        name: numbers.percent(limit.value / 100) if limit.percent else numbers.short(limit.value)
        for name, limit in settings.shortfall.items()
        if limit.value
    }
    if amounts.keys() <= {EVERY}:
        return amounts.get(EVERY, "none")
    shared = amounts.pop(EVERY, None)
    own = [f"{amount} in {quoted(name)}" for name, amount in amounts.items()]
    return listed([*own, f"{shared} in the others"] if shared else own)


def _rates(priorities: Priorities, numbers: Numbers) -> tuple[str, ...]:
    """A sentence for each exchange rate, and one for all that the plan leaves open."""
    names, j = priorities.problem.objective_names, priorities.yardstick
    others = [i for i in range(len(names)) if i != j]
    silent = [i for i in others if priorities.rates[i, j].tolist() == [0.0, math.inf]]
    silent = silent if len(silent) > 1 else []
    said = [priorities.rate_sentence(i, j, numbers) for i in others if i not in silent]
    if silent:
        whose = named(names[i] for i in silent)
        said.append(f"The plan says nothing about what {whose} are worth against {quoted(names[j])}.")
    return tuple(said)


def what_priorities(priorities: Priorities, numbers: Numbers) -> Answer:
    problem, sentences = priorities.problem, priorities.describe(numbers)
    if problem.k == 1:
        return Answer(sentences[0])
    lead = 1 if priorities.verified else 2
    answer = Answer(" ".join(sentences[:lead]), None, _rates(priorities, numbers), not priorities.verified)
    ranges = priorities.weight_ranges
    single = bool((np.ptp(ranges, axis=1) <= 1e-4 * ranges[:, 1]).all())
    titles = ["Weight per unit"] if single else ["Least weight", "Greatest weight"]
    columns: list[tuple[str, Kind]] = [("Objective", "text")]
    columns += [(title, "weight") for title in titles]
    rows = [
        Row([name, high], (0.0, high)) if single else Row([name, low, high], (low, high))
        for name, (low, high) in zip(problem.objective_names, ranges.tolist(), strict=True)
    ]
    return replace(answer, bars=Bars("The weights of the objectives", columns, rows, (0.0, 1.0)))
