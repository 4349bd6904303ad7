"""The solver against the plain cvxpy script: python -m tests.benchmarks.speed [PART ...]

Each side's time is its best run, with nothing kept between runs. Its memory is how far the peak of a process
of its own rises during one run. Answers are compared, and the exit status is 1 if a target is missed.
"""

import json
import sys
import time
from functools import partial
from math import inf

import numpy as np

import solver
from tests.benchmarks import answers, models, script
from tests.benchmarks.measuring import best_time, in_new_process, report_target

MEASURED = ("stigler_diet.csv", "bensolve_ex07.vlp", "80bau3b.mps", "inner_10-779-10174-a.vlp")
HEADER = f"{'case':28} {'p':>4} {'script s':>9} {'IMOLP s':>9} {'faster':>7} {'script MB':>9} {'IMOLP MB':>8}"


def imolp(problem, p, **options):
    result = solver.solve(problem, norm=p, **options)
    assert result.verified
    return result


def compare(name, make, p, memory=True):
    """Prints one row, and returns how many times faster the solver is, and the script's time."""
    problem, timings = make(), []
    ours, result = best_time(lambda: imolp(problem, p))
    for engine in ("CLARABEL", "HIGHS") if p in (1, inf) else ("CLARABEL",):
        # HiGHS only counts if it wins, so it need not run on once it has lost.
        options = {"time_limit": timings[0][0]} if timings else {}
        try:
            timings.append((*best_time(partial(script.paper, problem, p, engine, **options)), engine))
        except script.cp.SolverError:
            continue
    if not timings:
        print(f"{name:28} {p:4g} {'fails':>9} {ours:9.4f}")
        return inf, inf
    theirs, (distance, rho_j), engine = min(timings, key=lambda timing: timing[0])
    # The script runs at its solver's default tolerances, which is all the agreement that can be asked of it.
    floor = 1e-3 * np.abs(problem.objectives).max()
    assert np.allclose([result.lower_bound, *result.rho_j], [distance, *rho_j], rtol=1e-3, atol=1e-3 * floor)
    works = (partial(script.paper, solver=engine), imolp) if memory else ()
    megabytes = "".join(f"{in_new_process(make, work, p)[1]:10.0f}" for work in works)
    print(f"{name:28} {p:4g} {theirs:9.4f} {ours:9.4f} {theirs / ours:6.1f}×{megabytes}")
    return theirs / ours, theirs


def shared_cases():
    cases = json.loads((models.SHARED / "cases" / "expected.json").read_text())
    return [(c["model"], partial(models.shared, c["model"]), float(c["norm"])) for c in cases if c["rho"] > 0]


def report_speed_ups(rows):
    ratios, slow = [ratio for ratio, _ in rows], [ratio for ratio, seconds in rows if seconds > 0.5]
    return all(
        [
            report_target("geometric mean of the speed-ups", np.exp(np.log(ratios).mean()), at_least=12),
            report_target("least speed-up", min(ratios), at_least=3),
            report_target(
                "least speed-up where the script takes over 0.5 s", min(slow, default=inf), at_least=8
            ),
        ]
    )


def real():
    print(HEADER)
    cases = [case for case in shared_cases() if case[2] in (1, 2, inf)]
    rows = [compare(*case, memory=case[2] == 2 and case[0] in MEASURED) for case in cases]
    largest = next(row for case, row in zip(cases, rows, strict=True) if case[0] == MEASURED[-1])
    return report_speed_ups(rows) & report_target("speed-up on the largest model", largest[0], at_least=25)


def plans():
    """The ratio depends on the plan, so the slower models get three more each."""
    print(HEADER)
    rows = []
    for name in ("25fv47.mps", "80bau3b.mps", "inner_19-376-1917-a.vlp", "inner_10-338-3722-a.vlp"):
        for seed in (1, 2, 3):
            problem = models.with_plan(name, seed)
            rows += [
                compare(f"{name[:22]} #{seed}", lambda own=problem: own, p, memory=False) for p in (1, 2, inf)
            ]
    return report_speed_ups(rows)


def own():
    """Needs no models but those of the project."""
    print(HEADER)
    makers = {name: partial(solver.load_example, name) for name in ("stigler", "forest")}
    for name, make in (makers | {"sparse 260 × 3,391": partial(models.sparse, 1 / 3)}).items():
        for p in (1, 2, inf):
            compare(name, make, p, memory=False)
    return True


def dense():
    print(HEADER)
    return report_target("dense speed-up", compare("dense 500 × 500", models.dense, 2)[0], at_least=50)


def other():
    print(HEADER)
    cases = [case for case in shared_cases() if case[2] not in (1, 2, inf)]
    names = ("stigler_diet.csv", "forest_plan.csv", "bensolve_ex07.vlp")
    cases += [(name, partial(models.shared, name), p) for name in names for p in (1.1, 1.5, 10, 100)]
    return report_target(
        "least speed-up for other p", min(compare(*case, memory=False)[0] for case in cases), at_least=1
    )


def drag():
    problem, medians = models.shared("paper_example.csv"), []
    plans = [[x, 23 - 2 * x] for x in np.linspace(8, 10, 200)]
    for p in (1, 2, inf):
        times = []
        for plan in plans:
            start = time.perf_counter()
            imolp(problem.with_point(plan), p)
            times.append(1000 * (time.perf_counter() - start))
        medians.append(np.median(times))
        print(f"p = {p:g}: median {medians[-1]:.2f} ms, 95th percentile {np.percentile(times, 95):.2f} ms")
    return report_target("ms for a re-solve during a drag", max(medians), at_most=5)


def scale():
    for times in (1, 2, 5, 10):
        seconds, _, peak = in_new_process(partial(models.sparse, times), imolp, 2)
        print(f"{779 * times:5} rows × {10_174 * times:6} variables: {seconds:6.1f} s, peak {peak:.0f} MB")
    return report_target("MB at ten times the largest model", peak, at_most=3000)


def limits():
    problem = models.shared("inner_10-12-844-a.vlp")
    free, ratio = np.array(imolp(problem, 2).rho_j), 0.0
    for count in range(2, 11):
        # The other objectives are locked, and no single limit is enough.
        allowed = np.where(np.argsort(np.argsort(free)) < count, 0.9 * free * (2 / count) ** 0.3, 0.0)
        named = dict(zip(problem.objective_names, allowed, strict=True))
        ours, result = best_time(partial(imolp, problem, 2, limits=named))
        line = f"{count:2} limited: {ours:7.3f} s, {result.branches_solved:4} solves"
        if count in (4, 6, 8):
            theirs, least = best_time(partial(script.enumeration, problem, 2, allowed, np.ones(10)))
            assert np.isclose(least, result.rho or inf, rtol=1e-4)
            line += f"; enumeration {theirs:.1f} s, {theirs / ours:.0f}× slower"
            ratio = theirs / ours if count == 6 else ratio
        print(line)
    return report_target("speed-up with six limits", ratio, at_least=3)


PARTS = {part.__name__: part for part in (real, plans, own, dense, other, drag, scale, limits)}
PARTS |= {part.__name__: part for part in answers.PARTS}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    met = [PARTS[name]() for name in sys.argv[1:] or PARTS]
    sys.exit(not all(met))
