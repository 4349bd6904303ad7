"""Progress and cancellation for a reader."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from solver.base.cancel import NEVER, CancelToken

Progress = Callable[[float], None]
Item = TypeVar("Item")


@dataclass(frozen=True)
class ReadingProgress:
    """Reports one stage of the work as the stretch from `start` to `end` of the whole."""

    cancel: CancelToken = NEVER
    progress: Progress | None = None
    start: float = 0.0
    end: float = 1.0

    def tick(self, fraction: float) -> None:
        self.cancel.check()
        if self.progress is not None:
            self.progress(self._overall(fraction))

    def each(self, items: Sequence[Item]) -> Iterator[Item]:
        for done, item in enumerate(items):
            self.tick(done / len(items))
            yield item

    def part(self, start: float, end: float) -> ReadingProgress:
        return ReadingProgress(self.cancel, self.progress, self._overall(start), self._overall(end))

    def _overall(self, fraction: float) -> float:
        return self.start + min(fraction, 1.0) * (self.end - self.start)


UNWATCHED = ReadingProgress()


def rising(progress: Progress | None) -> Progress | None:
    """Pass on only gains of a percent, so that a second attempt or a tight loop does not flood a window."""
    if progress is None:
        return None
    reported = -1

    def report(fraction: float) -> None:
        nonlocal reported
        if int(fraction * 100) > reported:
            reported = int(fraction * 100)
            progress(fraction)

    return report
