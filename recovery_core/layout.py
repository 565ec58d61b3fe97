"""Regions laid side by side as one task, so that a single search can share a fleet between them."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.ground import Ground
from recovery_core.geometry.shapes import INSCRIBED, Floats, multipolygon, parts_of
from recovery_core.planning.cover import DRAWN
from recovery_core.planning.outline import outline
from recovery_core.planning.task import Task, no_points

DECIMALS = 7
# Twice what rounding to those decimals of a degree can move a site.
ROUNDED_M = 0.02
# In radii: more than a cell's reach.
APART = 10
# People in polygons become points this many radii apart, or farther to keep their number down.
PEOPLE_SPACING, MOST_PEOPLE_POINTS = 0.12, 100_000


class Layout:
    """The task for some regions that have both a gap and allowed ground, and the way there and back.

    Attributes:
        reach: The most that a trailer's true radius can be in the task's units, for lower bounds.
    """

    def __init__(self, grounds: list[Ground]) -> None:
        self._grounds = grounds
        self._units = np.array([(g.radius_m * g.least_scale * INSCRIBED - ROUNDED_M) / DRAWN for g in grounds])
        boxes = np.array([g.window.bounds for g in grounds]) / self._units[:, None]
        margins = APART + 2 * np.array([g.station_radii.max(initial=0) for g in grounds]) / self._units
        widths = boxes[:, 2] - boxes[:, 0] + 2 * margins
        self._ends = np.cumsum(widths)
        self._shifts = np.column_stack([self._ends - widths + margins - boxes[:, 0], -boxes[:, 1]])
        self.reach = max(
            (g.radius_m * g.most_scale + g.terrain.give + 0.2) / u for g, u in zip(grounds, self._units, strict=True)
        )

        people, weights = [no_points()], [np.empty(0)]
        for index, ground in enumerate(grounds):
            if ground.crowd:
                spacing = max(PEOPLE_SPACING * ground.radius_m, np.sqrt(ground.gap.area / MOST_PEOPLE_POINTS))
                xy, weight = ground.crowd.points(ground.gap, spacing)
                people.append(self._placed(index, xy))
                weights.append(weight)
        allowed = shapely.GeometryCollection(list(self._shapes([g.allowed for g in grounds])))
        with ThreadPoolExecutor(1) as aside:
            standing = aside.submit(outline, allowed)
            required = multipolygon(self._shapes([g.required for g in grounds]))
        self.task = Task(
            required=required,
            gap=multipolygon(self._shapes([g.gap for g in grounds])),
            forbidden=multipolygon(self._shapes([g.forbidden.intersection(g.window) for g in grounds])),
            allowed=allowed,
            standing=standing.result(),
            area=float((shapely.area([g.area for g in grounds]) / self._units**2).sum()),
            stations=np.vstack([self._placed(index, g.station_centres) for index, g in enumerate(grounds)]),
            station_radii=np.concatenate([g.station_radii / u for g, u in zip(grounds, self._units, strict=True)]),
            people=np.vstack(people),
            weights=np.concatenate(weights),
        )

    def xy(self, lonlat: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The rows of the sites whose discs reach the gap, and their places in the task."""
        found = [ground.reaching(lonlat) for ground in self._grounds]
        places = [self._placed(index, xy) for index, (_, xy) in enumerate(found)]
        return np.concatenate([rows for rows, _ in found]), np.vstack(places)

    def lonlat(self, xy: Floats) -> Floats:
        """Places in the task as they are stored in a plan."""
        lonlat, region = np.empty_like(xy), np.searchsorted(self._ends, xy[:, 0])
        for index, ground in enumerate(self._grounds):
            lonlat[region == index] = ground.plane.lonlat(
                (xy[region == index] - self._shifts[index]) * self._units[index]
            )
        return lonlat.round(DECIMALS)

    def _placed(self, index: int, xy: Floats) -> Floats:
        return xy / self._units[index] + self._shifts[index]

    def _shapes(self, shapes: list[shapely.Geometry]) -> NDArray[np.object_]:
        moved = [shapely.transform(shape, partial(self._placed, index)) for index, shape in enumerate(shapes)]
        parts = parts_of(np.array(moved, dtype=object))
        # Rounding in the move can cross two edges that all but touched.
        broken = ~shapely.is_valid(parts)
        parts[broken] = shapely.make_valid(parts[broken], method="structure")
        return parts_of(parts)
