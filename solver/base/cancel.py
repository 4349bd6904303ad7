"""Stopping a computation from another thread, or after a time."""

import math
import time


class Cancelled(Exception):
    """The computation stopped because its token was cancelled."""


class CancelToken:
    """One thread calls `cancel`; the computing thread calls `check` wherever it can stop."""

    def __init__(self) -> None:
        self._cancelled = False

    @property
    def cancelled(self) -> bool:
        return self._cancelled

    @property
    def seconds_left(self) -> float:
        return math.inf

    def cancel(self) -> None:
        self._cancelled = True

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def check_user(self) -> None:
        """Raise only if someone called `cancel`, and not if a time has merely run out."""
        self.check()


class Timed(CancelToken):
    """Counts as cancelled once `parent` does, or after `seconds`."""

    def __init__(self, parent: CancelToken, seconds: float) -> None:
        super().__init__()
        self._parent, self.end = parent, time.monotonic() + seconds

    @property
    def cancelled(self) -> bool:
        return self._cancelled or self._parent.cancelled or time.monotonic() > self.end

    @property
    def seconds_left(self) -> float:
        return max(min(self.end - time.monotonic(), self._parent.seconds_left), 0.0)

    def check_user(self) -> None:
        self._parent.check_user()


# The default of every `cancel` argument. Nobody cancels it.
NEVER = CancelToken()
