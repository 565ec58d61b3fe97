"""Car parks and lay-bys as ground where trailers may stand."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, Shapes, polygons_of, within
from recovery_core.roads.car_parks import NONE, car_parks_of, open_car_parks
from recovery_core.roads.reach import reach_of
from recovery_core.scenario import Scenario


class CarParkGround:
    """The car parks that a scenario allows and that can be driven to, in one plane, before anything is barred."""

    def __init__(self, scenario: Scenario, plane: Plane) -> None:
        self._plane = plane
        self._scenario = scenario
        self._counted = bool(scenario.car_parks and scenario.roads and scenario.roads.car_parks)

    def holds(self, xy: Floats) -> NDArray[np.bool_]:
        """Which points are in one."""
        return self._rows(xy) != NONE

    def names(self, xy: Floats) -> list[str]:
        """The name of the one that each point is in; empty for a point in none."""
        records = self._scenario.roads.car_parks if self._scenario.roads else ()
        return ["" if row == NONE else records[row].name for row in self._rows(xy).tolist()]

    def middles(self, window: shapely.Geometry) -> Floats:
        """A point well inside each that is in a window."""
        if not self._counted:
            return np.empty((0, 2))
        reach = reach_of(self._scenario)
        middles = car_parks_of(reach.network).middles[open_car_parks(reach)]
        xy = self._plane.xy(reach.network.plane.lonlat(middles))
        return xy[within(window, shapely.points(xy), 0)]

    def shapes(self, window: shapely.Geometry) -> Shapes:
        """The polygons of those that reach into a window. They may overlap."""
        if not self._counted:
            return np.empty(0, object)
        reach = reach_of(self._scenario)
        ground = car_parks_of(reach.network).ground[open_car_parks(reach)]
        ground = shapely.transform(ground, lambda xy: self._plane.xy(reach.network.plane.lonlat(xy)))
        return polygons_of(ground[within(window, ground, 0)])

    def _rows(self, xy: Floats) -> NDArray[np.intp]:
        if not self._counted:
            return np.full(len(xy), NONE)
        reach = reach_of(self._scenario)
        return car_parks_of(reach.network).at(reach.network.plane.xy(self._plane.lonlat(xy)), open_car_parks(reach))
