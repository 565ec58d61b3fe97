"""The area as a whole: its size, its people, and the station discs that touch it.

The default area spans the whole inventory, which may be a nation's, so it is never built as a polygon.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.crowd import Crowd
from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.regions import regions
from recovery_core.geometry.shapes import Floats, discs, edges, merge, touches
from recovery_core.geometry.terrain import Terrain, near
from recovery_core.scenario import People, Scenario, Stations

# Lines across each disc when the default area is measured, and the most in all. 200 give 0.01%.
SCAN_LINES, MOST_SCAN_LINES = 200, 1_500_000


@dataclass(frozen=True, eq=False)
class Sheet:
    """A part of the area, in its own plane, that no disc links to another part.

    Attributes:
        ground: The area itself, or for the default area the land around it.
        rows: The stations, up or down, whose discs touch the area, with those `centres` and `radii`.
    """

    plane: Plane
    ground: shapely.MultiPolygon
    is_default: bool
    rows: NDArray[np.intp]
    centres: Floats
    radii: Floats
    area_m2: float

    def trailer_discs(self, lonlat: Floats, radius_m: float) -> tuple[Floats, Floats]:
        """Centres and radii of those trailers' discs that touch this part of the area."""
        centres, radii = self.plane.circles(
            self.plane.xy(lonlat[near(lonlat, self.plane, self.ground, radius_m)]), radius_m
        )
        touching = touches(self.ground, centres, radii)
        if self.is_default and len(centres):
            linked = shapely.STRtree(shapely.points(centres)).query(
                shapely.points(self.centres), "dwithin", distance=self.radii + radii.max()
            )
            touching &= np.isin(np.arange(len(centres)), linked[1])
        return centres[touching], radii[touching]


def given_sheet(terrain: Terrain, area: shapely.MultiPolygon) -> Sheet:
    """One region of an area that was given."""
    return Sheet(terrain.plane, area, False, *terrain.stations(area), terrain.plane.area_m2(area))


@lru_cache(maxsize=2)
def default_sheets(stations: Stations, station_radius_m: float | None, trailer_radius_m: float) -> list[Sheet]:
    """The land that all stations covered. It is kept, as marking a station up or down does not change it."""
    scenario = Scenario(stations=stations, station_radius_m=station_radius_m, trailer_radius_m=1, tolerance_m=0)
    radii_m, sheets = scenario.station_radii_m, []
    for rows in regions(stations.lonlat, radii_m + 2 * trailer_radius_m):
        plane = Plane(*middle(stations.lonlat[rows]))
        centres, radii = plane.circles(plane.xy(stations.lonlat[rows]), radii_m[rows])
        box = shapely.box(*(centres - radii[:, None]).min(axis=0), *(centres + radii[:, None]).max(axis=0))
        land = Terrain(scenario, plane).land(box)
        if (on := touches(land, centres, radii)).any():
            area_m2 = _covered_land_m2(plane, land, centres[on], radii[on])
            sheets.append(Sheet(plane, land, True, rows[on], centres[on], radii[on], area_m2))
    return sheets


def people_in(sheet: Sheet, people: People) -> float:
    """How many people are in a part of the area."""
    crowd = Crowd(people, sheet.plane, sheet.ground)
    if not sheet.is_default:
        return crowd.within(sheet.ground)
    linked = shapely.STRtree(crowd.shapes).query(shapely.points(sheet.centres), "dwithin", distance=sheet.radii)
    own = np.unique(linked[0])
    return crowd.within(merge(discs(sheet.centres[own], sheet.radii[own])).intersection(sheet.ground))


def _covered_land_m2(plane: Plane, land: shapely.MultiPolygon, centres: Floats, radii: Floats) -> float:
    """Sum the stretches of east-west lines that are both on land and in a disc."""
    step = 2 * radii.mean() * max(1 / SCAN_LINES, len(radii) / MOST_SCAN_LINES)

    def crossings(low: Floats, high: Floats) -> tuple[NDArray[np.intp], Floats]:
        first, counts = np.ceil(low / step), (np.ceil(high / step) - np.ceil(low / step)).astype(np.intp)
        owner = np.repeat(np.arange(len(low)), counts)
        return owner, (first[owner] + np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)) * step

    disc, disc_y = crossings(centres[:, 1] - radii, centres[:, 1] + radii)
    half = np.sqrt(np.maximum(radii[disc] ** 2 - (disc_y - centres[disc, 1]) ** 2, 0))
    x0, y0, x1, y1 = edges(land).T
    edge, edge_y = crossings(np.minimum(y0, y1), np.maximum(y0, y1))
    edge_x = x0[edge] + (edge_y - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    x = np.concatenate([centres[disc, 0] - half, centres[disc, 0] + half, edge_x])
    y = np.concatenate([disc_y, disc_y, edge_y])
    order = np.argsort(np.round(y / step) * 2 * np.ptp(x) + x)
    in_discs = np.cumsum(np.repeat([1, -1, 0], [len(disc), len(disc), len(edge)])[order])
    on_land = np.cumsum(np.append(np.zeros(2 * len(disc)), np.sign(y0 - y1)[edge])[order])
    counted = np.flatnonzero((in_discs > 0) & (on_land > 0))
    start, end = order[counted], order[counted + 1]
    middles = np.column_stack([(x[start] + x[end]) / 2, y[start]])
    return float(step * ((x[end] - x[start]) / plane.scale(middles) ** 2).sum())
