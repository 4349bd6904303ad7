"""A model as half-planes: all of it with one or two variables, and otherwise a slice through the plan."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from solver.base.arrays import Flags, Floats, Indices
from solver.base.cancel import NEVER, CancelToken
from solver.figures.projection import stacked
from solver.figures.region import HalfPlanes, Region, intersect
from solver.model.binding import Binding, find_binding
from solver.model.problem import Problem

Pair = tuple[int, int]

# The source of the two half-planes that hold a model with one variable on the horizontal axis.
NO_SOURCE = -1
_PAIRS_TRIED = 15


@dataclass(frozen=True, eq=False)
class Slice:
    """The region in the plane of `variables`, with the others at their values in `held`.

    Half-plane h is a side of row `sources[h]` or, from m on, a bound: the upper one if `is_upper[h]`.
    """

    variables: list[int]
    held: Floats
    region: Region
    sources: Indices
    is_upper: Flags

    def flatten(self, rows: Floats) -> Floats:
        """The two coordinates of a plan, or of each objective."""
        return _in_plane(rows[..., self.variables])

    def plan_at(self, spot: Floats) -> Floats:
        plan = self.held.copy()
        plan[self.variables] = spot[: len(self.variables)]
        return plan

    def states(self, binding: Binding) -> tuple[Flags, Flags]:
        """Which half-planes bind at the plan, and which it violates."""
        at_lower, at_upper, violated = (
            np.append(stacked(binding, name), False)[self.sources]
            for name in ("at_lower", "at_upper", "violated")
        )
        halves = self.region.halves
        beyond = halves.normals @ self.flatten(binding.bounds.values) < halves.offsets
        return np.where(self.is_upper, at_upper, at_lower), violated & beyond


def _in_plane(values: Floats) -> Floats:
    return values if values.shape[-1] == 2 else np.concatenate([values, np.zeros_like(values)], axis=-1)


def slice_through(problem: Problem, pair: Pair, tolerance: float, cancel: CancelToken = NEVER) -> Slice:
    variables = list(pair) if problem.n > 2 else list(range(problem.n))
    held = problem.reference_point
    normals = _in_plane(np.vstack([problem.constraints[:, variables].toarray(), np.eye(len(variables))]))
    sides = np.array(
        [
            np.append(problem.row_lower, problem.lower[variables]),
            np.append(problem.row_upper, problem.upper[variables]),
        ]
    )
    involved = np.count_nonzero(normals, axis=1) > 0
    if problem.n > 2:
        binding = find_binding(problem.with_point(held), tolerance)
        sides[:, : problem.m] = _sides_in_slice(problem, binding, variables)
        broken = binding.rows.violated[~involved[: problem.m]].any()
        broken |= np.delete(binding.bounds.violated, variables).any()
    else:
        broken = ((sides[0] > 0) | (sides[1] < 0))[~involved].any()
    side, row = np.nonzero(np.isfinite(sides) & involved)
    signs = 1.0 - 2.0 * side
    normals, offsets = normals[row] * signs[:, None], sides[side, row] * signs
    sources = np.append(np.arange(problem.m), problem.m + np.array(variables))[row]
    if problem.n == 1:
        normals, offsets = np.vstack([normals, [[0.0, 1.0], [0.0, -1.0]]]), np.append(offsets, [0.0, 0.0])
        sources, side = np.append(sources, [NO_SOURCE] * 2), np.append(side, [0, 1])
    halves = HalfPlanes(normals, offsets)
    region = Region.empty(halves) if broken else intersect(halves, tolerance, cancel)
    return Slice(variables, held, region, sources, side == 1)


def _sides_in_slice(problem: Problem, binding: Binding, variables: list[int]) -> Floats:
    """What each row leaves for the two variables. A row that binds passes exactly through the plan."""
    plan, rows = binding.bounds.values, binding.rows
    own = np.clip(plan, problem.lower, problem.upper) if binding.feasible else plan
    others = plan.copy()
    others[variables] = 0.0
    left = np.array([problem.row_lower, problem.row_upper]) - problem.constraints @ others
    return np.where([rows.at_lower, rows.at_upper], problem.constraints[:, variables] @ own[variables], left)


def roomy_pair(problem: Problem, tolerance: float, cancel: CancelToken = NEVER) -> Pair:
    """Two variables that matter to the objectives and whose slice has room, which most pairs lack."""
    best, best_dimension = (0, 1), -2
    for pair in _candidate_pairs(problem):
        dimension = slice_through(problem, pair, tolerance, cancel).region.dimension
        if dimension > best_dimension:
            best, best_dimension = pair, dimension
        if dimension == 2:
            break
    return min(best), max(best)


def _candidate_pairs(problem: Problem) -> list[Pair]:
    held = problem.reference_point
    sizes = np.abs(problem.objectives)
    shares = (sizes / np.maximum(sizes.max(axis=1, keepdims=True), np.finfo(float).tiny)).sum(axis=0)
    in_use = (problem.lower < held) & (held < problem.upper)
    order = np.lexsort(
        (-shares, -shares * np.abs(held), ~in_use, shares == 0, problem.lower == problem.upper)
    )
    # Two variables can trade against each other only if their columns in the equalities are parallel, and
    # parallel columns have the same ratio of two random combinations of those rows.
    equalities = problem.constraints[np.flatnonzero(problem.row_lower == problem.row_upper)]
    probes = (equalities.T @ np.random.default_rng(0).uniform(1, 2, (equalities.shape[0], 2)))[order]
    free = ~probes.any(axis=1)
    pairs = list(combinations(order[free][:6].tolist(), 2))
    leaders: dict[float, int] = {}
    partners: dict[int, int] = {}
    ratios = np.round(np.arctan2(*probes[~free].T) % np.pi, 10)
    for variable, ratio in zip(order[~free].tolist(), ratios.tolist(), strict=True):
        if (leader := leaders.setdefault(ratio, variable)) != variable:
            partners.setdefault(leader, variable)
    pairs += [(leader, partners[leader]) for leader in leaders.values() if leader in partners]
    pairs += [(variable, int(order[~free][0])) for variable in order[free][:1].tolist() if not free.all()]
    return [*pairs[:_PAIRS_TRIED], (int(order[0]), int(order[1]))]
