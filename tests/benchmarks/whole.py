"""The times for whole numbers: python -m tests.benchmarks.whole [forest] [workbooks]

Each search runs once, for at most 30 s. The exit status is 1 if a target is missed.
"""

import json
import sys
import time
from dataclasses import replace

import numpy as np

import solver
from tests.benchmarks import models
from tests.benchmarks.measuring import report_target

SECONDS = 30


def timed(work, *arguments, **options):
    """What the work returned, its seconds, and those with its processor time as text."""
    start, used = time.perf_counter(), time.process_time()
    answer = work(*arguments, time_limit=SECONDS, **options)
    seconds = time.perf_counter() - start
    return answer, seconds, f"{seconds:5.2f} s ({time.process_time() - used:5.2f} s CPU)"


def bounds(result):
    if result.status == "bounded":
        return f"bounded: {result.certificate.lower:.6g} to {result.certificate.upper:.6g}"
    return f"{result.status}: {result.rho:.6g}"


def gap(standing):
    better = standing.better
    return f"{better.gap:.4%}" + ("" if better.bound is None else f" to {better.bound:.4%}")


def forest():
    problem = models.shared("forest_plan.csv")
    problem = replace(problem, integer=np.ones(problem.n, dtype=bool))
    standing, first, took = timed(solver.standing, problem)
    print(f"verdict, better plan and free gains: {took}, gap {gap(standing)}")
    percent, second, took = timed(solver.solve, problem, measure="percent")
    print(f"percentage, with each objective alone: {took}, {bounds(percent)}")
    for p in (1, 2, np.inf):
        result, _, took = timed(solver.solve, problem, p)
        print(f"ρ* for p = {p:g}: {took}, {bounds(result)}")
    met = report_target("seconds for the verdict", first if standing.verified else np.inf, at_most=3)
    return (
        report_target("seconds for the percentage", second if percent.verified else np.inf, at_most=30)
        and met
    )


def workbooks():
    folder = models.SHARED / "workbooks"
    for case in json.loads((folder / "expected.json").read_text()):
        if case.get("integer"):
            problem = solver.load(folder / case["file"], sheet=case["sheet"])
            print(f"{case['file']}, {case['sheet']}: {problem.m} rows, {problem.n} variables")
            if solver.diagnose(problem).kind in ("missing", "infeasible"):
                better, _, took = timed(solver.better_plan, problem)
                print(f"  infeasible plan; the best whole plan: {took}, verified: {better.verified}")
                continue
            standing, _, took = timed(solver.standing, problem)
            print(f"  standing: {took}, gap {gap(standing)}")
            result, _, took = timed(solver.solve, problem)
            print(f"  ρ*:       {took}, {bounds(result)}")
    return True


PARTS = {part.__name__: part for part in (forest, workbooks)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    met = [PARTS[name]() for name in sys.argv[1:] or PARTS]
    sys.exit(not all(met))
