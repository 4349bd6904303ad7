"""How efficient each edge and vertex of a region is, for a model with one or two variables."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Flags, Floats
from solver.base.cancel import NEVER, CancelToken
from solver.figures.planar import PlanarCone
from solver.figures.region import Region
from solver.methods.choice import run
from solver.model.problem import Problem, default_names
from solver.model.result import Result
from solver.model.settings import Settings


def weakly_efficient(region: Region, minimized: Floats, tolerance: float) -> tuple[bool, Flags]:
    """Whether the whole region is weakly efficient, and which faces are. `tolerance` is an angle.

    A face is if some weighting of the objectives lies in its cone, and zero lies in every cone.
    """
    objectives = PlanarCone.spanned_by(minimized, tolerance)
    if not objectives.is_pointed or not minimized.any(axis=1).all():
        return True, np.ones(len(region.cones), dtype=bool)
    faces = np.array([objectives.meets(cone, tolerance) for cone in region.cones], dtype=bool)
    return region.dimension < 2 and bool(faces.all()), faces


def solve_faces(
    problem: Problem, settings: Settings, region: Region, cancel: CancelToken = NEVER
) -> list[Result]:
    """The answer for a plan on each face, under the same measure, costs and limits, but with no shortfall.

    Only the binding rows matter, so each face is solved as a cone at the origin.
    """
    settings = replace(settings, epsilon=None, skip_phase_1=settings.measure != "percent", shortfall={})
    results = []
    for lines in region.binding:
        cone = replace(
            problem,
            constraints=csr_array(region.halves.normals[lines, : problem.n]),
            row_lower=np.zeros(len(lines)),
            row_upper=np.full(len(lines), np.inf),
            lower=np.full(problem.n, -np.inf),
            upper=np.full(problem.n, np.inf),
            point=np.zeros(problem.n),
            constraint_names=default_names("a", len(lines)),
        )
        results.append(run(cone, settings, cancel))
    return results
