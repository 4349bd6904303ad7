"""Workers stand back while the GUI thread is behind, since it would otherwise share the GIL with them all."""

import threading
import time

from solver.base.cancel import CancelToken

# The GUI thread takes a turn every 20 ms while anything runs. One that is away for long is not merely busy.
_BEHIND_S, _AWAY_S = 0.025, 0.15
_PAUSE_S = 0.004

_last_turn = 0.0


def note_gui_turn(unless_recent: bool = False) -> None:
    global _last_turn
    if not (unless_recent and time.monotonic() < _last_turn + _AWAY_S):
        _last_turn = time.monotonic()


class CourteousToken(CancelToken):
    """Wherever a job asks whether to stop, it can also wait."""

    @property
    def cancelled(self) -> bool:
        while _BEHIND_S < time.monotonic() - _last_turn < _AWAY_S and _in_a_worker():
            time.sleep(_PAUSE_S)
        return super().cancelled


def _in_a_worker() -> bool:
    return threading.current_thread() is not threading.main_thread()
