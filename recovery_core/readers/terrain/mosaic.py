"""Joins elevation files on one grid in degrees. Files that share the grid's nodes are copied, and others resampled."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.warp import Resampling, reproject
from rasterio.windows import Window

from recovery_core.geometry.projection import Bounds
from recovery_core.readers.raster.rasters import TURNS, applied
from recovery_core.readers.terrain.extent import METRES_PER_DEGREE
from recovery_core.readers.terrain.sources import HeightRaster

# About 3 m. Datums this close to WGS84, such as NAD83, ETRS89 and GDA2020, are taken for it.
_SAME_DATUM_DEGREES = 3e-5
# Nodes within this share of a step are the same nodes: headers round their figures.
_SAME_NODE_STEPS = 0.01
# Rows that are read at once, which bounds the memory beyond the grid's own.
_STRIP_ROWS = 1024


@dataclass(frozen=True)
class NodeGrid:
    """The nodes of a grid in degrees, as `HeightGrid` places them."""

    west: float
    north: float
    step_lon: float
    step_lat: float
    rows: int = 1
    columns: int = 1

    @property
    def size(self) -> int:
        """The number of nodes."""
        return self.rows * self.columns

    @property
    def bounds(self) -> Bounds:
        """The edges of the cells around the nodes."""
        west, north = applied(self.transform, 0, 0)
        east, south = applied(self.transform, self.columns, self.rows)
        return west, max(south, -90), east, min(north, 90)

    @property
    def transform(self) -> rasterio.Affine:
        """From column and row to degrees, for cells with a node in the middle."""
        west = self.west - self.step_lon / 2
        return rasterio.Affine(self.step_lon, 0, west, 0, -self.step_lat, self.north + self.step_lat / 2)

    @property
    def steps_m(self) -> tuple[float, float]:
        """Metres from one row to the next, and from one column to the next in the middle row."""
        latitude = self.north - self.step_lat * (self.rows - 1) / 2
        return self.step_lat * METRES_PER_DEGREE, self.step_lon * METRES_PER_DEGREE * math.cos(math.radians(latitude))

    def span(self, bounds: Bounds) -> tuple[int, int, int, int]:
        """The first and last row, and first and last column, that enclose some bounds. They may lie off the grid."""
        return (
            math.floor((self.north - bounds[3]) / self.step_lat),
            math.ceil((self.north - bounds[1]) / self.step_lat),
            math.floor((bounds[0] - self.west) / self.step_lon),
            math.ceil((bounds[2] - self.west) / self.step_lon),
        )

    def part(self, top: int, bottom: int, left: int, right: int) -> NodeGrid:
        """The nodes from one row and column to another, both included."""
        west = self.west + left * self.step_lon
        north = self.north - top * self.step_lat
        return replace(self, west=west, north=north, rows=bottom - top + 1, columns=right - left + 1)

    def thinned(self, step_m: float) -> NodeGrid:
        """Every so-manyth node of the same ground, to lie about `step_m` apart."""
        every = max(1, round(step_m / self.steps_m[0]))
        coarse = replace(self, step_lon=every * self.step_lon, step_lat=every * self.step_lat)
        return coarse.part(0, math.ceil((self.rows - 1) / every), 0, math.ceil((self.columns - 1) / every))


def overlaps(source: HeightRaster, bounds: Bounds) -> Iterator[tuple[float, Bounds]]:
    """Each part of some bounds that a file holds, with the degrees to add to the file's longitudes to get there."""
    for turn in TURNS:
        west = max(bounds[0], source.bounds[0] + turn)
        east = min(bounds[2], source.bounds[2] + turn)
        south = max(bounds[1], source.bounds[1])
        north = min(bounds[3], source.bounds[3])
        if west < east and south < north:
            yield turn, (west, south, east, north)


def own_nodes(source: HeightRaster) -> NodeGrid | None:
    """A file's nodes, if they lie in rows and columns of WGS84 degrees."""
    place = source.place
    step_lon, skew_x, _, skew_y, step_y, _ = place.transform[:6]
    west, north = applied(place.transform, 0.5, 0.5)
    if not place.crs.is_geographic or skew_x or skew_y or step_lon < 0 or step_y > 0:
        return None
    longitude, latitude = place.lonlat(0.5, 0.5)
    if max(abs((longitude - west + 180) % 360 - 180), abs(latitude - north)) > _SAME_DATUM_DEGREES:
        return None
    return NodeGrid(west, north, step_lon, -step_y, *place.shape)


def lattice_for(sources: list[HeightRaster], bounds: Bounds) -> NodeGrid:
    """The nodes that enclose some bounds: those of the first file if it is in degrees, or else nodes as close."""
    nodes = own_nodes(sources[0])
    if nodes is None:
        step = sources[0].row_m / METRES_PER_DEGREE
        nodes = NodeGrid(0, 0, step / math.cos(math.radians((bounds[1] + bounds[3]) / 2)), step)
    else:
        nodes = replace(nodes, west=nodes.west + next(overlaps(sources[0], bounds))[0])
    return nodes.part(*nodes.span(bounds))


def finest_first(sources: list[HeightRaster]) -> list[HeightRaster]:
    """The files in the order in which they are believed. Of equals, the one that was given first leads."""

    def fineness(source: HeightRaster) -> tuple[float, float]:
        nodes = own_nodes(source)
        if nodes is None:
            return round(source.row_m, 1), math.inf
        return round(nodes.step_lat * METRES_PER_DEGREE, 1), round(nodes.step_lon, 9)

    return sorted(sources, key=fineness)


def mosaic(sources: list[HeightRaster], lattice: NodeGrid) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    """Heights at each node from the first file that has one, else NaN; and which nodes lie in any file at all."""
    heights = np.full((lattice.rows, lattice.columns), np.nan, np.float32)
    in_files = np.zeros(heights.shape, bool)
    for source in sources:
        for turn, bounds in overlaps(source, lattice.bounds):
            top, bottom, left, right = lattice.span(bounds)
            left = max(left, 0)
            right = min(right, lattice.columns - 1)
            bottom = min(bottom, lattice.rows - 1)
            for first in range(max(top, 0), bottom + 1, _STRIP_ROWS):
                last = min(first + _STRIP_ROWS - 1, bottom)
                where = np.s_[first : last + 1, left : right + 1]
                wanted = np.isnan(heights[where])
                if wanted.any():
                    strip = lattice.part(first, last, left, right)
                    found, inside = _heights_at(source, replace(strip, west=strip.west - turn))
                    np.copyto(heights[where], found, where=wanted)
                    in_files[where] |= inside
    return heights, in_files


def _heights_at(source: HeightRaster, nodes: NodeGrid) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
    heights = np.full((nodes.rows, nodes.columns), np.nan, np.float32)
    inside = np.zeros(heights.shape, np.uint8)
    if (offset := _offset(own_nodes(source), nodes)) is not None:
        top, left = np.maximum(offset, 0)
        bottom, right = np.minimum(np.add(offset, heights.shape), source.place.shape)
        if top < bottom and left < right:
            where = np.s_[top - offset[0] : bottom - offset[0], left - offset[1] : right - offset[1]]
            heights[where] = source.heights_m(Window(left, top, right - left, bottom - top))
            inside[where] = 1
    elif (window := source.place.window(nodes.bounds, margin=2)) is not None:
        # A much finer file is thinned as it is read, to about two cells for each node.
        every = max(1, int(nodes.steps_m[0] / source.row_m / 2))
        shape = math.ceil(window.height / every), math.ceil(window.width / every)
        frames = {
            "src_transform": _window_transform(source.place.transform, window, shape),
            "src_crs": "EPSG:4326" if own_nodes(source) else source.place.crs.to_2d().to_wkt(),
            "dst_transform": nodes.transform,
            "dst_crs": "EPSG:4326",
        }
        found = source.heights_m(window, shape)
        # With a scale of 1, GDAL interpolates between four cells, and does not smooth summits away.
        sharp = {"resampling": Resampling.bilinear, "XSCALE": 1, "YSCALE": 1}
        reproject(found, heights, src_nodata=np.nan, dst_nodata=np.nan, **sharp, **frames)
        reproject(np.ones(shape, np.uint8), inside, **frames)
    return heights, inside.view(bool)


def _window_transform(whole: rasterio.Affine, window: Window, shape: tuple[int, int]) -> rasterio.Affine:
    """The transform of a window that is read into an array of some shape."""
    x, y = applied(whole, window.col_off, window.row_off)
    across = window.width / shape[1]
    down = window.height / shape[0]
    return rasterio.Affine(whole.a * across, whole.b * down, x, whole.d * across, whole.e * down, y)


def _offset(own: NodeGrid | None, nodes: NodeGrid) -> tuple[int, int] | None:
    """The row and column, in a file, of a lattice's first node, if all its nodes fall on the file's."""
    if own is None:
        return None
    first = np.array([(own.north - nodes.north) / own.step_lat, (nodes.west - own.west) / own.step_lon])
    drift = np.array([nodes.step_lat / own.step_lat - 1, nodes.step_lon / own.step_lon - 1])
    if (np.abs(first - first.round()) + np.abs(drift) * (nodes.rows, nodes.columns)).max() > _SAME_NODE_STEPS:
        return None
    return round(first[0]), round(first[1])
