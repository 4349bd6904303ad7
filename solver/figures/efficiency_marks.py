"""The weakly efficient plans and the map of ρ*, in the plan's view."""

from dataclasses import replace

import numpy as np

from solver.analyses.explanation.verdicts import has_shortfall
from solver.base.arrays import Flags
from solver.figures.efficiency import weakly_efficient
from solver.figures.figure import Mark, Role
from solver.figures.moment import Moment
from solver.figures.region import Region
from solver.figures.slices import Slice
from solver.model.result import Result

_MOST_MAP_LABELS = 30
# Angles within which the objectives count as meeting a cone. A change leaves them on its very edge.
_MEETS, _MEETS_AFTER = 1e-7, 2e-6


def efficient_marks(moment: Moment, cut: Slice, reach: float) -> tuple[list[Mark], str]:
    """The weakly efficient set before the picked change and after it, with a sentence about them."""
    region = cut.region
    whole, faces = weakly_efficient(region, cut.flatten(moment.problem.minimized), _MEETS)
    marks = _face_marks(region, whole, faces, reach, "efficient", "weakly efficient")
    if moment.changed:
        whole, after = weakly_efficient(region, cut.flatten(moment.minimized_after), _MEETS_AFTER)
        marks = _face_marks(region, whole, after, reach, "efficient_after", "after the change") + marks
        name = moment.name(moment.changed[0])
        lead = f'With the new "{name}"' if len(moment.changed) == 1 else "With the new objectives"
        if whole:
            cause = "it favours none" if moment.problem.k == 1 else "the objectives cancel"
            caption = f"{lead}, every plan is weakly efficient, this one too: {cause}."
        elif has_shortfall(moment.settings):
            caption = f"{lead}, this plan is within the shortfall. The bands are the plans that need none."
        else:
            caption = f"{lead}, the weakly efficient plans (the wide band) reach this plan."
    elif whole:
        caption = "Every feasible plan is weakly efficient: no other is better in every objective."
    elif faces.any():
        caption = "The thick parts are the weakly efficient plans: no other is better in every objective."
    else:
        caption = "No plan is efficient: every objective can improve without end."
    return marks, caption


def _face_marks(
    region: Region, whole: bool, faces: Flags, reach: float, role: Role, legend: str
) -> list[Mark]:
    hover = (
        "Weakly efficient plans after the change" if role == "efficient_after" else "Weakly efficient plans"
    )
    edges, vertices = np.split(faces, [region.edge_count])
    shapes = [
        Mark("area", role, region.outline(reach)[: None if whole and region.dimension == 2 else 0]),
        Mark("lines", role, region.segments(reach)[: region.edge_count][edges].reshape(-1, 2)),
        Mark("dots", role, region.vertices[vertices]),
    ]
    return [replace(mark, hover=hover, legend=legend) for mark in shapes if len(mark.points)]


def map_marks(moment: Moment, region: Region, results: list[Result], reach: float) -> list[Mark]:
    values = np.array([np.inf if result.rho is None else result.rho for result in results])
    texts = [_map_text(moment, result) for result in results]
    hovers = np.array([f"ρ*: {text}" for text in texts])
    solved = np.isfinite(values)
    largest = values[solved].max(initial=0.0)
    legend = f"ρ* from 0 to {moment.amount(largest, 3)}" if largest else "ρ* = 0"
    segments, is_edge = region.segments(reach), np.arange(len(values)) < region.edge_count
    groups = [np.array([face]) for face in range(len(values))]
    if len(values) > _MOST_MAP_LABELS:
        groups = [np.flatnonzero(kind & state) for kind in (is_edge, ~is_edge) for state in (solved, ~solved)]
    return [
        Mark(
            shape="lines" if is_edge[faces[0]] else "dots",
            role="map" if solved[faces[0]] else "unreachable",
            points=segments[faces].reshape(-1, 2) if is_edge[faces[0]] else segments[faces, 0],
            label=texts[faces[0]] if len(faces) == 1 and solved[faces[0]] else "",
            hover=hovers[faces].tolist(),
            legend=legend if solved[faces[0]] else "no allowed change found",
            shades=values[faces] / (largest or 1.0) if solved[faces[0]] else None,
        )
        for faces in groups
        if len(faces)
    ]


def _map_text(moment: Moment, result: Result) -> str:
    if result.rho is None:
        return result.status
    value = moment.amount(result.rho, 3) + ("" if result.certificate.verified else "?")
    return f"≤ {value}" if result.status == "bounded" else value
