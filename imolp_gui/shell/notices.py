"""The notices under the tables, each with its ways out."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction

from imolp_gui.shell.plans import PlanCommands
from imolp_gui.state.operations import set_settings, set_values
from imolp_gui.state.traits import RELAXED, set_goals
from imolp_gui.support.theme import Tone
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import caption
from imolp_gui.workspace import Workspace

_TONES: dict[str, Tone] = {
    "infeasible": "bad",
    "missing": "warning",
    "rounded": "warning",
    "no_sense": "warning",
    "zero_objective": "warning",
}
_INTERIOR = "Your plan leaves room in every constraint."
_EMPTY = (
    "Type or paste what one unit of each variable adds to each objective and constraint. "
    "Then give the constraints their limits, and type your plan."
)


class WaysOut(NamedTuple):
    """The commands of other parts that a notice offers."""

    load_plan: QAction
    locate: QAction
    new: QAction
    paper: QAction


class ModelNotices:
    def __init__(self, workspace: Workspace, plans: PlanCommands, ways: WaysOut) -> None:
        self._workspace, self._plans, self._ways = workspace, plans, ways
        workspace.assessment.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        workspace = self._workspace
        texts: dict[str, list[str]] = {}
        for notice in workspace.document.problem.notices:
            if notice.code != RELAXED:  # that one stands beside the result
                texts.setdefault(notice.code, []).append(notice.text)
        if workspace.document.settings.shortfall:  # an example speaks of its answer without one
            texts.pop("example", None)
        if (diagnosis := workspace.assessment.diagnosis) is not None:
            messages = {
                notice.code: Message(
                    _TONES.get(notice.code, "info"),
                    _INTERIOR if notice.code == "interior" else notice.text,
                    self._offers(notice.code),
                    closable=notice.code not in ("infeasible", "missing"),
                )
                for notice in diagnosis.notices
            }
            if "rounded" in messages and "infeasible" in messages:
                messages["infeasible"] = _merged(messages["infeasible"], messages.pop("rounded"))
            if "missing" in messages and not workspace.document.problem.objectives.any():
                messages = {"empty": Message("info", _EMPTY, closable=True)}
            workspace.notices.post_group("plan", messages)
        from_file = {
            code: Message(_TONES.get(code, "info"), " ".join(parts), self._offers(code), closable=True)
            for code, parts in texts.items()
        }
        workspace.notices.post_group("file", from_file)

    def _offers(self, code: str) -> list[Offer]:
        plans, ways, document = self._plans, self._ways, self._workspace.document
        optimum = f"Use the optimum of {caption(document.problem.objective_names[0])}"
        examples = [_offer("New model…", ways.new), _offer("The paper's Example 1", ways.paper)]
        return {
            "missing": [
                Offer(optimum, "Take the best plan for this objective", self._optimise_first),
                *([_offer("Set weights…", plans.optimal)] if document.problem.k > 1 else []),
                _offer("Load a plan…", ways.load_plan),
            ],
            "infeasible": [
                _offer("Use the nearest feasible plan", plans.feasible),
                _offer("Show where", ways.locate),
            ],
            "interior": [_offer("Move to the nearest boundary", plans.boundary)],
            # Only for the model that the window starts with.
            "example": examples if document.work == 0 else [],
            "no_sense": [
                Offer("Maximise", "More of each objective is better", partial(self._set_goals, True)),
                Offer("Minimise", "Less of each objective is better", partial(self._set_goals, False)),
            ],
            "rounded": [Offer("Use the exact plan", plans.exact.statusTip(), self._snap)],
            "unfloored": [Offer("Add x ≥ 0", "Give these variables the lower bound 0", self._add_floors)],
            "sizes": [Offer("Use relative change", "Count changes as shares of size", self._use_relative)],
        }.get(code, [])

    def _optimise_first(self) -> None:
        self._plans.optimise([1.0] + [0.0] * (self._workspace.document.problem.k - 1))

    def _set_goals(self, maximize: bool) -> None:
        self._workspace.edit("Set the goal", set_goals(range(self._workspace.document.problem.k), maximize))

    def _snap(self) -> None:
        if diagnosis := self._workspace.assessment.diagnosis:
            self._plans.snap(diagnosis.digits, diagnosis.decimals)

    def _add_floors(self) -> None:
        if diagnosis := self._workspace.assessment.diagnosis:
            self._workspace.edit("Add x ≥ 0", set_values("lower", list(diagnosis.unfloored), 0.0))

    def _use_relative(self) -> None:
        self._workspace.edit("Relative change", set_settings(relative=True))


def _offer(label: str, action: QAction) -> Offer:
    return Offer(label, action.statusTip(), action.trigger)


def _merged(infeasible: Message, rounded: Message) -> Message:
    """Rounding is the likely cause, so its offer comes first."""
    return Message("bad", f"{infeasible.text} {rounded.text}", [*rounded.offers, infeasible.offers[0]])
