"""Stopping a computation from another thread."""


class Cancelled(Exception):
    """The computation stopped because its token was cancelled."""


class CancelToken:
    """One thread calls `cancel`; the computing thread calls `check` wherever it can stop."""

    def __init__(self) -> None:
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled


# The default of every `cancel` argument. Nobody cancels it.
NEVER = CancelToken()
