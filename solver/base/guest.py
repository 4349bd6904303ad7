"""Leaving the user's program as it was found: Ctrl-C works, and HiGHS is free for its own use."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from solver.base.cancel import Cancelled, CancelToken
from solver.base.helper_process import release_helper
from solver.base.highs import release_scheduler


@contextmanager
def interruptible(own_process: bool = False) -> Iterator[CancelToken]:
    """A token that Ctrl-C cancels. KeyboardInterrupt comes afterwards, since a solver's callback swallows it.

    In a process of our own it takes over any handler, and a second Ctrl-C ends the process at once.
    """
    token, before = CancelToken(), signal.getsignal(signal.SIGINT)

    def interrupt(*_: object) -> None:
        token.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL if own_process else before)

    # A program with a handler of its own keeps it.
    ours = threading.current_thread() is threading.main_thread()
    if ours := ours and (own_process or before is signal.default_int_handler):
        signal.signal(signal.SIGINT, interrupt)
    try:
        yield token
        token.check()
    except Cancelled:
        raise KeyboardInterrupt from None
    except BaseException:
        token.cancel()  # for a solver that is still running in a thread
        raise
    finally:
        release_scheduler()
        release_helper()
        if ours:
            signal.signal(signal.SIGINT, before)
