"""A scenario's zones and stations laid out in one plane, as far as some window needs them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.land import land
from recovery_core.geometry.projection import EARTH_RADIUS_M, Plane, clip_degrees, middle, unit_vectors
from recovery_core.geometry.shapes import (
    Floats,
    Shapes,
    discs,
    explode,
    merge,
    multipolygon,
    parts_of,
    polygons_of,
    segments,
    touches,
    within,
)
from recovery_core.scenario import Scenario, Zone

FORBIDDEN_MARGIN_M = 1.0
SHORE_SETBACK_M = 300.0
# Plans store seven decimals of a degree, about 1 cm, and projected edges bend by up to 2 cm.
ROUNDING_M = 0.05
# GEOS buffers a long line fast, but strays by up to 1% of the buffer. With the line simplified by 3% and
# the buffer cut to match, this share of it may be lost. Where that is too much, each edge is buffered alone.
QUICK_BUFFER_LOSS = 0.1


@dataclass(frozen=True)
class Layer:
    """Zones as single points, lines and polygons, each with its buffer."""

    shapes: Shapes
    buffers: Floats

    @classmethod
    def of(cls, zones: tuple[Zone, ...]) -> Layer:
        """The zones in degrees, with buffers in metres on the ground."""
        shapes, zone = explode([zone.geometry for zone in zones])
        return cls(shapes, np.array([zone.buffer_m for zone in zones], float)[zone])

    def placed(self, plane: Plane, window: shapely.Geometry) -> Layer:
        """What may reach into a window, in the plane and its metres."""
        pieces, owners = clip_degrees(self.shapes, plane.bounds(window, self.buffers.max(initial=0)))
        shapes, piece = explode(plane.project(pieces))
        buffers = self.buffers[owners[piece]]
        centres = shapely.get_coordinates(shapely.centroid(shapes))
        circle = (shapely.get_dimensions(shapes) == 0) & (buffers > 0)
        centres, buffers = plane.circles(centres, buffers)
        shapes[circle] = shapely.points(centres[circle])
        kept = within(window, shapes, buffers + 2 * FORBIDDEN_MARGIN_M)
        return Layer(shapes[kept], buffers[kept])

    def holds(self, points: Shapes, margin: float = 0) -> NDArray[np.bool_]:
        """Which points are in a zone or within `margin` of one, by exact distance."""
        held = np.zeros(len(points), bool)
        if len(self.shapes):
            held[shapely.STRtree(points).query(self.shapes, "dwithin", distance=self.buffers + margin)[1]] = True
        return held

    def outer(self, margin: float = 0) -> shapely.MultiPolygon:
        """Polygons that hold every zone and a margin around it."""
        shapes, distance = self.shapes.copy(), self.buffers + margin
        # The factors make up for what chords cut off an arc at that many sides a quarter.
        for chosen, factor, sides in ((distance > 0) & (distance <= 2), 1.05, 4), (distance > 2, 1.0002, 64):
            shapes[chosen] = shapely.buffer(shapes[chosen], distance[chosen] * factor, quad_segs=sides)
        return merge(shapes)

    def inner(self, give: float) -> shapely.Geometry:
        """Shapes within the zones that come within `give` of all their ground."""
        narrow = (self.buffers > 0) & (self.buffers * QUICK_BUFFER_LOSS <= give)
        wide = (self.buffers > 0) & ~narrow
        rough = shapely.simplify(self.shapes[narrow], 0.03 * self.buffers[narrow])
        found = [self.shapes[self.buffers == 0], shapely.buffer(rough, 0.959 * self.buffers[narrow], quad_segs=6)]
        for shape, buffer in zip(shapely.simplify(self.shapes[wide], give / 4), self.buffers[wide], strict=True):
            solid = polygons_of(shape)
            lines = shapely.get_rings(solid) if len(solid) else parts_of(shape)
            pieces = lines if shape.geom_type == "Point" else shapely.linestrings(segments(lines).reshape(-1, 2, 2))
            sides = int(np.clip(np.sqrt(2 * buffer / give), 4, 512))
            found += [solid, shapely.buffer(pieces, buffer - give / 4, quad_segs=sides)]
        parts = parts_of(np.concatenate(found))
        return shapely.GeometryCollection([*merge(parts).geoms, *parts[shapely.get_dimensions(parts) < 2]])


def station_status(scenario: Scenario) -> NDArray[np.bool_]:
    """Which stations work, after the inventory, the outage zones and the planner's own marks."""
    lonlat, up = scenario.stations.lonlat, scenario.stations.up.copy()
    outages = Layer.of(scenario.outages)
    plain = outages.buffers == 0
    if plain.any():
        up[shapely.STRtree(shapely.points(lonlat)).query(outages.shapes[plain], "intersects")[1]] = False
    for shape, buffer_m in zip(outages.shapes[~plain], outages.buffers[~plain], strict=True):
        plane = Plane(*middle(shapely.get_coordinates(shape)))
        placed = plane.project(np.array([shape]))[0]
        rows = near(lonlat, plane, placed, buffer_m)
        xy = plane.xy(lonlat[rows])
        shapely.prepare(placed)
        up[rows[shapely.dwithin(placed, shapely.points(xy), buffer_m * np.sqrt(plane.scale(xy)))]] = False
    up[list(scenario.marked_up)] = True
    up[list(scenario.marked_down)] = False
    return up


def near(lonlat: Floats, plane: Plane, shape: shapely.Geometry, margin_m: Floats | float) -> NDArray[np.intp]:
    """A quick first cut: at least the positions within a margin of a shape in the plane."""
    extent = np.hypot(*np.abs(np.reshape(shape.bounds, (2, 2))).max(axis=0))
    centre = unit_vectors(np.array([[plane.longitude, plane.latitude]]))
    chord = np.linalg.norm(unit_vectors(lonlat) - centre, axis=1) * EARTH_RADIUS_M
    return np.flatnonzero(chord <= 1.01 * (extent + margin_m) + 1)


class Terrain:
    """Answers what lies in a window of one plane. Shapes are exact inside the window, and may run beyond it."""

    def __init__(self, scenario: Scenario, plane: Plane) -> None:
        self.scenario, self.plane = scenario, plane
        # How far the drawn allowed ground may fall short of the true one.
        widest = max((zone.buffer_m for zone in scenario.allowed), default=0.0)
        self.give = min(1.05 * QUICK_BUFFER_LOSS * widest, scenario.planning_radius_m / 300)
        self._area, self._forbidden, self._allowed = map(
            Layer.of, (scenario.area, scenario.forbidden, scenario.allowed)
        )

    def stations(self, window: shapely.Geometry) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The rows, centres and radii of the station discs that touch a window."""
        if window.is_empty:
            return np.empty(0, np.intp), np.empty((0, 2)), np.empty(0)
        lonlat, radii_m = self.scenario.stations.lonlat, self.scenario.station_radii_m
        rows = near(lonlat, self.plane, window, radii_m)
        centres, radii = self.plane.circles(self.plane.xy(lonlat[rows]), radii_m[rows])
        touching = touches(window, centres, radii)
        return rows[touching], centres[touching], radii[touching]

    def land(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """Land in a window's box, and far enough around it to tell what is near the shore."""
        parts = self.plane.project(polygons_of(land(self.plane.bounds(window, 2 * SHORE_SETBACK_M))))
        whole = multipolygon(parts)
        return whole if whole.is_valid else merge(parts)

    def area(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """The ground to serve."""
        if self.scenario.area:
            return self._area.placed(self.plane, window).outer()
        _, centres, radii = self.stations(window)
        return multipolygon(merge(discs(centres, radii)).intersection(self.land(window)))

    def forbidden(self, window: shapely.Geometry) -> shapely.MultiPolygon:
        """The forbidden zones and their margin."""
        return self._forbidden.placed(self.plane, window).outer(FORBIDDEN_MARGIN_M + ROUNDING_M)

    def open_ground(self, window: shapely.Geometry) -> shapely.Geometry:
        """Where trailers could stand if nothing were forbidden."""
        if self.scenario.allowed:
            return self._allowed.placed(self.plane, window).inner(self.give)
        area = self.area(window)
        if self.scenario.area:
            return area
        # Sea, grown: far quicker than land, shrunk, when the window is a few spots in a wide box.
        coast = self.land(window).boundary.intersection(area.buffer(1.1 * SHORE_SETBACK_M, quad_segs=2))
        return area.difference(merge(shapely.buffer(parts_of(coast), 1.005 * SHORE_SETBACK_M, quad_segs=12)))

    def could_stand(self, xy: Floats, window: shapely.Geometry, reach: float) -> NDArray[np.bool_]:
        """Roughly, which points of the area in a window are within reach of allowed ground."""
        points = shapely.points(xy)
        found = ~self._forbidden.placed(self.plane, window).holds(points)
        return found & self._allowed.placed(self.plane, window).holds(points, reach) if self.scenario.allowed else found

    def problems(self, xy: Floats) -> list[str | None]:
        """For each site, why no trailer may stand there, or None."""
        points = shapely.points(xy)
        window = merge(shapely.buffer(points, 10, quad_segs=1))
        found = np.full(len(xy), None, dtype=object)
        if self.scenario.allowed:
            found[~self._allowed.placed(self.plane, window).holds(points, ROUNDING_M)] = "not on allowed ground"
        else:
            area = self.area(window)
            inside = touches(area, xy, ROUNDING_M)
            if not self.scenario.area:
                coast = self.land(window).boundary
                found[touches(coast, xy, SHORE_SETBACK_M - 1)] = f"within {SHORE_SETBACK_M:g} m of the shoreline"
            found[~inside] = "outside the area"
        barred = self._forbidden.placed(self.plane, window).holds(points, FORBIDDEN_MARGIN_M - ROUNDING_M)
        found[barred] = "in a forbidden zone"
        return list(found)

    def clearances_m(self, xy: Floats) -> Floats:
        """How far each site is from a forbidden zone. Beyond a trailer's radius, it may be infinite."""
        found, points, reach = np.full(len(xy), np.inf), shapely.points(xy), 1.05 * self.scenario.trailer_radius_m
        zones = self._forbidden.placed(self.plane, shapely.multipoints(xy).envelope.buffer(reach))
        if len(zones.shapes):
            zone, site = shapely.STRtree(points).query(zones.shapes, "dwithin", distance=zones.buffers + reach)
            np.minimum.at(found, site, shapely.distance(zones.shapes[zone], points[site]) - zones.buffers[zone])
        return np.maximum(found, 0) / self.plane.scale(xy)

    def wet(self, xy: Floats) -> NDArray[np.bool_]:
        """Which sites the world shoreline puts in water."""
        return ~touches(self.land(shapely.multipoints(xy)), xy, 0)


def outer_discs(centres: Floats, radii: Floats | float) -> shapely.MultiPolygon:
    """A coarse shape that holds the discs: a window."""
    # An octagon's sides are 8% nearer its centre than its corners are.
    return merge(shapely.buffer(shapely.points(centres), radii * 1.09, quad_segs=2))
