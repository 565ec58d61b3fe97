"""Regions laid side by side as one task, so that a single search can share a fleet between them."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.coverage.discs.region import Region
from recovery_core.coverage.masts import trailer_kinds
from recovery_core.geometry.shapes import INSCRIBED, Floats, merge, multipolygon, parts_of
from recovery_core.plan.columns import DECIMALS
from recovery_core.planning.discs.cover import DRAWN
from recovery_core.planning.discs.outline import outline
from recovery_core.planning.discs.task import Task, no_points
from recovery_core.siting.job import Candidates

# Twice what rounding to seven decimals of a degree can move a site.
ROUNDED_M = 0.02
# In radii: more than a cell's reach.
APART = 10
# People in polygons become points this many radii apart, or farther to keep their number down.
PEOPLE_SPACING = 0.12
MOST_PEOPLE_POINTS = 100_000
# The default area ends on the failed stations' discs. Grown by this share, a repaired one leaves no sliver of it.
HAIR = 1e-9


class RegionLayout:
    """The task for some regions that have a gap, and the way there and back.

    Attributes:
        reach: The most that a trailer's true radius can be in the task's units, for lower bounds.
        km2_per_unit: About the ground of a unit square of the task.
        has_ground: Whether there is any allowed ground. Without it, only repairs can help.
    """

    def __init__(self, regions: list[Region]) -> None:
        self.regions = regions
        self._units = np.array([(r.radius_m * r.least_scale * INSCRIBED - ROUNDED_M) / DRAWN for r in regions])
        boxes = np.array([r.window.bounds for r in regions]) / self._units[:, None]
        scales = np.array([r.most_scale for r in regions])
        margins = APART + 2.2 * regions[0].scenario.station_radii_m.max(initial=0) * scales / self._units
        widths = boxes[:, 2] - boxes[:, 0] + 2 * margins
        self._ends = np.cumsum(widths)
        self._shifts = np.column_stack([self._ends - widths + margins - boxes[:, 0], -boxes[:, 1]])
        self.reach = max(
            (r.radius_m * r.most_scale + r.allowed_ground.give + 0.2) / u
            for r, u in zip(regions, self._units, strict=True)
        )

        self.km2_per_unit = float(self._units.mean()) ** 2 / 1e6
        self.has_ground = not all(region.allowed.is_empty for region in regions)
        # A point that is out of everything's reach stands in for no ground at all.
        allowed = shapely.Point(-APART, -APART)
        if self.has_ground:
            allowed = shapely.GeometryCollection(list(self._shapes([r.allowed for r in regions])))
        people, weights = self._people()
        with ThreadPoolExecutor(1) as aside:
            standing = aside.submit(outline, allowed)
            required = multipolygon(self._shapes([r.required for r in regions]))
        self.task = Task(
            required=required,
            gap=multipolygon(self._shapes([r.gap for r in regions])),
            forbidden=multipolygon(self._shapes([r.barred.intersection(r.window) for r in regions])),
            allowed=allowed,
            standing=standing.result(),
            area=float((shapely.area([r.area for r in regions]) / self._units**2).sum()),
            stations=np.vstack([self.placed(index, r.station_centres) for index, r in enumerate(regions)]),
            station_radii=np.concatenate([r.station_radii / u for r, u in zip(regions, self._units, strict=True)]),
            people=people,
            weights=weights,
        )

    def size(self, radius_m: float) -> float:
        """The size in the task of a trailer whose R is `radius_m`."""
        return min(
            (radius_m * region.least_scale * INSCRIBED - ROUNDED_M) / DRAWN / unit
            for region, unit in zip(self.regions, self._units.tolist(), strict=True)
        )

    def trailers(self, lonlat: Floats, radii_m: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The rows of the trailers whose discs reach the gap, and their places and sizes in the task."""
        found = [region.reaching(lonlat, radii_m) for region in self.regions]
        rows = np.concatenate([rows for rows, _ in found])
        xy = np.vstack([self.placed(index, xy) for index, (_, xy) in enumerate(found)])
        return rows, np.column_stack([xy, [self.size(radius_m) for radius_m in radii_m[rows]]])

    def discs(self, candidates: Candidates, radii_m: Floats) -> Floats:
        """The places and sizes in the task of some trailers, whether or not they reach the gap."""
        regions = candidates["region"]
        xy = candidates["xy"] / self._units[regions, None] + self._shifts[regions]
        unlike_m, which = np.unique(radii_m, return_inverse=True)
        return np.column_stack([xy, np.array([self.size(radius_m) for radius_m in unlike_m.tolist()])[which]])

    def stations(self, lonlat: Floats, radii_m: Floats) -> tuple[NDArray[np.intp], Floats]:
        """Likewise for stations, each drawn just as the proof draws it. One that reaches two regions comes twice."""
        rows = []
        discs = []
        for index, region in enumerate(self.regions):
            near, xy = region.reaching(lonlat, radii_m)
            centres, radii = region.plane.circles(xy, radii_m[near])
            rows.append(near)
            discs.append(
                np.column_stack([self.placed(index, centres), radii * (1 + HAIR) / DRAWN / self._units[index]])
            )
        return np.concatenate(rows), np.vstack(discs)

    def inhabited(self) -> shapely.MultiPolygon:
        """The polygons over which people are spread."""
        shapes = [merge(r.population.shapes) if r.population else shapely.MultiPolygon() for r in self.regions]
        return multipolygon(self._shapes([s.intersection(r.window) for s, r in zip(shapes, self.regions, strict=True)]))

    def lonlat(self, xy: Floats) -> Floats:
        """Places in the task as they are stored in a plan."""
        lonlat = np.empty((len(xy), 2))
        for index, rows, places in self.by_region(xy):
            lonlat[rows] = self.regions[index].plane.lonlat(places)
        return lonlat.round(DECIMALS)

    def by_region(self, xy: Floats) -> Iterator[tuple[int, NDArray[np.intp], Floats]]:
        """Places in the task: each region's number, the rows of those in it, and where they are in its plane."""
        home = np.searchsorted(self._ends[:-1], xy[:, 0])
        for index in np.unique(home):
            rows = np.flatnonzero(home == index)
            yield int(index), rows, (xy[rows, :2] - self._shifts[index]) * self._units[index]

    def _people(self) -> tuple[Floats, Floats]:
        people = [no_points()]
        weights = [np.empty(0)]
        for index, region in enumerate(self.regions):
            if region.population:
                narrowest_m = min(kind.radius_m for kind in trailer_kinds(region.scenario).values())
                spacing = max(PEOPLE_SPACING * narrowest_m, np.sqrt(region.gap.area / MOST_PEOPLE_POINTS))
                xy, weight = region.population.points(region.gap, spacing)
                people.append(self.placed(index, xy))
                weights.append(weight)
        return np.vstack(people), np.concatenate(weights)

    def placed(self, index: int, xy: Floats) -> Floats:
        """Places in a region's plane, in the task."""
        return xy / self._units[index] + self._shifts[index]

    def _shapes(self, shapes: list[shapely.Geometry]) -> NDArray[np.object_]:
        moved = [shapely.transform(shape, partial(self.placed, index)) for index, shape in enumerate(shapes)]
        parts = parts_of(np.array(moved, dtype=object))
        # Rounding in the move can cross two edges that all but touched.
        broken = ~shapely.is_valid(parts)
        parts[broken] = shapely.make_valid(parts[broken], method="structure")
        return parts_of(parts)
