"""Put a people layer on a grid of cells."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from recovery_core.coverage.terrain.cells import Cells, Mask, Rows
from recovery_core.geometry.population import densities, rows_near
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, Mosaic, Shapes, within
from recovery_core.scenario import People

# With more places than this, and more than there are cells, each joins its cell: the cells are then the finer.
_MANY_POINTS = 200_000
# Cell centres are tested against polygons this many at a time.
_BATCH = 2_000_000


class PlacedPeople(NamedTuple):
    """People on a grid: those of each cell, and those who are judged at their own points, from south to north."""

    in_cells: Floats
    xy: Floats
    at_points: Floats


def nobody(cells: Cells) -> PlacedPeople:
    """A grid with no people."""
    return PlacedPeople(np.zeros(len(cells)), np.empty((0, 2)), np.empty(0))


def place_people(people: People, plane: Plane, ground: shapely.Geometry, cells: Cells, usable: Mask) -> PlacedPeople:
    """The people on some ground, with their total kept.

    A polygon's people are shared among the `usable` cells whose centres it holds. One that holds none is a point.
    """
    if ground.is_empty:
        return nobody(cells)
    shapes, weights = _on_ground(people, plane, ground)
    solid = np.flatnonzero(shapely.get_dimensions(shapes) == 2)
    owner, cell = _cells_in(shapes[solid], cells, usable)
    counts = np.bincount(solid[owner], minlength=len(shapes))
    in_cells = np.bincount(cell, (weights / np.maximum(counts, 1))[solid[owner]], len(cells)).astype(float)
    xy = shapely.get_coordinates(shapely.point_on_surface(shapes[counts == 0]))
    at_points = weights[counts == 0]
    if len(xy) > max(_MANY_POINTS, usable.sum()):
        numbers = cells.numbers(xy)
        joins = usable[numbers]
        in_cells += np.bincount(numbers[joins], at_points[joins], len(cells))
        xy = xy[~joins]
        at_points = at_points[~joins]
    order = np.argsort(xy[:, 1], kind="stable")
    return PlacedPeople(in_cells, xy[order], at_points[order])


def _on_ground(people: People, plane: Plane, ground: shapely.Geometry) -> tuple[Shapes, Floats]:
    """The points and polygons that lie on some ground, each with its people."""
    rows = rows_near(people, plane, ground)
    shapes, solid, density = densities(people, rows[people.weights[rows] > 0], plane)
    kept = within(ground, shapes, 0)
    cut = kept & solid & within(ground.boundary, shapes, 0)
    shapes[cut] = Mosaic(ground).cut(shapes[cut])
    weights = density * np.where(solid, shapely.area(shapes), 1)
    kept &= weights > 0
    return shapes[kept], weights[kept]


def _cells_in(polygons: Shapes, cells: Cells, usable: Mask) -> tuple[Rows, Rows]:
    """Pairs of a polygon and a usable cell whose centre it holds."""
    bounds = shapely.bounds(polygons).reshape(-1, 4)
    low = cells.places(bounds[:, :2])
    size = cells.places(bounds[:, 2:]) - low + 1
    counts = size.prod(axis=1)
    ends = np.cumsum(counts)
    shapely.prepare(polygons[counts > 16])
    owners = [np.empty(0, np.intp)]
    found = [np.empty(0, np.intp)]
    for start in range(0, counts.sum(), _BATCH):
        pair = np.arange(start, min(start + _BATCH, ends[-1]))
        owner = np.searchsorted(ends, pair, side="right")
        row, column = np.divmod(pair - ends[owner] + counts[owner], size[owner, 0])
        cell = (low[owner, 1] + row) * cells.columns + low[owner, 0] + column
        inside = usable[cell]
        inside[inside] = shapely.contains_xy(polygons[owner[inside]], *cells.centres(cell[inside]).T)
        owners.append(owner[inside])
        found.append(cell[inside])
    return np.concatenate(owners), np.concatenate(found)
