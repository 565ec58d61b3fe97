"""The car parks of some roads: the road by which each is entered, and which can be driven to."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely

from recovery_core.geometry.shapes import Floats, Shapes
from recovery_core.roads.closing import TOUCH_M
from recovery_core.roads.network import NO_FEET, Feet, Flags, RoadNetwork, Rows
from recovery_core.roads.reach import DepotReach

NONE = -1
# Many car parks are mapped beside their road, with no lane into them.
_BESIDE_M = 30.0
# A car park that is mapped as a point is taken to reach this far from it.
_POINT_M = 10.0
# A site is drawn this far inside a car park, so a strip that is too narrow for a trailer has none.
_INSET_M = 1.2


class CarParks:
    """The car parks of a network, in its plane. Each array has a row for each of `Roads.car_parks`.

    Attributes:
        ground: Where a site may be drawn in each; empty if it has no room.
        middles: A point well inside each that has room.
        entrances: Where each that has a road leaves it. A foot's `point` is the car park's row.
    """

    def __init__(self, network: RoadNetwork) -> None:
        records = network.roads.car_parks
        shapes = network.plane.project(np.array([record.geometry for record in records], object))
        thin = shapely.get_dimensions(shapes) < 2
        shapes[thin] = shapely.buffer(shapes[thin], _POINT_M, quad_segs=3)
        self._shapes = network.off_structures(shapes)
        self._tree = shapely.STRtree(self._shapes)
        self._height_m = np.array([record.max_height_m for record in records], float)
        self._weight_t = np.array([record.max_weight_t for record in records], float)
        self.ground: Shapes = shapely.buffer(self._shapes, -_INSET_M, join_style="mitre")
        roomy = np.flatnonzero(~shapely.is_empty(self.ground))
        self.middles = np.full((len(records), 2), np.nan)
        self.middles[roomy] = shapely.get_coordinates(shapely.point_on_surface(self.ground[roomy]))
        self.entrances = self._entrances(network, roomy) if len(roomy) else NO_FEET

    def at(self, xy: Floats, usable: Flags) -> Rows:
        """The row of a usable car park that holds each point, or `NONE`."""
        found = np.full(len(xy), NONE)
        point, row = self._tree.query(shapely.points(xy), "intersects")
        found[point[usable[row]]] = row[usable[row]]
        return found

    def open_to(self, reach: DepotReach) -> Flags:
        """Which the rig fits, and can drive into without entering a forbidden zone."""
        feet = self.entrances.take(reach.parking[self.entrances.segment])
        if reach.depots and len(reach.forbidden.shapes):
            way_in = np.column_stack([self._shapes[feet.point], shapely.points(feet.xy)])
            feet = feet.take(~reach.forbidden.holds(shapely.convex_hull(shapely.geometrycollections(way_in)), TOUCH_M))
        found = np.zeros(len(self.ground), bool)
        found[feet.point] = True
        return found & ~reach.rig.stopped_by(self._height_m, self._weight_t)

    def _entrances(self, network: RoadNetwork, rows: Rows) -> Feet:
        """Of the lanes in a car park, the one nearest its middle, which is behind any gate. With none, the nearest."""
        pair, segment = network.around(self._shapes[rows], _BESIDE_M)
        parkable = network.parkable[segment]
        row, segment = rows[pair[parkable]], segment[parkable]
        apart_m = shapely.distance(self.ground[row], network.lines(segment))
        near = apart_m <= _BESIDE_M
        feet = network.feet(self.middles, row[near], segment[near])
        return feet.best(1000 * apart_m[near].round() + feet.metres)


@lru_cache(maxsize=2)
def car_parks_of(network: RoadNetwork) -> CarParks:
    """The car parks of a network, which are placed once."""
    return CarParks(network)


@lru_cache(maxsize=2)
def open_car_parks(reach: DepotReach) -> Flags:
    """For each car park, whether a trailer can be driven into it."""
    return car_parks_of(reach.network).open_to(reach)
