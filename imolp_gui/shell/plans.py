"""Ways to a usable plan. Each runs in the background, says what it moved, and can be undone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from imolp_gui.editors.content import at
from imolp_gui.state.operations import set_fields
from imolp_gui.support.notation import typed_number
from imolp_gui.widgets.form import Field, FormDialog, whole_number
from imolp_gui.workspace import Workspace
from solver.analyses.repair.offers import PlanOffer, nearest_boundary, nearest_feasible, optimal_plan
from solver.analyses.repair.rounding import snap_rounded, snap_to_digits
from solver.base.cancel import CancelToken
from solver.base.errors import InputError
from solver.model.problem import Problem

Finder = Callable[[Problem, float, CancelToken], PlanOffer]


class PlanCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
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
            partial(self._move, "Nearest feasible plan", nearest_feasible),
        )
        self.boundary = action(
            "Move to the nearest &boundary",
            "Change the plan as little as possible, so that a constraint binds",
            partial(self._move, "Nearest boundary plan", nearest_boundary),
        )

    def optimise(self, weights: Sequence[float]) -> None:
        self._move(
            "Optimal plan", lambda model, tol, cancel: optimal_plan(model, weights, cancel, tolerance=tol)
        )

    def snap(self, digits: int | None, decimals: int | None) -> None:
        """The plan was rounded to that many significant digits or, if that is None, decimals."""
        undo, count = (snap_rounded, decimals or 0) if digits is None else (snap_to_digits, digits)
        self._move("Exact plan", lambda model, tolerance, cancel: undo(model, count, tolerance, cancel))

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
        FormDialog(self._workspace.window, "Start from an optimal plan", introduction, fields, submit).open()

    def _ask_decimals(self) -> None:
        diagnosis = self._workspace.assessment.diagnosis
        digits, decimals = (None, None) if diagnosis is None else (diagnosis.digits, diagnosis.decimals)
        fields = (
            Field(
                "Decimals", "" if digits else str(3 if decimals is None else max(decimals, 0)), "12.345 has 3"
            ),
            Field("Significant digits", str(digits or ""), "12.345 and 0.0012345 both have 5"),
        )

        def submit(texts: list[str]) -> None:
            if bool(texts[0].strip()) == bool(texts[1].strip()):
                raise InputError(
                    "Give either the decimals or the significant digits, and leave the other blank."
                )
            if texts[0].strip():
                self.snap(None, whole_number(texts[0], fields[0].label, 0, 20))
            else:
                self.snap(whole_number(texts[1], fields[1].label, 1, 17), None)

        introduction = "The plan moves, within its rounding, onto the constraints that it nearly meets."
        FormDialog(self._workspace.window, "Undo the rounding", introduction, fields, submit).open()

    def _move(self, name: str, find: Finder) -> None:
        workspace = self._workspace
        if not workspace.entries_accepted():
            return
        problem, settings = workspace.document.state

        def take(offer: PlanOffer) -> None:
            workspace.edit(name, set_fields(point=offer.point))
            moves = " ".join(offer.describe(workspace.notation.numbers))
            workspace.notices.post("done", workspace.undoable(moves))
            workspace.solving.ensure_solved()

        job = partial(find, problem, settings.tolerance)
        workspace.jobs.run("Finding the plan", job, take, workspace.complain, replaces_model=True)
