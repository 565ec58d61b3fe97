"""Edits to how masts get their backhaul: whether it is counted, gateways, terminals and barred links."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from dashboard.state.edits.inputs import set_scenario
from dashboard.state.edits.items import find_at, highest_number, replaced
from recovery_core.backhaul.supply import gateway_ids
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.scenario import BarredLink, Gateway
from recovery_core.wording.figures import counted

# A common range for the microwave radios that trailers carry. The planner sees it, and is asked for their own.
LINK_RANGE_M = 8000.0


def count_backhaul(incident: Incident, *, counts: bool) -> Incident:
    """Start to count backhaul, with radios and no terminals; or take it for granted again, and drop all its inputs."""
    scenario = incident.scenario
    if counts == scenario.counts_backhaul:
        return incident
    if counts:
        return set_scenario(incident, link_range_m=LINK_RANGE_M, satellites=0)
    fleet = tuple(replace(kind, link_range_m=None, satellite=None) for kind in scenario.fleet)
    return set_scenario(incident, link_range_m=None, satellites=None, gateways=(), given_terminals=(), fleet=fleet)


def add_gateways(incident: Incident, gateways: Iterable[Gateway]) -> Incident:
    """Add gateways, but none where one stands. One without a name is numbered, so that its id never shifts."""
    scenario = incident.scenario
    kept = [replace(each, name=name) for each, name in zip(scenario.gateways, gateway_ids(scenario), strict=True)]
    for gateway in gateways:
        if not any((each.longitude, each.latitude) == (gateway.longitude, gateway.latitude) for each in kept):
            number = 1 + highest_number((each.name for each in kept), "Gateway ")
            kept.append(replace(gateway, name=gateway.name or f"Gateway {number}"))
    if len(kept) == len(scenario.gateways):
        return incident
    return set_scenario(incident, gateways=tuple(kept))


def change_gateway(incident: Incident, at: Sequence[float], **changes: Any) -> Incident:
    """Change the `name` or `height_m` of the gateway that stands `at` a longitude and latitude."""
    gateways = incident.scenario.gateways
    index = find_at(gateways, at, "gateway")
    gateway = replace(gateways[index], **changes)
    if gateway == gateways[index]:
        return incident
    return set_scenario(incident, gateways=replaced(gateways, index, gateway))


def delete_gateway(incident: Incident, at: Sequence[float]) -> Incident:
    """Remove a gateway. Backhaul stays counted, or losing the last one would make the figures better."""
    scenario = incident.scenario
    gateways = replaced(scenario.gateways, find_at(scenario.gateways, at, "gateway"))
    return set_scenario(incident, gateways=gateways, satellites=scenario.satellites or 0)


def give_terminal(incident: Incident, mast_id: str, *, given: bool) -> Incident:
    """Give one of the loose terminals to a trailer or a repair, or leave the choice to the plan again.

    Raises:
        InputError: Every terminal has been given to another mast of the plan.
    """
    scenario = incident.scenario
    if given == (mast_id in scenario.given_terminals):
        return incident
    in_plan = {site.id for site in incident.sites} | {scenario.stations.ids[row] for row in incident.repairs}
    others = tuple(other for other in scenario.given_terminals if other != mast_id and other in in_plan)
    if not given:
        return set_scenario(incident, given_terminals=others)
    if len(others) >= (scenario.satellites or 0):
        taken = f", and gave {'it' if len(others) == 1 else 'them'} to {', '.join(others)}" if others else ""
        raise InputError(
            f"No terminal is left for {mast_id}: you have {counted(scenario.satellites or 0, 'terminal')}{taken}. "
            "Raise their number in step 3, under Equipment."
        )
    return set_scenario(incident, given_terminals=(*others, mast_id))


def bar_link(incident: Incident, link: BarredLink, *, barred: bool) -> Incident:
    """Keep any link off a path, or allow it again."""
    links = incident.scenario.barred_links
    if barred == (link in links):
        return incident
    others = tuple(other for other in links if other != link)
    return set_scenario(incident, barred_links=(*others, link) if barred else others)
