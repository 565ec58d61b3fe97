"""Where a route leaves the road for a site or a station, or why none can."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.shapes import Floats
from recovery_core.roads.network import Feet, Flags
from recovery_core.roads.reach import DepotReach, reach_of
from recovery_core.scenario import Scenario
from recovery_core.units import format_length

# Ground that the planner allows, such as a car park, may be this far from the road that serves it.
ALLOWED_REACH_M = 100.0
# Masts stand on hills, up tracks that are not among the roads, and a repair crew tows nothing.
STATION_REACH_M = 2000.0
CUT_OFF = "cut off from every depot"
ACROSS_ZONE = "across a forbidden zone from the road"
# Plans store seven decimals of a degree, and two planes disagree by a little.
_ROUNDING_M = 0.05


@dataclass(frozen=True)
class Arrivals:
    """How some points are got to.

    Attributes:
        xy: The points, in the network's plane.
        feet: Where the road is left, for those that can be got to.
        problems: For each point, why it cannot, as a phrase; None if it can.
    """

    xy: Floats
    feet: Feet
    problems: NDArray[np.object_]


def off_road_m(scenario: Scenario) -> float:
    """The farthest that a trailer may stand from a road."""
    return max(scenario.road_within_m, ALLOWED_REACH_M) if scenario.allowed else scenario.road_within_m


def parking(reach: DepotReach) -> Flags:
    """The segments that a trailer may stand beside. Closing a road bars only driving, so it takes a depot to matter."""
    return reach.network.parkable & reach.reached if reach.depots else reach.network.parkable


def site_arrivals(scenario: Scenario, lonlat: Floats) -> Arrivals:
    """The way to each of some trailer sites, from the nearest road that serves it."""
    reach = reach_of(scenario)
    network = reach.network
    xy = network.plane.xy(lonlat)
    within_m = off_road_m(scenario) + _ROUNDING_M
    usable = parking(reach)
    near = network.nearest(xy, within_m, usable)
    feet = _clear_feet(reach, xy, near, within_m) if reach.depots else near
    problems = np.full(len(xy), f"more than {format_length(off_road_m(scenario))} from a road", object)
    lost = np.setdiff1d(np.arange(len(xy)), near.point)
    problems[lost[network.nearest(xy[lost], within_m, ~network.parkable).point]] = (
        "on a bridge, tunnel, motorway or other road with no stopping"
    )
    problems[lost[network.nearest(xy[lost], within_m, network.parkable).point]] = CUT_OFF
    problems[near.point] = ACROSS_ZONE
    problems[feet.point] = None
    # Far from the open road and near a severed one, a site may well be on the far side of whatever severs it.
    far = feet.point[feet.metres > scenario.road_within_m + _ROUNDING_M]
    if len(far):
        doubtful = far[network.nearest(xy[far], within_m - 2 * _ROUNDING_M, reach.severed() & network.parkable).point]
        problems[doubtful] = CUT_OFF
        feet = feet.take(~np.isin(feet.point, doubtful))
    return Arrivals(xy, feet, problems)


def station_arrivals(scenario: Scenario, lonlat: Floats) -> Arrivals:
    """The way to each of some stations, from its own road: the nearest that a depot reaches when nothing is closed."""
    reach = reach_of(scenario)
    network = reach.network
    xy = network.plane.xy(lonlat)
    near = network.nearest(xy, STATION_REACH_M, network.parkable & (reach.reached | reach.severed()))
    reached = near.take(reach.reached[near.segment])
    feet = reached.take(reach.clear(reached, xy))
    problems = np.full(len(xy), f"more than {format_length(STATION_REACH_M)} from a road that a depot reaches", object)
    problems[near.point] = CUT_OFF
    problems[reached.point] = ACROSS_ZONE
    problems[feet.point] = None
    return Arrivals(xy, feet, problems)


def _clear_feet(reach: DepotReach, xy: Floats, near: Feet, within_m: float) -> Feet:
    """The nearest foot of each point from which the last stretch enters no forbidden zone."""
    clear = reach.clear(near, xy)
    blocked = near.point[~clear]
    if not len(blocked):
        return near
    others = reach.network.beside(xy[blocked], within_m, parking(reach))
    others = Feet(blocked[others.point], others.segment, others.share, others.metres, others.xy)
    others = others.take(reach.clear(others, xy))
    return near.take(clear).plus(others.best(others.metres))
