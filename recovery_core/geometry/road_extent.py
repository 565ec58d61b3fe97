"""The part of a road file that a job needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from recovery_core.geometry.projection import TURNS, Bounds, middle
from recovery_core.geometry.regions import regions
from recovery_core.geometry.shapes import Floats
from recovery_core.geometry.stations import station_status
from recovery_core.geometry.zones import ZoneShapes
from recovery_core.scenario import Depot, Scenario
from recovery_core.scenario.positions import lonlat_of

# Every road is kept this far beyond any site or depot, for detours, and main roads this far, for the drive there.
DETOUR_M = 15_000.0
MAIN_ROADS_M = 100_000.0
# Over terrain, no mast covers ground beyond this many radii.
_REACH_RADII = 2
_METRES_PER_DEGREE = 110_500.0
_WORLD = (-180.0, -90.0, 180.0, 90.0)


@dataclass(frozen=True)
class Extent:
    """Boxes in degrees, none of which crosses the 180th meridian.

    Attributes:
        every_road: Where all roads are kept.
        main_roads: Where main roads, and roads of no known class, are kept.
    """

    every_road: tuple[Bounds, ...] = (_WORLD,)
    main_roads: tuple[Bounds, ...] = (_WORLD,)

    def keeps(self, bounds: Bounds, *, main: bool) -> bool:
        """Whether a road or a place within these bounds is needed."""
        for west, south, east, north in self.main_roads if main else self.every_road:
            if bounds[0] <= east and bounds[2] >= west and bounds[1] <= north and bounds[3] >= south:
                return True
        return False


def extent_of(scenario: Scenario | None, depots: Sequence[Depot], detour_m: float = DETOUR_M) -> Extent:
    """What lies around a job's area, or else its failed stations, and around its depots. With no job, everything."""
    lonlat, radii_m = (np.empty((0, 2)), np.empty(0)) if scenario is None else _ground_to_serve(scenario)
    if scenario is None or not len(lonlat):
        return Extent()
    margins_m = radii_m + _REACH_RADII * scenario.trailer_radius_m + detour_m
    starts = lonlat_of((*scenario.depots, *depots))
    every_road = [box for rows in regions(lonlat, margins_m) for box in _boxes(lonlat[rows], margins_m[rows].max())]
    every_road += [box for start in starts for box in _boxes(start[None], detour_m)]
    main_roads = _boxes(np.vstack([lonlat, starts]), margins_m.max() - detour_m + MAIN_ROADS_M)
    return Extent(tuple(every_road), tuple(main_roads))


def outgrown(scenario: Scenario) -> bool:
    """Whether a job or a depot has moved beyond the part of the road file that was kept, which must be read again."""
    if scenario.roads is None or not len(scenario.roads.extent):
        return False
    kept = shapely.union_all(shapely.box(*scenario.roads.extent.T))
    needed = np.array(extent_of(scenario, (), DETOUR_M / 3).every_road)
    return not shapely.covers(kept, shapely.box(*needed.T)).all()


def _ground_to_serve(scenario: Scenario) -> tuple[Floats, Floats]:
    """Circles whose box holds all the ground that may need a trailer."""
    if scenario.area:
        area = ZoneShapes.of(scenario.area)
        outlines = shapely.segmentize(shapely.envelope(area.shapes), 0.1)
        lonlat, shape = shapely.get_coordinates(outlines, return_index=True)
        return lonlat, area.buffers[shape]
    failed = ~station_status(scenario)
    rows = failed if failed.any() else ~failed
    return scenario.stations.lonlat[rows], _REACH_RADII * scenario.station_radii_m[rows]


def _boxes(lonlat: Floats, margin_m: float) -> list[Bounds]:
    """The box around some positions, in two if it crosses the 180th meridian."""
    centre = middle(lonlat)[0]
    longitudes = (lonlat[:, 0] - centre + 180) % 360 - 180 + centre
    degrees = float(margin_m) / _METRES_PER_DEGREE
    south = max(float(lonlat[:, 1].min()) - degrees, -90.0)
    north = min(float(lonlat[:, 1].max()) + degrees, 90.0)
    wider = degrees / np.cos(np.radians(max(-south, north)))
    spans = [(float(longitudes.min() - wider + turn), float(longitudes.max() + wider + turn)) for turn in TURNS]
    return [(max(west, -180.0), south, min(east, 180.0), north) for west, east in spans if west < 180 and east > -180]
