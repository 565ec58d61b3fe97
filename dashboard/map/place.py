"""What the map asks about a view or a place: the names to show, and what lies under a click."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.map.drawing import MapDrawing
from dashboard.map.profile import profile_card
from dashboard.map.roads import road_names, road_under
from recovery_core import Survey
from recovery_core.geometry import places
from recovery_core.incident import Incident
from recovery_core.notices import worded
from recovery_core.roads import status
from recovery_core.scenario import Roads, Scenario

# The browser drops those that do not fit.
_TOWNS_TO_TRY = 120
_ROAD_NOTES = {
    status.CLOSED: "Closed.",
    status.FORBIDDEN: "Closed by a forbidden zone.",
    status.TOO_TIGHT: "The rig is over this road's height or weight limit.",
    status.CUT_OFF: "Cut off: no depot reaches this road.",
}


def labels(roads: Roads | None, *, west: float, south: float, east: float, north: float, zoom: float) -> dict[str, Any]:
    """The towns and named roads in a view, with positions on the view's own copy of the world."""
    bounds = west, south, east, north
    towns = [
        {"name": town.name, "at": [west + (town.longitude - west) % 360, town.latitude]}
        for town in places.towns_in(bounds, _TOWNS_TO_TRY, roads)
    ]
    return {"towns": towns, "roads": road_names(roads, bounds, zoom) if roads else []}


def describe_place(
    incident: Incident,
    survey: Survey | None,
    drawing: MapDrawing | None,
    miles: bool,
    *,
    longitude: float,
    latitude: float,
    within_m: float,
) -> dict[str, Any]:
    """The card of a place.

    Args:
        incident: The job and its trailers.
        survey: Its gap, if that is known yet.
        drawing: Its features, likewise.
        miles: Give lengths in miles and feet.
        longitude: Of the place, in degrees.
        latitude: Likewise.
        within_m: How far from the place a road may be.

    Returns:
        Its `facts`; and its `road`, its `profile` and the card of the `ground` that holds it, each None if it has none.
    """
    scenario = incident.scenario
    (near,) = places.describe(np.array([[longitude, latitude]]), scenario.roads)
    cards = (drawing.card(index=index) for index in drawing.under(longitude, latitude, 0)) if drawing else iter(())
    return {
        "facts": [("Place", worded(near, miles=miles))] if near else [],
        "road": _road(scenario, longitude, latitude, within_m),
        "ground": next(cards, None),
        "profile": profile_card(incident, survey, (longitude, latitude), miles=miles) if survey else None,
    }


def _road(scenario: Scenario, longitude: float, latitude: float, within_m: float) -> dict[str, Any] | None:
    road = road_under(scenario, longitude, latitude, within_m)
    if road is None:
        return None
    closes = status.closure_under(scenario, longitude, latitude, within_m) is None
    action = "" if road.state == status.FORBIDDEN else "Close this road" if closes else "Reopen"
    return {"name": road.name, "note": _ROAD_NOTES.get(road.state), "action": action, "closes": closes}
