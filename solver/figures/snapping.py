"""Where a dragged point lands."""

import numpy as np

from solver.base.arrays import Floats
from solver.figures.planar import nearest_on_lines
from solver.figures.region import Region

_VERTEX_PIXELS = 12
_EDGE_PIXELS = 8


def to_round_numbers(spot: Floats, pixel: Floats) -> Floats:
    """The nearest point with no more digits than the pointer can tell apart."""
    digits = -np.floor(np.log10(3 * pixel)).astype(int)
    return np.array(
        [round(float(value), int(count)) + 0.0 for value, count in zip(spot, digits, strict=True)]
    )


def snap(region: Region, spot: Floats, pixel: Floats) -> Floats:
    """A vertex or a point of an edge if one is near, or if the pointer has left the region."""
    rounded = to_round_numbers(spot, pixel)
    if not len(region.ends):
        return rounded
    reach = 2 * np.abs(region.ends - spot).sum(axis=2).max() + pixel.max()
    nearest = nearest_on_lines(region.segments(reach) / pixel, spot / pixel)
    gaps = np.hypot(*(nearest - spot / pixel).T)
    face = int(gaps.argmin())
    inside = region.holds(spot)
    if inside and gaps[face] > _EDGE_PIXELS:
        return rounded
    if len(region.vertices):
        vertex_gaps = np.hypot(*(region.vertices / pixel - nearest[face]).T)
        if vertex_gaps.min() <= _VERTEX_PIXELS:
            return region.vertices[vertex_gaps.argmin()]
    return region.halves.onto(region.binding[face][0], to_round_numbers(nearest[face] * pixel, pixel))
