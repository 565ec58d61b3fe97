"""The planner's word on the stations: marks, and repairs."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import compress

from dashboard.state.edits.inputs import set_scenario
from recovery_core.geometry.stations import station_destroyed, station_running, stations_inside
from recovery_core.incident import Incident
from recovery_core.scenario.job import MARK_FIELDS


def clear_marks(incident: Incident) -> Incident:
    """Go by the inventory and the zones alone."""
    details = tuple(mark for mark in incident.aside.marks if mark.field not in MARK_FIELDS)
    cleared = set_scenario(incident, **dict.fromkeys(MARK_FIELDS, frozenset()))
    return replace(cleared, aside=replace(incident.aside, marks=details))


def overruled(incident: Incident) -> frozenset[int]:
    """The stations that a zone would take down, but for a mark. Those repaired in this shift are meant to be up."""
    scenario = incident.scenario
    marked = scenario.marked_up - scenario.marked_down - {repair.station for repair in incident.finished}
    if not (marked and (scenario.outages or scenario.destroyed_zones)):
        return frozenset()
    rows = sorted(marked)
    inside = stations_inside(scenario.stations.lonlat[rows], scenario.outages + scenario.destroyed_zones)
    return frozenset(compress(rows, inside))


def unmark(incident: Incident, rows: Iterable[int]) -> Incident:
    """Remove the marks that hold some stations up."""
    return set_scenario(incident, marked_up=incident.scenario.marked_up.difference(rows))


def mark_stations(incident: Incident, rows: Iterable[int], *, up: bool) -> Incident:
    """Mark stations up or down. Reversing a mark removes it where that is enough, so a slip leaves no trace."""
    scenario = incident.scenario
    chosen = frozenset(rows)
    unmarked = station_running(clear_marks(incident).scenario)
    opposed = scenario.marked_down | scenario.marked_destroyed if up else scenario.marked_up
    needed = chosen - {row for row in chosen & opposed if unmarked[row] == up}
    if not up:
        return set_scenario(incident, marked_down=scenario.marked_down | needed, marked_up=scenario.marked_up - chosen)
    return set_scenario(
        _without_repairs(incident, chosen),
        marked_up=scenario.marked_up | needed,
        marked_down=scenario.marked_down - chosen,
        marked_destroyed=scenario.marked_destroyed - chosen,
    )


def mark_destroyed(incident: Incident, rows: Iterable[int], *, destroyed: bool = True) -> Incident:
    """Mark stations as beyond repair, or else as down but fit to be repaired."""
    scenario = incident.scenario
    chosen = frozenset(rows)
    if destroyed:
        return set_scenario(_without_repairs(incident, chosen), marked_destroyed=scenario.marked_destroyed | chosen)
    unmarked = clear_marks(incident).scenario
    written_off = station_destroyed(unmarked)
    # Only a mark of up overrules an inventory that says destroyed, and a mark of down then overrules that.
    overruled = {row for row in chosen if written_off[row]}
    working = station_running(unmarked)
    return set_scenario(
        incident,
        marked_destroyed=scenario.marked_destroyed - chosen,
        marked_up=(scenario.marked_up - chosen) | overruled,
        marked_down=scenario.marked_down | overruled | {row for row in chosen if working[row]},
    )


def set_repair(incident: Incident, row: int, *, planned: bool) -> Incident:
    """Add a failed station to the plan's repairs, or take it out."""
    if planned == (row in incident.repairs):
        return incident
    return replace(incident, repairs=(*incident.repairs, row)) if planned else _without_repairs(incident, {row})


def _without_repairs(incident: Incident, rows: Collection[int]) -> Incident:
    return replace(incident, repairs=tuple(row for row in incident.repairs if row not in rows))
