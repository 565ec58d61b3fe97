"""Zones as shapes with buffers: placed in a plane, tested by exact distance, and drawn as polygons."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.projection import GEOD, Plane, clip_degrees, middle
from recovery_core.geometry.shapes import (
    Floats,
    Shapes,
    explode,
    merge,
    multipolygon,
    parts_of,
    polygons_of,
    segments,
    within,
)
from recovery_core.scenario import Zone
from recovery_core.scenario.validation import MAX_RADIUS_M

# GEOS buffers a long line fast, but strays by up to 1% of the buffer. With the line simplified by 3% and
# the buffer cut to match, this share of it may be lost. Where that is too much, each edge is buffered alone.
QUICK_BUFFER_LOSS = 0.1
# `outer` draws a zone too large by at most this share of its buffer, and this many metres.
OVERDRAWN = 0.011
OVERDRAWN_M = 0.2
# Zones this far beyond a window are placed too, so that the margin around them is whole inside it.
_OVERHANG_M = 2.0
# A drawn circle's corners lie on the true one, and its edges at most 0.12% of the radius inside it.
_CIRCLE_SIDES = 64
# A zone is simplified by this share of the standoff before that is drawn, as a detailed one takes seconds to widen.
_STANDOFF_ERROR = 0.02
_DEGREE_M = 111_195


@dataclass(frozen=True)
class ZoneShapes:
    """Zones as single points, lines and polygons, each with its buffer."""

    shapes: Shapes
    buffers: Floats

    @classmethod
    def of(cls, zones: tuple[Zone, ...]) -> ZoneShapes:
        """The zones in degrees, with buffers in metres on the ground."""
        shapes, zone = explode([zone.geometry for zone in zones])
        return cls(shapes, np.array([zone.buffer_m for zone in zones], float)[zone])

    @classmethod
    def plain(cls, shape: shapely.Geometry) -> ZoneShapes:
        """The parts of a shape, with no buffers."""
        shapes = parts_of(shape)
        return cls(shapes, np.zeros(len(shapes)))

    def widened(self, margin: float) -> ZoneShapes:
        """The same shapes, with a margin added to every buffer."""
        return ZoneShapes(self.shapes, self.buffers + margin)

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_]) -> ZoneShapes:
        """Only these shapes."""
        return ZoneShapes(self.shapes[rows], self.buffers[rows])

    def placed(self, plane: Plane, window: shapely.Geometry) -> ZoneShapes:
        """What may reach into a window, in the plane and its metres."""
        if not len(self.shapes):
            return self
        pieces, owners = clip_degrees(self.shapes, plane.bounds(window, self.buffers.max(initial=0)))
        shapes, piece = explode(plane.project(pieces))
        buffers = self.buffers[owners[piece]]
        centres = shapely.get_coordinates(shapely.centroid(shapes))
        circle = (shapely.get_dimensions(shapes) == 0) & (buffers > 0)
        centres, buffers = plane.circles(centres, buffers)
        shapes[circle] = shapely.points(centres[circle])
        return ZoneShapes(shapes, buffers).take(within(window, shapes, buffers + _OVERHANG_M))

    def holds(self, points: Shapes, margin: float = 0) -> NDArray[np.bool_]:
        """Which points, or other shapes, are in a zone or within `margin` of one, by exact distance."""
        held = np.zeros(len(points), bool)
        if len(self.shapes):
            held[shapely.STRtree(points).query(self.shapes, "dwithin", distance=self.buffers + margin)[1]] = True
        return held

    def outer(self, margin: float = 0) -> shapely.MultiPolygon:
        """Polygons that hold every zone and a margin around it."""
        shapes = self.shapes.copy()
        distance = self.buffers + margin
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


def zone_shape(zone: Zone) -> shapely.MultiPolygon:
    """The ground that a zone takes, with its buffer, in degrees. For drawing, not for proof."""
    shapes = np.array([zone.geometry], dtype=object)
    if not zone.buffer_m or zone.geometry.is_empty:
        return merge(shapely.make_valid(shapes))
    plane = Plane(*middle(shapely.get_coordinates(shapes)))
    return plane.unproject(plane.project(shapes)[0].buffer(zone.buffer_m))


def standoff_shape(forbidden: tuple[Zone, ...], standoff_m: float) -> shapely.MultiPolygon:
    """The forbidden zones widened by the standoff, in degrees, as every map draws them; empty with no standoff."""
    if not standoff_m:
        return shapely.MultiPolygon()
    return merge(np.array([_widened(zone, standoff_m) for zone in forbidden], dtype=object))


@lru_cache(maxsize=256)
def _widened(zone: Zone, standoff_m: float) -> shapely.MultiPolygon:
    outline = zone.geometry.simplify(_STANDOFF_ERROR * standoff_m / _DEGREE_M)
    return zone_shape(replace(zone, geometry=outline, buffer_m=min(zone.buffer_m + standoff_m, MAX_RADIUS_M)))


def circle_shapes(lonlat: Floats, radii_m: Floats) -> list[shapely.MultiPolygon]:
    """Polygons in degrees, just inside circles on the ground, and cut at the 180th meridian."""
    longitudes, latitudes = np.repeat(lonlat, _CIRCLE_SIDES, axis=0).T
    azimuths = np.tile(np.linspace(0, 360, _CIRCLE_SIDES, endpoint=False), len(lonlat))
    corners = np.column_stack(GEOD.fwd(longitudes, latitudes, azimuths, np.repeat(radii_m, _CIRCLE_SIDES))[:2])
    rings = corners.reshape(-1, _CIRCLE_SIDES, 2)
    shapes = list(shapely.multipolygons(shapely.polygons(rings)[:, None])) if len(rings) else []
    # A circle this wide in longitude crosses the 180th meridian or lies by a pole.
    for row in np.flatnonzero(np.ptp(rings[:, :, 0], axis=1) > 20):
        shapes[row] = multipolygon(zone_shape(Zone(shapely.Point(lonlat[row]), buffer_m=radii_m[row])))
    return shapes
