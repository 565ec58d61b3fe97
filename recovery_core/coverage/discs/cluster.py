"""Discs that lie together over the area: its size, its people, and the discs that count toward β0 and β1.

The default area spans the whole inventory, which may be a nation's, so it is never built as a polygon.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.population import Population
from recovery_core.geometry.projection import Plane, middle, near
from recovery_core.geometry.regions import regions
from recovery_core.geometry.shapes import Floats, discs, edges, merge, touches
from recovery_core.geometry.shoreline import land_around
from recovery_core.scenario import People, Stations

# Lines across each disc when the default area is measured, and the most in all. 200 give 0.01%.
SCAN_LINES = 200
MOST_SCAN_LINES = 1_500_000


@dataclass(frozen=True, eq=False)
class Cluster:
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

    def added_discs(self, lonlat: Floats, radii_m: Floats) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The rows, centres and radii of those added masts whose discs touch this part of the area."""
        rows = near(lonlat, self.plane, self.ground, radii_m)
        centres, radii = self.plane.circles(self.plane.xy(lonlat[rows]), radii_m[rows])
        touching = touches(self.ground, centres, radii)
        if self.is_default and len(centres):
            linked = shapely.STRtree(shapely.points(centres)).query(
                shapely.points(self.centres), "dwithin", distance=self.radii + radii.max()
            )
            touching &= np.isin(np.arange(len(centres)), linked[1])
        return rows[touching], centres[touching], radii[touching]

    def people(self, people: People) -> float:
        """How many people are in this part of the area."""
        population = Population(people, self.plane, self.ground)
        if not self.is_default:
            return population.within(self.ground)
        linked = shapely.STRtree(population.shapes).query(shapely.points(self.centres), "dwithin", distance=self.radii)
        own = np.unique(linked[0])
        return population.within(merge(discs(self.centres[own], self.radii[own])).intersection(self.ground))


@lru_cache(maxsize=2)
def default_clusters(stations: Stations, station_radius_m: float | None, trailer_radius_m: float) -> list[Cluster]:
    """The land that all stations covered. It is kept, as marking a station up or down does not change it."""
    radii_m = np.nan_to_num(stations.radius_m, nan=station_radius_m or np.nan)
    clusters = []
    for rows in regions(stations.lonlat, radii_m + 2 * trailer_radius_m):
        plane = Plane(*middle(stations.lonlat[rows]))
        centres, radii = plane.circles(plane.xy(stations.lonlat[rows]), radii_m[rows])
        box = shapely.box(*(centres - radii[:, None]).min(axis=0), *(centres + radii[:, None]).max(axis=0))
        land = land_around(plane, box)
        if (on := touches(land, centres, radii)).any():
            area_m2 = _covered_land_m2(plane, land, centres[on], radii[on])
            clusters.append(Cluster(plane, land, True, rows[on], centres[on], radii[on], area_m2))
    return clusters


def _covered_land_m2(plane: Plane, land: shapely.MultiPolygon, centres: Floats, radii: Floats) -> float:
    """Sum the stretches of east-west lines that are both on land and in a disc."""
    step = 2 * radii.mean() * max(1 / SCAN_LINES, len(radii) / MOST_SCAN_LINES)

    def crossings(low: Floats, high: Floats) -> tuple[NDArray[np.intp], Floats]:
        first = np.ceil(low / step)
        counts = (np.ceil(high / step) - first).astype(np.intp)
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
    start = order[counted]
    end = order[counted + 1]
    middles = np.column_stack([(x[start] + x[end]) / 2, y[start]])
    return float(step * ((x[end] - x[start]) / plane.scale(middles) ** 2).sum())
