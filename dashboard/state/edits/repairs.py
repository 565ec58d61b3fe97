"""Marking a repair done."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from dashboard.state.edits.inputs import set_scenario
from dashboard.state.edits.inventory import set_details
from dashboard.state.edits.stations import mark_stations
from recovery_core.errors import InputError
from recovery_core.incident import Incident
from recovery_core.incident.plans import check_incident
from recovery_core.incident.record import FinishedRepair
from recovery_core.plan import Repair


def finish_repair(incident: Incident, row: int) -> Incident:
    """Record that a repair is done. That is the plan being carried out, so it does not put the plan out of date.

    Raises:
        InputError: The plan no longer has that repair.
    """
    if row not in incident.repairs:
        raise InputError(f"The repair of {incident.scenario.stations.ids[row]} was finished or dropped meanwhile.")
    repair = None
    if incident.scenario.counts_hubs:
        repair = next((each for each in check_incident(incident).repairs if each.station == row), None)
    if repair is None:
        done = mark_stations(incident, [row], up=True)
    elif repair.link or repair.backhaul == "none":
        # It is on air only while its link is, which the plan must go on checking.
        done = replace(incident, linked=incident.linked | {row})
    else:
        done = _brought_up(incident, repair)
    others = tuple(other for other in incident.finished if other.station != row)
    done = replace(done, finished=(*others, FinishedRepair(row, repair.remedy if repair else "crew")))
    if incident.planned_for and not incident.out_of_date:
        return replace(done, planned_for=done.inputs_digest)
    return done


def _brought_up(incident: Incident, repair: Repair) -> Incident:
    """The station works, as do those that waited for it, and what it took is no longer at hand."""
    scenario = incident.scenario
    row = repair.station
    if "power" in repair.cause and np.isfinite(scenario.stations.hours_left[row]):
        incident = set_details(incident, [row], hours_left=None)
    if repair.takes_terminal and scenario.stations.hub_rows[row] >= 0:
        incident = set_details(incident, [row], fed_by=None)
    used = set_scenario(
        incident,
        generators=_less_one(scenario.generators, "generator" in repair.remedy),
        satellites=_less_one(scenario.satellites, repair.takes_terminal),
        given_terminals=tuple(name for name in scenario.given_terminals if name != repair.id),
    )
    return mark_stations(used, [row, *(station.station for station in repair.brings_back)], up=True)


def _less_one(count: int | None, is_used: bool) -> int | None:
    return count - 1 if count and is_used else count
