"""A part of the gap under discs, which masts can be cut out of."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.coverage.discs.region import Region
from recovery_core.coverage.masts import Masts
from recovery_core.coverage.model import Gain
from recovery_core.geometry.points import lattice_over
from recovery_core.geometry.shapes import Floats, discs, merge, multipolygon, parts_of, thinned, touches

# Sites are tried a quarter of a radius apart, or farther if that would make more than this many in a region.
_MOST_SITES = 2500


@dataclass(frozen=True, eq=False)
class DiscPatch:
    """A `Patch` with a shape in the plane of each region."""

    regions: Sequence[Region]
    shapes: Sequence[shapely.MultiPolygon]

    def without(self, masts: Masts) -> DiscPatch:
        """See `Patch`."""
        return self._overlaid(shapely.difference, masts)

    def within(self, masts: Masts) -> DiscPatch:
        """See `Patch`."""
        return self._overlaid(shapely.intersection, masts)

    def size(self) -> Gain:
        """See `Patch`."""
        pairs = zip(self.regions, self.shapes, strict=True)
        return Gain.total(Gain(region.people_in(shape), region.km2(shape)) for region, shape in pairs)

    def holds(self, lonlat: Floats) -> NDArray[np.bool_]:
        """See `Patch`."""
        found = np.zeros(len(lonlat), bool)
        for region, shape in zip(self.regions, self.shapes, strict=True):
            found |= shapely.contains_xy(region.plane.unproject(shape), *lonlat.T)
        return found

    def _overlaid(self, overlay: Callable[..., shapely.Geometry], masts: Masts) -> DiscPatch:
        shapes = []
        for region, shape in zip(self.regions, self.shapes, strict=True):
            rows, xy = region.reaching(masts.lonlat, masts.radius_m)
            centres, radii = region.plane.circles(xy, masts.radius_m[rows])
            near = touches(shape, centres, radii)
            shapes.append(multipolygon(overlay(shape, merge(discs(centres[near], radii[near])))))
        return DiscPatch(self.regions, shapes)


def sites_to_try(region: Region, around_m: float) -> Floats:
    """Positions spread over the allowed ground from which the gap can be reached, and so far around it."""
    if region.gap.is_empty:
        return np.empty((0, 2))
    ground = region.allowed_ground.shape(multipolygon(region.window.buffer(around_m, quad_segs=2)))
    if ground.is_empty:
        return np.empty((0, 2))
    parts = parts_of(ground)
    step = max(region.reach / 4, math.sqrt(ground.area / _MOST_SITES))
    lattice = lattice_over(ground, step)
    rim = thinned(shapely.get_coordinates(shapely.segmentize(parts, step)), step / 2)
    return region.plane.lonlat(np.vstack([rim, lattice[touches(ground, lattice, 0)]]))
