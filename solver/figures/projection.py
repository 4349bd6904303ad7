"""The plane in which the objectives are drawn, and the shadows that vectors, cones and balls cast on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.base.arrays import Floats, Indices, dual_exponent, reduce_rows, row_norms
from solver.base.phrases import Numbers
from solver.figures.figure import brief
from solver.figures.planar import convex_hull
from solver.model.binding import Binding
from solver.model.problem import Problem

# The share of a vector's length below which a coordinate of its shadow is round-off.
_ROUND_OFF = 1e-7
# The same on the wrong side of a certificate's direction, which holds only to the solver's accuracy.
_WRONG_SIDE = 1e-5
_BALL_POINTS = 120
_BALL_ENTRIES = 250_000


@dataclass(frozen=True, eq=False)
class Plane:
    """A row of coefficients c is drawn at `basis @ c`. If `separates`, no cone reaches below the x-axis."""

    basis: Floats
    scale: Floats
    axes: tuple[str, str]
    is_projection: bool = False
    separates: bool = False

    def shadow(self, rows: Floats) -> Floats:
        return rows @ self.basis.T + 0.0

    def cone_shadow(self, rows: Floats) -> Floats:
        """The shadow of vectors that lie in the cone, without the round-off that would widen it."""
        return self._clean(rows @ self.basis.T, row_norms(rows * self.scale, 2))

    def binding_normals(self, problem: Problem, binding: Binding) -> tuple[Floats, Indices, Indices]:
        """The shadows of the generators of K̂, with each one's row or bound, and 1 for an upper side."""
        matrix = problem.constraints
        shadows = np.vstack([matrix @ self.basis.T, self.basis.T])
        squares = reduce_rows(np.add, matrix, (matrix.data * self.scale[matrix.indices]) ** 2)
        upper, sources = np.nonzero([stacked(binding, "at_lower"), stacked(binding, "at_upper")])
        inward = shadows[sources] * (1.0 - 2.0 * upper)[:, None]
        lengths = np.append(np.sqrt(squares), self.scale)[sources]
        return self._clean(inward, lengths), sources, upper

    def slack_normals(self, problem: Problem, binding: Binding) -> Floats:
        """The shadow of each inward normal that does not bind, divided by its side's slack."""
        shadows = np.vstack([problem.constraints @ self.basis.T, self.basis.T])
        found = []
        for sign, ends, side in (
            (1, np.append(problem.row_lower, problem.lower), "at_lower"),
            (-1, np.append(problem.row_upper, problem.upper), "at_upper"),
        ):
            slacks = sign * (stacked(binding, "values") - ends)
            free = ~stacked(binding, side) & np.isfinite(slacks) & (slacks > 0)
            found.append(sign * shadows[free] / slacks[free, None])
        return np.vstack(found)

    def box(self, falls: Floats, rises: Floats) -> Floats:
        """The outline of every move by which each coefficient falls or rises by at most that much."""
        sides = (self.basis * (falls + rises)).T
        sides = np.where(
            ((sides[:, 1] < 0) | ((sides[:, 1] == 0) & (sides[:, 0] < 0)))[:, None], -sides, sides
        )
        sides = sides[np.argsort(np.arctan2(sides[:, 1] + 0.0, sides[:, 0]))]
        half = np.cumsum(sides, axis=0) - sides.sum(axis=0) / 2
        return convex_hull(np.vstack([half, -half])) + self.shadow((rises - falls) / 2)

    def unit_ball(self, p: float) -> Floats:
        """The outline of the weighted ℓp ball, from its farthest point in each direction of the plane."""
        axes, q = self.basis / self.scale, dual_exponent(p)
        angles = np.linspace(0, 2 * np.pi, _BALL_POINTS, endpoint=False)
        outline = []
        for chunk in np.array_split(angles, min(_BALL_POINTS * axes.size // _BALL_ENTRIES + 1, _BALL_POINTS)):
            pulls = np.column_stack([np.cos(chunk), np.sin(chunk)]) @ axes
            sizes = np.abs(pulls) / np.maximum(np.abs(pulls).max(axis=1, keepdims=True), np.finfo(float).tiny)
            farthest = np.copysign(sizes ** (q - 1), pulls)
            outline.append((farthest / row_norms(farthest, p)[:, None]) @ axes.T)
        return np.concatenate(outline)

    def _clean(self, shadows: Floats, lengths: Floats) -> Floats:
        if not self.is_projection:
            return shadows + 0.0
        shadows = np.where(np.abs(shadows) <= _ROUND_OFF * lengths[..., None], 0.0, shadows)
        if self.separates:
            heights = shadows[..., 1]
            heights[(heights < 0) & (heights >= -_WRONG_SIDE * lengths)] = 0.0
        return shadows


def stacked(binding: Binding, field: str) -> np.ndarray:
    """That field of the rows and, from m on, of the bounds."""
    return np.append(getattr(binding.rows, field), getattr(binding.bounds, field))


def side_name(problem: Problem, source: int, upper: bool, numbers: Numbers) -> str:
    """The name of a row or, from m on, of a variable's bound."""
    if source < problem.m:
        return problem.constraint_names[source]
    j = source - problem.m
    relation = "=" if problem.lower[j] == problem.upper[j] else "≤" if upper else "≥"
    bound = (problem.upper if upper else problem.lower)[j]
    return f"{problem.variable_names[j]} {relation} {numbers.short(bound)}"


def own_plane(problem: Problem, scale: Floats) -> Plane:
    """The coefficients themselves, for one or two variables."""
    names = [f"coefficient of {brief(name)}" for name in problem.variable_names] + [""]
    return Plane(np.eye(2, problem.n), scale, (names[0], names[1]))


def projected_plane(
    problem: Problem, scale: Floats, along: Floats | None, along_name: str, direction: Floats | None
) -> Plane:
    """The plane of the row `along` and a certificate's `direction`, orthogonal in weighted coefficients.

    Where either is missing or zero, the objective that shows most takes its place.
    """
    axes: list[Floats] = []
    names: list[str] = []
    separates = direction is not None and bool(direction.any())
    if direction is not None and separates:
        axes.append(direction / scale / row_norms(direction / scale, 2))
        names.append("along the improving direction d")
    objectives = problem.minimized * scale
    noise = _ROUND_OFF * row_norms(objectives, 2)
    if along is not None:
        rest = _without(along * scale, axes)
        if (length := row_norms(rest, 2)) > max(noise.min(), _ROUND_OFF * row_norms(along * scale, 2)):
            axes.append(rest / length)
            names.append(f"along {along_name}")
    while len(axes) < 2:
        rests = _without(objectives, axes)
        lengths = row_norms(rests, 2)
        if (lengths > noise).any():
            best = int(np.where(lengths > noise, lengths, 0.0).argmax())
            rest, name = rests[best], problem.objective_names[best]
        else:
            best = int(np.abs(axes[0]).argmin()) if axes else 0
            rest, name = _without(np.eye(1, problem.n, best)[0], axes), problem.variable_names[best]
        names.append(f"{'across, towards' if axes else 'along'} {brief(name)}")
        axes.append(rest / row_norms(rest, 2))
    x, y = (1, 0) if separates else (0, 1)
    return Plane(np.array([axes[x], axes[y]]) * scale, scale, (names[x], names[y]), True, separates)


def _without(rows: Floats, axes: list[Floats]) -> Floats:
    # Twice, since one pass leaves round-off along the axis.
    for axis in axes * 2:
        rows = rows - (rows @ axis)[..., None] * axis
    return rows
