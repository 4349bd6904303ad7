"""Signs that a change, though the smallest, is too large to believe."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats
from solver.base.phrases import POINT, Numbers, counted, listed, quoted
from solver.model.problem import Problem
from solver.model.settings import Settings


@dataclass(frozen=True)
class Doubts:
    """Counts of coefficients that flip their sign, leave 0, or move by more than their own size.

    `worst` is the objective and the variable of the one that moves most for its size.
    """

    signs_flipped: int
    zeros_filled: int
    outsized: int
    worst: tuple[str, str]
    before: float
    after: float

    def describe(self, settings: Settings, numbers: Numbers = POINT) -> Iterator[str]:
        own = "its" if self.outsized == 1 else "their"
        faults = {
            f"flips the sign of {counted(self.signs_flipped, 'coefficient')}": self.signs_flipped,
            f"fills {counted(self.zeros_filled, 'zero')}": self.zeros_filled,
            f"moves {counted(self.outsized, 'coefficient')} by more than {own} own size": self.outsized,
        }
        yield (
            "This change is hard to believe: it "
            f"{listed(fault for fault, count in faults.items() if count)}. "
            f"The worst is {quoted(self.worst[1])} in {quoted(self.worst[0])}, "
            f"{coefficient_move(self.before, self.after, numbers)}."
        )
        if settings.measure == "percent":
            yield "Allow a shortfall, or free some of the locked numbers."
        else:
            yield (
                "The percentage measure moves each number in proportion to its size. Try it, or allow a "
                "shortfall."
            )


def doubts(problem: Problem, modified: Floats) -> Doubts | None:
    """None if the change shows none of the signs."""
    today, moves = problem.objectives, np.abs(modified - problem.objectives)
    shares = np.divide(moves, np.abs(today), out=np.zeros_like(moves), where=today != 0)
    flipped = np.sign(today) * np.sign(modified) < 0
    filled, outsized = (today == 0) & (modified != 0), shares > 1 + 1e-9
    if not (flipped | filled | outsized).any():
        return None
    i, j = np.unravel_index(np.argmax(shares if (flipped | outsized).any() else moves * filled), today.shape)
    counts = (int(flipped.sum()), int(filled.sum()), int(outsized.sum()))
    return Doubts(
        *counts,
        (problem.objective_names[i], problem.variable_names[j]),
        float(today[i, j]),
        float(modified[i, j]),
    )


def coefficient_move(before: float, after: float, numbers: Numbers) -> str:
    """'from 2 to 3 (+50%)'."""
    old, new = numbers.told_apart(before, after)
    share = f" ({numbers.signed_percent((after - before) / abs(before))})" if before else ""
    return f"from {old} to {new}{share}"
