"""Split a job over terrain into parts that each lie on one grid of heights, and choose the size of their cells."""

from __future__ import annotations

import math

import numpy as np
import shapely

from recovery_core.coverage.terrain.missing import extent, refuse_missing
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.coverage.terrain.region import Part
from recovery_core.coverage.terrain.relief import Relief
from recovery_core.errors import InputError
from recovery_core.geometry.projection import GEOD, TURNS, Plane, shifted
from recovery_core.geometry.regions import plane_around, regions
from recovery_core.geometry.service_area import given_area
from recovery_core.geometry.shapes import Floats, Shapes, multipolygon, polygons_of
from recovery_core.geometry.stations import station_discs
from recovery_core.scenario import HeightGrid, Scenario, Terrain

# A cell is this share of the narrowest trailer's radius, and no wider than the spacing of the usual heights.
_CELLS_PER_RADIUS = 30
_WIDEST_CELL_M = 90.0
# Cells are widened to keep to these, which bound the time of a drag, the memory, and the time of a survey.
_MOST_CELLS_PER_RADIUS = 70
_MOST_CELLS = 4_000_000
_MOST_STATION_PATHS = 20_000_000
# Nearer the pole than this, a mast's frame no longer keeps its paths straight.
_HIGHEST_LATITUDE = 88.0
# The grid is turned to lie along the job if that halves it, and it would otherwise have this many of the usual cells.
_TURNED_CELLS = 500_000


def parts_of_job(scenario: Scenario, terrain: Terrain) -> list[Part]:
    """The parts of the given area, or else of the ground around the stations that are on the terrain.

    Raises:
        InputError: The terrain lacks part of the given area's land, or the job lies by a pole.
    """
    parts = _given_parts(scenario, terrain) if scenario.area else _default_parts(scenario, terrain)
    for part in parts:
        _, south, _, north = part.plane.bounds(shapely.box(*part.bounds))
        if max(-south, north) > _HIGHEST_LATITUDE:
            raise InputError(f"Terrain cannot be used beyond {_HIGHEST_LATITUDE:g}° of latitude. Plan without it.")
    return parts


def cell_size_m(scenario: Scenario, parts: list[Part], narrowest_m: float) -> float:
    """The side of the cells, to two figures, given any trailer's least R. It ignores which stations work."""
    boxes = [shapely.box(*part.bounds) for part in parts]
    stations = [station_discs(scenario, part.plane, box)[2] for part, box in zip(parts, boxes, strict=True)]
    reached_m2 = sum(
        np.minimum(math.pi * (FARTHEST_RADII * radii) ** 2, box.area).sum()
        for radii, box in zip(stations, boxes, strict=True)
    )
    side_m = max(
        min(narrowest_m / _CELLS_PER_RADIUS, _WIDEST_CELL_M),
        scenario.planning_radius_m / _MOST_CELLS_PER_RADIUS,
        math.sqrt(sum(box.area for box in boxes) / _MOST_CELLS),
        math.sqrt(reached_m2 / _MOST_STATION_PATHS),
    )
    return float(f"{side_m:.2g}")


def _given_parts(scenario: Scenario, terrain: Terrain) -> list[Part]:
    areas = given_area(scenario, FARTHEST_RADII)
    in_degrees = np.array([plane.unproject(area) for plane, area in areas], object)
    refuse_missing(terrain, in_degrees, "the area's land")
    margin = FARTHEST_RADII * scenario.trailer_radius_m * np.array([-1, -1, 1, 1])
    parts = []
    for plane, area in areas:
        polygons = polygons_of(area)
        home = np.argmin([_distances_m(grid, plane, polygons) for grid in terrain.grids], axis=0)
        for index in np.unique(home).tolist():
            own = multipolygon(polygons[home == index])
            along = _plane_along(plane, own, margin[-1], scenario)
            if along is not plane:
                own = _moved(own, plane, along)
            parts.append(Part(terrain.grids[index], along, own, tuple((own.bounds + margin).tolist())))
    return parts


def _plane_along(plane: Plane, ground: shapely.Geometry, margin_m: float, scenario: Scenario) -> Plane:
    """A plane whose axes follow some ground, if it is a long strip that lies askew; else the same plane."""
    around = ground.convex_hull.buffer(margin_m, quad_segs=4)
    tight = shapely.oriented_envelope(around)
    cell_m = min(scenario.trailer_radius_m / _CELLS_PER_RADIUS, _WIDEST_CELL_M)
    if around.envelope.area < max(2 * tight.area, _TURNED_CELLS * cell_m**2):
        return plane
    east, north = np.diff(shapely.get_coordinates(tight)[:2], axis=0)[0]
    return Plane(plane.longitude, plane.latitude, math.atan2(north, east) % (math.pi / 2))


def _moved(shape: shapely.MultiPolygon, plane: Plane, other: Plane) -> shapely.MultiPolygon:
    return multipolygon(shapely.make_valid(shapely.transform(shape, lambda xy: other.xy(plane.lonlat(xy)))))


def _distances_m(grid: HeightGrid, plane: Plane, polygons: Shapes) -> Floats:
    """About how far each polygon is from a grid."""
    lonlat = plane.lonlat(shapely.get_coordinates(shapely.point_on_surface(polygons)))
    relief = Relief.whole(grid)
    nearest = relief.lonlat(relief.nodes(lonlat).clip(0, np.array(grid.heights_m.shape[::-1]) - 1))
    return GEOD.inv(*lonlat.T, *nearest.T)[2]


def _default_parts(scenario: Scenario, terrain: Terrain) -> list[Part]:
    lonlat = scenario.stations.lonlat
    reach_m = FARTHEST_RADII * scenario.station_radii_m
    free = np.ones(len(lonlat), bool)
    parts = []
    for grid in terrain.grids:
        on = np.flatnonzero(free & np.isfinite(Relief.whole(grid).at(lonlat)))
        free[on] = False
        for group in regions(lonlat[on], reach_m[on] + FARTHEST_RADII * scenario.trailer_radius_m):
            rows = on[group]
            plane = plane_around(lonlat[rows])
            plane = _plane_along(plane, shapely.multipoints(plane.xy(lonlat[rows])), reach_m[rows].max(), scenario)
            centres, radii = plane.circles(plane.xy(lonlat[rows]), reach_m[rows])
            box = shapely.box(*(centres - radii[:, None]).min(axis=0), *(centres + radii[:, None]).max(axis=0))
            around = shapely.box(*plane.bounds(box))
            held = [shapely.intersection(shifted(np.array([extent(grid)]), turn), around) for turn in TURNS]
            held_box = multipolygon(plane.project(polygons_of(np.concatenate(held)))).envelope
            parts.append(Part(grid, plane, None, box.intersection(held_box).bounds))
    return parts
