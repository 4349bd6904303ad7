"""The verdict and the steps in plain words, for the window, the command line and the reports."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.base.phrases import POINT, Numbers, counted, listed, named
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import TIE, Certificate, Change, PhaseOne, Result, Search, Step
from solver.model.settings import Settings

# "dominated" is weakly efficient yet dominated; "weakly efficient" leaves open whether it is dominated.
# Only a run that skips Phase I and then meets the ε stop is "undecided".
Efficiency = Literal["efficient", "dominated", "weakly efficient", "not efficient", "undecided"]


@dataclass(frozen=True)
class StepText:
    title: str
    value: str
    sentence: str

    def __str__(self) -> str:
        return f"{self.title}: {self.value}. {self.sentence}"


def efficiency(result: Result) -> Efficiency:
    """How the plan stands under the original objectives."""
    if result.status != "efficient":
        return "undecided" if result.phase_one is None and None in result.changes else "not efficient"
    if any(result.rho_j):
        return "dominated"
    return "weakly efficient" if None in result.rho_j and result.problem.k > 1 else "efficient"


def verdict(result: Result, numbers: Numbers = POINT) -> str:
    """The answer in one sentence."""
    if not result.certificate.verified:
        return _unverified(result, numbers)
    match result.status:
        case "efficient":
            return _already_efficient(result)
        case "impossible":
            return _impossible(result, numbers)
        case "unknown":
            return (
                "No allowed change was found, but one may exist: "
                f"it would cost at least {numbers.short(result.certificate.lower)}."
            )
    if result.status == "bounded" or result.gap:
        lead = "Best change found" if result.status == "bounded" else "Change found before the ε stop"
        lower = result.certificate.lower
        return (
            f"{lead}, not proved the smallest: {_change_phrase(result, numbers)}; "
            f"none is below {numbers.short(lower)}, a gap of {numbers.short(result.gap or 0.0)}."
        )
    ties = tied_with_answer(result)
    tie = f" (tied with {named(ties, 3)})" if ties else ""
    least = "Cheapest" if result.settings.is_priced else "Smallest"
    return f"Not efficient. {least} change: {_change_phrase(result, numbers)}{tie}."


def tied_with_answer(result: Result) -> list[str]:
    """The other objectives whose single change is allowed and costs what the answer costs."""
    if not result.rho:
        return []
    return [
        result.problem.objective_names[change.objective]
        for change in filter(None, result.changes)
        if change.allowed
        and (change.objective,) != result.changed
        and math.isclose(change.rho, result.rho, rel_tol=TIE)
    ]


def bounds_phrase(certificate: Certificate, numbers: Numbers = POINT) -> str:
    if math.isinf(certificate.upper):
        return f"at least {numbers.short(certificate.lower, 6)}, with no upper bound"
    return "between {} and {}".format(*numbers.told_apart(certificate.lower, certificate.upper, 6))


def ranking_note(
    result: Result, change: Change, trivial: bool | None = None, numbers: Numbers = POINT
) -> str:
    """What stands beside one objective in the ranking."""
    ranks = {other.objective: rank for rank, other in result.ranking}
    notes = {
        "chosen": result.changed == (change.objective,) and change.allowed,
        "no change needed": change.rho == 0,
        "tied": change.rho > 0 and list(ranks.values()).count(ranks[change.objective]) > 1,
        _ruled_out(change, result.problem, result.settings, numbers): not change.allowed,
        "trivial": bool(trivial),
        f"unverified: {bounds_phrase(change.certificate, numbers)}": not change.certificate.verified,
    }
    return "; ".join(note for note, applies in notes.items() if applies)


def describe_step(step: Step, problem: Problem, settings: Settings, numbers: Numbers = POINT) -> StepText:
    if isinstance(step, Binding):
        return _binding_step(step, problem)
    if isinstance(step, Search):
        return _search_step(step, numbers)
    if isinstance(step, Result):
        symbol = "ρ* ≤" if step.status == "bounded" or step.gap else "ρ* ="
        value = step.status if step.rho is None else f"{symbol} {numbers.short(step.rho)}"
        return StepText(
            "Result", value if step.certificate.verified else "unverified", verdict(step, numbers)
        )
    text = (
        _phase_one_step(step, settings, numbers)
        if isinstance(step, PhaseOne)
        else _change_step(step, problem, settings, numbers)
    )
    if step.certificate.verified:
        return text
    sentence = (
        "This value did not pass the check. All that is proved: it is "
        f"{bounds_phrase(step.certificate, numbers)}."
    )
    return StepText(text.title, f"{text.value} (unverified)", sentence)


def _already_efficient(result: Result) -> str:
    match efficiency(result):
        case "dominated":
            names = [
                name for name, rho in zip(result.problem.objective_names, result.rho_j, strict=True) if rho
            ]
            return (
                f"The plan is weakly efficient, yet dominated: {named(names, 3)} can still improve "
                "at no loss to the others."
            )
        case "weakly efficient":
            return "The plan is already weakly efficient: no plan is better in every objective at once."
    if result.problem.k == 1:
        return "The plan is already optimal, and so efficient: the objective needs no change."
    return "The plan is already efficient: no objective can improve unless another gets worse."


def _impossible(result: Result, numbers: Numbers) -> str:
    if result.growth is None:
        way_out = "no growth of the limits would do, so a lock or a range has to go"
    else:
        bound = "at least " if result.growth_support is None else ""
        factor = numbers.told_apart(result.growth, 1.0)[0]
        way_out = f"the limits would have to grow by a factor of {bound}{factor}"
    return f"Impossible: no allowed change makes the plan efficient; {way_out}."


def _unverified(result: Result, numbers: Numbers) -> str:
    if result.rho is None:
        found = "no allowed change was found"
    else:
        found = (
            "the solver's answer is to "
            f"{_change_phrase(result, numbers) if result.changed else 'change nothing'}"
        )
    bounds = bounds_phrase(result.certificate, numbers)
    return f"Unverified: {found}, but the check shows only that the least cost is {bounds}."


def _change_phrase(result: Result, numbers: Numbers) -> str:
    lengths = np.zeros(0) if result.lengths is None else result.lengths
    phrases = [
        f'"{result.problem.objective_names[i]}" by {numbers.short(lengths[i])}'
        + (" (its limit)" if i in result.limits_reached else "")
        for i in sorted(result.changed, key=lambda i: -lengths[i])
    ]
    return f"move {listed(phrases, 3)}{_cost_phrase(result, numbers)}"


def _cost_phrase(result: Result, numbers: Numbers) -> str:
    settings, several, cost = result.settings, len(result.changed) > 1, numbers.short(result.rho or 0.0)
    if settings.costs or settings.relative:
        kind = "" if not several else "largest " if settings.spread else "total "
        return f", at a {kind}{'relative ' if settings.relative else ''}cost of {cost}"
    if not several:
        return ""
    return f", none by more than {cost}" if settings.spread else f", {cost} in total"


def _ruled_out(change: Change, problem: Problem, settings: Settings, numbers: Numbers) -> str:
    limit = settings.limits.get(problem.objective_names[change.objective])
    if limit is not None and limit.value == 0:
        return "ruled out by its lock"
    causes = [] if limit is None else [f"its limit of {limit.describe(numbers)}"]
    if settings.restricts_coefficients:
        causes.append("the rules on its coefficients")
    return f"ruled out by {' or '.join(causes)}"


def _binding_step(binding: Binding, problem: Problem) -> StepText:
    rows, bounds = np.flatnonzero(binding.rows.binds), np.flatnonzero(binding.bounds.binds)
    title = "Binding at the plan"
    if not len(rows) and not len(bounds):
        return StepText(
            title, "nothing", "The plan touches no constraint or bound: it can move in any direction."
        )
    counts = [counted(len(at), noun) for at, noun in ((rows, "constraint"), (bounds, "bound")) if len(at)]
    parts = [named((problem.constraint_names[r] for r in rows), 4)] if len(rows) else []
    if len(bounds):
        parts.append(f"the bounds of {named((problem.variable_names[j] for j in bounds), 3)}")
    sentence = f"The plan has no slack in {', or in '.join(parts)}. Only these matter from here on."
    return StepText(title, listed(counts), sentence)


def _phase_one_step(step: PhaseOne, settings: Settings, numbers: Numbers) -> StepText:
    distance = numbers.short(step.distance)
    if step.distance == 0:
        sentence = "No plan is better in every objective at once, so the plan is weakly efficient."
    else:
        least = (
            f"that works costs less than {distance}"
            if settings.is_priced
            else f"smaller than {distance} will do"
        )
        sentence = f"The plan is not efficient, and no change {least}."
    return StepText("Phase I", f"d* = {distance}", sentence)


def _change_step(change: Change, problem: Problem, settings: Settings, numbers: Numbers) -> StepText:
    name = problem.objective_names[change.objective]
    if change.rho == 0:
        sentence = (
            f'"{name}" cannot improve{" unless another objective gets worse" if problem.k > 1 else ""}.'
        )
    elif math.isinf(change.rho):
        sentence = f'No allowed change to "{name}" alone will do.'
    else:
        cost = f", at a cost of {numbers.short(change.rho)}" if settings.costs or settings.relative else ""
        sentence = f'Changed alone, "{name}" has to move by {numbers.short(change.length)}{cost}.'
        if not change.allowed:
            sentence += f" That is {_ruled_out(change, problem, settings, numbers)}."
    return StepText(f"Phase II: {name}", f"ρ = {numbers.short(change.rho)}", sentence)


def _search_step(step: Search, numbers: Numbers) -> StepText:
    so_far = step.so_far
    lower = numbers.short(so_far.certificate.lower)
    if so_far.status == "impossible":
        state = "none is allowed"
    elif so_far.rho is None:
        state = f"none found so far, and none costs less than {lower}"
    elif so_far.status == "bounded" or not so_far.certificate.verified:
        state = f"the best found costs {numbers.short(so_far.rho)}, and none costs less than {lower}"
    else:
        state = f"the least cost is {numbers.short(so_far.rho)}"
    return StepText(
        "Search", counted(step.branches_solved, "case"), f"Changes to several objectives: {state}."
    )
