"""One region of a job, in its plane: the gap, where trailers may stand, and what they must cover."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.geometry.crowd import Crowd
from recovery_core.geometry.projection import GEOD, Plane, middle
from recovery_core.geometry.regions import regions
from recovery_core.geometry.shapes import (
    Floats,
    Mosaic,
    Shapes,
    beyond,
    clip,
    discs,
    merge,
    multipolygon,
    parts_of,
    polygons_of,
    touches,
)
from recovery_core.geometry.terrain import Layer, Terrain, near, outer_discs
from recovery_core.plan import REQUIRED_REACH, Unreachable
from recovery_core.scenario import Scenario

# Beyond this, the plane's circles stray from the ellipsoid's by more than 0.01% of their radius.
WIDEST_M = 2_500_000.0
# How far to look for the allowed ground nearest to ground out of reach.
SEARCH_M = 50_000.0


class Ground:
    """Everything about one region that does not depend on where the trailers go.

    Attributes:
        radius_m: R, on the ground.
        area: The region's part of the area; of the default area, only the land that down stations covered.
        least_scale: The plane's scale anywhere that a trailer can cover is from this to `most_scale`.
    """

    def __init__(self, terrain: Terrain, up: NDArray[np.bool_], area: shapely.MultiPolygon) -> None:
        self.terrain, self.plane, self.area = terrain, terrain.plane, area
        self.radius_m = terrain.scenario.planning_radius_m
        rows, centres, radii = terrain.stations(area)
        self.station_centres, self.station_radii = centres[up[rows]], radii[up[rows]]
        self.gap = multipolygon(area.difference(merge(discs(self.station_centres, self.station_radii))))
        corners = shapely.get_coordinates(area)
        farthest = np.hypot(*corners.T).max(initial=0) + 1.1 * self.radius_m
        self.most_scale = float(self.plane.scale(np.array([farthest, 0])))
        nearest = max(0.0, area.distance(shapely.Point(0, 0)) - 2.2 * self.radius_m)
        self.least_scale = float(self.plane.scale(np.array([nearest, 0])))
        people = terrain.scenario.people
        self.crowd = None if people is None else Crowd(people, self.plane, self.gap)

    def reaching(self, lonlat: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The rows of the sites whose discs touch the gap, and their places in the plane."""
        rows = np.empty(0, np.intp) if self.gap.is_empty else near(lonlat, self.plane, self.gap, self.radius_m)
        xy = self.plane.xy(lonlat[rows])
        touching = touches(self.gap, *self.plane.circles(xy, self.radius_m))
        return rows[touching], xy[touching]

    def rough_count(self) -> int:
        """About how many trailers the gap takes, from a lattice of points and without drawing allowed ground."""
        # A disc of the hexagonal covering serves 2.6 R².
        count = self.gap.area / (2.6 * self.radius_m**2)
        if count < 1000:
            return round(count)
        left, bottom, right, top = self.gap.bounds
        lattice = np.stack(np.meshgrid(np.linspace(left, right, 200), np.linspace(bottom, top, 200)), axis=-1).reshape(
            -1, 2
        )
        inside = lattice[touches(self.gap, lattice, 0)][::3]
        return round(count * self.terrain.could_stand(inside, self.gap, self._reach).mean()) if len(inside) else 0

    @cached_property
    def window(self) -> shapely.MultiPolygon:
        """Holds every site from which a trailer can reach the gap."""
        boxes = shapely.bounds(polygons_of(self.gap)) + np.array([-1, -1, 1, 1]) * 1.02 * self._reach
        return merge(shapely.box(*boxes.T))

    @cached_property
    def forbidden(self) -> shapely.MultiPolygon:
        """The forbidden zones near the gap, with their margin."""
        return shapely.MultiPolygon() if self.gap.is_empty else self.terrain.forbidden(self.window.buffer(self._reach))

    @cached_property
    def allowed(self) -> shapely.Geometry:
        """Allowed ground near the gap: polygons, lines and points."""
        if self.gap.is_empty:
            return shapely.GeometryCollection()
        return clip(self.terrain.open_ground(self.window), self.window.difference(self.forbidden))

    @cached_property
    def required(self) -> shapely.MultiPolygon:
        """The gap within 0.9 R of allowed ground."""
        return self.gap if self.unrequired.is_empty else multipolygon(self.gap.difference(self._far))

    @cached_property
    def gap_mosaic(self) -> Mosaic:
        """The gap, ready to be cut by discs."""
        return Mosaic(self.gap)

    @cached_property
    def required_mosaic(self) -> Mosaic:
        """The required ground, likewise."""
        return Mosaic(self.required)

    @cached_property
    def unrequired(self) -> shapely.MultiPolygon:
        """The gap that need not be covered."""
        scenario = self.terrain.scenario
        if self.gap.is_empty or (scenario.area and not scenario.allowed and self.forbidden.is_empty):
            return shapely.MultiPolygon()
        return multipolygon(self.gap.intersection(self._far))

    @cached_property
    def out_of_reach(self) -> list[Unreachable]:
        """The pieces of the gap farther than R from allowed ground, each with its cause."""
        if self.unrequired.is_empty:
            return []
        pieces = polygons_of(beyond(self.unrequired, self.allowed, self._reach))
        if not len(pieces):
            return []
        middles = shapely.point_on_surface(pieces)
        inside = shapely.intersects(self.forbidden, middles)
        beside = shapely.dwithin(self.forbidden, middles, self._reach)
        scenario = self.terrain.scenario
        reasons = np.full(len(pieces), "on land too narrow to stand 300 m back from the shoreline", dtype=object)
        reasons[beside] = "cut off by a forbidden zone"
        if scenario.allowed:
            reasons[~beside] = "too far from the allowed roads, sites and ground"
            reasons[beside] = "too far from allowed ground outside the forbidden zones"
        reasons[inside] = "deep inside a forbidden zone"
        return [
            Unreachable(geometry=self.plane.unproject(piece), area_km2=area / 1e6, reason=reason, nearest_m=nearest)
            for piece, area, reason, nearest in zip(
                pieces, self.plane.areas_m2(pieces).tolist(), reasons, self._nearest_allowed(middles), strict=True
            )
        ]

    @property
    def _reach(self) -> float:
        return self.radius_m * self.most_scale

    @cached_property
    def _far(self) -> shapely.MultiPolygon:
        # Wider than the gap, so that cutting it out leaves no slivers along the gap's edge.
        step = self._reach / 50
        around = merge(shapely.buffer(shapely.simplify(polygons_of(self.gap), step), 3 * step, quad_segs=2))
        return beyond(around, self.allowed, REQUIRED_REACH * self._reach + self.terrain.give)

    def _nearest_allowed(self, points: Shapes) -> list[float | None]:
        """Ground metres to allowed ground, which may lie beyond the window."""
        xy = shapely.get_coordinates(points)
        found = _distances(self.allowed, points)
        around = outer_discs(xy, np.minimum(found, SEARCH_M)).difference(self.window)
        if not around.is_empty:
            free = around.difference(self.terrain.forbidden(around))
            found = np.minimum(found, _distances(clip(self.terrain.open_ground(around), free), points))
        return [None if metres > SEARCH_M else float(metres) for metres in found / self.plane.scale(xy)]


def _distances(shape: shapely.Geometry, points: Shapes) -> Floats:
    found = np.full(len(points), np.inf)
    if not shape.is_empty:
        (point, _), distance = shapely.STRtree(parts_of(shape)).query_nearest(points, return_distance=True)
        found[point] = distance
    return found


def grounds(scenario: Scenario, up: NDArray[np.bool_]) -> list[Ground]:
    """The regions of a job. No trailer, and no chain of two discs, links one to another."""
    return _given(scenario, up) if scenario.area else _lost(scenario, up)


def plane_around(lonlat: Floats) -> Plane:
    """A plane centred on some positions, which must fit in one."""
    centre = middle(lonlat)
    farthest = GEOD.inv(*np.broadcast_to(centre, lonlat.shape).T, *lonlat.T)[2].max()
    # The projection has a seam beyond the pole, which is under 2 cm wide only for a centre this near it.
    over_pole = abs(centre[1]) < 87 and (np.cos(np.radians(lonlat[:, 0] - centre[0])) < -0.99).any()
    if farthest > WIDEST_M or over_pole:
        raise InputError(
            f"The ground to serve stretches {2 * farthest / 1000:,.0f} km without a break, and one job can span "
            f"{2 * WIDEST_M / 1000:,.0f} km, or 600 km across a pole. Give a smaller area around the outage."
        )
    return Plane(*centre)


def _given(scenario: Scenario, up: NDArray[np.bool_]) -> list[Ground]:
    layer = Layer.of(scenario.area)
    solid = (shapely.get_dimensions(layer.shapes) == 2) | (layer.buffers > 0)
    if not solid.any():
        raise InputError("The area has no ground in it. Give polygons, or give its points and lines a buffer.")
    shapes, buffers = layer.shapes[solid], layer.buffers[solid]
    outlines = [shapely.get_coordinates(shape) for shape in shapely.segmentize(shapely.envelope(shapes), 1)]
    centres = np.array([middle(outline) for outline in outlines])
    spans = [GEOD.inv(*np.broadcast_to(c, o.shape).T, *o.T)[2].max() for c, o in zip(centres, outlines, strict=True)]
    widest = scenario.station_radii_m.max(initial=scenario.trailer_radius_m)
    found = []
    for rows in regions(centres, spans + buffers + 2 * widest):
        plane = plane_around(np.concatenate([outlines[row] for row in rows]))
        window = shapely.multipoints(plane.xy(np.concatenate([outlines[row] for row in rows]))).envelope.buffer(1000)
        area = Layer(shapes[rows], buffers[rows]).placed(plane, window).outer()
        if not area.is_empty:
            found.append(Ground(Terrain(scenario, plane), up, area))
    return found


def _lost(scenario: Scenario, up: NDArray[np.bool_]) -> list[Ground]:
    lonlat, radii_m = scenario.stations.lonlat[~up], scenario.station_radii_m[~up]
    found = []
    for rows in regions(lonlat, radii_m + 1.1 * scenario.trailer_radius_m):
        terrain = Terrain(scenario, plane_around(lonlat[rows]))
        lost = merge(discs(*terrain.plane.circles(terrain.plane.xy(lonlat[rows]), radii_m[rows])))
        area = multipolygon(lost.intersection(terrain.land(lost)))
        if not area.is_empty:
            found.append(Ground(terrain, up, area))
    return found
