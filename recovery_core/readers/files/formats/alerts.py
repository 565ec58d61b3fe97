"""The areas of an alert in the Common Alerting Protocol (CAP 1.1 and 1.2)."""

from __future__ import annotations

from dataclasses import replace
from xml.etree.ElementTree import Element

from recovery_core.errors import InputError
from recovery_core.notices import Notice, listed
from recovery_core.readers.files.formats.features import Features, Shape
from recovery_core.readers.files.table import FileTable, quoted

NOUN = "alert area"


def alert_table(alert: Element, label: str) -> FileTable:
    """A row for each polygon and circle. An alert repeats its areas in each language, and each is taken once."""
    features = Features(label)

    def shape(element: Element) -> Shape:
        # CAP puts the latitude first, and a circle's radius in kilometres after a space.
        words = (element.text or "").replace(", ", ",").split()
        corners = [word.split(",")[1::-1] for word in words if "," in word]
        return (float(corners[0][0]), float(corners[0][1])) if element.tag == "circle" else features.polygon([corners])

    seen = set()
    unshaped = []
    for area in alert.iter("area"):
        name = area.findtext("areaDesc", "")
        elements = [
            element for element in area if element.tag in ("polygon", "circle") and (element.text or "").strip()
        ]
        if not elements:
            unshaped.append(quoted(name))
        for element in elements:
            words = tuple((element.text or "").split())
            if words not in seen:
                seen.add(words)
                features.add(shape, element, {"name": name, "radius_km": words[-1] if element.tag == "circle" else ""})
    if not seen:
        raise InputError(f"{label} is an alert that has no polygon or circle. Draw its area, or give its boundary.")
    skipped = f"{label}: {listed(dict.fromkeys(unshaped))} has no polygon or circle, so skipped."
    notices = [Notice("wrong_shape", "", skipped)] * bool(unshaped)
    for tag, usual in ("status", ("Actual",)), ("msgType", ("Alert", "Update")):
        if (value := alert.findtext(tag, usual[0]).strip()) not in usual:
            text = f"{label}: the alert's {tag} is {quoted(value)}. Check that it is in force."
            notices.append(Notice("alert_not_in_force", "", text))
    return replace(features.table(crs="EPSG:4326", noun=NOUN), notices=tuple(notices))
