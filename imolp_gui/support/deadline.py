"""A time limit for the parts of an export that it can do without."""

import time

from solver.base.cancel import CancelToken


class Deadline(CancelToken):
    """Cancelled once the time is up, or when `outer` is."""

    def __init__(self, seconds: float, outer: CancelToken) -> None:
        self._end, self._outer = time.monotonic() + seconds, outer

    @property
    def cancelled(self) -> bool:
        return self._outer.cancelled or time.monotonic() >= self._end

    @cancelled.setter
    def cancelled(self, cancelled: bool) -> None:
        if cancelled:
            self._end = time.monotonic()
