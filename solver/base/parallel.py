"""Independent pieces of work on all cores, with their results in order."""

import math
import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from solver.base.cancel import CancelToken, Timed
from solver.base.highs import release_scheduler

Item = TypeVar("Item")
Done = TypeVar("Done")

# Each lane has its own copy of a model's factors, and they share one GIL.
_MOST_LANES = 6
_POLL_S = 0.02


def lanes_for(pieces: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(min(cores, pieces, _MOST_LANES), 1)


def in_order(
    workers: Sequence[Callable[[Item], Done]], items: Sequence[Item], stop: CancelToken
) -> Iterator[Done]:
    """Worker i takes every len(workers)-th item, in a thread of its own, so a run can be repeated exactly.

    The workers must heed `stop`, a token from `child_token`. It is cancelled when the caller goes away.
    """
    if len(workers) == 1:
        yield from map(workers[0], items)
        return
    outboxes: list[queue.SimpleQueue[tuple[Any, BaseException | None]]] = [
        queue.SimpleQueue() for _ in workers
    ]

    def work(lane: int) -> None:
        try:
            for item in items[lane :: len(workers)]:
                stop.check()
                outboxes[lane].put((workers[lane](item), None))
        except BaseException as error:
            outboxes[lane].put((None, error))
        finally:
            release_scheduler()

    # Named as the caller is, so that whoever waits for its kind of thread waits for these too.
    name = threading.current_thread().name
    threads = [threading.Thread(target=work, args=(lane,), name=name) for lane in range(len(workers))]
    try:
        for thread in threads:
            thread.start()
        for place in range(len(items)):
            done, error = _next_from(outboxes[place % len(workers)])
            if error is not None:
                raise error
            yield done
    finally:
        stop.cancel()


def _next_from(outbox: "queue.SimpleQueue[Any]") -> Any:
    # On Windows, a wait without a timeout would not notice Ctrl-C.
    while True:
        try:
            return outbox.get(timeout=_POLL_S)
        except queue.Empty:
            continue


def child_token(parent: CancelToken) -> CancelToken:
    """Cancelled with its parent, but it can also be cancelled alone."""
    return Timed(parent, math.inf)
