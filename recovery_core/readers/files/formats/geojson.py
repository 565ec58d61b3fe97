"""GeoJSON as it is met: bare, wrapped, one feature a line, or with a `crs`. Also Esri JSON and lists of records."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import shapely

from recovery_core.errors import InputError
from recovery_core.readers.files import limits
from recovery_core.readers.files.formats.features import Features, Shape, collection
from recovery_core.readers.files.formats.paging import stated_size
from recovery_core.readers.files.table import FileTable, quoted

_GEOMETRY_TYPES = {"point", "multipoint", "linestring", "multilinestring", "polygon", "multipolygon"}
_BETWEEN_VALUES = re.compile(r"[\s\x1e,]*")
# What typing and pasting leave in JSON. The first group of each passes over strings.
_STRING = r'("(?:[^"\\]|\\.)*+"?)'
_COMMENT = re.compile(rf"{_STRING}|//.*|```.*|/\*(?s:.*?)(?:\*/|\Z)")
_TRAILING_COMMA = re.compile(rf"{_STRING}|,(?=\s*[\]}}])")
JSON_START = re.compile(r"""(?:[\s\x1e]|(?://|```).*\n|/\*(?s:.{0,2000}?)\*/)*+(\{\s*["}'/]|\[\s*[\[\]{])""")
_DEEPEST_WRAPPER = 4


@dataclass(frozen=True)
class _Found:
    """What the wrappers round a list say of it."""

    name: str = ""
    crs: str | None = None
    stated_size: float = 0


def read_json(text: str, label: str) -> list[FileTable]:
    """A table for each collection of features or records."""
    # Each position opens a bracket, as does each ring of at least four, so this refuses before parsing.
    limits.check_vertices(text.count("[") * 2 // 3, label)
    limits.check_table_size(text.count('"Feature"'), 1, label)
    try:
        values = _lenient_values(text.rstrip("\x1a\x00"))
        found = list(_collections(values[0] if len(values) == 1 else values, _Found(), label))
        return [
            _table(items, about, f"{label}, layer {quoted(about.name)}" if len(found) > 1 else label)
            for items, about in found
        ]
    except json.JSONDecodeError as error:
        raise InputError(
            f"{label}, line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}). "
            "Mend it there, or export the file again."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{label} holds a number of thousands of digits. Export the file again.") from None
    except RecursionError:
        raise InputError(f"{label} is nested too deeply to be GeoJSON. Export the file again.") from None


def _lenient_values(text: str) -> list[Any]:
    try:
        return list(_values(text))
    except json.JSONDecodeError:
        # Blanked and not removed, so that any other fault is reported at its own line and column.
        for litter in _COMMENT, _TRAILING_COMMA:
            text = litter.sub(lambda match: match[1] or re.sub(r".", " ", match[0]), text)
        return list(_values(text))


def _values(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False, object_hook=_compact)
    position = 0
    while (gap := _BETWEEN_VALUES.match(text, position)) and gap.end() < len(text):
        value, position = decoder.raw_decode(text, gap.end())
        yield value


def _compact(value: dict[str, Any]) -> Any:
    """Turn a plain point feature into a tuple as soon as it is parsed, which takes a third less memory."""
    geometry = value.get("geometry")
    if type(geometry) is not dict or geometry.get("type") != "Point" or len(geometry) != 2 or "crs" in value:
        return value
    match geometry.get("coordinates"):
        case [float(x), float(y), *_]:
            return (x, y), _split(value)[1]
    return value


def _kind(value: Any) -> str:
    kind = value.get("type") if isinstance(value, dict) else None
    return kind.lower() if isinstance(kind, str) else ""


def _is_geometry(value: Any) -> bool:
    kind = _kind(value)
    return (kind in _GEOMETRY_TYPES and "coordinates" in value) or kind == "geometrycollection"


def _collections(value: Any, about: _Found, label: str) -> Iterator[tuple[list[Any], _Found]]:
    """Find lists of features or records, under whatever keys an API wrapped them in."""
    if isinstance(value, list):
        if value and all(_kind(item) == "featurecollection" for item in value):
            for place, item in enumerate(value, 1):
                yield from _collections(item, replace(about, name=f"{about.name} {place}".strip()), label)
        elif any(isinstance(item, dict | tuple) for item in value):
            yield value, about
    elif isinstance(value, tuple):
        yield [value], about
    elif isinstance(value, dict):
        yield from _collections_in_object(value, about, label)


def _collections_in_object(value: dict[str, Any], about: _Found, label: str) -> Iterator[tuple[list[Any], _Found]]:
    if _kind(value) == "topology":
        raise InputError(f"{label} is TopoJSON, which cannot be read. Export it as GeoJSON.")
    if value.get("format") == "trailer-plan incident":
        raise InputError(f"{label} is a saved incident, not a table or a map layer. Open it as an incident.")
    about = replace(about, crs=_declared_crs(value) or about.crs)
    if _kind(value) == "feature" or _is_geometry(value):
        yield [value], about
        return
    about = replace(about, stated_size=stated_size(value) or about.stated_size)
    if isinstance(value.get("features"), list):
        yield value["features"], about
    elif about.name.count("/") < _DEEPEST_WRAPPER:
        for key, inner in value.items():
            yield from _collections(
                inner, replace(about, name=f"{about.name}/{key}" if about.name else key or "/"), label
            )


def _declared_crs(value: dict[str, Any]) -> str | None:
    crs = value.get("crs")
    esri = value.get("spatialReference")
    if isinstance(esri, dict):
        return str(esri.get("latestWkid") or esri.get("wkid") or esri.get("wkt") or "") or None
    if isinstance(crs, dict) and isinstance(about := crs.get("properties"), dict):
        return str(about.get("name") or about.get("code") or "a link to another file")
    return crs if isinstance(crs, str) else None


def _table(items: list[Any], about: _Found, label: str) -> FileTable:
    crs = about.crs
    limits.check_table_size(len(items), 1, label)
    features = Features(label)
    build = partial(_shape, features=features)
    for index, item in enumerate(items):
        geometry, values = item if type(item) is tuple else _split(item if isinstance(item, dict) else {})
        if index == 0 and isinstance(geometry, dict):
            crs = crs or _declared_crs(geometry) or _declared_crs(item)
        features.add(build, geometry, values)
        items[index] = None  # Frees each parsed feature as soon as it is copied.
    return replace(features.table(layer=about.name, crs=crs), stated_size=about.stated_size)


def _split(item: dict[str, Any]) -> tuple[Any, dict[str, object]]:
    """A feature's or record's geometry, and its other values."""
    if "geometry" in item and ("properties" in item or "attributes" in item or _kind(item) == "feature"):
        values = item.get("properties") or item.get("attributes")
        values = values if isinstance(values, dict) else {}
        if "id" in item and "id" not in values:
            values["id"] = item["id"]
        return item["geometry"], values
    if _is_geometry(item):
        return item, {}
    geometry = None
    values = {}
    for key, value in item.items():
        if not isinstance(value, dict):
            values[key] = value
        elif _is_geometry(value):
            geometry = value
        else:
            values |= {inner if inner not in item else f"{key} {inner}": cell for inner, cell in value.items()}
    return geometry, values


def _shape(geometry: Any, features: Features) -> Shape:
    if type(geometry) is tuple:
        return float(geometry[0]), float(geometry[1])
    if not geometry:
        return None
    kind = _kind(geometry)
    coordinates = geometry.get("coordinates")
    if kind == "geometrycollection":
        return collection([_shape(part, features) for part in geometry["geometries"]])
    if not kind:
        return _esri_shape(geometry, features)
    if not coordinates:
        return None
    if not isinstance(coordinates, list):
        raise TypeError("coordinates must be a list")
    if kind == "point":
        return None if None in coordinates[:2] else (float(coordinates[0]), float(coordinates[1]))
    if kind == "multipoint":
        return shapely.MultiPoint(features.path(coordinates))
    build: Any = {"linestring": features.line, "polygon": features.polygon}[kind.removeprefix("multi")]
    return collection([build(part) for part in coordinates if part]) if kind.startswith("multi") else build(coordinates)


def _esri_shape(geometry: dict[str, Any], features: Features) -> Shape:
    if "x" in geometry:
        return None if geometry["x"] is None else (float(geometry["x"]), float(geometry["y"]))
    if "points" in geometry:
        return shapely.MultiPoint(features.path(geometry["points"]))
    if "paths" in geometry:
        return collection([features.line(path) for path in geometry["paths"]])
    # Esri lists outlines and holes together; a point is inside if an odd number of rings are round it.
    rings = shapely.MultiPolygon([features.polygon([ring]) for ring in geometry["rings"]])
    return shapely.make_valid(rings, method="linework")
