"""The heights that one region's paths cross, and which ground they lack."""

from __future__ import annotations

import weakref
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.coverage.terrain.paths import Heights, heights_at
from recovery_core.geometry.projection import Bounds, Plane
from recovery_core.geometry.shapes import Floats, edges
from recovery_core.geometry.shoreline import SHORE_SETBACK_M, land
from recovery_core.scenario import HeightGrid, Terrain

Pair = tuple[float, float]

METRES_PER_DEGREE = 111_200.0
# Steps along a path are half the spacing of the usual 90 m heights, or the spacing of finer ones down to 30 m.
_LONGEST_STEP_M = 45.0
_SHORTEST_STEP_M = 30.0
# A window of more nodes than this is not copied unless it must be.
_LARGE = 4_000_000
# A mast's frame is fitted to the points of a square around it, this many metres apart.
_STENCIL_M = 1000.0
_STENCIL = np.array([(x, y) for x in (-1.0, 0.0, 1.0) for y in (-1.0, 0.0, 1.0)])


@dataclass(frozen=True, eq=False)
class Relief:
    """Heights at the nodes of a grid in degrees, as in a `HeightGrid`."""

    heights: Heights
    west: float
    north: float
    step_lon: float
    step_lat: float

    @classmethod
    def whole(cls, grid: HeightGrid) -> Relief:
        """All of a grid, with no copy."""
        return cls(grid.heights_m, grid.west, grid.north, grid.step_lon, grid.step_lat)

    @classmethod
    def window(cls, grid: HeightGrid, bounds: Bounds) -> Relief:
        """A grid's heights in some bounds, which may run beyond it. Sea that it lacks is at 0, and such land is NaN."""
        west, south, east, north = bounds
        middle = cls.whole(grid).nodes(np.array([[(west + east) / 2, (south + north) / 2]]))[0]
        half = np.array([(east - west) / grid.step_lon, (north - south) / grid.step_lat]) / 2 + 2
        left, top = np.floor(middle - half).astype(int).tolist()
        right, bottom = np.ceil(middle + half).astype(int).tolist()
        if min(left, top) >= 0:
            held = grid.heights_m[top : bottom + 1, left : right + 1]
            if held.shape == (bottom - top + 1, right - left + 1) and held.size > _LARGE and not np.isnan(held.max()):
                return cls.whole(grid)
        relief = cls(
            _cut(grid.heights_m, np.arange(top, bottom + 1), np.arange(left, right + 1)),
            grid.west + left * grid.step_lon,
            grid.north - top * grid.step_lat,
            grid.step_lon,
            grid.step_lat,
        )
        unknown = np.isnan(relief.heights)
        if unknown.any():
            relief.heights[unknown & ~relief.holding(sure_land(relief.bounds))] = 0
        # Numba compiles a function anew for an array that can be written.
        relief.heights.flags.writeable = False
        return relief

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north of the outermost nodes."""
        rows, columns = self.heights.shape
        return self.west, self.north - (rows - 1) * self.step_lat, self.west + (columns - 1) * self.step_lon, self.north

    @property
    def step_m(self) -> float:
        """How far apart to take heights along a path."""
        return float(np.clip(self.step_lat * METRES_PER_DEGREE, _SHORTEST_STEP_M, _LONGEST_STEP_M))

    def nodes(self, lonlat: Floats) -> Floats:
        """Positions as rows of a column and a row, with fractions."""
        half = (self.heights.shape[1] - 1) * self.step_lon / 2
        east = (lonlat[:, 0] - self.west - half + 180) % 360 - 180 + half
        return np.column_stack([east / self.step_lon, (self.north - lonlat[:, 1]) / self.step_lat])

    def lonlat(self, nodes: Floats) -> Floats:
        """Undo `nodes`."""
        longitudes = (self.west + nodes[:, 0] * self.step_lon + 180) % 360 - 180
        return np.column_stack([longitudes, self.north - nodes[:, 1] * self.step_lat])

    def at(self, lonlat: Floats) -> Floats:
        """The height of the ground at each position; NaN where it is not known."""
        return heights_at(self.heights, self.nodes(lonlat))

    def frames(self, plane: Plane, xy: Floats) -> Floats:
        """For each of some masts, the way from an offset (x, y) in metres on the ground to a place among the nodes.

        A frame has a row for the column and one for the row, each with the factors of 1, x, y, x², xy and y². The
        squares keep a path straight on the ground, which at a high latitude is far from straight in degrees.
        """
        around = xy[:, None] + _STENCIL * _STENCIL_M * plane.scale(xy)[:, None, None]
        nodes = self.nodes(plane.lonlat(around.reshape(-1, 2))).reshape(-1, 3, 3, 2)
        centre = nodes[:, 1, 1]
        factors = [
            centre,
            (nodes[:, 2, 1] - nodes[:, 0, 1]) / (2 * _STENCIL_M),
            (nodes[:, 1, 2] - nodes[:, 1, 0]) / (2 * _STENCIL_M),
            (nodes[:, 2, 1] + nodes[:, 0, 1] - 2 * centre) / (2 * _STENCIL_M**2),
            (nodes[:, 2, 2] + nodes[:, 0, 0] - nodes[:, 2, 0] - nodes[:, 0, 2]) / (4 * _STENCIL_M**2),
            (nodes[:, 1, 2] + nodes[:, 1, 0] - 2 * centre) / (2 * _STENCIL_M**2),
        ]
        return np.ascontiguousarray(np.stack(factors, axis=-1))

    def holding(self, shape: shapely.Geometry) -> NDArray[np.bool_]:
        """Which nodes lie in a shape, whose longitudes run on from `west`."""
        return lattice_in(shape, (self.west, self.north), (self.step_lon, -self.step_lat), self.heights.shape)


# Level ground at sea level, read-only like all heights, for a job that has no terrain.
LEVEL = Relief.whole(HeightGrid(heights_m=np.zeros((2, 2), np.float32), west=0, north=1, step_lon=1, step_lat=1))
_reliefs: weakref.WeakKeyDictionary[Terrain, list[Relief]] = weakref.WeakKeyDictionary()


def reliefs_of(terrain: Terrain) -> list[Relief]:
    """All of each grid of some terrain, with any sea that it lacks at 0."""
    if terrain not in _reliefs:
        _reliefs[terrain] = [
            Relief.window(grid, grid.bounds) if np.isnan(grid.heights_m).any() else Relief.whole(grid)
            for grid in terrain.grids
        ]
    return _reliefs[terrain]


def elevations_m(terrain: Terrain | None, lonlat: Floats) -> Floats:
    """The height of the ground at each position; NaN beyond the terrain, or if there is none."""
    found = np.full(len(lonlat), np.nan)
    for relief in reliefs_of(terrain) if terrain else ():
        unknown = np.isnan(found)
        found[unknown] = relief.at(lonlat[unknown])
    return found


def lattice_in(shape: shapely.Geometry, first: Pair, steps: Pair, size: tuple[int, ...]) -> NDArray[np.bool_]:
    """Which points of a lattice lie in the polygons of a shape, from the winding of their edges along each row.

    The lattice has `size` rows and columns, from the point `first`, and `steps` in x and y.
    """
    x0, y0, x1, y1 = ((edges(shape) - np.tile(first, 2)) / np.tile(steps, 2)).T
    low = np.ceil(np.minimum(y0, y1)).clip(0, size[0]).astype(np.intp)
    counts = np.ceil(np.maximum(y0, y1)).clip(0, size[0]).astype(np.intp) - low
    edge = np.repeat(np.arange(len(low)), counts)
    row = np.arange(len(edge)) - (np.cumsum(counts) - counts - low)[edge]
    column = np.ceil(x0[edge] + (row - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]).clip(0, size[1]).astype(np.intp)
    turns = np.zeros((size[0], size[1] + 1), np.int8)
    np.add.at(turns, (row, column), np.sign(y1 - y0)[edge].astype(np.int8))
    return np.cumsum(turns[:, :-1], axis=1, dtype=np.int8) != 0


def sure_land(bounds: Bounds) -> shapely.Geometry:
    """The land in some bounds, less the strip in which the world shoreline may be wrong."""
    setback = SHORE_SETBACK_M / METRES_PER_DEGREE
    west, south, east, north = bounds
    wider = land((west - 2 * setback, south - 2 * setback, east + 2 * setback, north + 2 * setback))
    return wider.buffer(-setback, quad_segs=2)


def _cut(heights: Heights, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Heights:
    """Some rows and columns of a grid. The outermost nodes stand for one more step, as a raster's cells reach on."""
    found = heights[np.ix_(rows.clip(0, heights.shape[0] - 1), columns.clip(0, heights.shape[1] - 1))]
    found[(rows < -1) | (rows > heights.shape[0])] = np.nan
    found[:, (columns < -1) | (columns > heights.shape[1])] = np.nan
    return found
