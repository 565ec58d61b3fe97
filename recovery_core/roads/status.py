"""For a map: which roads are open, closed and cut off, and closing or reopening one by a click."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from recovery_core.geometry.shapes import Floats, Shapes
from recovery_core.notices import capitalised
from recovery_core.roads.closing import closed, closed_by
from recovery_core.roads.network import Feet, Flags, RoadNetwork, Rows, joined_lines, network_of
from recovery_core.roads.reach import reach_of
from recovery_core.scenario import Roads, Scenario, Zone

OPEN = 0
CLOSED = 1
CUT_OFF = 2
FORBIDDEN = 3
TOO_TIGHT = 4
# The two carriageways of one road are no farther apart than this.
_CARRIAGEWAYS_M = 40.0
# A closure is put at least this far from every other road, where its segment has room.
_ALONE_M = 1.0


def road_states(scenario: Scenario) -> NDArray[np.int8]:
    """The state of each of a scenario's `roads.segments`.

    That is `FORBIDDEN` if a forbidden zone closes it, else `CLOSED` if a closure does, else `TOO_TIGHT` if the rig is
    over its limit, else `CUT_OFF` if there are depots and none reaches it, else `OPEN`.
    """
    if scenario.roads is None:
        return np.empty(0, np.int8)
    reach = reach_of(scenario)
    states = np.where(reach.reached, OPEN, CUT_OFF).astype(np.int8)
    states[reach.too_tight] = TOO_TIGHT
    states[reach.closed] = CLOSED
    states[closed(reach.network, scenario.forbidden, closure=False)] = FORBIDDEN
    return states


def road_lines(roads: Roads, chosen: Flags) -> tuple[Shapes, Rows]:
    """The chosen segments as lines in degrees, which may run past the 180th meridian, and the way of each line."""
    centre = network_of(roads).plane.longitude

    def unwrapped(nodes: Rows) -> Floats:
        lonlat = roads.lonlat[nodes]
        lonlat[:, 0] -= 360 * np.round((lonlat[:, 0] - centre) / 360)
        return lonlat

    lines, first = joined_lines(roads, np.flatnonzero(chosen), unwrapped)
    return lines, roads.way[first].astype(np.intp)


def behind_closures(scenario: Scenario) -> dict[int, Rows]:
    """For the row of each closure that a depot reaches, at least the segments that reopening it alone would give."""
    reach = reach_of(scenario)
    network = reach.network
    ends = network.roads.segments
    cut_off = np.flatnonzero(reach.severed() & ~reach.closed)
    links = coo_array((np.ones(len(cut_off), bool), tuple(ends[cut_off].T)), (len(network.xy),) * 2)
    piece = connected_components(links, directed=False)[1]
    found = {}
    for row, zone in enumerate(scenario.closures):
        own = closed_by(network, zone, closure=True)
        shuts_a_depot = any(reach.depot_problems) and np.isin(own, reach.unclosed().gates.segment).any()
        if shuts_a_depot or np.isfinite(reach.minutes[ends[own]]).any():
            found[row] = np.append(own, cut_off[np.isin(piece[ends[cut_off, 0]], piece[ends[own]])])
    return found


def toggle_closure(scenario: Scenario, longitude: float, latitude: float, within_m: float) -> tuple[Zone, ...] | None:
    """The scenario's closures after a click: less the one that is there, or else with a new one.

    Args:
        scenario: The job.
        longitude: Of the click, in degrees.
        latitude: Likewise.
        within_m: How far the click may miss by.

    Returns:
        The closures; None if there is no road and no closure there.
    """
    if (row := closure_under(scenario, longitude, latitude, within_m)) is not None:
        return scenario.closures[:row] + scenario.closures[row + 1 :]
    zone = closure_at(scenario, longitude, latitude, within_m)
    return None if zone is None else (*scenario.closures, zone)


def closure_under(scenario: Scenario, longitude: float, latitude: float, within_m: float) -> int | None:
    """The row of the closure that closes the road under a click, or the same road within `within_m` of it; or None."""
    if scenario.roads is None:
        return None
    network = network_of(scenario.roads)
    feet = _under(network, longitude, latitude, within_m)
    if not len(feet):
        return None
    ways = network.roads.way[feet.segment]
    names = np.array([network.roads.names[way] for way in ways], object)
    # A closed segment may be shorter than a finger is wide.
    for segment in feet.segment[(ways == ways[0]) | ((names == names[0]) & (names != ""))]:
        for row in reversed(range(len(scenario.closures))):
            if segment in closed_by(network, scenario.closures[row], closure=True):
                return row
    return None


def closure_at(scenario: Scenario, longitude: float, latitude: float, within_m: float) -> Zone | None:
    """A closure of the road under a click, in both directions, and of none that crosses it; None if none is there."""
    if scenario.roads is None:
        return None
    network = network_of(scenario.roads)
    roads = network.roads
    feet = _under(network, longitude, latitude, within_m)
    if not len(feet):
        return None
    foot = feet.take(np.array([0]))
    feet = foot.plus(_other_carriageway(network, foot))
    xy = np.array([_alone(network, *pair) for pair in zip(feet.segment.tolist(), feet.share.tolist(), strict=True)])
    points = shapely.points(network.plane.lonlat(xy).round(7))
    way = roads.way[foot.segment[0]]
    name = roads.names[way] or "an unnamed road"
    name = f"{roads.structures[way]} on {name}" if roads.structures[way] else name.removeprefix("an ")
    if name != roads.names[way]:
        name = capitalised(name)
    return Zone(points[0] if len(points) == 1 else shapely.multipoints(points), name)


def _under(network: RoadNetwork, longitude: float, latitude: float, within_m: float) -> Feet:
    """The segments near a click, the likeliest first. Where roads cross, the one on top is meant."""
    feet = network.beside(network.plane.xy(np.array([[longitude, latitude]])), within_m, network.everywhere)
    level = {"bridge": -_ALONE_M, "tunnel": _ALONE_M}
    handicap = [level.get(network.roads.structures[way], 0) for way in network.roads.way[feet.segment]]
    return feet.take(np.argsort(feet.metres + handicap, kind="stable"))


def _other_carriageway(network: RoadNetwork, foot: Feet) -> Feet:
    """Of a one-way road, the nearest one-way road that runs against it and has the same name and class."""
    roads = network.roads
    own = foot.segment[0]
    feet = network.beside(foot.xy, _CARRIAGEWAYS_M, ~network.two_way & ~network.two_way[own])
    steps = np.diff(network.xy[roads.segments[[own, *feet.segment]]], axis=1)[:, 0]
    lengths = np.hypot(*steps.T)
    against = steps[1:] @ steps[0] < -0.9 * lengths[1:] * lengths[0]
    kinds = [(roads.names[way], roads.classes[way]) for way in roads.way[[own, *feet.segment]]]
    feet = feet.take(against & np.array([kind == kinds[0] for kind in kinds[1:]], bool))
    return feet.best(feet.metres)


def _alone(network: RoadNetwork, segment: int, share: float) -> Floats:
    """The point of a segment, near a share of its length, that is clear of its ends and of other roads."""
    shares = np.clip(np.append(share, np.linspace(0, 1, 41)), 0.025, 0.975)
    start, end = network.xy[network.roads.segments[segment]]
    xy = start + shares[:, None] * (end - start)
    feet = network.beside(xy, _ALONE_M, network.everywhere)
    others = feet.take(feet.segment != segment)
    room_m = np.full(len(xy), _ALONE_M)
    np.minimum.at(room_m, others.point, others.metres)
    return xy[np.lexsort((np.abs(shares - share), -room_m.round(2)))[0]]
