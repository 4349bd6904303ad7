"""Time and memory of one piece of work. Memory is read from /proc, so it needs Linux."""

import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from math import inf
from pathlib import Path

from tests.benchmarks import models


def best_time(work, most_runs=15, seconds=1.5):
    """The fastest of as many runs as start within `seconds`, and what the work returned."""
    best, deadline = inf, time.perf_counter() + seconds
    for _ in range(most_runs):
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() > deadline:
            break
    return best, answer


def megabytes(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _measure(make, work, p):
    work(models.dense(60), p)
    problem = make()
    Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    work(problem, p)
    return time.perf_counter() - start, megabytes("VmHWM") - before, megabytes("VmHWM")


def in_new_process(make, work, p):
    """Seconds, the rise of the peak in MB, and the peak itself. A small run first loads the libraries."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, make, work, p).result()


def report_target(label, value, at_least=-inf, at_most=inf):
    met = at_least <= value <= at_most
    target = f"at least {at_least:g}" if at_least > -inf else f"at most {at_most:g}"
    print(f"{'met' if met else 'MISSED'}: {label} is {value:.4g}; the target is {target}\n")
    return met
