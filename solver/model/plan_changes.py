"""The changes to a model's plan that a user may ask for before solving."""

from collections.abc import Mapping
from dataclasses import dataclass

from solver.model.options import Form, option


@dataclass(frozen=True)
class PlanChanges:
    """They are made in this order, and checked as they are made."""

    nonnegative: bool = option(False, Form.SWITCH, "Give the lower bound 0 to variables with no floor")
    optimum_of: str | Mapping[str, float] | None = option(
        None,
        Form.WORDS,
        "Take the optimum of this objective as the plan; repeat for a weighted sum",
        metavar="NAME[=WEIGHT]",
    )
    decimals: int | None = option(None, Form.WHOLE, "The plan is rounded to N decimals: find the exact one")
    digits: int | None = option(None, Form.WHOLE, "The plan is rounded to N significant digits: likewise")
    nearest_feasible: bool = option(False, Form.SWITCH, "Move an infeasible plan to the nearest feasible one")
    nearest_boundary: bool = option(False, Form.SWITCH, "Move an interior plan to the nearest boundary")
    use_better_plan: bool = option(False, Form.SWITCH, "Take the plan that --better-plan finds")

    @property
    def need_a_plan(self) -> bool:
        return self != PlanChanges(nonnegative=self.nonnegative, optimum_of=self.optimum_of)
