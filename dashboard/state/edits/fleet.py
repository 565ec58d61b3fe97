"""Edits to what trailers there are."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dashboard.state.edits.inputs import set_options, set_scenario, with_its_radio
from dashboard.state.edits.items import find, replaced
from dashboard.state.edits.trailers import delete_trailer, find_trailer
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.incident.updating import set_sites
from recovery_core.scenario import Scenario, TrailerType
from recovery_core.wording.figures import listed


def set_fleet(incident: Incident, fleet: Iterable[TrailerType]) -> Incident:
    """Replace the fleet, whose counts then stand for the number of trailers. With none, the trailers are all alike.

    A trailer whose type is gone becomes one of the type nearest in radius.
    """
    types = tuple(fleet)
    old = incident.scenario
    if types == old.fleet:
        return incident
    if old.rated_height_m:
        # That height was for the trailers so far. A type that comes with its own has its radius from there.
        types = tuple(replace(kind, rated_height_m=kind.rated_height_m or kind.height_m) for kind in types)
    at_hand = None if types else sum(kind.count for kind in old.fleet)
    changed = set_options(set_scenario(incident, fleet=types), max_trailers=at_hand)
    sites = (replace(site, trailer_type=_type_among(types, site.trailer_type, old)) for site in incident.sites)
    return set_sites(changed, sites)


def _find_type(incident: Incident, type_name: str) -> int:
    return find(incident.scenario.fleet, lambda kind: kind.name == type_name, "type of trailer")


def change_type(incident: Incident, type_name: str, **changes: Any) -> Incident:
    """Change a type's `name`, `count`, `radius_m` or `height_m`. It keeps its radio, and its trailers."""
    fleet = incident.scenario.fleet
    index = _find_type(incident, type_name)
    kind = with_its_radio(incident.scenario, fleet[index]) if "height_m" in changes else fleet[index]
    kind = replace(kind, **changes)
    sites = (replace(s, trailer_type=kind.name) if s.trailer_type == type_name else s for s in incident.sites)
    return set_sites(set_scenario(incident, fleet=replaced(fleet, index, kind)), sites)


def delete_type(incident: Incident, type_name: str) -> Incident:
    """Remove a type. If it was the last, its trailers stay as trailers that are all alike.

    Raises:
        InputError: Trailers of the type are in the plan, and would be counted with another type's radius.
    """
    fleet = replaced(incident.scenario.fleet, _find_type(incident, type_name))
    if fleet and (ids := [site.id for site in incident.sites if site.trailer_type == type_name]):
        raise InputError(
            f"The plan has trailers of type {type_name}: {listed(ids)}. Give them another type on the map, "
            "or set the count to 0 and plan again."
        )
    return set_fleet(incident, fleet)


def _type_among(types: tuple[TrailerType, ...], name: str, old: Scenario) -> str:
    if any(kind.name == name for kind in types):
        return name
    radius_m = next((kind.radius_m for kind in old.fleet if kind.name == name), old.trailer_radius_m)
    return min(types, key=lambda kind: abs(kind.radius_m - radius_m)).name if types else ""


def count_as_lost(incident: Incident, trailer_id: str) -> Incident:
    """Take a trailer out of the plan, and out of the number at hand."""
    lost = incident.sites[find_trailer(incident, trailer_id)]
    result = delete_trailer(incident, trailer_id)
    if incident.options.max_trailers:
        result = set_options(result, max_trailers=incident.options.max_trailers - 1)
    if fleet := incident.scenario.fleet:
        fewer = (replace(k, count=max(k.count - 1, 0)) if k.name == lost.trailer_type else k for k in fleet)
        result = set_scenario(result, fleet=tuple(fewer))
    return result
