"""What the planner is given for one region. Lengths are in units of the radius that it plans with."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from recovery_core.geometry.shapes import Floats, Mosaic, beyond, discs, merge, multipolygon, polygons_of
from recovery_core.planning.discs.cover import DRAWN, HARD, Cover
from recovery_core.planning.discs.outline import Outline
from recovery_core.planning.discs.sizing import sizes

# Ground this near to allowed ground can be covered with room to spare, by a trailer of size 1.
EASY_REACH = 0.93


def no_points() -> Floats:
    """An empty list of positions."""
    return np.empty((0, 2))


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    """Ground to cover with discs of radius `HARD`, and ground on which their centres may stand.

    Attributes:
        required: What a full plan must cover. All of it is within 0.95 of `allowed`.
        gap: What a short fleet covers as much of as it can.
        standing: `allowed`, indexed.
        area: The size of the whole area, from which the paper takes its first count.
        stations: Centres of the discs that already work.
        people: Points in the gap, with `weights`.
    """

    required: shapely.MultiPolygon
    gap: shapely.MultiPolygon
    allowed: shapely.Geometry
    standing: Outline
    area: float
    forbidden: shapely.MultiPolygon = field(default_factory=shapely.MultiPolygon)
    stations: Floats = field(default_factory=no_points)
    station_radii: Floats = field(default_factory=lambda: np.empty(0))
    people: Floats = field(default_factory=no_points)
    weights: Floats = field(default_factory=lambda: np.empty(0))

    @cached_property
    def cover(self) -> Cover:
        """The whole of the required ground, as something to cover."""
        return Cover(self.required, self.standing)

    @cached_property
    def required_mosaic(self) -> Mosaic:
        """The required ground, ready to be cut into patches."""
        return Mosaic(self.required)

    def with_trailers(self, xy: Floats) -> Task:
        """What is left to do once masts stand at `xy` for good. They may have sizes."""
        if not len(xy):
            return self
        covered = merge(discs(xy[:, :2], DRAWN * sizes(xy)))
        waiting = ~shapely.contains_xy(covered, *self.people.T)
        return replace(
            self,
            required=multipolygon(self.required.difference(covered)),
            gap=multipolygon(self.gap.difference(covered)),
            stations=np.vstack([self.stations, xy[:, :2]]),
            station_radii=np.append(self.station_radii, HARD * sizes(xy)),
            people=self.people[waiting],
            weights=self.weights[waiting],
        )

    def in_units_of(self, size: float) -> Task:
        """The same task, for trailers of another size. Some of its required ground may be `far` for them."""
        if size == 1:
            return self

        def scaled(shape: shapely.Geometry) -> shapely.Geometry:
            return shapely.transform(shape, lambda xy: xy / size)

        def polygons(shape: shapely.MultiPolygon) -> shapely.MultiPolygon:
            # Rounding can cross two edges that all but touched.
            return multipolygon(shapely.make_valid(scaled(shape), method="structure"))

        return Task(
            required=polygons(self.required),
            gap=polygons(self.gap),
            allowed=scaled(self.allowed),
            standing=self.standing.in_units_of(size),
            area=self.area / size**2,
            forbidden=polygons(self.forbidden),
            stations=self.stations / size,
            station_radii=self.station_radii / size,
            people=self.people / size,
            weights=self.weights,
        )

    def far(self, size: float) -> shapely.MultiPolygon:
        """The required ground that only trailers wider than `size` are sure to reach."""
        if size >= 1 or self.required.is_empty:
            return shapely.MultiPolygon()
        return beyond(self.required, self.allowed, EASY_REACH * size)

    @cached_property
    def estimate(self) -> int:
        """About how many trailers a full plan takes."""
        parts = polygons_of(self.required)
        # A disc of the hexagonal covering serves an area of 2.6, and one along a thin strip 4 of its outline.
        return math.ceil(np.maximum(shapely.area(parts) / 2.6, shapely.length(parts) / 8).sum())
