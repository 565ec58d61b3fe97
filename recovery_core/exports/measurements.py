"""A drive test's places, each with its measured and its predicted level."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Callable
from typing import Any

from recovery_core.formulas import guarded
from recovery_core.plan.calibration import Calibration


def place_records(calibration: Calibration) -> list[dict[str, Any]]:
    """A record for each place. Its measured level is None where there was no signal."""
    columns = {
        "longitude": calibration.lonlat[:, 0].tolist(),
        "latitude": calibration.lonlat[:, 1].tolist(),
        "measured_dbm": [None if math.isnan(dbm) else dbm for dbm in calibration.measured_dbm.round(1).tolist()],
        "predicted_dbm": calibration.predicted_dbm.round(1).tolist(),
        "mast": calibration.mast_ids,
        "agreement": calibration.agreement.tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _as_csv(calibration: Calibration) -> bytes:
    records = place_records(calibration)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]))
    writer.writeheader()
    for record in records:
        writer.writerow(
            record | {"mast": guarded(record["mast"]), "measured_dbm": record["measured_dbm"] or "no signal"}
        )
    return text.getvalue().encode("utf-8-sig")


def _as_geojson(calibration: Calibration) -> bytes:
    features = []
    for record in place_records(calibration):
        point = {"type": "Point", "coordinates": [record.pop("longitude"), record.pop("latitude")]}
        features.append({"type": "Feature", "properties": record, "geometry": point})
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


PLACE_FORMATS: dict[str, Callable[[Calibration], bytes]] = {".csv": _as_csv, ".geojson": _as_geojson}
