"""Where in one region to try a trailer: all over its allowed ground, and close to a site that did well."""

from __future__ import annotations

import math

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.region import TerrainRegion
from recovery_core.coverage.terrain.spots import Spots, best_in_squares
from recovery_core.geometry.shapes import Floats, parts_of

# A spot's prominence is its height above the mean of the ground in a square of this many radii.
_SURROUNDINGS = 0.25
# The most nodes of the terrain that are looked at across the ground around a site.
_MOST_NODES = 25
# Ground whose outline is no longer than this is one site.
_SITE_OUTLINE_M = 30.0
_COMPASS = np.array([(math.cos(turn * math.pi / 4), math.sin(turn * math.pi / 4)) for turn in range(8)])


class Standing:
    """The spots of a region from which a trailer could cover some of the gap.

    Attributes:
        xy: Those spots.
        is_list: They are separate sites, each no more than a few metres across.
        window: A box around the gap.
    """

    def __init__(self, region: TerrainRegion, spots: Spots, gap: Mask, radius_m: float) -> None:
        self._region = region
        self._parts = shapely.STRtree(parts_of(spots.ground))
        self.is_list = bool((shapely.length(self._parts.geometries) <= _SITE_OUTLINE_M).all())
        cells = region.cells
        numbers = cells.numbers(spots.xy)
        in_gap = np.zeros(len(cells), bool)
        in_gap[cells.numbers(region.xy(np.flatnonzero(gap)))] = True
        ends = cells.centres(np.flatnonzero(in_gap))
        self.window = (
            shapely.box(*ends.min(axis=0) - cells.side, *ends.max(axis=0) + cells.side)
            if len(ends)
            else shapely.Polygon()
        )
        useful = ndimage.maximum_filter(cells.raster(in_gap), 2 * math.ceil(2 * radius_m / cells.side) + 1)
        useful = useful.ravel()[numbers]
        ground_m = np.nan_to_num(cells.raster(region.heights_m))
        around_m = ndimage.uniform_filter(ground_m, 2 * round(_SURROUNDINGS * radius_m / cells.side / 2) + 1)
        self.xy = spots.xy[useful]
        self._heights_m = spots.heights_m[useful]
        self._prominences_m = self._heights_m - around_m.ravel()[numbers[useful]]

    def highest(self, side: float) -> Floats:
        """The highest spot in each square of a grid."""
        return self.xy[best_in_squares(self.xy, self._heights_m, side)]

    def boldest(self, side: float) -> Floats:
        """The spot that stands out most in each square of a grid. A spur often sees more than the summit behind it."""
        return self.xy[best_in_squares(self.xy, self._prominences_m, side)]

    def nearest(self, xy: Floats) -> Floats:
        """The spot nearest to each of some points."""
        return self.xy[KDTree(self.xy, balanced_tree=False).query(xy)[1]]

    def around(self, xy: Floats, reach: float, across: int) -> Floats:
        """The highest allowed ground in each of about `across` by `across` squares within some reach of a site."""
        relief = self._region.relief
        plane = self._region.plane
        corners = relief.nodes(plane.lonlat(xy + reach * _COMPASS))
        low = np.floor(corners.min(axis=0))
        high = np.ceil(corners.max(axis=0))
        # Heights are interpolated between nodes, so every summit is on one.
        axes = [np.arange(a, b + 1, math.ceil((b - a + 1) / _MOST_NODES)) for a, b in zip(low, high, strict=True)]
        nodes = plane.xy(relief.lonlat(np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)))
        found, heights_m = self._snapped(nodes, xy, 2 * reach)
        return found[best_in_squares(found, heights_m, 2 * reach / across)]

    def beside(self, xy: Floats, distance: float) -> Floats:
        """The allowed ground nearest to the eight points of the compass at some distance from a site."""
        return self._snapped(xy + distance * _COMPASS, xy, 2 * distance)[0]

    def _snapped(self, points: Floats, centre: Floats, reach: float) -> tuple[Floats, Floats]:
        """Points moved to the allowed ground in a square around a centre, where its height is known; and that."""
        box = (*(centre - reach), *(centre + reach))
        parts = self._parts.geometries[np.sort(self._parts.query(shapely.box(*box)))]
        near = shapely.GeometryCollection(list(parts_of(shapely.clip_by_rect(parts, *box))))
        if near.is_empty:
            return np.empty((0, 2)), np.empty(0)
        found = shapely.get_coordinates(shapely.shortest_line(near, shapely.points(points)))[::2]
        heights_m = self._region.relief.at(self._region.plane.lonlat(found))
        return found[np.isfinite(heights_m)], heights_m[np.isfinite(heights_m)]
