"""The ground beside roads, drawn so that `roads.arrivals` accepts all of it."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.geometry.barred import MARGIN_M
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import Floats, Shapes, merge, multipolygon, parts_of, polygons_of, segments, within
from recovery_core.geometry.zones import QUICK_BUFFER_LOSS, ZoneShapes
from recovery_core.roads.arrivals import off_road_m, out_of_reach, site_arrivals
from recovery_core.roads.network import Flags, joined_lines
from recovery_core.roads.reach import reach_of
from recovery_core.scenario import Scenario

# The most by which the drawn roadside may fall short of the true one, as a share of the narrowest R.
MOST_GIVE = 1 / 50
# A strip no wider than this to each side is drawn as the road's own line. That is far quicker than polygons, and it
# puts a site where the crew will look for it.
_LINE_M = 30.0
# Less than the margin around a zone, so that no zone comes between a drawn line and its road.
_STRAY_M = 0.5 * MARGIN_M
_HALVINGS = 8


class Roadside:
    """The ground that roads serve, in one plane, before anything is barred.

    Attributes:
        width_m: How far from a road that ground reaches.
        give: How far, in metres, the drawn ground may fall short of the true one.
    """

    def __init__(self, scenario: Scenario, plane: Plane, narrowest_m: float) -> None:
        self.scenario = scenario
        self.plane = plane
        self.width_m = off_road_m(scenario)
        self._reach = reach_of(scenario)
        self._as_lines = not scenario.allowed and self.width_m <= min(_LINE_M, MOST_GIVE * narrowest_m - _STRAY_M)
        loss = min(1.05 * QUICK_BUFFER_LOSS * self.width_m, MOST_GIVE * narrowest_m)
        self.give = self.width_m + _STRAY_M if self._as_lines else loss

    def features(self, window: shapely.Geometry) -> ZoneShapes:
        """The roads that serve a window, with the width of their ground as buffers."""
        return self._strips(self._reach.parking, window, self.width_m)

    def served(self, features: ZoneShapes, window: shapely.Geometry) -> Shapes:
        """The ground of some of the `features`, as single shapes, that is allowed unless it is barred."""
        if self._as_lines or not self.width_m or not len(features.shapes):
            return self._off_structures(features.shapes)
        ground = multipolygon(self._off_structures(polygons_of(features.inner(self.give))))
        if not self._reach.depots:
            return parts_of(ground)
        if self.width_m > self.scenario.road_within_m:
            severed = self._strips(out_of_reach(self._reach), window, self.width_m)
            # Strips lie within the true ground, and this must hold all of it.
            doubtful = severed.outer(2 * _STRAY_M)
            beside = features.shapes[within(doubtful, features.shapes, 0)]
            sure = ZoneShapes(beside, np.full(len(beside), max(self.scenario.road_within_m - _STRAY_M, 0)))
            ground = ground.difference(doubtful.difference(multipolygon(sure.inner(self.give))))
        return parts_of(ground.difference(self._shadows(window)))

    def cut_off(self, window: shapely.Geometry) -> ZoneShapes:
        """Likewise to `features`, the roads that no depot reaches."""
        return self._strips(self._reach.parkable & ~self._reach.parking, window, self.width_m)

    def drawn(self, features: ZoneShapes) -> Shapes:
        """The ground of some roads, as single shapes, whether or not it can be got to."""
        return features.shapes if self._as_lines else parts_of(features.inner(self.give))

    def problems(self, xy: Floats) -> Shapes:
        """For each site, why the roads do not serve it, or None."""
        return site_arrivals(self.scenario, self.plane.lonlat(xy)).problems

    def near(self, xy: Floats, reach: float) -> Flags:
        """Which points are within a distance of a road that a trailer could stand beside, open or not."""
        network = self._reach.network
        feet = network.nearest(self._there(xy), reach + self.width_m, self._reach.parkable)
        return np.isin(np.arange(len(xy)), feet.point)

    def drive_min(self, xy: Floats) -> Floats:
        """Minutes from a depot to the road beside each site. With no such road, more than to any that has one."""
        reach = self._reach
        feet = reach.network.nearest(self._there(xy), self.width_m + MARGIN_M, reach.parking)
        minutes = np.full(len(xy), reach.minutes.max(initial=0, where=np.isfinite(reach.minutes)) + 1)
        if self.scenario.car_parks:
            feet = feet.plus(site_arrivals(self.scenario, self.plane.lonlat(xy)).feet)
        minutes[feet.point] = reach.entries(feet)[1]
        return minutes

    def _off_structures(self, shapes: Shapes) -> Shapes:
        return parts_of(self._reach.network.off_structures(shapes, self.plane))

    def _there(self, xy: Floats) -> Floats:
        """Points of this plane, in the network's."""
        return self._reach.network.plane.xy(self.plane.lonlat(xy))

    def _strips(self, chosen: Flags, window: shapely.Geometry, width_m: float) -> ZoneShapes:
        network = self._reach.network
        box = window.envelope.buffer(1.1 * width_m + 10, join_style="mitre")
        rows = network.in_box(shapely.transform(shapely.segmentize(box, box.length / 64), self._there))
        lines, _ = joined_lines(
            network.roads, rows[chosen[rows]], lambda nodes: self.plane.xy(network.roads.lonlat[nodes])
        )
        if window.area < 0.5 * box.area:
            lines = lines[within(window, lines, 1.1 * width_m + 10)]
        stray = min(_STRAY_M, width_m)
        return ZoneShapes(shapely.simplify(lines, stray, preserve_topology=False), np.full(len(lines), width_m - stray))

    def _shadows(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """The ground from which the straight way to the nearest road crosses a forbidden zone.

        That is the union of the rays that leave the zones' edges straight away from the nearest road, each for as long
        as that road stays the nearest.
        """
        network = self._reach.network
        usable = self._reach.parking
        zones = ZoneShapes.of(self.scenario.forbidden).placed(self.plane, window.buffer(self.width_m, quad_segs=2))
        outline = shapely.segmentize(zones.outer(MARGIN_M).boundary, max(self.give / 2, MARGIN_M))
        edges = segments(parts_of(outline)).reshape(-1, 2, 2)
        corners, corner = np.unique(edges.reshape(-1, 2) @ (1, 1j), return_inverse=True)
        starts = self._there(np.column_stack([corners.real, corners.imag]))
        feet = network.nearest(starts, self.width_m + self.give, usable)
        feet = feet.take(feet.metres > 0)
        away = (starts[feet.point] - feet.xy) / feet.metres[:, None]
        low = feet.metres
        high = np.full(len(feet), self.width_m + self.give)
        for _ in range(_HALVINGS):
            tried = (low + high) / 2
            nearest = network.nearest(feet.xy + away * tried[:, None], self.width_m + self.give, usable)
            passed = np.zeros(len(feet), bool)
            passed[nearest.point] = nearest.metres < tried[nearest.point] - 0.01
            low = np.where(passed, low, tried)
            high = np.where(passed, tried, high)
        ends = np.column_stack([corners.real, corners.imag])
        ends[feet.point] = self.plane.xy(network.plane.lonlat(feet.xy + away * high[:, None]))
        cast = np.isin(corner, feet.point).reshape(-1, 2).any(axis=1)
        quads = np.concatenate([edges, ends[corner].reshape(-1, 2, 2)], axis=1)[cast]
        return merge(shapely.convex_hull(shapely.multipoints(quads))) if len(quads) else shapely.MultiPolygon()
