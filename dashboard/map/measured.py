"""A drive test's places, for the map."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from recovery_core.exports import style
from recovery_core.exports.layers import Look
from recovery_core.plan.calibration import Calibration

# By how a place agrees with the map.
MEASURED_LOOKS = {
    "agrees": Look("Measured, as mapped", style.MUTED, 1, 0.55, sign="circle", entry="Measured"),
    "no_service": Look("Measured, no service", style.CLOSURE, 1, 0.8, sign="diamond", entry="Measured"),
    "unmapped": Look("Measured, unmapped signal", style.ROUTE, 1, 0.8, sign="square", entry="Measured"),
}
LOOKS_JSON = {name: asdict(look) for name, look in MEASURED_LOOKS.items()}
# More markers than this slow the map down.
_MOST_SHOWN = 1200


def shown_places(calibration: Calibration) -> NDArray[np.intp]:
    """The rows of the places to draw: all, or an even sample of them."""
    count = len(calibration.lonlat)
    return np.linspace(0, count - 1, min(count, _MOST_SHOWN)).round().astype(np.intp)


def content(calibration: Calibration) -> dict[str, Any]:
    """The places as groups of markers, as `MapDrawing.content` gives a plan's features."""
    rows = shown_places(calibration)
    groups = []
    for name, look in LOOKS_JSON.items():
        lonlat = calibration.lonlat[rows[calibration.agreement[rows] == name]].tolist()
        if marks := [{"at": at, "look": name, "label": ""} for at in lonlat]:
            groups.append({"name": name, "look": look, "masts": [], "marks": marks})
    return {"groups": groups}
