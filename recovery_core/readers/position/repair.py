"""Repair of longitude/latitude shapes, whether read from a file or drawn on a map."""

from __future__ import annotations

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.notices import Notice

Shapes = NDArray[np.object_]
_FIRST_MULTI_TYPE = int(shapely.GeometryType.MULTIPOINT)
# A web map lets one pan round the world a few times, but metres mistaken for degrees go far beyond.
_MAX_LONGITUDE = 3600.0
# A path that is drawn by hand or walked seldom ends on its very start. This is the gap, as a share of its length.
_CLOSING_GAP = 0.02


def simple_parts(shapes: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
    """Split shapes into single points, lines and polygons, in order, each with the index of its owner."""
    owners = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= _FIRST_MULTI_TYPE).any():
        shapes, index = shapely.get_parts(shapes, return_index=True)
        owners = owners[index]
    present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    return shapes[present], owners[present]


def is_closed_path(parts: Shapes) -> NDArray[np.bool_]:
    """Which single parts are lines that end where they began, or nearly. The odd loop among roads does not count."""
    with np.errstate(invalid="ignore", over="ignore"):
        gap = shapely.distance(shapely.get_point(parts, 0), shapely.get_point(parts, -1))
        closed = (shapely.get_num_points(parts) > 3) & (gap <= _CLOSING_GAP * shapely.length(parts))
    return closed & (10 * closed.sum() >= (shapely.get_dimensions(parts) == 1).sum())


def gather(parts: Shapes) -> shapely.Geometry:
    """Join valid single parts into one valid shape of the simplest type that holds them."""
    if len(parts) == 1:
        return parts[0]
    parts = simple_parts(parts)[0]
    dimensions = shapely.get_dimensions(parts)
    joins = (shapely.multipoints, shapely.multilinestrings, _join_polygons)
    groups = [join(parts[dimensions == kind]) for kind, join in enumerate(joins) if (dimensions == kind).any()]
    return groups[0] if len(groups) == 1 else shapely.GeometryCollection(groups)


def _join_polygons(polygons: Shapes) -> shapely.Geometry:
    together = shapely.multipolygons(polygons)
    return together if together.is_valid else shapely.disjoint_subset_union_all(polygons)


def repair(parts: Shapes) -> tuple[Shapes, NDArray[np.intp], NDArray[np.bool_], NDArray[np.bool_]]:
    """Make single parts valid and bring them within longitudes -180 to 180.

    Returns the new single parts and the index of the part that each came from. Then, for each given part,
    whether it was invalid and whether it was cut at the 180th meridian.
    """
    parts = shapely.force_2d(parts)
    west, _, east, _ = shapely.bounds(parts).T
    astray = np.flatnonzero((east - west > 180) | (west < -180) | (east > 180))
    parts[astray] = [_unwrap(part) for part in parts[astray]]
    invalid = ~shapely.is_valid(parts)
    parts[invalid] = shapely.make_valid(parts[invalid], method="structure", keep_collapsed=False)
    cut = np.zeros(len(parts), dtype=bool)
    for index in astray:
        pieces = _fold(parts[index])
        parts[index] = shapely.GeometryCollection(pieces)
        cut[index] = len(pieces) > 1
    return *simple_parts(parts), invalid, cut


def _unwrap(part: shapely.Geometry) -> shapely.Geometry:
    """Take each edge the short way round, letting longitudes run past 180."""
    if isinstance(part, shapely.Point):
        return part
    if not isinstance(part, shapely.Polygon):
        return shapely.LineString(_unwrap_path(part))
    shell, *holes = (_unwrap_path(ring) for ring in shapely.get_rings(part))
    if any(abs(ring[0, 0] - ring[-1, 0]) > 180 for ring in (shell, *holes)) or np.ptp(shell[:, 0]) == 0:
        return part  # It goes round a pole or spans the world, so its long edges are meant.
    for hole in holes:
        hole[:, 0] += 360 * round((shell[:, 0].mean() - hole[:, 0].mean()) / 360)
    return shapely.Polygon(shell, holes)


def _unwrap_path(path: shapely.Geometry) -> NDArray[np.float64]:
    lonlat = shapely.get_coordinates(path)
    steps = np.diff(lonlat[:, 0])
    lonlat[1:, 0] -= 360 * np.cumsum(np.where(np.abs(steps) > 180, np.round(steps / 360), 0))
    return lonlat


def _fold(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """Cut a shape at each 180th meridian that it crosses, and move the pieces to the one real world."""
    if shape.is_empty:
        return []
    west, _, east, _ = shape.bounds
    first = math.floor((west + 180) / 360)
    last = max(first, math.ceil((east - 180) / 360))
    pieces = []
    for turn in range(first, last + 1):
        piece = shape if first == last else shape & shapely.box(360 * turn - 180, -90, 360 * turn + 180, 90)
        parts, _ = simple_parts(np.array([piece]))
        parts = parts[shapely.get_dimensions(parts) == shapely.get_dimensions(shape)]
        shift = np.array([360.0 * turn, 0.0])
        pieces.append(shapely.transform(shapely.GeometryCollection(list(parts)), lambda xy, by=shift: xy - by))
    return pieces


def clean_shape(geometry: shapely.Geometry, label: str) -> tuple[shapely.Geometry, tuple[str, ...]]:
    """Repair a drawn or read shape.

    Args:
        geometry: In degrees of longitude and latitude.
        label: Its name in messages, such as "The drawn zone".

    Returns:
        A valid shape within longitudes -180 to 180, and a notice for each repair.

    Raises:
        InputError: A corner is not on Earth, or nothing is left of the shape.
    """
    parts, _ = simple_parts(np.array([geometry]))
    if not (np.abs(shapely.get_coordinates(parts)) <= (_MAX_LONGITUDE, 90)).all():
        raise InputError(f"{label} has a corner that is not on Earth. Give its corners in degrees, or draw it again.")
    parts, _, invalid, cut = repair(parts)
    if not len(parts):
        raise InputError(f"{label} encloses no ground. Draw it again, with three or more corners that are not in line.")
    notices = []
    if invalid.any():
        text = f"{label} crossed itself and was repaired. Check its outline on the map."
        notices.append(Notice("shape_mended", "", text))
    if cut.any():
        notices.append(Notice("shape_mended", "", f"{label} crosses the 180th meridian, and was cut in two there."))
    return gather(parts), tuple(notices)
