"""The people of a region's gap as points, and the discs that cover each."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import sparse

from recovery_core.coverage.discs.reach import OutOfReach
from recovery_core.coverage.discs.region import Region
from recovery_core.coverage.masts import Masts
from recovery_core.coverage.model import Residents
from recovery_core.geometry.shapes import Shapes, discs, merge, multipolygon, parts_of, within


def residents_of(region: Region, masts: Masts, beyond: OutOfReach) -> Residents:
    """A region's residents. The discs are drawn as the proof draws them, so that the two count the same people."""
    assert region.population is not None
    rows, xy = region.reaching(masts.lonlat, masts.radius_m)
    shapes = discs(*region.plane.circles(xy, masts.radius_m[rows]))
    homes, people = region.population.pieces(region.gap, lambda: _faces(region, shapes))
    points = shapely.points(homes)
    disc, point = shapely.STRtree(points).query(shapes, "intersects")
    covers = sparse.csr_array((np.ones(len(disc), bool), (rows[disc], point)), shape=(len(masts), len(points)))
    parts = {"cut_off": beyond.cut_off, "out_of_reach": beyond.far, "edge_of_reach": region.unrequired}
    causes = np.select([within(part, points, 0) for part in parts.values()], list(parts), "more_trailers")
    return Residents(region.plane.lonlat(homes), people, covers, causes)


def _faces(region: Region, shapes: Shapes) -> Shapes:
    """The gap, cut along the edge of every disc."""
    covered = merge(shapes)
    faces = parts_of(shapely.polygonize(parts_of(shapely.union_all(shapely.boundary(shapes)))))
    faces = faces[within(covered, shapely.point_on_surface(faces), 0)]
    return np.array([*region.gap_mosaic.cut(faces), multipolygon(region.gap.difference(covered))], object)
