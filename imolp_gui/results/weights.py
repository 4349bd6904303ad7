"""The weights w and multipliers β under which the plan is optimal."""

from __future__ import annotations

from imolp_gui.results.tab import NOT_SOLVED, ResultTab
from imolp_gui.state.proposal import proposal
from imolp_gui.widgets.layouts import row
from imolp_gui.widgets.listing import Listing
from imolp_gui.widgets.text import plain_label
from imolp_gui.workspace import Workspace
from solver.analyses.explanation.verdicts import has_shortfall

_WEIGHT_TIP = "Each objective's share in the weighted sum for which the plan is optimal. They add up to 1."
_MULTIPLIER_TIP = "The shadow price of each binding row or bound, for that weighted sum."


class WeightsTab(ResultTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._caption = plain_label(NOT_SOLVED)
        self.weights = Listing(workspace.notation, "Weights", _WEIGHT_TIP)
        self.multipliers = Listing(workspace.notation, "Multipliers", _MULTIPLIER_TIP)
        self.column.addWidget(self._caption)
        self.column.addLayout(row(self.weights, self.multipliers))

    def refresh(self) -> None:
        result = self.solving.result
        change = None if result is None else proposal(result, self.solving.chosen_change)
        if result is None or change is None or change.support is None or not change.support.exists:
            lack = "Without a change there are no weights."
            if result is not None and result.whole is not None and change and change.support:
                lack = (
                    "No weights are shown: a whole plan can be efficient although no weights make it the "
                    "best."
                )
            self._caption.setText(self.placeholder if result is None else lack)
            self.weights.fill({}, [])
            self.multipliers.fill({}, [])
            return
        lead = "After the change, the" if change.rows else "The"
        within = ", to within the shortfall" if has_shortfall(result.settings) else ""
        holding = "The multipliers say what holds it in place."
        if result.whole is not None:
            holding = "Whole numbers have no multipliers."
        self._caption.setText(f"{lead} plan is optimal for these weights{within}. {holding}")
        self.multipliers.setVisible(result.whole is None)
        weights = zip(result.problem.objective_names, change.support.weights.tolist(), strict=True)
        multipliers = change.support.named_multipliers(
            result.problem, result.binding, self.workspace.notation.numbers
        )
        self.weights.fill({"Objective": "", "Weight (w)": _WEIGHT_TIP}, list(weights))
        self.multipliers.fill(
            {"Binding row or bound": "", "Multiplier (β)": _MULTIPLIER_TIP},
            sorted(multipliers, key=lambda entry: entry[1] == 0),
        )
