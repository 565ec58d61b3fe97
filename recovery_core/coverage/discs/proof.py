"""The proof of what a set of sites covers, by polygon overlay. It takes nothing from the search but the sites.

Every disc is drawn as a polygon inside its true circle, so the proof can understate coverage, by at most
0.008% of a radius, and never overstate it.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from recovery_core.coverage.discs.region import Region
from recovery_core.coverage.model import Gain
from recovery_core.geometry.shapes import Floats, discs, merge, multipolygon, polygons_of

# A square millimetre: overlays leave specks smaller than this where edges coincide.
SPECK_M2 = 1e-6


class Proof:
    """What masts at `xy` do for one region. Deploy them one by one to learn what each adds."""

    def __init__(self, region: Region, xy: Floats, radii_m: Floats) -> None:
        self.region = region
        self._radii_m = radii_m
        self._centres, self._radii = region.plane.circles(xy, radii_m)
        self._discs = discs(self._centres, self._radii)
        near = KDTree(self._centres).query_ball_point(self._centres, 2 * self._radii.max(initial=0), return_sorted=True)
        # For each trailer, the gap in its disc, and the neighbours that have yet to be cut out of that.
        self._pieces = region.gap_mosaic.cut(self._discs)
        self._uncut = [[other for other in found if other != index] for index, found in enumerate(near)]
        self._deployed = np.zeros(len(xy), bool)

    @cached_property
    def _covered(self) -> shapely.MultiPolygon:
        return merge(self._discs)

    @cached_property
    def uncovered(self) -> shapely.MultiPolygon:
        """The gap that no trailer covers."""
        return self.left_of(self.region.gap)

    @cached_property
    def missed(self) -> shapely.MultiPolygon:
        """The required ground that no trailer covers."""
        if self.region.unrequired.is_empty:
            return self.uncovered
        return self.left_of(self.region.required)

    def left_of(self, shape: shapely.MultiPolygon) -> shapely.MultiPolygon:
        """The part of a shape that no mast covers."""
        return _without_specks(shape.difference(self._covered))

    def would_add(self, index: int) -> Gain:
        """The people and the ground that a mast adds to those deployed so far."""
        for other in self._uncut[index]:
            if self._deployed[other]:
                self._pieces[index] = self._pieces[index].difference(self._discs[other])
        self._uncut[index] = [other for other in self._uncut[index] if not self._deployed[other]]
        piece = self._pieces[index]
        scale = float(self.region.plane.scale(self._centres[index]))
        return Gain(self.region.people_in(piece), piece.area / scale**2 / 1e6)

    def deploy(self, index: int) -> None:
        """Count a trailer as deployed."""
        self._deployed[index] = True

    def slacks_m(self) -> Floats:
        """How far each trailer can move, in any direction, and keep the required ground that only it covers."""
        alone = self._pieces.copy()
        for turn in range(max(map(len, self._uncut), default=0)):
            rows = [index for index, others in enumerate(self._uncut) if turn < len(others)]
            alone[rows] = shapely.difference(alone[rows], self._discs[[self._uncut[index][turn] for index in rows]])
        if not self.region.unrequired.is_empty:
            alone = self.region.required_mosaic.cut(alone)
        corners, owner = shapely.get_coordinates(alone, return_index=True)
        farthest = np.zeros(len(alone))
        np.maximum.at(farthest, owner, np.hypot(*(corners - self._centres[owner]).T))
        return np.maximum(1 - farthest / self._radii, 0) * self._radii_m


def _without_specks(shape: shapely.Geometry) -> shapely.MultiPolygon:
    parts = polygons_of(shape)
    return multipolygon(parts[shapely.area(parts) > SPECK_M2])
