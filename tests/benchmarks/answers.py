"""The parts of `speed` that concern the further measures and analyses, Ctrl-C, and badly scaled models."""

import json
import signal
import threading
import time
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

import solver
from tests.benchmarks import models
from tests.benchmarks.measuring import best_time, report_target
from tests.solver import references


def measure_cases():
    for case in json.loads((models.SHARED / "cases" / "measures.json").read_text()):
        if "percent" in case:
            yield (
                case,
                solver.load(
                    models.SHARED / "models" / case["model"], models.SHARED / "cases" / case["point"]
                ),
            )


def percent():
    """Against 30 steps of bisection and one program per objective. Only the time inside linprog counts."""
    linprog, inside, ratios = references.linprog, [], []

    def timed(*arguments, **keywords):
        seconds, answer = best_time(partial(linprog, *arguments, **keywords), most_runs=1)
        inside.append(seconds)
        return answer

    references.linprog = timed
    for case, problem in measure_cases():
        ours, result = best_time(
            partial(solver.solve, problem, measure="percent", shortfall=case["shortfall"])
        )
        inside.clear()
        boxes = references.Boxes(problem, result.allowances, options={})
        theirs = [boxes.least_share(), *map(boxes.least_share_alone, range(problem.k))]
        assert result.verified and np.allclose([result.rho, *result.rho_j], theirs, rtol=1e-3)
        ratios.append(sum(inside) / ours)
        print(
            f"{case['point']:30} {case['shortfall']:>8} {sum(inside):7.3f} s {ours:7.4f} s {ratios[-1]:5.1f}×"
        )
    references.linprog = linprog
    return report_target("geometric mean for the percentage", np.exp(np.log(ratios).mean()), at_least=5)


def shortfall():
    """One solve at each of 20 shortfalls up to the gap, as a slider asks for them."""
    slowest = 0.0
    for name in ("stigler", "stigler-1939", "forest"):
        problem = solver.solve(solver.load_example(name), nearest_feasible=True).problem
        shares = 100 * solver.standing(problem).gap * np.linspace(0.05, 1, 20)
        for measure in ("norm", "percent"):
            works = (
                partial(solver.solve, problem, measure=measure, shortfall=f"{share}%") for share in shares
            )
            times, results = zip(*(best_time(work, most_runs=3) for work in works), strict=True)
            assert all(result.verified for result in results)
            print(
                f"{name:14} {measure:8} median {1000 * np.median(times):4.0f} ms, longest "
                f"{1000 * max(times):4.0f} ms"
            )
            slowest = max(slowest, *times)
    return report_target("ms for a new shortfall", 1000 * slowest, at_most=100)


def better():
    problem = models.half_binding()
    solving, finding = (best_time(partial(work, problem))[0] for work in (solver.solve, solver.better_plan))
    print(f"dense 1,000 × 1,000: solve {solving:.2f} s, better plan {finding:.2f} s")
    return report_target("the better plan's time in solves", finding / solving, at_most=2)


def interrupt():
    """How long after Ctrl-C each call ends. It is pressed once the call has run for 1, 4 and 9 seconds."""
    large, sparse = models.packing(), models.sparse(3)
    whole = replace(models.packing(3000, 4000), integer=np.ones(4000, dtype=bool))
    works = {
        "optimum of 12,000 × 16,000": partial(solver.solve, large, optimum_of="c1"),
        "its standing": partial(solver.standing, large),
        "its priorities": partial(solver.priorities, large),
        "its trade-off": partial(solver.trade_off, large, "c1", "c2"),
        **{f"2,337 × 30,522, p = {p:g}": partial(solver.solve, sparse, p) for p in (1, 2, 100, inf)},
        "its percentage": partial(solver.solve, sparse, measure="percent"),
        "its Frobenius norm": partial(solver.solve, sparse, measure="frobenius"),
        "its signs kept": partial(solver.solve, sparse, keep_signs=True),
        "its explanation": partial(solver.explain, solver.solve(sparse)),
        "1,480 × 19,331, p = inf": partial(solver.solve, models.sparse(1.9), inf),
        "dense 1,000 × 1,000, p = 1": partial(solver.solve, models.half_binding(), 1),
        "3,000 × 4,000 in whole numbers": partial(solver.standing, whole),
    }
    longest = 0.0
    for name, work in works.items():
        delays = [delay for seconds in (1, 4, 9) if (delay := delay_after(seconds, work)) is not None]
        print(f"{name:32}", *(f"{delay:5.2f} s" for delay in delays))
        longest = max([longest, *delays])
    return report_target("seconds from Ctrl-C to the end", longest, at_most=1)


def delay_after(seconds, work):
    # A run that was left behind would take a core from this one.
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()
    timer, start = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT]), time.perf_counter()
    timer.start()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - start - seconds
    timer.cancel()
    return None


def scaling():
    for kind in ("columns", "chain"):
        checks = [
            [solver.solve(models.badly_scaled(kind, seed), p).verified for p in (1, 2, inf)]
            for seed in range(200)
        ]
        unverified = ~np.array(checks)
        print(
            f"{kind}: {unverified.sum()} of 600 solves unverified, in {unverified.any(axis=1).sum()} of 200 "
            "models"
        )
    return True


PARTS = (percent, shortfall, better, interrupt, scaling)
