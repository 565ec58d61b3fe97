"""One region of a job over terrain: its plane, its heights, and the samples at which coverage is judged."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from recovery_core.coverage.terrain.cells import Cells, Mask, Rows
from recovery_core.coverage.terrain.paths import FARTHEST_RADII, Levels, Radio, levels_at
from recovery_core.coverage.terrain.people import nobody, place_people
from recovery_core.coverage.terrain.relief import Relief
from recovery_core.geometry.projection import Bounds, Plane, clip_degrees, near
from recovery_core.geometry.shapes import Floats, Mosaic, Shapes, multipolygon
from recovery_core.geometry.shoreline import land_around
from recovery_core.scenario import HeightGrid, Scenario

# Small trailers make cells far finer than a wide station needs. Such a mast is traced to the corners of blocks of
# cells, and to each cell only where those differ. This many blocks fit in its radius.
_BLOCKS_PER_RADIUS = 200


class Part(NamedTuple):
    """What a region is made from.

    Attributes:
        area: Its part of the area that the planner gave, in the plane; None for the default area.
        bounds: In the plane, of the ground that its cells hold.
    """

    grid: HeightGrid
    plane: Plane
    area: shapely.MultiPolygon | None
    bounds: Bounds


class PlacedMast(NamedTuple):
    """A mast in a region's plane, with its frame on the region's relief."""

    xy: Floats
    frame: Floats
    radio: Radio


class TerrainRegion:
    """The ground of one region. Its samples are its cells, and then the points where people live.

    Attributes:
        area: As in `Part`.
        judged: For each sample, whether coverage is predicted there: its height is known, and it is near the area.
        heights_m: Of each cell that is judged; NaN for the others.
        beyond_terrain: The cells near the area that are land of unknown height.
        servable: For each sample, whether it is in the area; for the default area, whether it is on land.
        km2: The ground of each sample that is servable; 0 for the others, and for a point.
        people: Likewise, its people.
    """

    def __init__(self, part: Part, cell_m: float, scenario: Scenario) -> None:
        self.plane = part.plane
        self.area = part.area
        self.cells = Cells.over(part.bounds, cell_m)
        stations = self.reaching(scenario.stations.lonlat, scenario.station_radii_m)[1]
        crossed = shapely.multipoints(np.vstack([shapely.get_coordinates(self.cells.box), stations]))
        self.relief = Relief.window(part.grid, self.plane.bounds(crossed))
        ground = land_around(self.plane, self.cells.box) if part.area is None else part.area
        shares = self._shares(ground)
        inside = shares > 0
        width = 2 * math.ceil(FARTHEST_RADII * scenario.trailer_radius_m / cell_m) + 1
        nearby = np.flatnonzero(ndimage.maximum_filter(self.cells.raster(inside), width))
        xy = self.cells.centres(nearby)
        self.heights_m = np.full(len(self.cells), np.nan, np.float32)
        self.heights_m[nearby] = self.relief.at(self.plane.lonlat(xy))
        known = np.isfinite(self.heights_m[nearby])
        self.beyond_terrain = nearby[~known]
        km2 = np.zeros(len(self.cells))
        km2[nearby] = (cell_m / self.plane.scale(xy)) ** 2 / 1e6 * shares[nearby]
        if part.area is not None:
            km2 *= self.plane.area_m2(part.area) / 1e6 / km2.sum()
        judged = np.zeros(len(self.cells), bool)
        judged[nearby[known]] = True
        placed = nobody(self.cells)
        if scenario.people is not None:
            placed = place_people(scenario.people, self.plane, ground.intersection(self.cells.box), self.cells, inside)
        self._points = placed.xy
        self.judged = np.append(judged, np.ones(len(placed.xy), bool))
        self.servable = np.append(inside, np.ones(len(placed.xy), bool))
        self.km2 = np.append(km2, np.zeros(len(placed.xy)))
        self.people = np.append(placed.in_cells, placed.at_points)

    def __len__(self) -> int:
        return len(self.judged)

    def xy(self, samples: Rows) -> Floats:
        """Where some samples are, given in order."""
        split = np.searchsorted(samples, len(self.cells))
        return np.vstack([self.cells.centres(samples[:split]), self._points[samples[split:] - len(self.cells)]])

    def around(self, xy: Floats, reach: float) -> Rows:
        """In order, at least the samples within some distance of a point."""
        first, last = np.searchsorted(self._points[:, 1], [xy[1] - reach, xy[1] + reach])
        points = first + np.flatnonzero(np.abs(self._points[first:last, 0] - xy[0]) <= reach)
        return np.append(self.cells.around(xy, reach), points + len(self.cells))

    def reaching(self, lonlat: Floats, radii_m: Floats) -> tuple[Rows, Floats]:
        """The rows of the masts that could cover a cell, and their places in the plane."""
        rows = near(lonlat, self.plane, self.cells.box, FARTHEST_RADII * radii_m)
        xy = self.plane.xy(lonlat[rows])
        close = shapely.distance(self.cells.box, shapely.points(xy)) <= FARTHEST_RADII * radii_m[
            rows
        ] * self.plane.scale(xy)
        return rows[close], xy[close]

    def signal(self, mast: PlacedMast, wanted: Mask, least: int) -> tuple[Rows, Levels]:
        """The `wanted` samples at which a mast's signal has at least some level, in order, and its level at each."""
        scale = float(self.plane.scale(mast.xy))
        samples = self.around(mast.xy, FARTHEST_RADII * mast.radio.radius_m * scale)
        samples = samples[wanted[samples]]

        def traced(xy: Floats) -> Levels:
            return levels_at(self.relief.heights, mast.frame, mast.radio, (xy - mast.xy) / scale, least)

        levels = np.zeros(len(samples), np.uint8)
        settled = np.zeros(len(samples), bool)
        stride = int(mast.radio.radius_m / _BLOCKS_PER_RADIUS // self.cells.side)
        if stride > 1 and (cells := np.searchsorted(samples, len(self.cells))):
            levels[:cells], settled[:cells] = self._by_corners(samples[:cells], stride, traced)
        levels[~settled] = traced(self.xy(samples[~settled]))
        return samples[levels >= least], levels[levels >= least]

    def outline(self, samples: Rows) -> shapely.MultiPolygon:
        """The ground of the cells among some samples, given in order, in the plane."""
        return multipolygon(self.cells.outlines(samples[: np.searchsorted(samples, len(self.cells))]))

    def outline_in_area(self, marked: Mask) -> shapely.MultiPolygon:
        """The ground of the marked cells of the area, in the plane. A given area's own edge bounds it."""
        inside = self.cells.raster(marked & self.servable)
        if self.area is None:
            return self.outline(np.flatnonzero(inside))
        spilt = ndimage.maximum_filter(inside, 3) & ~self.cells.raster(self.servable)
        polygons = self.cells.outlines(np.flatnonzero(inside | spilt))
        cut = shapely.STRtree(polygons).query(self.area.boundary, "intersects")
        return multipolygon(np.append(np.delete(polygons, cut), multipolygon(polygons[cut]).intersection(self.area)))

    def outline_near(self, marked: Mask, window: Shapes, plane: Plane) -> Shapes:
        """Polygons in any plane around the marked cells in a window, given in degrees. Any window gives one edge."""
        placed = self.plane.project(clip_degrees(window, self.plane.bounds(self.cells.box))[0])
        wanted = self.cells.holding(multipolygon(shapely.buffer(placed, 3 * self.cells.side, quad_segs=2)))
        polygons = self.cells.outlines(np.flatnonzero(wanted & marked[: len(wanted)]), smooth=False)
        return (
            polygons if plane is self.plane else shapely.transform(polygons, lambda xy: plane.xy(self.plane.lonlat(xy)))
        )

    def _by_corners(self, cells: Rows, stride: int, traced: Callable[[Floats], Levels]) -> tuple[Levels, Mask]:
        """For some cells, the level at a corner of their block of `stride` by `stride`, and whether all four agree."""
        row, column = (place // stride for place in np.divmod(cells, self.cells.columns))
        needed = np.zeros((self.cells.rows // stride + 2, self.cells.columns // stride + 2), bool)
        needed[row, column] = True
        needed[1:] |= needed[:-1].copy()
        needed[:, 1:] |= needed[:, :-1].copy()
        corners = np.zeros(needed.shape, np.uint8)
        places = np.argwhere(needed)[:, ::-1]
        corners[needed] = traced((self.cells.left, self.cells.bottom) + places * stride * self.cells.side)
        first = corners[:-1, :-1]
        agree = (first == corners[1:, :-1]) & (first == corners[:-1, 1:]) & (first == corners[1:, 1:])
        return first[row, column], agree[row, column]

    def _shares(self, ground: shapely.MultiPolygon) -> Floats:
        """For each cell, the share of it that counts as on some ground: all if its centre is, and else none.

        But an islet or a thin strip of a given area may hold no centre, so its cells count for what they hold.
        """
        cells = self.cells
        inside = cells.holding(ground)
        shares = inside.astype(float)
        if self.area is not None:
            crossed = np.unique(cells.numbers(shapely.get_coordinates(shapely.segmentize(ground, cells.side / 2))))
            apart = crossed[~ndimage.maximum_filter(cells.raster(inside), 3).ravel()[crossed]]
            xy = cells.centres(apart)
            boxes = shapely.box(*(xy - cells.side / 2).T, *(xy + cells.side / 2).T)
            shares[apart] = shapely.area(Mosaic(ground).cut(boxes)) / cells.side**2 if len(apart) else 0
        return shares
