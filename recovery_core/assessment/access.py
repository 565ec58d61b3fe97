"""Whether a crew may go to a site or a station, how it gets there, and what it finds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from recovery_core.assessment.prepared import Prepared
from recovery_core.errors import InputError
from recovery_core.geometry.allowed import AllowedGround, grounds_at
from recovery_core.geometry.places import describe
from recovery_core.geometry.projection import TURNS, Plane, shifted
from recovery_core.geometry.road_extent import outgrown
from recovery_core.geometry.shapes import Floats, parts_of
from recovery_core.geometry.stations import station_destroyed
from recovery_core.notices import Notice, joined
from recovery_core.plan import Route
from recovery_core.plan.columns import DECIMALS
from recovery_core.roads.arrivals import site_arrivals, station_arrivals
from recovery_core.roads.notices import depot_notices, road_notices
from recovery_core.roads.reach import reach_of
from recovery_core.roads.routes import routes_to
from recovery_core.roads.status import road_lines

# A dragged trailer snaps to allowed ground within this share of its radius, or this many metres if that is more.
_SNAP_SHARE = 0.25
_SNAP_M = 250.0
# Of the pieces of allowed ground around a dragged trailer, this many of the nearest are tried.
_SNAP_TRIES = 8


@dataclass(frozen=True, kw_only=True)
class Access:
    """What is known of one place. The fields mean what those of `Trailer` do."""

    problem: str | None
    clearance_m: float | None
    wet: bool = False
    overrun: bool = False
    enclosed: bool = False
    place: str = ""
    route: Route | None = None
    slope_deg: float | None = None
    car_park: str = ""


def site_access(prepared: Prepared, lonlat: Floats) -> list[Access]:
    """The access to each of some trailer sites, given in degrees."""
    scenario = prepared.scenario
    found = _surroundings(prepared, lonlat)
    for rows, ground, xy in grounds_at(prepared.model.allowed_ground, lonlat):
        slopes_deg = [None if math.isnan(slope) else slope for slope in ground.slopes_deg(xy).tolist()]
        facts = ground.problems(xy), ground.wet(xy).tolist(), slopes_deg, ground.car_parks.names(xy)
        for row, problem, wet, slope_deg, car_park in zip(rows.tolist(), *facts, strict=True):
            found[row] = replace(found[row], problem=problem, wet=wet, slope_deg=slope_deg, car_park=car_park)
    if not scenario.depots or not len(lonlat):
        return found
    routes = routes_to(reach_of(scenario), site_arrivals(scenario, lonlat), scenario.standoff_m)
    return [replace(access, route=route) for access, route in zip(found, routes, strict=True)]


def repair_access(prepared: Prepared, stations: Sequence[int]) -> list[Access]:
    """The access to each of some stations, by their rows in the inventory. A station need not be on allowed ground."""
    scenario = prepared.scenario
    lonlat = scenario.stations.lonlat[list(stations)]
    routes: list[Route | None] = [None] * len(lonlat)
    if scenario.depots and len(lonlat):
        routes = routes_to(reach_of(scenario), station_arrivals(scenario, lonlat), scenario.standoff_m)
    facts = zip(_surroundings(prepared, lonlat), _repair_problems(prepared, stations), routes, strict=True)
    return [replace(access, problem=problem, route=route) for access, problem, route in facts]


def repairable(prepared: Prepared) -> tuple[int, ...]:
    """The rows of the failed stations that a crew may be sent to."""
    failed = (~prepared.up).nonzero()[0].tolist()
    return tuple(row for row, problem in zip(failed, _repair_problems(prepared, failed), strict=True) if not problem)


def notices(prepared: Prepared) -> list[str]:
    """What the planner should know about the roads, the depots and the closures, as sentences."""
    found = road_notices(prepared.scenario)
    if outgrown(prepared.scenario):
        cause = "Only the roads around the job were read, and the job or a depot has since moved beyond them."
        found.append(Notice("outgrown", "roads", f"{cause} Load the roads again (--roads)."))
    return found


def refuse_stranded(prepared: Prepared) -> None:
    """Refuse to plan if there are depots and none can be used.

    Raises:
        InputError: It says what is wrong with each depot.
    """
    if prepared.scenario.depots and not len((reach := reach_of(prepared.scenario)).gates):
        raise InputError(joined(depot_notices(reach)))


def cut_off_roads(prepared: Prepared) -> shapely.MultiLineString:
    """The open roads that no depot reaches, in degrees, cut at the 180th meridian. Empty with no depot."""
    scenario = prepared.scenario
    if scenario.roads is None or not scenario.depots:
        return shapely.MultiLineString()
    reach = reach_of(scenario)
    lines, _ = road_lines(scenario.roads, ~reach.reached & ~reach.closed)
    over = (np.abs(shapely.bounds(lines)[:, [0, 2]]) > 180).any(axis=1)
    cut = [shapely.clip_by_rect(shifted(lines[over], turn), -180, -90, 180, 90) for turn in TURNS]
    lines = parts_of(np.concatenate([lines[~over], *cut]))
    return shapely.multilinestrings(lines) if len(lines) else shapely.MultiLineString()


def snapped(
    prepared: Prepared, longitude: float, latitude: float, within_m: float | None = None
) -> tuple[float, float] | None:
    """Allowed ground for a trailer that was dragged to a position.

    Args:
        prepared: The job.
        longitude: In degrees.
        latitude: In degrees.
        within_m: How far to look. By default, a quarter of a trailer's radius, and at least 250 m.

    Returns:
        The position itself if a trailer may stand there, or else the nearest where one may; None if none is near.
    """
    ground = prepared.model.allowed_ground(Plane(longitude, latitude))
    here = ground.plane.xy(np.array([[longitude, latitude]]))
    if ground.problems(here) == [None]:
        return longitude, latitude
    if within_m is None:
        within_m = max(_SNAP_SHARE * prepared.scenario.trailer_radius_m, _SNAP_M)
    for lonlat in _nearest_ground(ground, shapely.Point(here[0]), within_m):
        if ground.problems(ground.plane.xy(lonlat[None])) == [None]:
            return float(lonlat[0]), float(lonlat[1])
    return None


def _nearest_ground(ground: AllowedGround, point: shapely.Point, within_m: float) -> Floats:
    """The nearest position in each of the nearest pieces of allowed ground, as a plan would store it."""
    parts = parts_of(ground.shape(point.buffer(within_m)))
    parts = parts[np.argsort(shapely.distance(parts, point))[:_SNAP_TRIES]]
    return ground.plane.lonlat(shapely.get_coordinates(shapely.shortest_line(parts, point))[::2]).round(DECIMALS)


def _surroundings(prepared: Prepared, lonlat: Floats) -> list[Access]:
    """What is around each position, whoever goes there."""
    scenario = prepared.scenario
    places = describe(lonlat, scenario.roads)
    found: dict[int, Access] = {}
    for rows, ground, xy in grounds_at(prepared.model.allowed_ground, lonlat):
        facts = zip(
            rows.tolist(), ground.bars.clearances_m(xy).tolist(), ground.bars.enclosed(xy).tolist(), strict=True
        )
        for row, clearance_m, enclosed in facts:
            found[row] = Access(
                problem=None,
                clearance_m=clearance_m if clearance_m <= scenario.trailer_radius_m else None,
                overrun=clearance_m == 0,
                enclosed=enclosed and clearance_m > 0,
                place=places[row],
            )
    return [found[row] for row in range(len(lonlat))]


def _repair_problems(prepared: Prepared, stations: Sequence[int]) -> list[str | None]:
    """For each station, why no crew may be sent to it, or None. A no-parking zone does not bar a repair."""
    scenario = prepared.scenario
    lonlat = scenario.stations.lonlat[list(stations)]
    found = np.full(len(lonlat), None, object)
    if scenario.depots and len(lonlat):
        found = station_arrivals(scenario, lonlat).problems
    for rows, ground, xy in grounds_at(prepared.model.allowed_ground, lonlat):
        barred = ground.bars.problems(xy, parking=False)
        found[rows] = np.where(barred.astype(bool), barred, found[rows])
    found[station_destroyed(scenario)[list(stations)]] = "destroyed"
    return list(found)
