"""Shapes as the map wants them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.scenario import Zone

# Leaflet projects every vertex again at each zoom, and stutters beyond this many.
_MAX_VERTICES = 200_000
# A tenth of a metre, in degrees.
_DECIMALS = 6
# On the sphere of mean radius. It only frames the view.
_METRES_PER_DEGREE = 111_195


def _thinned(shape: shapely.Geometry, tolerance: float) -> shapely.Geometry:
    """Simplify each ring alone, and lose none. Shapely's own way to keep small rings takes a minute on a country."""
    if shape.is_empty or not shape.geom_type.endswith("Polygon"):
        return shapely.simplify(shape, tolerance, preserve_topology=shape.geom_type == "GeometryCollection")
    rings, polygon_of = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    lines = shapely.simplify(shapely.linestrings(points, indices=ring_of), tolerance, preserve_topology=False)
    collapsed = shapely.get_num_coordinates(lines) < 4
    points, ring_of = shapely.get_coordinates(np.where(collapsed, rings, lines), return_index=True)
    return shapely.multipolygons(shapely.polygons(shapely.linearrings(points, indices=ring_of), indices=polygon_of))


def drawable(geometries: Sequence[shapely.Geometry]) -> list[Any]:
    """GeoJSON geometries, simplified only if together they are too detailed to draw."""
    shapes = np.array(geometries, dtype=object)
    for tolerance in 10.0**-_DECIMALS * 4.0 ** np.arange(1, 8):
        if shapely.get_num_coordinates(shapes).sum() <= _MAX_VERTICES:
            break
        shapes = np.array([_thinned(shape, tolerance) for shape in shapes], dtype=object)
    rounded = shapely.transform(shapes, lambda lonlat: lonlat.round(_DECIMALS))
    return [json.loads(text) for text in shapely.to_geojson(rounded)]


def frame(lonlat: NDArray[np.float64], margin_m: float = 0.0) -> list[list[float]] | None:
    """Leaflet's bounds around some positions, going the short way round the 180th meridian."""
    if not len(lonlat):
        return None
    longitudes, latitudes = lonlat.T
    if np.ptp(longitudes % 360) < np.ptp(longitudes) - 1:
        longitudes = longitudes % 360
    tall = margin_m / _METRES_PER_DEGREE
    wide = tall / max(0.05, float(np.cos(np.radians(latitudes.mean()))))
    return [
        [float(latitudes.min() - tall), float(longitudes.min() - wide)],
        [float(latitudes.max() + tall), float(longitudes.max() + wide)],
    ]


def frame_zones(zones: Iterable[Zone]) -> list[list[float]] | None:
    """Leaflet's bounds around some zones."""
    listed = list(zones)
    lonlat = shapely.get_coordinates(np.array([zone.geometry for zone in listed], dtype=object))
    return frame(lonlat, max((zone.buffer_m for zone in listed), default=0.0))
