"""The slope of the hillside, and the part of some ground that is gentle enough to set up on.

Slope changes within every cell of the terrain, so its exact outline is too dear to draw. Ground is kept whole where
the differences between neighbouring heights prove it gentle. Elsewhere it gives way to points, each tested exactly.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from recovery_core.geometry.projection import GEOD, Bounds, Plane
from recovery_core.geometry.shapes import Floats, Shapes, merge, multipolygon, parts_of, polygons_of, thinned
from recovery_core.scenario import HeightGrid, Terrain

Flags = NDArray[np.bool_]

# The slope is taken from the heights this far to each side: half the spacing of the usual terrain.
HALF_SPAN_M = 45.0
# Points on a line that is not all gentle are about this far apart, which is the usual parking tolerance.
_ALONG_M = 25.0
# A block of cells keeps one of its points, out of this many by this many that are tried.
_TRIES = 3
_BLOCK_M = 90.0
# Blocks grow with the job, so that there are no more than this many.
_MOST_BLOCKS = 150_000
# Cells are judged about this many at a time, to bound the memory.
_BATCH = 2_000_000
# A plan rounds a position to a centimetre, which must not tip a point over the limit.
_SPARE_DEG = 0.02


def slopes_deg(terrain: Terrain, lonlat: Floats) -> Floats:
    """The slope of the hillside at some positions.

    Args:
        terrain: The heights.
        lonlat: Rows of longitude and latitude.

    Returns:
        Degrees, from the heights 45 m to the north, east, south and west; NaN where one of those is not known.
    """
    per_degree_m = _metres_per_degree(lonlat[:, 1])
    rises_m = []
    for axis in np.eye(2):
        offset = axis * HALF_SPAN_M / per_degree_m
        rises_m.append(_heights_m(terrain, lonlat + offset) - _heights_m(terrain, lonlat - offset))
    return np.asarray(np.degrees(np.arctan(np.hypot(*rises_m) / (2 * HALF_SPAN_M))))


def gentle_part(shapes: Shapes, terrain: Terrain, most_deg: float, plane: Plane, window: shapely.Geometry) -> Shapes:
    """What is no steeper than a limit of some ground. Ground whose slope is not known is kept.

    Args:
        shapes: Single points, lines and polygons, in a plane.
        terrain: The heights.
        most_deg: The limit.
        plane: That of the shapes.
        window: Holds the shapes.

    Returns:
        Single shapes within those that were given.
    """
    if not len(shapes):
        return shapes
    dimensions = shapely.get_dimensions(shapes)
    hills = [_hillsides(terrain, grid, most_deg, plane.bounds(window)) for grid in terrain.grids]
    hills = [found for found in hills if found.doubtful.any()]
    polygons = shapes[dimensions == 2]
    lines = np.append(shapes[dimensions == 1], shapely.get_rings(polygons))
    xy, line = shapely.get_coordinates(shapely.segmentize(lines, _ALONG_M), return_index=True)
    lonlat = plane.lonlat(xy)
    doubtful = np.zeros(len(xy), bool)
    for found in hills:
        doubtful |= found.holds(lonlat)
    is_broken = np.bincount(line, doubtful, len(lines)) > 0
    is_ring = np.arange(len(lines)) >= (dimensions == 1).sum()
    loose = thinned(xy[np.where(is_ring[line], doubtful, is_broken[line])], _ALONG_M / 2)
    points = np.vstack([shapely.get_coordinates(shapes[dimensions == 0]), loose])
    points = points[~(slopes_deg(terrain, plane.lonlat(points)) > most_deg - _SPARE_DEG)]
    if len(polygons) and hills:
        ground = multipolygon(polygons)
        points = np.vstack([points, *(found.highest_in(ground, plane) for found in hills)])
        steep = [plane.project(found.outlines) for found in hills]
        polygons = polygons_of(
            ground.difference(multipolygon(steep[0]) if len(steep) == 1 else merge(np.hstack(steep)))
        )
    return np.concatenate([polygons, lines[~is_broken & ~is_ring], shapely.points(points)])


@dataclass(frozen=True, eq=False)
class _Hillsides:
    """Blocks of a grid's cells, in rows from the north, and which of them may be steeper than a limit.

    Attributes:
        corner: The longitude and latitude of the north-west corner.
        step: Degrees from one column to the next, and from one row to the next.
    """

    terrain: Terrain
    most_deg: float
    doubtful: Flags
    corner: Floats
    step: Floats

    def holds(self, lonlat: Floats) -> Flags:
        """Which positions are in a doubtful block."""
        offsets = lonlat - self.corner
        offsets[:, 0] %= 360
        column, row = np.floor(offsets / self.step).astype(np.intp).T
        inside = (row >= 0) & (row < self.doubtful.shape[0]) & (column < self.doubtful.shape[1])
        inside[inside] = self.doubtful[row[inside], column[inside]]
        return inside

    def highest_in(self, ground: shapely.MultiPolygon, plane: Plane) -> Floats:
        """The highest gentle point of some ground in each doubtful block that has one."""
        block, lonlat = self._gentle_points
        xy = plane.xy(lonlat)
        inside = shapely.contains_xy(ground, *xy.T)
        return xy[inside][np.unique(block[inside], return_index=True)[1]]

    @cached_property
    def outlines(self) -> Shapes:
        """Polygons in degrees around the doubtful blocks."""
        from rasterio import features

        found = features.shapes(self.doubtful.view(np.uint8), self.doubtful)
        polygons = np.array([shapely.Polygon(shape["coordinates"][0], shape["coordinates"][1:]) for shape, _ in found])
        return parts_of(shapely.transform(polygons, lambda places: self.corner + places * self.step))

    @cached_property
    def _gentle_points(self) -> tuple[NDArray[np.intp], Floats]:
        """The block and the position of each gentle point that is tried in a doubtful block, the highest first."""
        corners = np.argwhere(self.doubtful)[:, ::-1]
        tries = np.indices((_TRIES, _TRIES)).reshape(2, -1).T / _TRIES
        lonlat = self.corner + (corners[:, None] + tries).reshape(-1, 2) * self.step
        rows = np.flatnonzero(~(slopes_deg(self.terrain, lonlat) > self.most_deg - _SPARE_DEG))
        rows = rows[np.argsort(-_heights_m(self.terrain, lonlat[rows]), kind="stable")]
        return rows // len(tries), lonlat[rows]


@lru_cache(maxsize=8)
def _hillsides(terrain: Terrain, grid: HeightGrid, most_deg: float, bounds: Bounds) -> _Hillsides:
    """Cached, as most edits leave the job's window as it was."""
    west, south, east, north = bounds
    step = np.array([grid.step_lon, -grid.step_lat])
    middle = _nodes(grid, np.array([[(west + east) / 2, (south + north) / 2]]))[0]
    half = np.abs(np.array([east - west, north - south]) / step) / 2
    # The outermost nodes stand for one more step, so the cells start one before the first.
    first = np.floor(middle - half).clip(-1, grid.heights_m.shape[::-1]).astype(np.intp)
    cells = np.ceil(middle + half).clip(-1, grid.heights_m.shape[::-1]).astype(np.intp) - first
    cell_m = _metres_per_degree(np.array([max(-south, north)]))[0] * np.abs(step)
    block_m = max(_BLOCK_M, math.sqrt((cells * cell_m).prod() / _MOST_BLOCKS))
    size = np.maximum(np.round(block_m / cell_m), 1).astype(np.intp)
    columns, rows = -(-cells // size)
    doubtful = np.zeros((rows, columns), bool)
    batch = max(_BATCH // max(columns * size.prod(), 1), 1)
    for row in range(0, rows if columns else 0, batch):
        count = min(batch, rows - row)
        steepest = _steepest(grid, first + size * (0, row), size * (columns, count), cell_m)
        gentle = steepest <= math.tan(math.radians(most_deg - _SPARE_DEG))
        doubtful[row : row + count] = ~gentle.reshape(count, size[1], columns, size[0]).all(axis=(1, 3))
    return _Hillsides(terrain, most_deg, doubtful, (grid.west, grid.north) + first * step, size * step)


def _steepest(grid: HeightGrid, first: NDArray[np.intp], cells: NDArray[np.intp], cell_m: Floats) -> Floats:
    """For some columns and rows of cells, a rise over run that the slope in and just around each cannot exceed."""
    pad = np.ceil((HALF_SPAN_M + _ALONG_M / 2) / cell_m).astype(np.intp).clip(max=grid.heights_m.shape[::-1])
    columns, rows = (np.arange(start, end + 1) for start, end in zip(first - pad, first + cells + pad, strict=True))
    heights = grid.heights_m.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
    across = np.abs(np.diff(heights, axis=1)) / cell_m[0]
    down = np.abs(np.diff(heights, axis=0)) / cell_m[1]
    rises = np.maximum(across[1:], across[:-1]), np.maximum(down[:, 1:], down[:, :-1])
    most = [ndimage.maximum_filter(np.nan_to_num(rise, nan=np.inf), 2 * pad[::-1] + 1) for rise in rises]
    return np.asarray(np.hypot(*most)[pad[1] : -pad[1], pad[0] : -pad[0]])


def _metres_per_degree(latitudes: Floats) -> Floats:
    """Rows of the length of a degree of longitude, and of one of latitude."""
    radians = np.radians(latitudes.clip(-89.9, 89.9))
    flattening = 1 - GEOD.es * np.sin(radians) ** 2
    return np.radians(GEOD.a) * np.column_stack([np.cos(radians) / flattening**0.5, (1 - GEOD.es) / flattening**1.5])


def _nodes(grid: HeightGrid, lonlat: Floats) -> Floats:
    """Positions as rows of a column and a row, with fractions."""
    half = (grid.heights_m.shape[1] - 1) * grid.step_lon / 2
    east = (lonlat[:, 0] - grid.west - half + 180) % 360 - 180 + half
    return np.column_stack([east / grid.step_lon, (grid.north - lonlat[:, 1]) / grid.step_lat])


def _heights_m(terrain: Terrain, lonlat: Floats) -> Floats:
    found = np.full(len(lonlat), np.nan)
    for grid in terrain.grids:
        nodes = _nodes(grid, lonlat)
        rows = ((nodes >= -1) & (nodes <= grid.heights_m.shape[::-1])).all(axis=1) & np.isnan(found)
        found[rows] = ndimage.map_coordinates(grid.heights_m, nodes[rows].T[::-1], float, order=1, mode="nearest")
    return found
