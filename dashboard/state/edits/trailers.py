"""Edits to the trailers. Each is known by its id, which no other is ever given."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dashboard.state.edits.items import find, replaced
from recovery_core.coverage.masts import typed
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.incident.updating import set_sites
from recovery_core.plan import Site


def add_sites(incident: Incident, sites: Iterable[Site]) -> Incident:
    """Add trailers, last in the order of deployment. One with another's id, or on its very spot, is that trailer.

    Raises:
        InputError: Two have one id, one's type is not in the fleet, or one would move a deployed trailer unawares.
    """
    result = list(incident.sites)
    index_of = {site.id: index for index, site in enumerate(result) if site.id}
    index_at = {(site.longitude, site.latitude): index for index, site in enumerate(result)}
    added = list(sites)
    for trailer_id, count in Counter(site.id for site in added if site.id).items():
        if count > 1:
            raise InputError(f"{count} of the trailers have the id {trailer_id}. Give each its own, or leave it empty.")
    for site in added:
        index = index_of.get(site.id, index_at.get((site.longitude, site.latitude)))
        if index is None:
            result.append(site)
        else:
            result[index] = _merged(result[index], site)
    return set_sites(incident, typed(incident.scenario, result))


def _merged(old: Site, new: Site) -> Site:
    # Five decimals of a degree is about a metre, and no download rounds more than that.
    moves = max(abs(new.longitude - old.longitude), abs(new.latitude - old.latitude)) > 1e-5
    if moves and old.locked and not new.locked:
        raise InputError(
            f"Trailer {old.id} is deployed, and the file has it elsewhere and not deployed. "
            "Unlock it first, or take it out of the file."
        )
    return replace(
        new if moves else old,
        id=old.id,
        locked=old.locked or new.locked,
        name=new.name or old.name,
        trailer_type=new.trailer_type or old.trailer_type,
        height_m=new.height_m or old.height_m,
    )


def add_trailer(incident: Incident, longitude: float, latitude: float, trailer_type: str = "") -> Incident:
    """Add one trailer. With a fleet and no type given, it is of the first type that has one to spare."""
    fleet = incident.scenario.fleet
    if fleet and not trailer_type:
        used = Counter(site.trailer_type for site in incident.sites)
        trailer_type = next((kind for kind in fleet if used[kind.name] < kind.count), fleet[0]).name
    return add_sites(incident, [Site(longitude, latitude, trailer_type=trailer_type)])


def find_trailer(incident: Incident, trailer_id: str) -> int:
    """A trailer's index among the sites. Raises InputError if it is gone."""
    return find(incident.sites, lambda site: site.id == trailer_id, "trailer")


def change_trailer(incident: Incident, trailer_id: str, **changes: Any) -> Incident:
    """Change a trailer's `longitude`, `latitude`, `name`, `locked`, `trailer_type` or `height_m`."""
    index = find_trailer(incident, trailer_id)
    site = replace(incident.sites[index], **changes)
    return set_sites(incident, typed(incident.scenario, replaced(incident.sites, index, site)))


def delete_trailer(incident: Incident, trailer_id: str) -> Incident:
    """Take a trailer out of the plan."""
    return set_sites(incident, replaced(incident.sites, find_trailer(incident, trailer_id)))


def lock_trailers(incident: Incident, trailer_ids: Iterable[str], *, locked: bool) -> Incident:
    """Mark several trailers as deployed, or as not."""
    chosen = set(trailer_ids)
    return set_sites(incident, (replace(site, locked=locked) if site.id in chosen else site for site in incident.sites))


def clear_plan(incident: Incident) -> Incident:
    """Remove every trailer that is not deployed, and the repairs."""
    deployed = set_sites(incident, (site for site in incident.sites if site.locked))
    return replace(deployed, repairs=(), planned_for="", planned_with=None, earlier_sites=(), searched=None)
