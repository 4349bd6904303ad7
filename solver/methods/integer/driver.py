"""The steps for whole numbers: the relaxation's bound, the verdict, and then both bounds as they close."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.base.arrays import Floats
from solver.base.cancel import Cancelled, CancelToken
from solver.engines.whole_region import WholeRegion
from solver.methods.integer.certificate import allowed, recheck, sealed
from solver.methods.integer.continuous import least_with_whole_numbers_kept, relaxation
from solver.methods.integer.freedom import freedom, growth_to_stop, rules_for
from solver.methods.integer.rivals import Rivals, Undecided
from solver.methods.integer.tree import RivalTree
from solver.methods.integer.weights import selecting_weights
from solver.methods.limited.driver import LIMITED
from solver.methods.method import Method
from solver.methods.percent.driver import PERCENT
from solver.model.binding import Binding
from solver.model.problem import Problem
from solver.model.result import Certificate, Change, Result, Search, Status, Step, Support, WholeSearch
from solver.model.settings import Settings
from solver.verify.evidence import bounds_meet

_REPORT_EVERY_S = 0.2
_RIVALS_KEPT = 10
# A node that needs no search among whole plans counts as this share of one that does.
_NODE_EFFORT = 0.02


class _WholeSolve:
    def __init__(self, problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> None:
        self.problem, self.settings, self.binding, self.cancel = problem, settings, binding, cancel
        self.rules = rules = rules_for(problem, settings)
        self.region = WholeRegion(problem, settings.tolerance, cancel)
        self.rivals = Rivals(self.region, rules.allowances)
        self.working: list[Floats] = []  # moves that leave no rival
        self.alone = [self._alone(j, boxed=True) for j in range(problem.k)]
        self.joint = RivalTree(self.rivals, {i: freedom(rules, i) for i in range(problem.k)}, rules.spread)
        if problem.k == 1 and not settings.limits:
            self.joint = self.alone[0]
        self.relaxed_rho: float | None = None
        self.beaten: bool | None = None
        self.improvable: list[bool | None] = [None] * problem.k
        self.selected: bool | None = None
        self.weights: Floats | None = None

    def _alone(self, j: int, boxed: bool) -> RivalTree:
        """Objective j's limit only says whether its change is allowed."""
        tree = RivalTree(
            self.rivals, {j: freedom(self.rules, j, limited=False, boxed=boxed)}, self.rules.spread
        )
        for moves in self.working:
            tree.offer(moves)
        return tree

    def offer(self, moves: Floats) -> None:
        if not moves.any():
            return
        self.working.append(moves)
        for tree in (*self.alone, self.joint):
            tree.offer(moves)

    def relax(self) -> None:
        """The first upper bounds. Erasing an objective always works."""
        problem = self.problem
        for j in range(problem.k):
            self.offer(-problem.minimized * (np.arange(problem.k) == j)[:, None])
        if (found := relaxation(self.region, self.settings)) is None:
            return
        # A side that whole numbers tighten or free makes this another model than the one that --relax solves.
        usual = np.array_equal(found.binding.sides.binds, self.binding.sides.binds)
        self.relaxed_rho = found.rho if usual and found.certificate.verified and not found.gap else None
        answers = [(found.objectives_with(change), change.certificate) for change in found.changes if change]
        for objectives, proof in (*answers, (found.modified_objectives, found.certificate)):
            if found.status != "efficient" and objectives is not None and proof.upper < np.inf:
                self.offer((objectives - problem.objectives) * problem.signs[:, None])

    def work(self) -> Iterator[None]:
        """Yields wherever there may be news."""
        k = self.problem.k
        self.beaten = self.rivals.exist()
        yield
        if self.beaten:
            self.joint.floor = least_with_whole_numbers_kept(self.region, self.settings)
            yield from self._close()
            return
        for j in range(k):
            self.improvable[j] = k > 1 and self.rivals.improving(j) is not None
            yield
        self.weights = selecting_weights(self.rivals)
        self.selected = self.weights is not None

    def _close(self) -> Iterator[None]:
        """The searches take turns by effort and not by time, so that a finished answer is always the same."""
        unboxed = set()
        while True:
            for j, tree in enumerate(self.alone):
                if tree.lower == np.inf and tree.best is None and j not in unboxed:
                    unboxed.add(j)
                    self.alone[j] = self._alone(j, boxed=False)
            if not (running := [tree for tree in (self.joint, *self.alone) if not tree.finished]):
                return
            self.cancel.check()
            tree = min(running, key=self._effort)
            before = tree.best
            tree.advance()
            if tree.best is not before and tree.best is not None:
                self.offer(tree.best)
            yield

    def _effort(self, tree: RivalTree) -> float:
        """The answer itself gets as much as all the single objectives together."""
        return (tree.searches + _NODE_EFFORT * tree.nodes) / (self.problem.k if tree is self.joint else 1)

    def result(self, cut_short: bool) -> Result:
        problem = self.problem
        whole = WholeSearch(
            self.beaten,
            self.rivals.plans()[-_RIVALS_KEPT:],
            tuple(self.improvable),
            self.selected,
            self.relaxed_rho,
            cut_short,
        )
        effort = 1 + sum(tree.nodes for tree in {self.joint, *self.alone})
        draft = Result.unanswered(problem, self.settings, self.binding, None, [None] * problem.k)
        draft = replace(draft, whole=whole, branches_solved=effort)
        if self.beaten is False or (self.beaten is None and whole.relaxed_rho == 0):
            return sealed(self._efficient(replace(draft, whole=replace(whole, beaten=False))))
        return sealed(self._answer(replace(draft, changes=tuple(map(self._change, range(problem.k))))))

    def _efficient(self, draft: Result) -> Result:
        problem, zero = self.problem, Certificate(0.0, 0.0, True)
        support = Support.of_weights(problem, self.weights)
        changes = (
            Change(j, 0.0, 0.0, row.copy(), support, np.zeros(problem.n), zero)
            for j, row in enumerate(problem.objectives)
        )
        draft = replace(draft, changes=tuple(changes), certificate=zero)
        return draft.answered(self.rules, "efficient", problem.objectives.copy(), support)

    def _objectives(self, moves: Floats) -> Floats:
        return self.problem.objectives + moves * self.problem.signs[:, None] + 0.0

    def _meet(self, lower: float, upper: float) -> bool:
        return bounds_meet(
            lower, upper, float((self.rules.costs * self.rules.sizes).min()) * (not self.rules.spread)
        )

    def _change(self, j: int) -> Change | None:
        if (tree := self.alone[j]).best is None:
            return None
        problem, objectives = self.problem, self._objectives(tree.best)
        lengths, rho = self.rules.measured(objectives - problem.objectives)
        certificate = Certificate(tree.lower, rho, self._meet(tree.lower, rho))
        proof = Support.of_weights(problem), np.zeros(problem.n), certificate
        return Change(j, rho, float(lengths[j]), objectives[j], *proof, allowed(self.rules, tree.best))

    def _answer(self, draft: Result) -> Result:
        joint = self.joint
        if joint.best is not None:
            answer = draft.answered(
                self.rules, "bounded", self._objectives(joint.best), Support.of_weights(self.problem)
            )
            assert answer.rho is not None
            status: Status = "modified" if self._meet(joint.lower, answer.rho) else "bounded"
            sound = status == "modified" or joint.lower < answer.rho
            return replace(answer, status=status, certificate=Certificate(joint.lower, answer.rho, sound))
        if joint.lower < np.inf or not self.beaten:
            return replace(draft, certificate=Certificate(joint.lower if self.beaten else 0.0, np.inf, True))
        growths = (growth_to_stop(self.rules, i, end.direction, end.gain) for i, end in joint.dead_ends)
        growth = min(growths, default=np.inf)
        return replace(
            draft,
            status="impossible",
            certificate=Certificate(np.inf, np.inf, True),
            growth=None if growth == np.inf else max(growth, 1.0),
        )


def steps(problem: Problem, settings: Settings, binding: Binding, cancel: CancelToken) -> Iterator[Step]:
    solve = _WholeSolve(problem, settings, binding, cancel)

    def progress() -> Search:
        so_far = solve.result(cut_short=True)
        return Search(so_far.branches_solved, so_far)

    solve.relax()
    yield progress()
    reported, searches, undecided = -np.inf, 0, False
    try:
        for _ in solve.work():
            # The next search may be long, so what the last one found is not held back.
            if time.monotonic() > reported + _REPORT_EVERY_S or solve.rivals.searches > searches:
                yield progress()
                reported, searches = time.monotonic(), solve.rivals.searches
    except Cancelled:
        yield progress()
        raise
    except Undecided:
        undecided = solve.beaten is None or None in solve.improvable
    yield solve.result(cut_short=undecided)


WHOLE_NORM = Method(
    LIMITED.options - {"epsilon", "skip_phase_1"},
    steps,
    recheck,
    whole_numbers=True,
    norms=(1.0, 2.0, np.inf),
)
WHOLE_PERCENT = replace(
    WHOLE_NORM,
    options=PERCENT.options,
    measure="percent",
    rules=PERCENT.rules,
    wording=PERCENT.wording,
    shrunk=PERCENT.shrunk,
)
