"""Edits to the roads, and to the depots that stand on them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from dashboard.state.edits.inputs import set_notices, set_scenario
from dashboard.state.edits.items import find_at, highest_number, replaced
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.scenario import Depot, Roads


def set_roads(incident: Incident, roads: Roads | None, notices: Iterable[str] = ()) -> Incident:
    """Replace the roads. With None they are removed, and so are the depots, which need them."""
    changed = set_scenario(incident, roads=roads, depots=incident.scenario.depots if roads else ())
    return set_notices(changed, "roads", notices)


def add_depot(incident: Incident, longitude: float, latitude: float, name: str = "") -> Incident:
    """Add a depot, unless one stands on that very spot. Without a name it is numbered.

    Raises:
        InputError: The incident has no roads.
    """
    scenario = incident.scenario
    if scenario.roads is None:
        raise InputError("A depot needs roads to drive on. Upload them first, in step 2 under Roads and depots.")
    if any((depot.longitude, depot.latitude) == (longitude, latitude) for depot in scenario.depots):
        return incident
    number = 1 + highest_number((depot.name for depot in scenario.depots), "Depot ")
    return set_scenario(incident, depots=(*scenario.depots, Depot(longitude, latitude, name or f"Depot {number}")))


def change_depot(incident: Incident, at: Sequence[float], **changes: Any) -> Incident:
    """Move or rename the depot that stands `at` a longitude and latitude."""
    depots = incident.scenario.depots
    index = find_at(depots, at, "depot")
    depot = replace(depots[index], **changes)
    return incident if depot == depots[index] else set_scenario(incident, depots=replaced(depots, index, depot))


def delete_depot(incident: Incident, at: Sequence[float]) -> Incident:
    """Remove the depot that stands `at` a longitude and latitude."""
    depots = incident.scenario.depots
    return set_scenario(incident, depots=replaced(depots, find_at(depots, at, "depot")))
