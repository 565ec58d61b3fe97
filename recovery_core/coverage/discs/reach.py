"""The gap that no disc on allowed ground can cover, and why."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from recovery_core.coverage.discs.proof import Proof
from recovery_core.coverage.discs.region import Region
from recovery_core.coverage.model import CUT_OFF
from recovery_core.geometry.shapes import Floats, Shapes, beyond, multipolygon, outer_discs, parts_of, polygons_of
from recovery_core.plan import Unreachable

# How far to look for the allowed ground nearest to ground out of reach.
SEARCH_M = 50_000.0


@dataclass(frozen=True)
class OutOfReach:
    """A region's gap that is farther than R from allowed ground.

    Attributes:
        cut_off: The part, in the plane, that would be in reach if every road could be driven to.
        far: The rest, in the plane.
        pieces: Both, piece by piece, in degrees.
    """

    cut_off: shapely.MultiPolygon
    far: shapely.MultiPolygon
    pieces: tuple[Unreachable, ...]

    def pieces_left(self, proof: Proof) -> tuple[Unreachable, ...]:
        """The pieces that stay uncovered. A repair, or a trailer that stands where it may not, can cover some."""
        cut_off, far = proof.left_of(self.cut_off), proof.left_of(self.far)
        if math.isclose(cut_off.area + far.area, self.cut_off.area + self.far.area, rel_tol=1e-9):
            return self.pieces
        return (*_pieces(proof.region, cut_off, cut_off=True), *_pieces(proof.region, far, cut_off=False))


def out_of_reach(region: Region) -> OutOfReach:
    """Find a region's gap that is out of reach."""
    far = cut_off = shapely.MultiPolygon()
    if not region.unrequired.is_empty:
        far = beyond(region.unrequired, region.allowed, region.reach)
    if not far.is_empty and not (unreached := region.allowed_ground.cut_off(region.window)).is_empty:
        # Grown, so that cutting it out leaves no slivers along the gap's edge.
        still_far = beyond(far.buffer(1, quad_segs=1), unreached, region.reach)
        cut_off = multipolygon(far.difference(still_far))
        far = multipolygon(far.intersection(still_far))
    return OutOfReach(cut_off, far, (*_pieces(region, cut_off, cut_off=True), *_pieces(region, far, cut_off=False)))


def _pieces(region: Region, shape: shapely.MultiPolygon, *, cut_off: bool) -> list[Unreachable]:
    pieces = polygons_of(shape)
    if not len(pieces):
        return []
    middles = shapely.point_on_surface(pieces)
    xy = shapely.get_coordinates(middles)
    reasons = [CUT_OFF] * len(pieces) if cut_off else region.allowed_ground.reasons(xy, region.reach)
    sizes_m2 = region.plane.areas_m2(pieces).tolist()
    return [
        Unreachable(
            geometry=region.plane.unproject(piece),
            area_km2=size_m2 / 1e6,
            reason=reason,
            nearest_m=nearest_m,
            cut_off=cut_off,
        )
        for piece, size_m2, reason, nearest_m in zip(pieces, sizes_m2, reasons, _nearest(region, middles), strict=True)
    ]


def _nearest(region: Region, points: Shapes) -> list[float | None]:
    """Ground metres to allowed ground, which may lie beyond the region's window."""
    xy = shapely.get_coordinates(points)
    found = _distances(region.allowed, points)
    around = outer_discs(xy, np.minimum(found, SEARCH_M)).difference(region.window)
    if not around.is_empty:
        found = np.minimum(found, _distances(region.allowed_ground.shape(around), points))
    return [None if metres > SEARCH_M else float(metres) for metres in found / region.plane.scale(xy)]


def _distances(shape: shapely.Geometry, points: Shapes) -> Floats:
    found = np.full(len(points), np.inf)
    if not shape.is_empty:
        (point, _), distance = shapely.STRtree(parts_of(shape)).query_nearest(points, return_distance=True)
        found[point] = distance
    return found
