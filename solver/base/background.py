"""A library call in a thread of its own, so that a cancelled caller need not wait for it to notice."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from typing import NoReturn

from solver.base.cancel import CancelToken

_POLL_S = 0.02
# How long a cancelled call is waited for, since it usually stops at once and may bring a last result.
_GRACE_S = 0.2


class Background:
    """The call must stop by itself once its token is cancelled, however late."""

    def __init__(self, call: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        # Named as the caller is, so that whoever waits for its kind of thread waits for this too.
        self._thread = threading.Thread(target=self._run, args=(call,), name=threading.current_thread().name)
        self._thread.start()

    def _run(self, call: Callable[[], object]) -> None:
        try:
            call()
        except BaseException as error:
            self._error = error

    def ends_within(self, seconds: float = _GRACE_S) -> bool:
        self._thread.join(seconds)
        if self._error is not None:
            raise self._error
        return not self._thread.is_alive()

    def ends_before(self, cancel: CancelToken) -> bool:
        while not cancel.cancelled:
            if self.ends_within(_POLL_S):
                return True
        return self.ends_within()


def exit_at_once(status: int) -> NoReturn:
    """For when a solver is still running. Python's orderly exit would wait for it, or abort inside it."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
