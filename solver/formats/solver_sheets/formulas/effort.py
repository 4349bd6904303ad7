"""The count of the work done on formulas, which bounds the time and lets the user cancel."""

from solver.base.errors import InputError
from solver.formats.common.progress import UNWATCHED, ReadingProgress

MOST_STEPS = 20_000_000
_STEPS_BETWEEN_TICKS = 5_000


class TooMuchWork(InputError):
    pass


class Effort:
    """A step is about one cell read or one operation on it."""

    def __init__(self, progress: ReadingProgress = UNWATCHED) -> None:
        self.progress = progress
        self.start_again()

    def start_again(self) -> None:
        self.steps = self._next_tick = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps >= self._next_tick:
            if self.steps > MOST_STEPS:
                raise TooMuchWork(
                    f"Following the formulas takes more than the limit of {MOST_STEPS:,} steps, where a step "
                    "reads one cell. Make their ranges smaller, or save the model as an LP file."
                )
            self._next_tick = min(self.steps + _STEPS_BETWEEN_TICKS, MOST_STEPS)
            # The whole is not known in advance, so the bar slows down as it goes.
            self.progress.tick(self.steps / (self.steps + 500_000))
