"""Points on allowed ground at which a trailer could be tried."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from recovery_core.coverage.terrain.cells import Mask, Rows
from recovery_core.coverage.terrain.region import TerrainRegion
from recovery_core.geometry.shapes import Floats, clip, parts_of, polygons_of, segments, thinned


class Spots(NamedTuple):
    """Points of some ground in a region's plane, about a cell apart, whose heights are known.

    Attributes:
        ground: The polygons, lines and points that they are on.
        cells: For each cell, whether its centre is in one of those polygons.
        rim: For each spot, whether it is on an edge, a line or a point, and not a cell's centre.
    """

    ground: shapely.Geometry
    cells: Mask
    xy: Floats
    heights_m: Floats
    rim: Mask


def spots_on(region: TerrainRegion, ground: shapely.Geometry) -> Spots:
    """The centres of the cells on some ground, points along its edges and lines, and all of its own points."""
    if not region.cells.box.buffer(1).covers(ground.envelope):
        ground = clip(ground, region.cells.box)
    cells = region.cells.holding(ground)
    parts = parts_of(ground)
    dimensions = shapely.get_dimensions(parts)
    lines = np.append(shapely.get_rings(polygons_of(parts)), parts[dimensions == 1])
    rim = np.vstack([shapely.get_coordinates(parts[dimensions == 0]), _along(lines, region.cells.side / 2)])
    xy = np.vstack([rim, region.cells.centres(np.flatnonzero(cells))])
    heights_m = region.relief.at(region.plane.lonlat(xy))
    known = np.isfinite(heights_m)
    return Spots(ground, cells, xy[known], heights_m[known], (np.arange(len(xy)) < len(rim))[known])


def best_in_squares(xy: Floats, scores: Floats, side: float) -> Rows:
    """The row of the point with the highest score in each square of a grid. Of equals, the one nearest its middle."""
    if not len(xy):
        return np.empty(0, np.intp)
    squares, within = np.divmod(xy / side, 1)
    column, row = (squares - squares.min(axis=0)).astype(np.intp).T
    square = row * (column.max() + 1) + column
    scores = scores - 1e-3 * ((within - 0.5) ** 2).sum(axis=1)
    best = np.full(square.max() + 1, -np.inf)
    np.maximum.at(best, square, scores)
    winners = np.flatnonzero(scores == best[square])
    return winners[np.unique(square[winners], return_index=True)[1]]


def _along(lines: np.ndarray, spacing: float) -> Floats:
    """Points of some lines, about so far apart."""
    if not len(lines):
        return np.empty((0, 2))
    edges = segments(lines)
    counts = np.ceil(np.hypot(*(edges[:, 2:] - edges[:, :2]).T) / spacing).astype(np.intp) + 1
    edge = np.repeat(np.arange(len(edges)), counts)
    share = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]) / np.maximum(counts - 1, 1)[edge]
    return thinned(edges[edge, :2] + share[:, None] * (edges[edge, 2:] - edges[edge, :2]), spacing)
