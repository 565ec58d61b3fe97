"""Edits that set an input outright."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from recovery_core.coverage.masts import trailer_kinds
from recovery_core.incident import Incident
from recovery_core.notices import Input, concerning, subject
from recovery_core.scenario import People, Scenario, Terrain, TrailerType


def set_scenario(incident: Incident, **changes: Any) -> Incident:
    """Change fields of the scenario. A mast whose height changes keeps its radio."""
    scenario = replace(incident.scenario, **_radios_kept(incident.scenario, changes) | changes)
    # The doubts about a list of things go with the last of them.
    emptied = [name for name in ("gateways", "priorities", "fleet") if not getattr(scenario, name)]
    notices = tuple(notice for notice in incident.notices if subject(notice) not in emptied)
    return replace(incident, scenario=scenario, notices=notices)


def _radios_kept(scenario: Scenario, changes: dict[str, Any]) -> dict[str, Any]:
    """The rated heights that hold each radius at the height for which it was given."""
    kept: dict[str, Any] = {}
    if "station_height_m" in changes:
        kept["station_rated_height_m"] = scenario.station_rated_height_m or scenario.station_height_m
    if "trailer_height_m" in changes and scenario.fleet:
        kept["fleet"] = tuple(kind if kind.height_m else with_its_radio(scenario, kind) for kind in scenario.fleet)
    elif "trailer_height_m" in changes:
        kept["rated_height_m"] = trailer_kinds(scenario)[""].rated_height_m
    return kept


def with_its_radio(scenario: Scenario, kind: TrailerType) -> TrailerType:
    """A type of a scenario's fleet, whose radio will stay as it is at any other height."""
    return replace(kind, rated_height_m=trailer_kinds(scenario)[kind.name].rated_height_m)


def rate_as_raised(incident: Incident) -> Incident:
    """Take every radius to hold at the present height of its mast."""
    fleet = tuple(replace(kind, rated_height_m=None) for kind in incident.scenario.fleet)
    return set_scenario(incident, fleet=fleet, rated_height_m=None, station_rated_height_m=None)


def set_options(incident: Incident, **changes: Any) -> Incident:
    """Change planning options."""
    return replace(incident, options=replace(incident.options, **changes))


def set_notices(incident: Incident, about: Input, notices: Iterable[str]) -> Incident:
    """Replace the doubts about one input."""
    others = [notice for notice in incident.notices if (subject(notice) or "stations") != about]
    return replace(incident, notices=(*others, *concerning(about, notices)))


def add_notices(incident: Incident, about: Input, notices: Iterable[str]) -> Incident:
    """Add doubts about an input that may come in several files."""
    return replace(incident, notices=tuple(dict.fromkeys([*incident.notices, *concerning(about, notices)])))


def set_people(incident: Incident, people: People | None, file_name: str, notices: Iterable[str] = ()) -> Incident:
    """Replace or remove the people layer."""
    return set_notices(replace(set_scenario(incident, people=people), people_name=file_name), "people", notices)


def set_terrain(incident: Incident, terrain: Terrain | None, notices: Iterable[str] = ()) -> Incident:
    """Replace or remove the terrain."""
    return set_notices(set_scenario(incident, terrain=terrain), "terrain", notices)


def ask_for_share(incident: Incident, first_target: float) -> Incident:
    """Plan for the last target, or else for `first_target`. The number of trailers is set aside."""
    options = incident.options
    if options.target is not None:
        return incident
    asked = set_options(incident, target=incident.aside.target or first_target, max_trailers=None)
    return replace(asked, aside=replace(incident.aside, target=None, trailers=options.max_trailers))


def ask_with_trailers(incident: Incident) -> Incident:
    """Plan with the trailers at hand. The target is set aside."""
    options = incident.options
    if options.target is None:
        return incident
    at_hand = options.max_trailers
    if at_hand is None and not incident.scenario.fleet:
        at_hand = incident.aside.trailers
    asked = set_options(incident, target=None, max_trailers=at_hand)
    return replace(asked, aside=replace(incident.aside, target=options.target, trailers=None))
