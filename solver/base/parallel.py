"""Independent pieces of work on all cores, with their results in order."""

import math
import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from solver.base.cancel import Cancelled, CancelToken, Timed
from solver.base.highs import release_scheduler

Item = TypeVar("Item")
Done = TypeVar("Done")

# The lanes share one GIL, and each has its own copy of a model, at about 200 bytes for an entry.
_MOST_LANES, _MOST_ENTRIES = 6, 1_200_000
_POLL_S = 0.02


def lanes_for(pieces: int, entries: int) -> int:
    """`entries` are those of the matrix that each lane copies."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(min(cores, pieces, _MOST_LANES, max(_MOST_ENTRIES // (entries + 1), 2)), 1)


def in_order(
    workers: Sequence[Callable[[Item], Done]], items: Sequence[Item], stop: CancelToken
) -> Iterator[Done]:
    """Worker i takes every len(workers)-th item, in a thread of its own, so a run can be repeated exactly.

    The workers must heed `stop`, a token from `child_token`. It is cancelled when the caller goes away.
    """
    if len(workers) == 1:
        yield from map(workers[0], items)
        return
    outboxes: list[queue.SimpleQueue[tuple[Any, BaseException | type[Cancelled] | None]]] = [
        queue.SimpleQueue() for _ in workers
    ]

    def work(lane: int) -> None:
        try:
            for item in items[lane :: len(workers)]:
                stop.check()
                outboxes[lane].put((workers[lane](item), None))
        except Cancelled:
            # Passing the exception on would tie the workers' memory up in a cycle with its traceback.
            outboxes[lane].put((None, Cancelled))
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
