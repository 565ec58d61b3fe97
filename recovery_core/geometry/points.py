"""Sets of points: how far they are from a place, and how to lay them over some ground."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import ArrayLike

from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats


def distances_m(place: ArrayLike, lonlat: Floats) -> Floats:
    """How far each position is from one place, over the ground."""
    return GEOD.inv(*np.broadcast_to(place, lonlat.shape).T, *lonlat.T)[2]


def lattice_over(shape: shapely.Geometry, spacing: float, *, inset: float = 0.0) -> Floats:
    """A square lattice over a shape's bounds, row by row, which starts `inset` within their lower left corner."""
    left, bottom, right, top = shape.bounds
    axes = np.arange(left + inset, right, spacing), np.arange(bottom + inset, top, spacing)
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)


def spread_over(piece: shapely.Geometry, spacing: float) -> Floats:
    """The points of a lattice that lie in a polygon; if none does, one other point of it."""
    lattice = lattice_over(piece, spacing, inset=spacing / 2)
    inside = lattice[shapely.contains_xy(piece, *lattice.T)]
    return inside if len(inside) else shapely.get_coordinates(piece.point_on_surface())
