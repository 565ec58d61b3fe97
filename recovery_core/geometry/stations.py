"""Which stations work, and which lie near some ground."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.projection import TURNS, Plane, middle, near
from recovery_core.geometry.shapes import Floats, touches
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.scenario import Scenario, Zone


def station_status(scenario: Scenario) -> NDArray[np.bool_]:
    """Tell which stations are on air.

    A station is down if the inventory says so, if it is in an outage zone, or if it is destroyed. The scenario's
    marks overrule the inventory and the zones. It is also down once its battery has run out, within the scenario's
    hours ahead, and while its hub is down, if the scenario counts hubs.

    Args:
        scenario: The job.

    Returns:
        For each row of the inventory, True if it is on air.
    """
    return with_hubs(scenario, station_running(scenario) & ~station_run_out(scenario))


def with_hubs(scenario: Scenario, up: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which of some stations are up and, if the scenario counts hubs, have every hub above them up too."""
    return least_along_hubs(scenario.stations.hub_rows, up) if scenario.counts_hubs else up


def least_along_hubs(hub_rows: NDArray[np.intp], values: NDArray[Any]) -> NDArray[Any]:
    """For each station, the least of its own value and those of all the hubs above it."""
    above = np.where(hub_rows < 0, np.arange(len(hub_rows)), hub_rows)
    for _ in range(len(hub_rows).bit_length()):
        values = np.minimum(values, values[above])
        above = above[above]
    return values


def station_run_out(scenario: Scenario) -> NDArray[np.bool_]:
    """Which stations' batteries or fuel will have run out, in the scenario's hours ahead."""
    if scenario.ahead_h is None:
        return np.zeros(len(scenario.stations), bool)
    return scenario.stations.hours_left <= scenario.ahead_h


def station_running(scenario: Scenario) -> NDArray[np.bool_]:
    """Which stations are up in themselves now, by the inventory, the zones and the marks, whatever their hubs are."""
    up = scenario.stations.up & ~stations_inside(scenario.stations.lonlat, scenario.outages)
    up[list(scenario.marked_up)] = True
    up[list(scenario.marked_down)] = False
    return up & ~station_destroyed(scenario)


def station_destroyed(scenario: Scenario) -> NDArray[np.bool_]:
    """Which stations are beyond repair. One that is marked up is not, unless it is marked destroyed too."""
    destroyed = scenario.stations.destroyed | stations_inside(scenario.stations.lonlat, scenario.destroyed_zones)
    destroyed[list(scenario.marked_up)] = False
    destroyed[list(scenario.marked_destroyed)] = True
    return destroyed


def station_discs(
    scenario: Scenario, plane: Plane, window: shapely.Geometry
) -> tuple[NDArray[np.intp], Floats, Floats]:
    """The rows of the stations whose radius reaches a window, with their circles' centres and radii in the plane."""
    if window.is_empty:
        return np.empty(0, np.intp), np.empty((0, 2)), np.empty(0)
    lonlat = scenario.stations.lonlat
    radii_m = scenario.station_radii_m
    rows = near(lonlat, plane, window, radii_m)
    centres, radii = plane.circles(plane.xy(lonlat[rows]), radii_m[rows])
    touching = touches(window, centres, radii)
    return rows[touching], centres[touching], radii[touching]


def stations_inside(lonlat: Floats, zones: tuple[Zone, ...]) -> NDArray[np.bool_]:
    """Which of some stations, given by their positions, lie in any of some zones."""
    found = np.zeros(len(lonlat), bool)
    layer = ZoneShapes.of(zones)
    plain = layer.buffers == 0
    if plain.any():
        west, _, east, _ = shapely.total_bounds(layer.shapes[plain])
        # A zone may run past the 180th meridian, and 180° east is also 180° west.
        for turn in TURNS:
            turned = lonlat + np.array([turn, 0])
            rows = np.flatnonzero((turned[:, 0] >= west) & (turned[:, 0] <= east))
            points = shapely.STRtree(shapely.points(turned[rows]))
            found[rows[points.query(layer.shapes[plain], "intersects")[1]]] = True
    for shape, buffer_m in zip(layer.shapes[~plain], layer.buffers[~plain], strict=True):
        plane = Plane(*middle(shapely.get_coordinates(shape)))
        placed = plane.project(np.array([shape]))[0]
        rows = near(lonlat, plane, placed, buffer_m)
        xy = plane.xy(lonlat[rows])
        shapely.prepare(placed)
        found[rows[shapely.dwithin(placed, shapely.points(xy), buffer_m * np.sqrt(plane.scale(xy)))]] = True
    return found
