"""Layers as the data formats hold them: plain rows, and rounded shapes that are cut at the 180th meridian."""

from __future__ import annotations

import numpy as np
import shapely

from recovery_core.exports.layers import Layer
from recovery_core.exports.layers.features import Record
from recovery_core.geometry.projection import TURNS, shifted
from recovery_core.geometry.shapes import Shapes, multipolygon, parts_of
from recovery_core.plan.columns import DECIMALS, Value


def records_of(layer: Layer) -> list[Record]:
    """A row for each feature."""
    return [layer.kind.record(feature) for feature in layer.features]


def shapes_of(layer: Layer) -> Shapes:
    """A shape for each feature. One so thin that rounding would make it invalid is not rounded."""
    shapes = np.array([_regular(feature.shape) for feature in layer.features], dtype=object)
    rounded = shapely.transform(shapes, lambda lonlat: lonlat.round(DECIMALS))
    return np.where(shapely.is_valid(rounded), rounded, shapes)


def _regular(shape: shapely.Geometry) -> shapely.Geometry:
    if isinstance(shape, shapely.Point):
        return shape
    if shapely.get_dimensions(shape) == 2:
        return shapely.orient_polygons(multipolygon(shape))
    lines = [piece for line in parts_of(shape) for piece in _cut_at_meridian(line)]
    if len(lines) == 1:
        return lines[0]
    return shapely.MultiLineString(lines)


def _cut_at_meridian(line: shapely.LineString) -> list[shapely.LineString]:
    """A line that may run past the 180th meridian, as pieces in their order whose longitudes are in range."""
    west, _, east, _ = line.bounds
    if west >= -180 and east <= 180:
        return [line]
    pieces = []
    for turn in TURNS:
        for piece in parts_of(shapely.clip_by_rect(line, turn - 180, -91, turn + 180, 91)):
            along = line.project(piece.interpolate(0.5, normalized=True))
            pieces.append((along, shifted(piece, -turn)))
    return [piece for _, piece in sorted(pieces, key=lambda pair: pair[0])]


def as_text(column: str, value: Value) -> str:
    """A value for the formats that hold only text. Numbers never take an exponent."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        digits = f"{value:z.{DECIMALS}f}"
        return digits if column in ("longitude", "latitude") else digits.rstrip("0").rstrip(".")
    return "" if value is None else str(value)


def xml_fields(record: Record) -> dict[str, str]:
    """A record for KML and GPX, where `name` is the label on the map and the planner's own text is `site_name`."""
    return {"site_name" if column == "name" else column: as_text(column, value) for column, value in record.items()}
