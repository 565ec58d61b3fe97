"""Edits to the places that must be served."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dashboard.state.edits.inputs import set_scenario
from dashboard.state.edits.items import find, highest_number, replaced
from recovery_core.incident import Incident
from recovery_core.scenario import PriorityPlace

_UNNAMED = "Priority place "


def add_priorities(incident: Incident, places: Iterable[PriorityPlace]) -> Incident:
    """Add priority places, but none twice. One without a name is numbered."""
    kept = list(incident.scenario.priorities)
    names_at: dict[tuple[float, float], set[str]] = {}
    for place in kept:
        names_at.setdefault((place.longitude, place.latitude), {""}).add(place.name)
    number = max(len(kept), highest_number((place.name for place in kept), _UNNAMED))
    for place in places:
        if place.name not in names_at.get((place.longitude, place.latitude), ()):
            number += 1
            kept.append(replace(place, name=place.name or f"{_UNNAMED}{number}"))
            names_at.setdefault((place.longitude, place.latitude), {""}).add(place.name)
    if len(kept) == len(incident.scenario.priorities):
        return incident
    return set_scenario(incident, priorities=tuple(kept))


def remove_priorities(incident: Incident, places: Iterable[PriorityPlace]) -> Incident:
    """Remove some priority places."""
    gone = set(places)
    if gone.isdisjoint(incident.scenario.priorities):
        return incident
    return set_scenario(incident, priorities=tuple(each for each in incident.scenario.priorities if each not in gone))


def rename_priority(incident: Incident, place: PriorityPlace, name: str) -> Incident:
    """Give a priority place another name."""
    places: Sequence[PriorityPlace] = incident.scenario.priorities
    index = find(places, place.__eq__, "priority place")
    if name == place.name:
        return incident
    return set_scenario(incident, priorities=replaced(tuple(places), index, replace(place, name=name)))
