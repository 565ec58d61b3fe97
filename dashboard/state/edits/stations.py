"""Edits to the inventory, and the planner's word on its stations."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.state.edits.inputs import set_scenario
from dashboard.state.edits.starts import STATION_RADIUS_M
from recovery_core.geometry.stations import station_destroyed, station_running
from recovery_core.incident import Incident
from recovery_core.incident.record import FinishedRepair
from recovery_core.incident.updating import new_shift
from recovery_core.scenario import Stations
from recovery_core.scenario.job import MARK_FIELDS

# Six decimals of a degree is what makes two rows one station.
_DECIMALS = 6


def set_inventory(incident: Incident, stations: Stations, file_name: str, notices: tuple[str, ...]) -> Incident:
    """Replace the stations. The planner's marks, and the repairs of the plan, follow them by position.

    The new inventory tells how things stand now, so it starts a new shift.
    """
    incident = new_shift(incident)
    old = incident.scenario
    marked = frozenset[int]().union(*(getattr(old, name) for name in MARK_FIELDS))
    new_row = _rows_by_position(old.stations, marked.union(incident.repairs), stations)
    marks: dict[str, Any] = {
        name: frozenset(new_row[row] for row in getattr(old, name) if row in new_row) for name in MARK_FIELDS
    }
    if marked:
        found = len(marked.intersection(new_row))
        notices += (f"Your marks were carried over by position: {found:,} of {len(marked):,} found a station.",)
    if gone := [old.stations.ids[row] for row in incident.repairs if row not in new_row]:
        notices += (f"These stations were to be repaired, and are not in this inventory: {', '.join(gone)}.",)
    return replace(
        incident,
        scenario=replace(old, stations=stations, station_radius_m=old.station_radius_m or STATION_RADIUS_M, **marks),
        repairs=tuple(dict.fromkeys(new_row[row] for row in incident.repairs if row in new_row)),
        name=incident.name or Path(file_name).stem,
        inventory_name=file_name,
        notices=notices,
        searched=incident.searched and replace(incident.searched, fresh=None),
    )


def _rows_by_position(old: Stations, rows: frozenset[int], new: Stations) -> dict[int, int]:
    """For each of some rows of one inventory, the row of the station at that position in another, if there is one."""
    if not rows:
        return {}
    row_at = {tuple(place): row for row, place in enumerate(new.lonlat.round(_DECIMALS).tolist())}
    places = {row: tuple(old.lonlat[row].round(_DECIMALS).tolist()) for row in rows}
    return {row: row_at[place] for row, place in places.items() if place in row_at}


def clear_marks(incident: Incident) -> Incident:
    """Go by the inventory and the zones alone."""
    return set_scenario(incident, **dict.fromkeys(MARK_FIELDS, frozenset()))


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


def finish_repair(incident: Incident, row: int) -> Incident:
    """Bring a repaired station up. That is the plan being carried out, so it does not put the plan out of date."""
    others = tuple(repair for repair in incident.finished if repair.station != row)
    done = replace(mark_stations(incident, [row], up=True), finished=(*others, FinishedRepair(row)))
    if incident.planned_for and not incident.out_of_date:
        return replace(done, planned_for=done.inputs_digest)
    return done
