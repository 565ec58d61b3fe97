"""Where a route leaves the road for a site or a station, or why none can."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Length, Phrase
from recovery_core.roads.car_parks import NONE, car_parks_of, open_car_parks
from recovery_core.roads.network import STRUCTURE_M, Feet, Flags, Rows
from recovery_core.roads.reach import DepotReach, reach_of
from recovery_core.scenario import Scenario

# Ground that the planner allows, such as a car park, may be this far from the road that serves it.
ALLOWED_REACH_M = 100.0
# Masts stand on hills, up tracks that are not among the roads, and a repair crew tows nothing.
STATION_REACH_M = 2000.0
CUT_OFF = "cut off from every depot"
ACROSS_ZONE = "across a forbidden zone from the road"
BEYOND_RIG = "on or beyond a road with a height or weight limit that the rig is over"
NO_STOPPING = "on a bridge, tunnel, motorway or other road with no stopping"
NEAR_STRUCTURE = Phrase("within {near} of a bridge's end, a tunnel's mouth or a ford", near=Length(STRUCTURE_M))
# Plans store seven decimals of a degree, and two planes disagree by a little.
_ROUNDING_M = 0.05


@dataclass(frozen=True)
class Arrivals:
    """How some points are got to.

    Attributes:
        xy: The points, in the network's plane.
        feet: Where the road is left, for those that can be got to.
        problems: For each point, why it cannot be got to or stood on, as a phrase; None if it can.
    """

    xy: Floats
    feet: Feet
    problems: NDArray[np.object_]


def off_road_m(scenario: Scenario) -> float:
    """The farthest that a trailer may stand from a road."""
    return max(scenario.road_within_m, ALLOWED_REACH_M) if scenario.allowed else scenario.road_within_m


def site_arrivals(scenario: Scenario, lonlat: Floats) -> Arrivals:
    """The way to each of some trailer sites, from the nearest road that serves it, or by its car park's entrance."""
    reach = reach_of(scenario)
    network = reach.network
    xy = network.plane.xy(lonlat)
    within_m = off_road_m(scenario) + _ROUNDING_M
    near = network.nearest(xy, within_m, reach.parking)
    feet = _clear_feet(reach, xy, near, within_m) if reach.depots else near
    problems = np.empty(len(xy), object)
    problems.fill(Phrase("more than {far} from a road", far=Length(off_road_m(scenario))))
    lost = np.setdiff1d(np.arange(len(xy)), near.point)
    if len(lost):
        for segments, problem in (
            (~network.parkable, NO_STOPPING),
            (reach.parkable, CUT_OFF),
            (network.parkable & reach.beyond_rig(), BEYOND_RIG),
        ):
            problems[lost[network.nearest(xy[lost], within_m, segments).point]] = problem
    problems[near.point] = ACROSS_ZONE
    problems[feet.point] = None
    # Far from the open road and near a severed one, a site may well be on the far side of whatever severs it.
    far = feet.point[feet.metres > scenario.road_within_m + _ROUNDING_M]
    if len(far):
        problems[far[network.nearest(xy[far], within_m - 2 * _ROUNDING_M, out_of_reach(reach)).point]] = CUT_OFF
    feet = feet.take(~problems[feet.point].astype(bool))
    problems[feet.point[network.near_structure(xy[feet.point])]] = NEAR_STRUCTURE
    if scenario.car_parks and network.roads.car_parks:
        parked = _in_car_parks(reach, xy, np.flatnonzero(problems.astype(bool)))
        problems[parked.point] = None
        feet = feet.plus(parked)
    return Arrivals(xy, feet, problems)


def out_of_reach(reach: DepotReach) -> Flags:
    """The segments that a trailer could stand beside, but for a zone, a closure or the size of the rig."""
    return (reach.severed() | reach.beyond_rig()) & reach.network.parkable


def station_arrivals(scenario: Scenario, lonlat: Floats) -> Arrivals:
    """The way to each of some stations, from its own road: the nearest that a depot reaches when nothing is closed."""
    reach = reach_of(scenario)
    network = reach.network
    xy = network.plane.xy(lonlat)
    near = network.nearest(xy, STATION_REACH_M, reach.parkable & (reach.reached | reach.severed()))
    reached = near.take(reach.reached[near.segment])
    feet = reached.take(reach.clear(reached, xy))
    problems = np.empty(len(xy), object)
    problems.fill(Phrase("more than {far} from a road that a depot reaches", far=Length(STATION_REACH_M)))
    problems[near.point] = CUT_OFF
    problems[reached.point] = ACROSS_ZONE
    problems[feet.point] = None
    return Arrivals(xy, feet, problems)


def _in_car_parks(reach: DepotReach, xy: Floats, rows: Rows) -> Feet:
    """For those of some rows of points that are in a car park that can be driven to, its entrance."""
    car_parks = car_parks_of(reach.network)
    car_park = car_parks.at(xy[rows], open_car_parks(reach))
    entrances = car_parks.entrances.take(np.searchsorted(car_parks.entrances.point, car_park[car_park != NONE]))
    rows = rows[car_park != NONE]
    metres = np.hypot(*(xy[rows] - entrances.xy).T) / reach.network.plane.scale(entrances.xy)
    return Feet(rows, entrances.segment, entrances.share, metres, entrances.xy)


def _clear_feet(reach: DepotReach, xy: Floats, near: Feet, within_m: float) -> Feet:
    """The nearest foot of each point from which the last stretch enters no forbidden zone."""
    clear = reach.clear(near, xy)
    blocked = near.point[~clear]
    if not len(blocked):
        return near
    others = reach.network.beside(xy[blocked], within_m, reach.parking)
    others = Feet(blocked[others.point], others.segment, others.share, others.metres, others.xy)
    others = others.take(reach.clear(others, xy))
    return near.take(clear).plus(others.best(others.metres))
