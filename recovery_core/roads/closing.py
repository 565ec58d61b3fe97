"""Which segments a forbidden zone or a closure closes."""

from __future__ import annotations

from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from recovery_core.geometry.shapes import Shapes
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.roads.network import Flags, RoadNetwork, Rows
from recovery_core.scenario import Zone

# A zone this near a road touches it. That is more than projecting and rounding can move either.
TOUCH_M = 0.25
# A closure given as a point, or as a line along a road, is seldom exactly on the road as it is mapped.
POINT_REACH_M = 50.0
LINE_REACH_M = 15.0
# A point closes every road that is no more than this farther from it than the nearest: all those of a junction.
TIE_M = 0.05
# The cosine of the widest angle, about 25°, at which a segment still runs along a line.
_ALONG = 0.9
_REMEMBERED_ZONES = 4096

_known: WeakKeyDictionary[RoadNetwork, dict[tuple[Zone, bool], Rows]] = WeakKeyDictionary()


def closed_by(network: RoadNetwork, zone: Zone, *, closure: bool) -> Rows:
    """The segments that one forbidden zone or closure closes.

    Both close what they touch. A closure that is a bare point closes only the nearest road, and one that is a bare
    line also closes what runs along it.
    """
    known = _known.setdefault(network, {})
    if (found := known.get((zone, closure))) is None:
        if len(known) >= _REMEMBERED_ZONES:
            known.clear()
        shapes = network.placed((zone,))
        found = _closure(network, shapes) if closure else network.touching(shapes.widened(TOUCH_M))
        known[zone, closure] = found
    return found


def closed(network: RoadNetwork, zones: tuple[Zone, ...], *, closure: bool) -> Flags:
    """For each segment, whether any of some forbidden zones or closures closes it."""
    found = ~network.everywhere
    for zone in zones:
        found[closed_by(network, zone, closure=closure)] = True
    return found


@lru_cache(maxsize=2)
def placed_zones(network: RoadNetwork, zones: tuple[Zone, ...]) -> ZoneShapes:
    """Some zones in the network's plane."""
    return network.placed(zones)


def _closure(network: RoadNetwork, zone: ZoneShapes) -> Rows:
    dimension = np.where(zone.buffers > 0, 2, shapely.get_dimensions(zone.shapes))
    xy = shapely.get_coordinates(zone.shapes[dimension == 0])
    feet = network.beside(xy, POINT_REACH_M, network.everywhere)
    nearest_m = np.full(len(xy), np.inf)
    np.minimum.at(nearest_m, feet.point, feet.metres)
    touched = network.touching(ZoneShapes(zone.shapes[dimension > 0], zone.buffers[dimension > 0] + TOUCH_M))
    followed = [_along(network, line) for line in zone.shapes[dimension == 1]]
    return np.concatenate([feet.segment[feet.metres <= nearest_m[feet.point] + TIE_M], touched, *followed])


def _along(network: RoadNetwork, line: shapely.LineString) -> Rows:
    """The segments whose middles are beside a line, and that run the same way."""
    segments = network.touching(ZoneShapes(np.array([line], object), np.array([LINE_REACH_M])))
    start, end = network.xy[network.roads.segments[segments].T]
    ends: Shapes = shapely.points(np.stack([start, end]))
    followed_m = np.abs(np.subtract(*shapely.line_locate_point(line, ends)))
    beside = shapely.dwithin(line, shapely.points((start + end) / 2), LINE_REACH_M)
    return segments[beside & (followed_m >= _ALONG * np.minimum(np.hypot(*(end - start).T), line.length))]
