"""The plan as RFC 7946 GeoJSON, a feature a line."""

from __future__ import annotations

import json

import shapely

from recovery_core.exports.layers import layers_of
from recovery_core.exports.tables import records_of, shapes_of
from recovery_core.exports.text import writable
from recovery_core.plan import Plan
from recovery_core.plan.columns import FORMAT_VERSION
from recovery_core.wording import summary


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def export(plan: Plan, title: str, miles: bool) -> bytes:
    """Trailers come first, in order of deployment."""
    about = {
        "format_version": FORMAT_VERSION,
        "title": writable(title),
        "model": plan.model,
        "share_restored": float(plan.share_restored),
        "complete": bool(plan.complete),
        "legal": plan.legal,
        "summary": [writable(line) for line in summary.lines(plan, miles=miles)],
    }
    features = ",\n".join(
        f'{{"type": "Feature", "properties": {_json(record)}, "geometry": {shapely.to_geojson(geometry)}}}'
        for layer in layers_of(plan)
        for geometry, record in zip(shapes_of(layer), records_of(layer), strict=True)
    )
    # The summary goes last: GDAL recognises GeoJSON by a file's first few kilobytes.
    return f'{{"type": "FeatureCollection", "features": [\n{features}\n],\n{_json(about)[1:]}\n'.encode()
