"""The quickest route to a place, with the roads to take in order."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.plan import Leg, Route
from recovery_core.plan.routes import Restriction, RoadLimit
from recovery_core.roads.arrivals import Arrivals
from recovery_core.roads.detours import detour_of
from recovery_core.roads.network import Feet, RoadNetwork, Rows
from recovery_core.roads.reach import LIGHT_RIG, DepotReach, depot_name
from recovery_core.roads.speeds import OFF_ROAD_KMH, minutes_for
from recovery_core.scenario import Roads

OFF_ROAD = "unmapped ground"
# A stretch shorter than this, such as the mouth of a junction, is told as part of its neighbour.
_SHORTEST_LEG_M = 30.0
# A driver's heading into and out of a junction is taken over this distance.
_HEADING_M = 20.0
_TURN_DEGREES = 35.0
# On a road that keeps its name, or has none, a bend at a junction must be this sharp to be told as a turn.
_SHARP_DEGREES = 60.0
_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_NONE = -1
# A site this near its depot takes no drive, and has no heading.
_STILL_M = 1.0
# A site at the very edge of the standoff may be beside a road that is this much inside it. That is no cause to warn.
_GRAZING_M = 1.0
_REMEMBERED_ROUTES = 2000
_HAZARDS = {"ford": "a ford", "ice road": "an ice road"}

_known: WeakKeyDictionary[DepotReach, dict[tuple[float, ...], Route]] = WeakKeyDictionary()


@dataclass(frozen=True)
class _Track:
    """A route's points in the network's plane, the node at each, and the segment of each step. Either may be none."""

    xy: Floats
    nodes: Rows
    segments: Rows
    depot: int


def routes_to(reach: DepotReach, arrivals: Arrivals, standoff_m: float) -> list[Route | None]:
    """The route to each point of some arrivals; None for one that cannot be got to, and for all with no depot."""
    routes: list[Route | None] = [None] * len(arrivals.xy)
    feet = arrivals.feet
    if not reach.depots or not len(feet):
        return routes
    # A drag moves one trailer, and the routes to the others are as they were.
    known = _known.setdefault(reach, {})
    sites = arrivals.xy[feet.point]
    keys = [(*site, segment, standoff_m) for site, segment in zip(sites.tolist(), feet.segment.tolist(), strict=True)]
    found = [known.get(key) for key in keys]
    new = [row for row, route in enumerate(found) if route is None]
    tracks = [_track(reach, feet.take(np.array([row])), sites[row]) for row in new]
    if len(known) > _REMEMBERED_ROUTES:
        known.clear()
    for row, track, metres in zip(new, tracks, _passing_m(reach, tracks, standoff_m).tolist(), strict=True):
        near_zone_m = metres if metres < standoff_m - _GRAZING_M else None
        found[row] = known[keys[row]] = replace(_route(reach, track), near_zone_m=near_zone_m)
    for point, route in zip(feet.point.tolist(), found, strict=True):
        routes[point] = route
    return routes


def _track(reach: DepotReach, foot: Feet, site: Floats) -> _Track:
    network = reach.network
    gates = reach.gates
    (entry,), (minutes,) = reach.entries(foot)
    gate, nodes, between = reach.path_to(int(entry))
    segments = [_NONE, gates.segment[gate], *between, foot.segment[0], _NONE]
    # On a depot's own segment, there is no need to go by way of a node.
    ahead = foot.share - gates.share
    direct = np.abs(ahead) * network.minutes[gates.segment] + minutes_for(gates.metres, OFF_ROAD_KMH)
    direct[(gates.segment != foot.segment) | ((ahead < 0) & ~network.two_way[gates.segment])] = np.inf
    if direct.min() <= minutes:
        gate = int(direct.argmin())
        nodes = nodes[:0]
        segments = [_NONE, foot.segment[0], _NONE]
    depot = int(gates.point[gate])
    xy = np.vstack([reach.depot_xy[depot], gates.xy[gate], network.xy[nodes], foot.xy, site])
    return _Track(xy, np.concatenate([[_NONE] * 2, nodes, [_NONE] * 2]), np.array(segments), depot)


def _route(reach: DepotReach, track: _Track) -> Route:
    network = reach.network
    steps_m = np.hypot(*np.diff(track.xy, axis=0).T) / network.plane.scale(track.xy[1:])
    on_road = network.minutes[track.segments] * steps_m / np.maximum(network.length_m[track.segments], 1e-9)
    minutes = np.where(track.segments == _NONE, minutes_for(steps_m, OFF_ROAD_KMH), on_road)
    lonlat = network.plane.lonlat(track.xy)
    lonlat[:, 0] = np.unwrap(lonlat[:, 0], period=360)
    moves = np.concatenate([[True], steps_m[:-1] > 0.01, [True]])
    driven = network.roads.way[track.segments[(track.segments != _NONE) & (steps_m > 0.01)]]
    ways = driven[np.sort(np.unique(driven, return_index=True)[1])]
    route = Route(
        line=shapely.LineString(lonlat[moves].round(7)),
        depot=depot_name(reach.depots, track.depot),
        drive_km=float(steps_m.sum()) / 1000,
        drive_min=float(minutes.sum()),
        legs=_legs(network, track, lonlat, np.concatenate([[0], np.cumsum(steps_m)])),
        limits=_limits(network.roads, ways),
        restrictions=_restrictions(network.roads, ways, heavy=reach.rig.weight_t > LIGHT_RIG.weight_t),
    )
    return replace(route, detour=detour_of(reach, route, int(track.nodes[-3]))) if track.nodes[-3] != _NONE else route


def _limits(roads: Roads, ways: Rows) -> tuple[RoadLimit, ...]:
    columns: dict[Literal["height", "weight", "width", "length"], Floats] = {
        "height": roads.max_height_m[ways],
        "weight": roads.max_weight_t[ways],
        "width": roads.max_width_m[ways],
        "length": roads.max_length_m[ways],
    }
    return tuple(
        RoadLimit(kind, float(np.nanmin(amounts)), roads.names[ways[np.nanargmin(amounts)]])
        for kind, amounts in columns.items()
        if not np.isnan(amounts).all()
    )


def _restrictions(roads: Roads, ways: Rows, *, heavy: bool) -> tuple[Restriction, ...]:
    found = []
    for way in ways.tolist():
        texts = [
            _HAZARDS.get(roads.structures[way], ""),
            roads.restrictions[way],
            roads.heavy_restrictions[way] * heavy,
        ]
        found += [Restriction(text, roads.names[way]) for text in texts if text]
    return tuple(dict.fromkeys(found))


def _legs(network: RoadNetwork, track: _Track, lonlat: Floats, along_m: Floats) -> tuple[Leg, ...]:
    if along_m[-1] < _STILL_M:
        return ()
    roads = network.roads
    names = np.array([roads.names[way] for way in roads.way[track.segments].tolist()], object)
    names[track.segments == _NONE] = OFF_ROAD
    # A roundabout is told as one turn, from the road into it to the road out of it.
    circling = np.array([roads.structures[way] == "roundabout" for way in roads.way[track.segments].tolist()])
    circling &= track.segments != _NONE
    renamed = np.concatenate([[True], (names[1:] != names[:-1]) | (circling[1:] != circling[:-1])])
    junction = ((track.nodes != _NONE) & (network.degree[track.nodes] > 2))[:-1]
    # Where a road only bends, as in a hairpin with a side road, it is still the same way.
    new_way = np.diff(roads.way[track.segments], prepend=_NONE) != 0
    steps = np.flatnonzero(renamed | (junction & new_way))
    sharp = np.abs(_bend(lonlat, along_m, along_m[steps], along_m[steps])) > _SHARP_DEGREES
    steps = steps[renamed[steps] | sharp]
    ends_m = np.append(along_m[steps[1:]], along_m[-1])
    lengths_m = np.where(circling[steps], 0, ends_m - along_m[steps])
    told = lengths_m >= min(_SHORTEST_LEG_M, lengths_m.max())
    steps = steps[told]
    starts_m = along_m[steps]
    # A turn is from the end of the last stretch that is told, to the start of the next.
    bends = _bend(lonlat, along_m, ends_m[told][:-1], starts_m[1:])
    heading = _heading(lonlat, along_m, starts_m[:1], starts_m[:1] + _HEADING_M)[0]
    turns = [_COMPASS[round(heading / 45) % 8], *map(_turn, bends.tolist())]
    legs: list[Leg] = []
    for name, turn, (start_m, end_m) in zip(
        names[steps], turns, pairwise([0.0, *starts_m[1:].tolist(), float(along_m[-1])]), strict=True
    ):
        if legs and legs[-1].road == name and turn == "straight":
            legs[-1] = replace(legs[-1], length_m=legs[-1].length_m + end_m - start_m)
        else:
            legs.append(Leg(name, end_m - start_m, turn))
    return tuple(legs)


def _turn(degrees: float) -> str:
    return "right" if degrees > _TURN_DEGREES else "left" if degrees < -_TURN_DEGREES else "straight"


def _bend(lonlat: Floats, along_m: Floats, into_m: Floats, out_m: Floats) -> Floats:
    """Degrees to the right, from the heading before some distances along a route to that after others."""
    before = _heading(lonlat, along_m, into_m - _HEADING_M, into_m)
    return (_heading(lonlat, along_m, out_m, out_m + _HEADING_M) - before + 180) % 360 - 180


def _heading(lonlat: Floats, along_m: Floats, from_m: Floats, to_m: Floats) -> Floats:
    ends = [np.interp(metres, along_m, axis) for metres in (from_m, to_m) for axis in lonlat.T]
    return np.asarray(GEOD.inv(*ends)[0])


def _passing_m(reach: DepotReach, tracks: list[_Track], standoff_m: float) -> Floats:
    """How near each track comes to a forbidden zone; infinite if that is well beyond the standoff."""
    found = np.full(len(tracks), np.inf)
    zones: ZoneShapes = reach.forbidden
    if not (standoff_m and tracks and len(zones.shapes)):
        return found
    lines = np.array([shapely.LineString(track.xy) for track in tracks], object)
    scale = np.array([reach.network.plane.scale(track.xy[-1]) for track in tracks])
    zone, line = shapely.STRtree(lines).query(
        zones.shapes, "dwithin", distance=zones.buffers + standoff_m * scale.max()
    )
    # Copies, as a prepared shape may not be used from two threads at once.
    near, index = np.unique(zone, return_inverse=True)
    shapes = shapely.transform(zones.shapes[near], lambda xy: xy)
    shapely.prepare(shapes)
    np.minimum.at(found, line, shapely.length(shapely.shortest_line(shapes[index], lines[line])) - zones.buffers[zone])
    return np.maximum(found, 0) / scale
