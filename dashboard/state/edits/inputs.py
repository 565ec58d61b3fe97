"""Edits that set an input outright."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from recovery_core.incident import Incident
from recovery_core.notices import Input, concerning, subject
from recovery_core.scenario import People, Terrain


def set_scenario(incident: Incident, **changes: Any) -> Incident:
    """Change fields of the scenario."""
    return replace(incident, scenario=replace(incident.scenario, **changes))


def set_options(incident: Incident, **changes: Any) -> Incident:
    """Change planning options."""
    return replace(incident, options=replace(incident.options, **changes))


def set_notices(incident: Incident, about: Input, notices: Iterable[str]) -> Incident:
    """Replace the doubts about one input."""
    others = [notice for notice in incident.notices if (subject(notice) or "stations") != about]
    return replace(incident, notices=(*others, *concerning(about, notices)))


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
