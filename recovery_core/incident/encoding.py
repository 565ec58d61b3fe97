"""Any record as JSON, field by field."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import shapely

from recovery_core.incident.arrays import array_json
from recovery_core.notices import Notice, notice_json

# Given a record, the name of the file that holds it apart; or None, to write it in place.
SetAside = Callable[[Any], str | None]


def record_json(record: Any, set_aside: SetAside | None = None) -> dict[str, Any]:
    """A record's fields, by name, as values that JSON can hold."""
    return {field.name: _value_json(getattr(record, field.name), set_aside) for field in fields(record)}


def _value_json(value: Any, set_aside: SetAside | None) -> Any:
    if is_dataclass(value):
        part = set_aside(value) if set_aside else None
        return {"part": part} if part else record_json(value, set_aside)
    if isinstance(value, Notice):
        return notice_json(value)
    if isinstance(value, np.ndarray):
        return array_json(value)
    if isinstance(value, shapely.Geometry):
        return json.loads(shapely.to_geojson(value))
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, tuple | list) and not set(map(type, value)) <= {str, int}:
        return [_value_json(item, set_aside) for item in value]
    return value


def json_bytes(record: dict[str, Any]) -> bytes:
    """A JSON object with one key to a line."""
    lines = [
        f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'.encode()
        for key, value in record.items()
    ]
    return b"".join([b"{\n", b",\n".join(lines), b"\n}\n"])
