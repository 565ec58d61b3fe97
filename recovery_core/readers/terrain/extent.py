"""The ground whose heights a scenario needs, as boxes in degrees. A box may run past the 180th meridian."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.geometry.projection import Bounds, middle
from recovery_core.geometry.shapes import Floats, explode
from recovery_core.geometry.shoreline import land
from recovery_core.geometry.stations import station_status
from recovery_core.scenario import Scenario, Terrain, Zone
from recovery_core.scenario.positions import lonlat_of

# No mast covers ground beyond twice its radius.
REACH_RADII = 2
# A degree of latitude is shortest at the equator, so margins worked out from this are never too narrow.
METRES_PER_DEGREE = 110_574.0
# Room for the prediction's outermost cells, and for a path that bows towards the pole.
_SPARE_M = 500.0
# Parts that together span less than this are cheaper to keep as one grid.
_ONE_GRID_SQUARE_DEGREES = 1.0
# Boxes are rounded outwards to about 100 m, which makes one of a city's many that are nearly alike.
_ROUNDING = 1000


def needed_bounds(scenario: Scenario) -> list[Bounds]:
    """Find the ground that predictions for a scenario may cross.

    That is all within two radii of the area. With no area, it is all that the failed stations may have covered (or
    all stations, if none has failed), and two trailer radii more. Every station that can reach it is taken in too,
    as is every station or gateway that could feed a link to it.

    Args:
        scenario: The job. Its own terrain is not looked at.

    Returns:
        West, south, east and north, in degrees, of each part that lies apart from the others.

    Raises:
        InputError: The scenario has neither an area nor a station.
    """
    radii_m = scenario.station_radii_m
    boxes = []
    for ground in _merged(_ground(scenario)):
        stations = _turned(np.tile(scenario.stations.lonlat, 2), (ground[0] + ground[2]) / 2)
        reach = _widened(stations, REACH_RADII * radii_m)
        reaching = (reach[:, :2] <= ground[2:]).all(axis=1) & (reach[:, 2:] >= ground[:2]).all(axis=1)
        radius_m = scenario.trailer_radius_m
        if scenario.area and reaching.any():
            # The median, as one mast of great range needs only its own paths.
            radius_m = max(radius_m, float(np.median(radii_m[reaching])))
        around = _widened(ground[None], REACH_RADII * radius_m)
        covering = _enclosing(np.vstack([around, stations[reaching]]))
        boxes.append(_enclosing(np.vstack([covering, _feeders(scenario, covering)])))
    parts = _merged(_widened(np.array(boxes), _SPARE_M))
    whole = _enclosing(parts)
    if np.prod(whole[2:] - whole[:2]) <= _ONE_GRID_SQUARE_DEGREES:
        parts = whole[None]
    return _listed(parts)


def _feeders(scenario: Scenario, box: Floats) -> Floats:
    """The stations on air and the gateways that are within link range of a box, each as a box of no size."""
    if not scenario.longest_link_m:
        return np.empty((0, 4))
    gateways = lonlat_of(scenario.gateways)
    lonlat = np.vstack([scenario.stations.lonlat[station_status(scenario)], gateways])
    masts = _turned(np.tile(lonlat, 2), (box[0] + box[2]) / 2)
    reach = _widened(box[None], scenario.longest_link_m)[0]
    return masts[(masts[:, :2] >= reach[:2]).all(axis=1) & (masts[:, 2:] <= reach[2:]).all(axis=1)]


def served_bounds(scenario: Scenario) -> list[Bounds]:
    """Boxes that do not meet, around a scenario's area; with none, around its terrain, or all that stations cover."""
    if scenario.area or not len(scenario.stations):
        return bounds_around(scenario.area, _SPARE_M)
    if scenario.terrain:
        return _listed(_merged(np.array([grid.bounds for grid in scenario.terrain.grids])))
    boxes = _together(np.tile(scenario.stations.lonlat, 2))
    return _listed(_merged(_widened(boxes, REACH_RADII * scenario.station_radii_m)))


def bounds_around(zones: Sequence[Zone], margin_m: float) -> list[Bounds]:
    """Boxes that do not meet, around some zones and a margin."""
    boxes = _zone_boxes(zones)
    return _listed(_merged(_widened(boxes, margin_m))) if len(boxes) else []


def holds_enough(terrain: Terrain, scenario: Scenario) -> bool:
    """Whether terrain that was cropped for an earlier scenario still spans all that this one needs.

    If it does not, as after more stations fail or a radius grows, read the files again.
    """
    grids = np.array([grid.bounds for grid in terrain.grids])
    for bounds in np.array(needed_bounds(scenario)):
        near = _turned(grids, (bounds[0] + bounds[2]) / 2)
        if not ((near[:, :2] <= bounds[:2]).all(axis=1) & (near[:, 2:] >= bounds[2:]).all(axis=1)).any():
            return False
    return True


def tile_corners(boxes: list[Bounds]) -> list[tuple[int, int]]:
    """The south-west corners, as latitude and longitude, of the one-degree tiles that some boxes touch."""
    return sorted(
        {
            (latitude, (longitude + 180) % 360 - 180)
            for west, south, east, north in boxes
            for latitude in range(max(math.floor(south), -90), min(math.ceil(north), 90))
            for longitude in range(math.floor(west), math.ceil(east))
        }
    )


@cache
def has_land(latitude: int, longitude: int) -> bool:
    """Whether the world shoreline shows any land in the tile with this south-west corner."""
    return not land((longitude, latitude, longitude + 1, latitude + 1)).is_empty


def _ground(scenario: Scenario) -> Floats:
    """Boxes around the ground to serve."""
    if len(boxes := _zone_boxes(scenario.area)):
        return boxes
    if not len(scenario.stations):
        raise InputError("There is no area and no station, so no terrain is needed yet. Give one of them first.")
    down = ~station_status(scenario)
    rows = down if down.any() else ~down
    boxes = _together(np.tile(scenario.stations.lonlat[rows], 2))
    return _widened(boxes, REACH_RADII * scenario.station_radii_m[rows])


def _zone_boxes(zones: Sequence[Zone]) -> Floats:
    parts, owners = explode([zone.geometry for zone in zones])
    solid = ~shapely.is_empty(parts)
    if not solid.any():
        return np.empty((0, 4))
    buffers_m = np.array([zone.buffer_m for zone in zones])
    return _widened(_together(shapely.bounds(parts[solid])), buffers_m[owners[solid]])


def _listed(boxes: Floats) -> list[Bounds]:
    return [(west, south, east, north) for west, south, east, north in boxes.tolist()]


def _together(boxes: Floats) -> Floats:
    """Boxes on both sides of the 180th meridian, moved to lie side by side."""
    return _turned(boxes, middle((boxes[:, :2] + boxes[:, 2:]) / 2)[0])


def _turned(boxes: Floats, longitude: float) -> Floats:
    """Move boxes by whole turns, to lie as near a longitude as they can."""
    turns = np.round(((boxes[:, 0] + boxes[:, 2]) / 2 - longitude) / 360)
    return boxes - np.outer(turns, (360, 0, 360, 0))


def _widened(boxes: Floats, margin_m: Floats | float) -> Floats:
    degrees = margin_m / METRES_PER_DEGREE
    south = np.maximum(boxes[:, 1] - degrees, -90)
    north = np.minimum(boxes[:, 3] + degrees, 90)
    across = np.minimum(degrees / np.cos(np.radians(np.maximum(-south, north))), 180)
    return np.column_stack([boxes[:, 0] - across, south, boxes[:, 2] + across, north])


def _enclosing(boxes: Floats) -> Floats:
    return np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)])


def _merged(boxes: Floats) -> Floats:
    """Replace boxes that meet by the box around them, until none meet."""
    rounded = np.hstack([np.ceil(boxes[:, :2] * _ROUNDING) - 1, np.floor(boxes[:, 2:] * _ROUNDING) + 1])
    boxes = np.unique(rounded, axis=0)
    while True:
        joined = shapely.bounds(shapely.get_parts(shapely.union_all(shapely.box(*boxes.T))))
        if len(joined) == len(boxes):
            return np.unique(joined, axis=0) / _ROUNDING
        boxes = joined
