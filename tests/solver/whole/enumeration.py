"""Small models with whole numbers, and their answers by listing every plan."""

from itertools import combinations, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp, nnls

from solver import Problem

KINDS = ("binary", "general", "mixed")


def knapsack(values, weights, capacity, plan):
    return Problem.from_arrays(
        values, [weights], [-np.inf], plan, b_upper=capacity, lower=0, upper=1, integer=True, maximize=True
    )


def one_of_three():
    """Choose one of (10, 0), (0, 10) and (4, 4). The last is efficient, and no weights select it."""
    return knapsack([[10, 0, 4], [0, 10, 4]], [1, 1, 1], 1, [0, 0, 1])


def market_split(rows=5, n=40):
    """The plan is far from the best, which branch and bound takes hours to prove (Cornuéjols and Dawande)."""
    A = np.random.default_rng(0).integers(0, 100, (rows, n))
    return Problem.from_arrays(
        A.sum(axis=0),
        A,
        np.zeros(rows),
        np.arange(n) < 5,
        b_upper=A.sum(axis=1) // 2,
        lower=0,
        upper=1,
        integer=True,
        maximize=True,
    )


def random_model(seed, kind):
    rng = np.random.default_rng(seed)
    n, top = {"binary": (5, 1), "general": (3, 2), "mixed": (3, 2)}[kind]
    k, whole = rng.integers(1, 4), np.arange(n) >= (kind == "mixed") * rng.integers(1, 3)
    maximize, A = rng.random(k) < 0.5, rng.integers(-1, 6, (2, n))
    C = (
        rng.integers(-3, 10, (k, n))
        * np.where(maximize, 1, -1)[:, None]
        * rng.choice([1, 0.37, np.pi], (k, 1))
    )
    plan = rng.integers(0, top + 1, n) * np.where(whole, 1, 0.75)
    return Problem.from_arrays(
        C,
        A,
        [-np.inf] * 2,
        plan,
        b_upper=A @ plan + rng.integers(0, 4, 2),
        lower=0,
        upper=top,
        integer=whole,
        maximize=maximize,
    )


def slices(problem):
    """For each choice of whole numbers, the bounds on the move from the plan."""
    whole = problem.integer
    for values in product(*(range(int(top) + 1) for top in problem.upper[whole])):
        low, high = problem.lower.copy(), problem.upper.copy()
        low[whole] = high[whole] = values
        yield low - problem.point, high - problem.point


def best(problem, losses, ceilings, cost, rates=None):
    """The greatest t − cost·d with losses·d + t·rates ≤ ceilings, over the moves d to whole plans."""
    A, top = problem.constraints.toarray(), -np.inf
    rows = np.vstack((A, losses))
    ends = np.append(problem.row_upper - A @ problem.point, ceilings)
    column = np.append(np.zeros(len(A)), np.zeros(len(losses)) if rates is None else rates)
    for low, high in slices(problem):
        if problem.integer.all():
            left = ends - rows @ low
            if (left[column == 0] >= -1e-9).all():
                top = max(
                    top, (0 if rates is None else (left[column > 0] / column[column > 0]).min()) - cost @ low
                )
            continue
        bounds = [*zip(low, high, strict=True), (0, 0) if rates is None else (None, None)]
        found = linprog(np.append(cost, -1), np.column_stack((rows, column)), ends, bounds=bounds)
        top = max(top, -found.fun if found.status == 0 else -np.inf)
    return top


def least_gain(problem, objectives, allowances=0.0):
    """The most that a whole plan gains, beyond the allowances, in all these objectives at once."""
    ones = np.ones(problem.k)
    return best(problem, objectives * problem.signs[:, None], -allowances * ones, np.zeros(problem.n), ones)


def corners(problem, losses=(), ceilings=()):
    """For each slice, the moves to its vertices, cut by losses·d ≤ ceilings."""
    A, free = problem.constraints.toarray(), ~problem.integer
    rows = np.vstack(
        (A, np.reshape(losses, (-1, problem.n)), np.eye(problem.n)[free], -np.eye(problem.n)[free])
    )
    for low, high in slices(problem):
        ends = np.concatenate((problem.row_upper - A @ problem.point, ceilings, high[free], -low[free]))
        found = []
        for sides in map(list, combinations(range(len(rows)), free.sum())):
            move = low * ~free
            if abs(np.linalg.det(rows[sides][:, free])) > 1e-9:
                move[free] = np.linalg.solve(rows[sides][:, free], (ends - rows @ move)[sides])
                found += [move] if (rows @ move <= ends + 1e-9).all() else []
        if found:
            yield np.array(found)


def rho_alone(problem, j, measure, allowances):
    """A slice counts if some plan in it gains in every other objective. Then all of its vertices do."""
    C, n = problem.minimized, problem.n
    others, ceilings = np.delete(C, j, axis=0), -np.delete(allowances, j)
    counted = [
        at for at in corners(problem, others, ceilings) if (others @ at.mean(axis=0) < ceilings - 1e-9).all()
    ]
    moves = np.vstack((*counted, np.zeros(n)))
    gains = -moves @ C[j] - allowances[j]
    if measure == 2:
        shares, distance = nnls(np.vstack((moves.T, gains)), np.eye(n + 1)[-1])
        return np.linalg.norm(shares @ moves) / distance**2
    units = np.abs(C[j]) if measure == "percent" else np.ones(n)
    rows = np.block(
        [[-moves * units, moves * units, np.zeros((len(moves), 1))], [np.eye(n), np.eye(n), -np.ones((n, 1))]]
    )
    cost = np.append(np.ones(2 * n), 0) if measure == 1 else np.eye(2 * n + 1)[-1]
    return linprog(cost, rows, np.append(-gains, np.zeros(n))).fun


def rho_together(problem, measure, allowances, locked=(), limits=None):
    """One program with a switch for each plan and objective, in ℓ1, ℓ∞ or percent. None if impossible."""
    C, k, n = problem.minimized, problem.k, problem.n
    moves = np.vstack(list(corners(problem)))
    units, count, big = np.abs(C) if measure == "percent" else np.ones((k, n)), len(moves), 1e3
    lengths, rows, ends = 2 * k * n, [], []
    width = lengths + k + 1 + count * k

    def at_least(end, *entries):
        rows.append(np.zeros(width))
        ends.append(end)
        for places, values in entries:
            rows[-1][places] = values

    for i in range(k):
        up, down = np.arange(n) + 2 * i * n, np.arange(n) + (2 * i + 1) * n
        for r, move in enumerate(moves):
            switch = (lengths + k + 1 + r * k + i, -big)
            at_least(
                -move @ C[i] - allowances[i] - big, (up, move * units[i]), (down, -move * units[i]), switch
            )
        for part in [slice(None)] if measure == 1 else range(n):
            at_least(0, (lengths + i, 1), (up[part], -1), (down[part], -1))
        at_least(0, (lengths + k, 1), (lengths + i, -1))
    for r in range(count):
        at_least(1, (lengths + k + 1 + r * k + np.arange(k), 1))
    upper, cost, switches = np.full(width, np.inf), np.zeros(width), np.arange(width) > lengths + k
    for i, j in locked:
        upper[[2 * i * n + j, (2 * i + 1) * n + j]] = 0
    upper[switches], upper[lengths : lengths + k] = 1, np.inf if limits is None else limits
    cost[lengths + k if measure == "percent" else slice(lengths, lengths + k)] = 1
    return milp(
        cost,
        constraints=LinearConstraint(rows, ends),
        integrality=switches,
        bounds=Bounds(0, upper),
        options={"mip_rel_gap": 1e-8},
    ).fun
