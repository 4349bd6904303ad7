"""The steps of the percentage measure: all objectives together as Phase I, and then each alone."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats, unit_vector
from solver.base.cancel import CancelToken
from solver.base.parallel import child_token, in_order, lanes_for
from solver.methods.method import EXTRA_COST, Method, Tidied
from solver.methods.percent.certificate import PercentEvidence, certify, certify_change, leeway_alone, recheck
from solver.methods.percent.leeway import percent_rules
from solver.methods.percent.program import Programs
from solver.methods.percent.search import Level, LevelSearch, Working
from solver.methods.percent.wording import PercentWording
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import UNCHECKED, Change, PhaseOne, Result, Status, Step, Support
from solver.model.settings import COEFFICIENT_RULES, Settings
from solver.verify.boxes import allows, within

_GROWTH_DIGITS = 1e-7


class _PercentSolve:
    def __init__(self, problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> None:
        self.problem, self.rules = problem, percent_rules(problem, settings)
        self.evidence = PercentEvidence(problem, binding, self.rules)
        self.programs = Programs(self.evidence, cancel)

    def search(self, growth: float = 1.0) -> LevelSearch:
        return LevelSearch(self.evidence, self.programs, self.rules.leeway(growth))

    def search_alone(self, j: int, boxed: bool) -> LevelSearch:
        return LevelSearch(self.evidence, self.programs, leeway_alone(self.rules, j, boxed))

    def together(self, draft: Result) -> Result:
        search = self.search()
        found = search.together()
        draft = replace(draft, directions=np.reshape(found.directions, (-1, self.problem.n)))
        if found.level == np.inf:
            return self._impossible(draft)
        if found.answer is None:
            return draft
        objectives, support = found.answer
        if (objectives != self.problem.minimized).any():
            objectives, support = search.tidied(found.answer, found.level) or found.answer
        status: Status = "modified" if (objectives != self.problem.minimized).any() else "efficient"
        return draft.answered(self.rules, status, objectives * self.problem.signs[:, None] + 0.0, support)

    def _impossible(self, draft: Result) -> Result:
        """Bisects on the factor by which the limits must grow, and keeps the greatest that is too little."""
        low, high, proof = 1.0, np.inf, self.search(np.inf).together()
        if proof.level == np.inf:
            return replace(draft, status="impossible", directions=np.array(proof.directions))
        while high > low * (1 + _GROWTH_DIGITS) and low < 1 / _GROWTH_DIGITS**2:
            growth = min(low * 8, (low + high) / 2)
            if (proof := self.search(growth).together()).level == np.inf:
                low, draft = growth, replace(draft, directions=np.array(proof.directions))
            else:
                high = growth
        return replace(draft, status="impossible", growth=low)

    def alone(self, j: int) -> Change:
        """If the locks and ranges leave no such change, the one without them stays, marked as not allowed."""
        found = self.search_alone(j, boxed=True).alone(j)
        if found.answer is None and self.rules.box is not None:
            found = self.search_alone(j, boxed=False).alone(j)
        return self.change(j, found)

    def change(self, j: int, found: Level) -> Change:
        problem = self.problem
        # Erasing the objective always works.
        erased = problem.minimized * (np.arange(problem.k) != j)[:, None]
        alone = Support.of_weights(problem, unit_vector(problem.k, j))
        objectives, support = found.answer or Working(erased, alone)
        moves = objectives - problem.minimized
        lengths, cost = self.rules.measured(moves)
        change = Change(
            objective=j,
            rho=cost,
            length=float(lengths[j]),
            row=problem.signs[j] * objectives[j] + 0.0,
            support=support,
            direction=found.directions[0] if found.directions and moves.any() else np.zeros(problem.n),
            certificate=UNCHECKED,
            allowed=allows(self.rules, problem.minimized, moves, lengths),
        )
        return replace(change, certificate=certify_change(self.evidence, change))


def steps(problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> Iterator[Step]:
    solve = _PercentSolve(problem, settings, binding, cancel)
    result = solve.together(Result.unanswered(problem, settings, binding, None, [None] * problem.k))
    result = replace(result, certificate=certify(solve.evidence, result))
    if result.support is not None and result.rho is not None:
        points = (result.support.weights @ problem.minimized, solve.evidence.cone_point(result.support))
        direction = result.directions[0] if result.rho and len(result.directions) else np.zeros(problem.n)
        first = PhaseOne(result.rho, *points, result.support, direction, result.certificate)
        result = replace(result, phase_one=first)
        yield first
    stop, changes = child_token(cancel), []
    lanes = lanes_for(problem.k, problem.constraints.nnz) if solve.programs.is_large else 1
    solves = [_PercentSolve(problem, settings, binding, stop) for _ in range(lanes)] if lanes > 1 else [solve]
    for change in in_order([own.alone for own in solves], range(problem.k), stop):
        changes.append(change)
        yield change
    yield replace(result, changes=tuple(changes))


def tidy(result: Result, cancel: CancelToken) -> Tidied:
    """The answer is tidy already. This tidies each objective's own change, unless that takes long."""
    solve, problem = _PercentSolve(result.problem, result.settings, result.binding, cancel), result.problem
    if solve.programs.is_large:
        return Tidied(result)

    def tidied(change: Change) -> Change:
        j, objectives = change.objective, result.objectives_with(change) * problem.signs[:, None]
        boxed = within(solve.rules.box, j, objectives[j] - problem.minimized[j], problem.minimized[j])
        answer = change.rho > 0 and solve.search_alone(j, boxed).tidied(
            Working(objectives, change.support), change.rho
        )
        new = solve.change(j, Level(change.rho, [change.direction], answer)) if answer else change
        return new if new.certificate.verified and new.allowed == change.allowed else change

    return Tidied(replace(result, changes=tuple(change and tidied(change) for change in result.changes)))


def past_the_edge(result: Result, cancel: CancelToken) -> Iterator[tuple[Floats, Support]]:
    """A little more level may let each objective have weight. The mean of those supports weights them all."""
    assert result.support is not None and result.modified_objectives is not None and result.rho is not None
    solve = _PercentSolve(result.problem, result.settings, result.binding, cancel)
    level, k = result.rho * (1 + EXTRA_COST), result.problem.k
    yield result.modified_objectives * result.problem.signs[:, None], result.support
    search, supports = solve.search(), [result.support]
    for j in np.flatnonzero(result.support.weights == 0).tolist():
        found = solve.programs.best_direction(
            solve.rules.leeway(), level, np.ones(k, dtype=bool), unit_vector(k, j)
        )[1]
        if found is None or search.answer(found, level) is None:
            return
        supports.append(found)
    weights = np.mean([s.weights / (s.weights @ solve.rules.sizes) for s in supports], axis=0)
    if answer := search.answer(solve.programs.fewest_moves(solve.rules.leeway(), level, weights), level):
        yield answer


def shrunk(result: Result, change: Change | None) -> Floats:
    """The objectives, each scaled towards 0 as far as the level of the answer, or of that change, allows."""
    problem, rules = result.problem, percent_rules(result.problem, result.settings)
    leeway = rules.leeway() if change is None else leeway_alone(rules, change.objective, change.allowed)
    falls, rises = leeway.at(((result if change is None else change).rho or 0.0) * (1 + 10 * _GROWTH_DIGITS))
    sizes = rules.sizes_of_coefficients
    shares = np.divide(
        np.where(problem.minimized > 0, falls, rises), sizes, out=np.ones_like(sizes), where=sizes > 0
    )
    return problem.objectives * np.maximum(1 - shares.min(axis=1, keepdims=True), 0.0)


PERCENT = Method(
    COEFFICIENT_RULES | {"tolerance", "shortfall", "limits", "costs", "variable_weights"},
    steps,
    recheck,
    tidy,
    measure="percent",
    rules=percent_rules,
    wording=PercentWording(),
    past_the_edge=past_the_edge,
    shrunk=shrunk,
)
