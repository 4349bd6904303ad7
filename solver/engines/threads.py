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
_before: list[int] = []


def one_blas_thread(shape: tuple[int, int]) -> AbstractContextManager[None]:
    return nullcontext() if shape[0] * max(shape) < _SMALL else _limited()


@cache
def _controller() -> Any:
    # SciPy's BLAS must be loaded for the controller to find it.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def _counts() -> list[int]:
    return [library.num_threads for library in _controller().lib_controllers]


def _set(counts: list[int]) -> None:
    for library, count in zip(_controller().lib_controllers, counts, strict=True):
        # Newer versions' public setter ignores every thread but the first. `_users` keeps order here.
        getattr(library, "_real_set_num_threads", library.set_num_threads)(count)


@contextmanager
def _limited() -> Iterator[None]:
    """The limit holds for the whole process, so the last thread to leave lifts it."""
    global _users
    with _lock:
        if not _users:
            _before[:] = _counts()
            _set([1] * len(_before))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _set(_before)
