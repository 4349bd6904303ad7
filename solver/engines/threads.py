"""One BLAS thread: NumPy and SciPy each have a pool of spinning threads, which starve each other."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

# BLAS keeps to one thread by itself on matrices with fewer entries than this.
_SMALL = 4_000

_lock = threading.Lock()
_users = 0
_limit: Any = None


def one_blas_thread(shape: tuple[int, int]) -> AbstractContextManager[None]:
    return nullcontext() if shape[0] * max(shape) < _SMALL else _limited()


@cache
def _controller() -> Any:
    # SciPy's BLAS must be loaded for the controller to find it.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def _limited() -> Iterator[None]:
    """The limit holds for the whole process, so the last thread to leave lifts it."""
    global _users, _limit
    with _lock:
        if not _users:
            _limit = _controller().limit(limits=1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.restore_original_limits()
