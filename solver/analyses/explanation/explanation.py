"""A result in a few plain sentences. It is computed on demand, so that solving does not pay for it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.analyses.explanation import verdicts, whole_words
from solver.analyses.explanation.doubts import Doubts, coefficient_move, doubts
from solver.analyses.explanation.round_off import without_round_off
from solver.analyses.explanation.trivial import triviality
from solver.analyses.repair.diagnosis import zero_objectives
from solver.analyses.standing.better import BetterPlan, better_plan
from solver.analyses.standing.standing import Standing
from solver.base.arrays import Floats
from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import InputError, SolverError
from solver.base.phrases import POINT, Numbers, counted, largest_first, listed, named
from solver.methods.choice import method_for
from solver.model.result import Change, Result

_MOST_NAMED = 5
# A coefficient that moves by this many times the gap is out of proportion to it.
_LARGE_FOR_THE_GAP = 10
# A larger gap is too large to forgive in part.
_SMALL_GAP = 0.25


@dataclass(frozen=True, eq=False)
class Explanation:
    """`result` is the tidy pick among equally small changes: show that one.

    `trivial` is whether the modified objectives make every feasible plan weakly efficient or merely shrink.
    `trivial_rows` says the same of each objective's own change. `best_nontrivial` is the cheapest allowed
    single change that is not, if the answer is. `doubts` say why the answer is hard to believe. None stands
    for not applicable or not known.
    """

    result: Result
    trivial: bool | None
    originally_trivial: bool
    trivial_rows: tuple[bool | None, ...]
    best_nontrivial: Change | None
    unique: bool | None
    better: BetterPlan | None
    doubts: Doubts | None = None
    only_shrinks: bool = False
    remarks: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        return verdicts.verdict(self.result)

    @property
    def efficiency(self) -> verdicts.Efficiency:
        return verdicts.efficiency(self.result)

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.describe()

    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        return (*_sentences(self, numbers), *self.remarks)

    def warnings(self, numbers: Numbers = POINT) -> tuple[str, ...]:
        """Why the answer should not be taken at its word: it is trivial, or hard to believe."""
        if self.result.whole is not None and self.result.whole.beaten is None:
            return ()
        unbelievable = self.doubts.describe(self.result.settings, numbers) if self.doubts else ()
        return (*_triviality(self, numbers), *unbelievable)

    def shortfall_advice(self, standing: Standing, numbers: Numbers = POINT) -> tuple[float, str] | None:
        """Where a small gap meets a large or trivial change: a shortfall to offer, and why."""
        result, gap = self.result, standing.gap
        if result.modified_objectives is None or verdicts.has_shortfall(result.settings):
            return None
        if not (result.changed and gap and gap <= _SMALL_GAP):
            return None
        today = result.problem.objectives
        largest = np.abs(result.modified_objectives[today != 0] / today[today != 0] - 1).max(initial=0.0)
        if not (self.trivial or largest > _LARGE_FOR_THE_GAP * gap):
            return None
        share, kind = float(f"{gap / 3:.1g}"), "trivial" if self.trivial else "far larger"
        return share, (
            f"The plan is {numbers.percent(gap)} short of efficient, yet the change is {kind}, because it "
            "has to rule out even the smallest gain. "
            f"A shortfall, such as {numbers.percent(share)}, gives a fairer picture."
        )


def explain(result: Result, cancel: CancelToken = NEVER, *, with_better_plan: bool = True) -> Explanation:
    tidied = method_for(result.problem, result.settings).tidy(result, cancel)
    result = without_round_off(tidied.result)
    trivial, modified = triviality(result, cancel), result.modified_objectives
    better, failure = None, []
    if with_better_plan:
        try:
            better = better_plan(result.problem, result.settings, cancel)
        except (InputError, SolverError) as error:
            failure = [f"The search for a better plan under the same objectives failed. {error}"]
    others = (c for _, c in result.ranking if c.allowed and trivial.rows[c.objective] is False)
    return Explanation(
        result=result,
        trivial=trivial.answer,
        originally_trivial=trivial.original,
        trivial_rows=tuple(trivial.rows),
        best_nontrivial=next(others, None) if trivial.answer and result.changed else None,
        unique=tidied.unique,
        better=better,
        doubts=None if modified is None else doubts(result.problem, modified),
        only_shrinks=trivial.shrinks,
        remarks=tuple(failure),
    )


def _sentences(explanation: Explanation, numbers: Numbers) -> Iterator[str]:
    result = explanation.result
    if result.whole is not None:
        yield from whole_words.how_far(result, verdicts.wording_of(result), numbers)
    if not (result.verified if result.whole is None else result.certificate.verified):
        yield "Some of these numbers did not pass the check against the raw data. Rely only on their bounds."
    yield from (notice.text for notice in zero_objectives(result.problem))
    yield from explanation.warnings(numbers)
    if result.status == "efficient":
        yield from _efficient(explanation)
    elif result.modified_objectives is None:
        yield from _no_answer(result, numbers)
    else:
        yield from _what_moves(result, result.modified_objectives, numbers)
        yield from _how_sure(explanation, numbers)
    yield from _support(result, numbers)
    if result.changed and result.status == "bounded" and result.whole is not None:
        yield "After the change the plan is weakly efficient. Rounding may undo that, so keep every digit."
    elif result.changed:
        yield (
            "After the change the plan is weakly efficient, exactly on the edge between efficient and not. "
            "Rounded coefficients may fall on either side, so keep every digit."
        )
    if result.whole is not None and result.certificate.verified:
        yield from whole_words.what_it_rests_on(result)
    elif not result.problem.has_integers:
        yield from (notice.text for notice in result.problem.notices if notice.code == "relaxation")


def _efficient(explanation: Explanation) -> Iterator[str]:
    result = explanation.result
    if verdicts.has_shortfall(result.settings):
        yield (
            "The objectives need no change: with the shortfall that you allow, the plan counts as efficient."
        )
        return
    if explanation.efficiency == "efficient":
        yield "The plan is efficient: every other feasible plan does the same, or worse in some objective."
        return
    yield "The plan is weakly efficient: no feasible plan is better in every objective at once."
    if explanation.efficiency == "dominated":
        names = named(verdicts.improvable(result))
        if result.whole is None:
            yield f"Yet it is dominated: another plan is better in {names}, and worse in nothing."
        else:
            yield f"Yet it is dominated: {names} can improve while nothing gets worse."
    elif result.whole is not None:
        yield "Whether it is dominated is not known."
    else:
        yield "Solve without the ε stop to learn whether it is dominated."


def _no_answer(result: Result, numbers: Numbers) -> Iterator[str]:
    if result.status != "impossible":
        yield "The search ended with neither an allowed change nor a proof that there is none."
        yield "Loosen a limit, a lock or a range, or let the search finish if you cancelled it."
        return
    yield "The plan is not efficient, and stays so under every change that the limits and locks allow."
    if len(result.directions):
        direction = result.directions[0]
        shares = numbers.named_values(result.problem.variable_names, direction / np.abs(direction).max())
        yield f"The proof is a feasible direction in which every objective still improves: {shares}."
    if result.growth is None:
        yield "No growth of the limits would do. Unlock an objective or a coefficient, or widen a range."
    elif result.growth_support is None:
        yield f"The limits would have to grow by a factor of at least {numbers.short(result.growth, 6)}."
    else:
        yield f"The least factor by which all limits would have to grow is {numbers.short(result.growth, 6)}."


def _what_moves(result: Result, modified: Floats, numbers: Numbers) -> Iterator[str]:
    problem, settings = result.problem, result.settings
    assert result.lengths is not None
    method = method_for(problem, settings)
    sizes = method.rules(problem, settings).sizes
    order = largest_first(result.lengths)
    if result.whole is not None and result.whole.beaten is None:
        yield "No better whole plan was found, so the plan may be efficient as it is."
    elif verdicts.efficiency(result) == "undecided":
        yield "Phase I and some objectives were skipped, so the plan may be weakly efficient as it is."
    elif verdicts.has_shortfall(settings):
        yield "Another feasible plan gains more than the allowed shortfall in every objective."
    else:
        yield "The plan is not efficient: another feasible plan is better in every objective."
    for i in order[:_MOST_NAMED]:
        extent = method.wording.extent(result.lengths[i], sizes[i], settings, numbers)
        limit = ", and that is all that its limit allows" if i in result.limits_reached else ""
        before, after = problem.objectives[i], modified[i]
        places = largest_first(after - before)
        moves = (
            f'"{problem.variable_names[j]}" {coefficient_move(before[j], after[j], numbers)}'
            for j in places[:_MOST_NAMED]
        )
        yield (
            f'"{problem.objective_names[i]}" moves by {extent}{limit}. '
            "It changes in "
            f"{counted(len(places), 'coefficient')}{', most in' if len(places) > _MOST_NAMED else ':'} "
            f"{listed(moves, total=len(places))}."
        )
    if len(order) > _MOST_NAMED:
        yield f"Smaller changes go to {named(problem.objective_names[i] for i in order[_MOST_NAMED:])}."
    if settings.relative:
        yield "Each change costs its share of the objective's own size."
    if settings.spread:
        yield "The change is spread: its cost is the largest over the objectives, not their sum."


def _how_sure(explanation: Explanation, numbers: Numbers) -> Iterator[str]:
    result = explanation.result
    if result.status == "bounded" or result.gap:
        yield (
            "A smaller change may exist: the least cost is "
            f"{verdicts.bounds_phrase(result.certificate, numbers)}."
        )
    if ties := verdicts.tied_with_answer(result):
        yield f"Changing {named(ties)} alone would cost the same."
    elif explanation.unique is False:
        pick = (
            "moves the coefficients least in total" if result.settings.norm == math.inf else "is one of them"
        )
        yield f"The answer is not unique: other changes cost the same. The one shown {pick}."


def _support(result: Result, numbers: Numbers) -> Iterator[str]:
    problem, support = result.problem, result.support
    if support is None or not support.exists:
        return
    if problem.k > 1:
        weights = numbers.weighting(problem.objective_names, support.weights)
        within = ", within the shortfall," if verdicts.has_shortfall(result.settings) else ""
        yield f"The plan is {'then ' if result.changed else ''}optimal{within} for {weights}."
    # A multiplier depends on its row's units; times the row's size it does not.
    pulls = np.abs(support.rows) * abs(problem.constraints).sum(axis=1)
    noise = 1e-7 * (support.weights @ np.abs(problem.objectives)).sum()
    rows = largest_first(np.where(pulls > noise, pulls, 0.0))
    bounds = largest_first(np.where(np.abs(support.bounds) > noise, support.bounds, 0.0))
    holders = [f"by {named(problem.constraint_names[r] for r in rows)}"] if len(rows) else []
    if len(bounds):
        holders.append(f"by the bounds of {named((problem.variable_names[j] for j in bounds), 3)}")
    if holders:
        yield f"It is held in place {', and '.join(holders)}."


def _triviality(explanation: Explanation, numbers: Numbers) -> Iterator[str]:
    if explanation.originally_trivial:
        yield (
            "The model is trivial as it stands: some weighting of the objectives has the same value for "
            "every feasible plan. So every plan is weakly efficient, and that says nothing about this one."
        )
    elif explanation.trivial:
        if explanation.only_shrinks:
            yield (
                "This answer is trivial: it does no better than scaling the objectives down until every gain "
                "is too small to count. That works for any plan, so it says nothing about this one."
            )
        else:
            yield (
                "This answer is trivial: the changed objectives cancel, so every feasible plan becomes "
                "weakly efficient. It is correct, but says nothing about this plan."
            )
        if (best := explanation.best_nontrivial) is not None:
            name = explanation.result.problem.objective_names[best.objective]
            yield (
                f'The best single change that is not trivial moves "{name}" by '
                f"{verdicts.wording_of(explanation.result).amount(best.length, numbers)}."
            )
        elif all(explanation.trivial_rows):
            yield "The smallest change to each other objective is trivial too."
