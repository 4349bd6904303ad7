"""The notices under the tables, each with its ways out."""

from __future__ import annotations

from PySide6.QtGui import QAction

from imolp_gui.shell.plans import PlanCommands
from imolp_gui.state.operations import set_settings, set_values
from imolp_gui.support.theme import Tone
from imolp_gui.widgets.messages import Message, Offer
from imolp_gui.widgets.text import caption
from imolp_gui.workspace import Workspace

_TONES: dict[str, Tone] = {
    "infeasible": "bad",
    "missing": "warning",
    "rounded": "warning",
    "interior": "warning",
}


class ModelNotices:
    def __init__(
        self,
        workspace: Workspace,
        plans: PlanCommands,
        load_plan: QAction,
        find_better: QAction,
        locate: QAction,
    ) -> None:
        self._workspace, self._plans = workspace, plans
        self._load_plan, self._find_better, self._locate = load_plan, find_better, locate
        workspace.assessment.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        workspace = self._workspace
        texts: dict[str, list[str]] = {}
        for notice in workspace.document.problem.notices:
            if notice.code != "relaxation":  # that one stands beside the result
                texts.setdefault(notice.code, []).append(notice.text)
        if (diagnosis := workspace.assessment.diagnosis) is not None:
            messages = {
                notice.code: Message(
                    _TONES.get(notice.code, "info"),
                    notice.text,
                    self._offers(notice.code),
                    closable=notice.code not in ("infeasible", "missing"),
                )
                for notice in diagnosis.notices
            }
            if "rounded" in messages and "infeasible" in messages:
                messages["infeasible"] = _merged(messages["infeasible"], messages.pop("rounded"))
            workspace.notices.post_group("plan", messages)
        from_file = {code: Message("info", " ".join(parts), closable=True) for code, parts in texts.items()}
        workspace.notices.post_group("file", from_file)

    def _offers(self, code: str) -> list[Offer]:
        plans, better = self._plans, _offer("Find a better plan", self._find_better)
        first = caption(self._workspace.document.problem.objective_names[0])
        return {
            "missing": [
                Offer(
                    f"Use the optimum of {first}",
                    "Take the best plan for this objective",
                    self._optimise_first,
                ),
                *([_offer("Set weights…", plans.optimal)] if self._workspace.document.problem.k > 1 else []),
                _offer("Load a plan…", self._load_plan),
            ],
            "infeasible": [
                _offer("Use the nearest feasible plan", plans.feasible),
                better,
                _offer("Show where", self._locate),
            ],
            "interior": [_offer("Move to the nearest boundary", plans.boundary), better],
            "rounded": [Offer("Use the exact plan", plans.exact.statusTip(), self._snap)],
            "unfloored": [Offer("Add x ≥ 0", "Give these variables the lower bound 0", self._add_floors)],
            "sizes": [Offer("Use relative change", "Count changes as shares of size", self._use_relative)],
        }.get(code, [])

    def _optimise_first(self) -> None:
        self._plans.optimise([1.0] + [0.0] * (self._workspace.document.problem.k - 1))

    def _snap(self) -> None:
        if (diagnosis := self._workspace.assessment.diagnosis) and diagnosis.decimals is not None:
            self._plans.snap(diagnosis.decimals)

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
