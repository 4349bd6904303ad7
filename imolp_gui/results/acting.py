"""What the user can do with an answer: apply its change, take its plan, or allow fractions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from imolp_gui.state.operations import chain, set_fields, set_settings
from imolp_gui.widgets.messages import Offer
from imolp_gui.workspace import Workspace
from solver.analyses.applying import Applied, applied
from solver.base.arrays import Floats
from solver.base.phrases import named
from solver.model.result import Change, Result
from solver.reporting.three_questions import without_flags

APPLY_TIP = "Write this change into the objectives. This can be undone."


def apply_change(workspace: Workspace, result: Result, change: Change | None) -> None:
    """The objectives and the shortfall change as one step. The measure stays the user's."""
    if not _is_current(workspace, result.problem):
        return
    problem = result.problem

    def take(outcome: Applied) -> None:
        objectives = outcome.problem.objectives
        moved = (objectives != problem.objectives).any(axis=1)
        names = named(name for name, moves in zip(problem.objective_names, moved, strict=True) if moves)
        workspace.solving.choose(None)
        edit = chain(set_fields(objectives=objectives), set_settings(shortfall=outcome.settings.shortfall))
        workspace.edit("Apply this change", edit)
        text = f"The change is now in {names}. {outcome.describe(workspace.notation.numbers)}"
        workspace.notices.post("done", workspace.undoable(text))
        workspace.solving.ensure_solved()

    job = partial(applied, result, change)
    workspace.jobs.run("Applying the change", job, take, workspace.complain, replaces_model=True)


def use_plan(workspace: Workspace, problem: object, plan: Floats, name: str) -> None:
    """`plan` was found for `problem`, and is taken only while that is still the model."""
    if _is_current(workspace, problem):
        workspace.edit(f"Use the {name}", set_fields(point=plan))
        workspace.notices.post("done", workspace.undoable(f"The {name} is now your plan."))
        workspace.solving.ensure_solved()


def relaxation_offer(workspace: Workspace, relax: Callable[[], object]) -> Offer:
    def take() -> None:
        if workspace.document.problem.has_integers and not workspace.jobs.replaces_model:
            relax()
            workspace.solving.ensure_solved()

    tip = "Solve the relaxation, in which every variable may take fractions. This can be undone."
    return Offer("Solve with fractions", tip, take)


def reason(workspace: Workspace, failure: Exception) -> str:
    """Why a part has no answer, without the flags that the command line would need."""
    return without_flags(workspace.notation.describe(failure))


def _is_current(workspace: Workspace, problem: object) -> bool:
    accepted = workspace.entries_accepted() and not workspace.jobs.replaces_model
    return accepted and problem is workspace.document.problem
