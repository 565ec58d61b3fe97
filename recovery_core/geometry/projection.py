"""A plane centred on a job, in which circles on the ground are circles."""

from __future__ import annotations

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from recovery_core.geometry.shapes import Floats, multipolygon, polygons_of

GEOD = pyproj.Geod(ellps="WGS84")
EARTH_RADIUS_M = 6_371_000.0
# An edge this long, straight in degrees, bends by under 2 cm in the plane up to 75° of latitude.
EDGE_DEGREES = 0.005
# Straight edges in the plane are cut to this length before they are drawn straight in degrees.
EDGE_M = 1000.0

Bounds = tuple[float, float, float, float]


def unit_vectors(lonlat: Floats) -> Floats:
    """Positions as points of the unit sphere, where no meridian is special."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def middle(lonlat: Floats) -> tuple[float, float]:
    """The longitude and latitude at the middle of the positions' extent."""
    vectors = unit_vectors(lonlat)
    x, y, z = (vectors.min(axis=0) + vectors.max(axis=0)) / 2
    return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))


class Plane:
    """The oblique stereographic projection of WGS84 about a centre, in metres.

    It is conformal, so its one error is a scale that grows with distance from the centre: 1.0001 at
    127 km. `scale`, `circles` and `area_m2` undo that. Its x axis points east, or `turn` radians anticlockwise of that.
    """

    def __init__(self, longitude: float, latitude: float, turn: float = 0.0) -> None:
        # The double projection has no polar form, and any centre near the job serves.
        self.longitude = longitude
        self.latitude = float(np.clip(latitude, -89.9, 89.9))
        self._proj = pyproj.Proj(proj="sterea", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84")
        self._turn = np.exp(-1j * turn)
        # Diameter of the sphere that fits the ellipsoid best at the centre.
        self._diameter = 2 * GEOD.b / (1 - GEOD.es * np.sin(np.radians(self.latitude)) ** 2)

    def xy(self, lonlat: Floats) -> Floats:
        """Project positions."""
        return _turned(np.column_stack(self._proj(lonlat[:, 0], lonlat[:, 1])), self._turn)

    def lonlat(self, xy: Floats) -> Floats:
        """Undo `xy`."""
        east, north = _turned(xy, self._turn.conjugate()).T
        return np.column_stack(self._proj(east, north, inverse=True))

    def scale(self, xy: Floats) -> Floats:
        """Metres in the plane per metre on the ground."""
        return 1 + (xy**2).sum(axis=-1) / self._diameter**2

    def circles(self, xy: Floats, radius_m: Floats | float) -> tuple[Floats, Floats]:
        """Centres and radii, in the plane, of circles on the ground about `xy`."""
        distance = np.maximum(np.hypot(*xy.T), 1e-9)
        angle = np.arctan(distance / self._diameter)
        half = radius_m / self._diameter
        near = self._diameter * np.tan(angle - half)
        far = self._diameter * np.tan(angle + half)
        return xy * ((near + far) / 2 / distance)[:, None], (far - near) / 2

    def areas_m2(self, shapes: NDArray[np.object_]) -> Floats:
        """Areas on the ground, by way of the equal-area plane about the same centre."""
        return shapely.area(shapely.transform(shapes, lambda xy: xy / np.sqrt(self.scale(xy))[:, None]))

    def area_m2(self, shape: shapely.Geometry) -> float:
        """One shape's area on the ground."""
        return float(self.areas_m2(np.array([shape], dtype=object))[0])

    def project(self, shapes: NDArray[np.object_]) -> NDArray[np.object_]:
        """Project shapes whose edges are straight in degrees."""
        placed = shapely.transform(shapely.segmentize(shapes, EDGE_DEGREES), self.xy)
        broken = ~shapely.is_valid(placed)
        placed[broken] = shapely.make_valid(placed[broken], method="structure")
        return placed

    def unproject(self, shape: shapely.Geometry) -> shapely.MultiPolygon:
        """A shape's polygons in longitude and latitude, cut at the 180th meridian."""
        parts = shapely.transform(shapely.segmentize(polygons_of(self._slit(shape)), EDGE_M), self._unwrapped)
        broken = ~shapely.is_valid(parts)
        parts[broken] = shapely.make_valid(parts[broken], method="structure")
        west, _, east, _ = shapely.bounds(parts).T
        over = (west < -180) | (east > 180)
        cut = [shapely.intersection(shifted(parts[over], turn), shapely.box(-180, -90, 180, 90)) for turn in TURNS]
        return multipolygon(np.concatenate([parts[~over], *cut]))

    def bounds(self, shape: shapely.Geometry, margin_m: float = 0) -> Bounds:
        """Degrees that enclose a shape and a margin. West may be below -180, and east above 180."""
        left, bottom, right, top = shape.bounds
        margin = margin_m * float(self.scale(np.abs(np.reshape(shape.bounds, (2, 2))).max(axis=0))) + 100
        box = shapely.box(left - margin, bottom - margin, right + margin, top + margin)
        outline = self._unwrapped(shapely.get_coordinates(shapely.segmentize(box, box.length / 512)))
        west, south = outline.min(axis=0)
        east, north = outline.max(axis=0)
        if box.contains(self._pole()):
            return (-180, south, 180, 90) if self.latitude > 0 else (-180, -90, 180, north)
        return west, south, east, north

    def _unwrapped(self, xy: Floats) -> Floats:
        lonlat = self.lonlat(xy)
        lonlat[:, 0] -= 360 * np.round((lonlat[:, 0] - self.longitude) / 360)
        return lonlat

    def _pole(self) -> shapely.Point:
        return shapely.Point(self.xy(np.array([[self.longitude, 90 if self.latitude > 0 else -90]]))[0])

    def _slit(self, shape: shapely.Geometry) -> shapely.Geometry:
        """Cut a shape beyond the pole, where unwrapped longitudes jump by a full turn."""
        pole = self._pole()
        onward = _turned(np.array([[0, np.copysign(self._diameter, self.latitude)]]), self._turn)[0]
        beyond = shapely.LineString([pole, np.add(pole.coords[0], onward)])
        if not shape.envelope.intersects(beyond):
            return shape
        return shapely.segmentize(shape.difference(beyond.buffer(0.01)), EDGE_M / 20)


def _turned(xy: Floats, turn: complex) -> Floats:
    if turn == 1:
        return xy
    return xy @ np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])


TURNS = (-360, 0, 360)


def shifted(shapes: NDArray[np.object_], degrees: float) -> NDArray[np.object_]:
    """Move shapes east."""
    return shapely.transform(shapes, lambda lonlat: lonlat + np.array([degrees, 0])) if degrees else shapes


def clip_degrees(shapes: NDArray[np.object_], bounds: Bounds) -> tuple[NDArray[np.object_], NDArray[np.intp]]:
    """The pieces of `shapes` inside `bounds`, on either side of the 180th meridian, and the shape of each."""
    extent = shapely.bounds(shapes).reshape(-1, 4)
    pieces = []
    owners = []
    for turn in TURNS:
        low = np.array([bounds[0] + turn, bounds[1]])
        high = np.array([bounds[2] + turn, bounds[3]])
        hit = np.flatnonzero((extent[:, :2] <= high).all(axis=1) & (extent[:, 2:] >= low).all(axis=1))
        found = shapes[hit]
        over = (extent[hit, :2] < low).any(axis=1) | (extent[hit, 2:] > high).any(axis=1)
        found[over] = shapely.intersection(shapely.make_valid(found[over]), shapely.box(*low, *high))
        # A polygon that only touches the box leaves a line, which must not pass for a road.
        kept = ~shapely.is_empty(found) & (shapely.get_dimensions(found) == shapely.get_dimensions(shapes[hit]))
        pieces.append(found[kept])
        owners.append(hit[kept])
    return np.concatenate(pieces), np.concatenate(owners)


def near(lonlat: Floats, plane: Plane, shape: shapely.Geometry, margin_m: Floats | float) -> NDArray[np.intp]:
    """A quick first cut: at least the positions within a margin of a shape in the plane."""
    extent = np.hypot(*np.abs(np.reshape(shape.bounds, (2, 2))).max(axis=0))
    centre = unit_vectors(np.array([[plane.longitude, plane.latitude]]))
    chord = np.linalg.norm(unit_vectors(lonlat) - centre, axis=1) * EARTH_RADIUS_M
    return np.flatnonzero(chord <= 1.01 * (extent + margin_m) + 1)
