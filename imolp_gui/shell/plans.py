"""Ways to a usable plan. Each runs in the background, says what it moved, and can be undone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from imolp_gui.editors.content import at
from imolp_gui.state.operations import set_fields
from imolp_gui.state.workspace import Workspace
from imolp_gui.support.notation import typed_number
from imolp_gui.widgets.form import Field, Form, whole_number
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.model.problem import Problem

if TYPE_CHECKING:
    from solver.analyses.repair.offers import PlanOffer

Finder = Callable[[Problem, float, CancelToken], "PlanOffer"]


class PlanCommands:
    def __init__(self, workspace: Workspace, solve: Callable[[], None]) -> None:
        self._workspace, self._solve = workspace, solve
        action = partial(workspace.action, edits=True)
        self.optimal = action(
            "Start from an &optimal plan…", "Take the best plan under weights that you set", self._ask_weights
        )
        self.exact = action(
            "Undo the &rounding…", "Find the exact plan behind a rounded one", self._ask_decimals
        )
        self.feasible = action(
            "Move to the nearest &feasible plan",
            "Change the plan as little as possible, so that it breaks no constraint",
            partial(self._move, "Nearest feasible plan", _nearest_feasible),
        )
        self.boundary = action(
            "Move to the nearest &boundary",
            "Change the plan as little as possible, so that a constraint binds",
            partial(self._move, "Nearest boundary plan", _nearest_boundary),
        )

    def optimise(self, weights: Sequence[float]) -> None:
        self._move("Optimal plan", partial(_optimal, weights))

    def snap(self, decimals: int) -> None:
        self._move("Exact plan", partial(_snapped, decimals))

    def _ask_weights(self) -> None:
        names, decimal = self._workspace.document.problem.objective_names, self._workspace.notation.decimal

        def submit(texts: list[str]) -> None:
            weights = []
            for name, text in zip(names, texts, strict=True):
                with at(f'The weight of "{name}"'):
                    weights.append(typed_number(text.strip() or "0", decimal))
                    if weights[-1] < 0:
                        raise InputError("It is negative. Give 0 or more.")
            if not any(weights):
                raise InputError("Every weight is 0. Give at least one objective a positive weight.")
            self.optimise(weights)

        fields = [Field(name, "1", "This objective's weight: 0 leaves it out") for name in names]
        introduction = "The plan will be the best one for the weighted sum of the objectives."
        Form(self._workspace.window, "Start from an optimal plan", introduction, fields, submit).open()

    def _ask_decimals(self) -> None:
        diagnosis = self._workspace.assessment.diagnosis
        likely = None if diagnosis is None else diagnosis.decimals
        field = Field(
            "Decimals", str(3 if likely is None else max(likely, 0)), "How many decimals the plan has"
        )
        Form(
            self._workspace.window,
            "Undo the rounding",
            "The plan moves, within its rounding, onto the constraints that it nearly meets.",
            [field],
            lambda texts: self.snap(whole_number(texts[0], field.label, 0, 20)),
        ).open()

    def _move(self, name: str, find: Finder) -> None:
        workspace = self._workspace
        if not workspace.entries_accepted():
            return
        problem, settings = workspace.document.state

        def take(offer: PlanOffer) -> None:
            workspace.edit(name, set_fields(point=offer.point))
            moves = workspace.notation.worded(" ".join(offer.sentences))
            workspace.notices.post("done", workspace.undoable(moves))
            self._solve()

        job = partial(find, problem, settings.tolerance)
        workspace.jobs.run("Finding the plan", job, take, workspace.complain, replaces_model=True)


# These import the LP solver, off the GUI thread and only once it is needed.
def _optimal(weights: Sequence[float], problem: Problem, tolerance: float, cancel: CancelToken) -> PlanOffer:
    from solver.analyses.repair.offers import optimal_plan

    return optimal_plan(problem, weights, cancel, tolerance=tolerance)


def _snapped(decimals: int, problem: Problem, tolerance: float, cancel: CancelToken) -> PlanOffer:
    from solver.analyses.repair.rounding import snap_rounded

    return snap_rounded(problem, decimals, tolerance, cancel)


def _nearest_feasible(problem: Problem, tolerance: float, cancel: CancelToken) -> PlanOffer:
    from solver.analyses.repair.offers import nearest_feasible

    return nearest_feasible(problem, tolerance, cancel)


def _nearest_boundary(problem: Problem, tolerance: float, cancel: CancelToken) -> PlanOffer:
    from solver.analyses.repair.offers import nearest_boundary

    return nearest_boundary(problem, tolerance, cancel)
