"""The verdict and the steps in plain words, for the window, the command line and the reports."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.analyses.explanation.whole_words import UNSUPPORTED, search_state
from solver.analyses.explanation.whole_words import check_phrase as check_phrase
from solver.base.phrases import POINT, Numbers, counted, listed, named
from solver.methods.choice import method_for
from solver.methods.wording import Wording
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import TIE, Certificate, Change, PhaseOne, Result, Search, Step
from solver.model.settings import Settings
from solver.model.whole import relaxation_remark

# "dominated" is weakly efficient yet dominated; "weakly efficient" leaves open whether it is dominated.
# Only a run that skips Phase I and then meets the ε stop, or a search that is cut short, is "undecided".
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
    if (whole := result.whole) is not None:
        if whole.beaten is not False:
            return "not efficient" if whole.beaten else "undecided"
        if any(whole.improvable):
            return "dominated"
        return "weakly efficient" if None in whole.improvable and result.problem.k > 1 else "efficient"
    if result.status != "efficient":
        return "undecided" if result.phase_one is None and None in result.changes else "not efficient"
    if any(result.rho_j):
        return "dominated"
    return "weakly efficient" if None in result.rho_j and result.problem.k > 1 else "efficient"


def improvable(result: Result) -> list[str]:
    """The objectives that can gain at no loss to the others. With whole numbers the ρ_j do not show that."""
    marks = result.rho_j if result.whole is None else result.whole.improvable
    return [name for name, mark in zip(result.problem.objective_names, marks, strict=True) if mark]


def wording_of(result: Result) -> Wording:
    return method_for(result.problem, result.settings).wording


def has_shortfall(settings: Settings) -> bool:
    return any(amount.value for amount in settings.shortfall.values())


def verdict(result: Result, numbers: Numbers = POINT) -> str:
    """The answer in brief."""
    said, whole = _verdict(result, numbers), result.whole
    if whole is not None and result.certificate.verified:
        if whole.beaten is None:
            return (
                f"Undecided, as the search has not ended. {search_state(result, wording_of(result), numbers)}"
            )
        if result.status in ("bounded", "unknown"):
            return f"{_not_efficient(result)}. {said}"
        if whole.selected is False:
            return f"{said} {UNSUPPORTED}"
    return said + relaxation_remark(result.problem)


def _not_efficient(result: Result) -> str:
    return (
        "Not efficient, even with the allowed shortfall"
        if has_shortfall(result.settings)
        else "Not efficient"
    )


def _verdict(result: Result, numbers: Numbers) -> str:
    wording = wording_of(result)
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
                f"it would cost at least {wording.amount(result.certificate.lower, numbers)}."
            )
    if result.status == "bounded" or result.gap:
        lead = "Best change found" if result.status == "bounded" else "Change found before the ε stop"
        lower = result.certificate.lower
        return (
            f"{lead}, not proved the smallest: {wording_of(result).change(result, numbers)}; "
            f"none is below {wording.amount(lower, numbers)}, a gap of "
            f"{wording.amount(result.gap or 0.0, numbers)}."
        )
    ties = tied_with_answer(result)
    tie = f" (tied with {named(ties, 3)})" if ties else ""
    return f"{_not_efficient(result)}. {wording.answer(result, numbers)}{tie}."


def tied_with_answer(result: Result) -> list[str]:
    """The other objectives whose single change is allowed and costs what the answer costs."""
    if not result.rho or (result.whole is not None and result.status == "bounded"):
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
        return _binding_step(step, problem, settings)
    wording = method_for(problem, settings).wording
    if isinstance(step, Search):
        return _search_step(step, numbers)
    if isinstance(step, Result):
        symbol = "ρ* ≤" if step.status == "bounded" or step.gap else "ρ* ="
        value = step.status if step.rho is None else f"{symbol} {wording.amount(step.rho, numbers)}"
        return StepText(
            "Result", value if step.certificate.verified else "unverified", verdict(step, numbers)
        )
    text = (
        _phase_one_step(step, settings, wording, numbers)
        if isinstance(step, PhaseOne)
        else _change_step(step, problem, settings, wording, numbers)
    )
    if step.certificate.verified:
        return text
    sentence = (
        f"This value {'is only the best found' if problem.has_integers else 'did not pass the check'}. "
        "All that is proved: it is "
        f"{bounds_phrase(step.certificate, numbers)}."
    )
    return StepText(text.title, f"{text.value} (unverified)", sentence)


def _already_efficient(result: Result) -> str:
    if has_shortfall(result.settings):
        where = " in every objective at once" if result.problem.k > 1 else ""
        return f"The plan is efficient within the allowed shortfall: no plan gains more than that{where}."
    match efficiency(result):
        case "dominated":
            return (
                f"The plan is weakly efficient, yet dominated: {named(improvable(result), 3)} can still "
                "improve at no loss to the others."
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
            f"{wording_of(result).change(result, numbers) if result.changed else 'change nothing'}"
        )
    bounds = bounds_phrase(result.certificate, numbers)
    return f"Unverified: {found}, but the check shows only that the least cost is {bounds}."


def _ruled_out(change: Change, problem: Problem, settings: Settings, numbers: Numbers) -> str:
    limit = settings.limits.get(problem.objective_names[change.objective])
    if limit is not None and limit.value == 0:
        return "ruled out by its lock"
    causes = [] if limit is None else [f"its limit of {limit.describe(numbers)}"]
    if settings.restricts_coefficients:
        causes.append("the rules on its coefficients")
    return f"ruled out by {' or '.join(causes)}"


def _binding_step(binding: Binding, problem: Problem, settings: Settings) -> StepText:
    rows, bounds = np.flatnonzero(binding.rows.binds), np.flatnonzero(binding.bounds.binds)
    title = "Binding at the plan"
    if not len(rows) and not len(bounds):
        freedom = "" if problem.has_integers else ": it can move in any direction"
        return StepText(title, "nothing", f"The plan touches no constraint or bound{freedom}.")
    counts = [counted(len(at), noun) for at, noun in ((rows, "constraint"), (bounds, "bound")) if len(at)]
    parts = [named((problem.constraint_names[r] for r in rows), 4)] if len(rows) else []
    if len(bounds):
        parts.append(f"the bounds of {named((problem.variable_names[j] for j in bounds), 3)}")
    rest = (
        "With whole numbers, the others matter too."
        if problem.has_integers
        else "The shortfall brings in the others too."
        if has_shortfall(settings)
        else "Only these matter from here on."
    )
    sentence = f"The plan has no slack in {', or in '.join(parts)}. {rest}"
    return StepText(title, listed(counts), sentence)


def _phase_one_step(step: PhaseOne, settings: Settings, wording: Wording, numbers: Numbers) -> StepText:
    if step.distance > 0:
        sentence = f"The plan is not efficient, and {wording.first_phase(step.distance, settings, numbers)}."
    elif has_shortfall(settings):
        sentence = "No plan gains more than the allowed shortfall in every objective at once."
    else:
        sentence = "No plan is better in every objective at once, so the plan is weakly efficient."
    return StepText("Phase I", f"d* = {wording.amount(step.distance, numbers)}", sentence)


def _change_step(
    change: Change, problem: Problem, settings: Settings, wording: Wording, numbers: Numbers
) -> StepText:
    name, rho = problem.objective_names[change.objective], wording.amount(change.rho, numbers)
    if change.rho == 0 and (has_shortfall(settings) or problem.has_integers):
        sentence = f'"{name}" needs no change.'
    elif change.rho == 0:
        sentence = (
            f'"{name}" cannot improve{" unless another objective gets worse" if problem.k > 1 else ""}.'
        )
    elif math.isinf(change.rho):
        sentence = f'No allowed change to "{name}" alone will do.'
    else:
        cost = f", at a cost of {rho}" if settings.costs or settings.relative else ""
        sentence = f'Changed alone, "{name}" has to move by {wording.amount(change.length, numbers)}{cost}.'
        if not change.allowed:
            sentence += f" That is {_ruled_out(change, problem, settings, numbers)}."
    return StepText(f"Phase II: {name}", f"ρ = {rho}", sentence)


def _search_step(step: Search, numbers: Numbers) -> StepText:
    so_far = step.so_far
    if so_far.whole is not None:
        state = search_state(so_far, wording_of(so_far), numbers)
        return StepText("Search", counted(step.branches_solved, "case"), state)
    amount = wording_of(so_far).amount
    lower = amount(so_far.certificate.lower, numbers)
    if so_far.status == "impossible":
        state = "none is allowed"
    elif so_far.rho is None:
        state = f"none found so far, and none costs less than {lower}"
    elif so_far.status == "bounded" or not so_far.certificate.verified:
        state = f"the best found costs {amount(so_far.rho, numbers)}, and none costs less than {lower}"
    else:
        state = f"the least cost is {amount(so_far.rho, numbers)}"
    return StepText(
        "Search", counted(step.branches_solved, "case"), f"Changes to several objectives: {state}."
    )
