"""Shapes in the cells of a table: well-known text, well-known binary in hexadecimal, GeoJSON, or a survey's trace."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import shapely

from recovery_core.errors import InputError
from recovery_core.notices import listed
from recovery_core.readers.files import limits
from recovery_core.readers.files.table import FileTable

_WKT = re.compile(
    r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?Z?M? ?(\(|EMPTY)", re.I
)
# A byte order, a type from 1 to 7 with perhaps PostGIS's flags or ISO's thousands, and at least a point's two numbers.
_WKB = re.compile(
    r"(?:\\x|0x)?((?:01[0-9a-f]{2}0[037b]00[02468ace]0|00[02468ace]0000[037b][0-9a-f]{2})[0-9a-f]{32,})", re.I
)
_GEOJSON = re.compile(r"""\{(?=.*["']type["'] ?: ?["'](?:Multi)?(?:Point|LineString|Polygon))(?=.*coordinates)""", re.S)
# ODK and KoboToolbox write each corner as latitude, longitude, altitude and accuracy.
_TRACE = re.compile(r"(?:-?\d+\.\d+ -?\d+\.\d+ -?[\d.]+ [\d.]+; ?){2}")
_DEEPEST_COLLECTION = 20
_SEARCHED_COLUMNS = 300


def is_shape(cell: str) -> bool:
    """Whether a cell holds a shape, sound or not."""
    return any(pattern.match(cell) for pattern in (_WKT, _WKB, _GEOJSON, _TRACE))


def shape_column(table: FileTable) -> str | None:
    """The first column of shapes."""
    for name in list(table.columns)[:_SEARCHED_COLUMNS]:
        sample = table.sample(name)[:20]
        if 2 * sum(map(is_shape, sample)) > len(sample):
            return name
    return None


def with_shapes(table: FileTable, column: str) -> FileTable:
    """The table with a column's shapes as its geometry.

    Raises:
        InputError: The shapes name several coordinate systems, or have too many vertices.
    """
    cells = table.columns[column].tolist()
    limits.check_vertices(sum(cell.count(",") or len(cell) // 32 for cell in cells), table.label)
    matches = [_WKT.match(cell) for cell in cells]
    texts = [
        cell[m.start(2) :] if m and _is_plain(cell.upper()) else None for cell, m in zip(cells, matches, strict=True)
    ]
    with np.errstate(invalid="ignore", over="ignore"):
        geometry = shapely.from_wkt(np.array(texts, dtype=object), on_invalid="fix")
        for row, match in enumerate(matches):
            if not match and cells[row]:
                geometry[row] = _other_shape(cells[row])
    codes = {int(match[1]) for match in matches if match and match[1]} | set(shapely.get_srid(geometry).tolist())
    codes -= {0, -1}
    if len(codes) > 1:
        raise InputError(f"{table.label} mixes the coordinate systems {listed(sorted(codes))}. Export it in one.")
    unread = np.flatnonzero(shapely.is_missing(geometry)).tolist()
    damaged = [
        int(table.numbers[row]) for row in unread if "(" in cells[row] or cells[row][:1] == "{" or is_shape(cells[row])
    ]
    crs = f"EPSG:{codes.pop()}" if codes else table.crs
    return replace(table, geometry=shapely.force_2d(geometry), damaged=tuple(damaged), crs=crs)


def _is_plain(text: str) -> bool:
    """GEOS recurses into collections without a limit, and shapely has no curves."""
    return text.count("COLLECTION") <= _DEEPEST_COLLECTION and not any(w in text for w in ("CURVE", "CIRC", "SURFACE"))


def _other_shape(cell: str) -> shapely.Geometry | None:
    try:
        if binary := _WKB.fullmatch(cell):
            nested = len(re.findall(r"(?=010[4-7]0000[02468aceACE]0|00[02468aceACE]000000[4-7]0000)", cell))
            return shapely.from_wkb(binary[1], on_invalid="fix") if nested <= 50 * _DEEPEST_COLLECTION else None
        if _GEOJSON.match(cell) and cell.count("{") <= _DEEPEST_COLLECTION and "[" * 6 not in cell.replace(" ", ""):
            # Python writes a dictionary with other quotes, and perhaps tuples.
            return shapely.from_geojson(cell.translate(str.maketrans("'()", '"[]')), on_invalid="ignore")
        if _TRACE.match(cell):
            corners = [corner.split() for corner in cell.split(";") if corner.strip()]
            return shapely.LineString([(float(corner[1]), float(corner[0])) for corner in corners])
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError, IndexError):
        pass  # Its row is reported as damaged.
    return None
