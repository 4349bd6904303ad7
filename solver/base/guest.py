"""Leaving the user's program as it was found: Ctrl-C works, and HiGHS is free for its own use."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from solver.base.cancel import Cancelled, CancelToken
from solver.base.helper_process import release_helper
from solver.base.highs import release_scheduler


@contextmanager
def interruptible(second_time: Any = signal.default_int_handler) -> Iterator[CancelToken]:
    """A token that Ctrl-C cancels. KeyboardInterrupt comes afterwards, since a solver's callback swallows it.

    `second_time` handles a further Ctrl-C.
    """
    token = CancelToken()

    def interrupt(*_: object) -> None:
        token.cancel()
        signal.signal(signal.SIGINT, second_time)

    # A program with a handler of its own keeps it.
    ours = threading.current_thread() is threading.main_thread()
    if ours := ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield token
        token.check()
    except Cancelled:
        raise KeyboardInterrupt from None
    finally:
        release_scheduler()
        release_helper()
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
