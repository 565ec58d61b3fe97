"""Replacing the inventory and changing its columns, so that nothing that the planner said of a station is lost."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.state.edits.inputs import set_notices, set_scenario
from dashboard.state.edits.starts import STATION_RADIUS_M
from recovery_core.errors import InputError
from recovery_core.incident import Incident, content_digest
from recovery_core.incident.aside import Mark
from recovery_core.incident.updating import new_shift
from recovery_core.scenario import Stations
from recovery_core.scenario.job import MARK_FIELDS

Place = tuple[float, float]

# Six decimals of a degree is what makes two rows one station.
_DECIMALS = 6


def inventory_digest(incident: Incident) -> str:
    """That of the stations as their file gave them."""
    return incident.aside.inventory_digest or content_digest(incident.scenario.stations)


def set_inventory(
    incident: Incident, stations: Stations, file_name: str, notices: tuple[str, ...], *, is_reread: bool = False
) -> Incident:
    """Replace the stations. The planner's marks, and the repairs of the plan, follow them by position.

    A mark that finds no station is set aside until one is there again. A new inventory tells how things stand now, so
    it starts a new shift and ends the planner's changes to its columns. The same file, read in another way, does not.
    """
    if not is_reread:
        incident, notices = _for_a_new_file(incident, notices)
    old = incident.scenario
    row_at = {place: row for row, place in enumerate(_places(stations, range(len(stations))))}
    marks = list(incident.aside.marks)
    for name in MARK_FIELDS:
        marks += (Mark(*place, name) for place in _places(old.stations, sorted(getattr(old, name))))
    placed = [(row_at[_place(mark)], mark) for mark in marks if _place(mark) in row_at]
    rows: dict[str, Any] = {name: frozenset(row for row, mark in placed if mark.field == name) for name in MARK_FIELDS}
    details = [(row, mark) for row, mark in placed if mark.field not in MARK_FIELDS]
    aside = tuple(mark for mark in marks if mark.field not in MARK_FIELDS or _place(mark) not in row_at)
    if marks:
        notices += (_carried_over(marks, row_at),)

    followed = [*incident.repairs, *(repair.station for repair in incident.finished)]
    places = dict(zip(followed, _places(old.stations, followed), strict=True))
    new_row = {row: row_at[place] for row, place in places.items() if place in row_at}
    if gone := [old.stations.ids[row] for row in incident.repairs if row not in new_row]:
        notices += (f"These stations were to be repaired, and are not in this inventory: {', '.join(gone)}.",)
    try:
        detailed = _with_details(stations, details)
    except InputError as error:
        detailed = _with_details(stations, [(row, mark) for row, mark in details if mark.field != "fed_by"])
        notices += (f"The hubs that you entered are not in use. {error}",)
    return replace(
        set_notices(incident, "stations", notices),
        scenario=replace(old, stations=detailed, station_radius_m=old.station_radius_m or STATION_RADIUS_M, **rows),
        repairs=tuple(dict.fromkeys(new_row[row] for row in incident.repairs if row in new_row)),
        finished=tuple(
            replace(repair, station=new_row[repair.station])
            for repair in incident.finished
            if repair.station in new_row
        ),
        linked=frozenset(new_row[row] for row in incident.linked if row in new_row),
        name=incident.name or Path(file_name).stem,
        inventory_name=file_name,
        searched=incident.searched and replace(incident.searched, fresh=None),
        aside=replace(incident.aside, marks=aside, inventory_digest=content_digest(stations) if details else ""),
    )


def set_details(incident: Incident, rows: Iterable[int], **columns: str | float | None) -> Incident:
    """Give some stations their `causes`, `fed_by` or `hours_left`. None empties the cell.

    Raises:
        InputError: A value is not what its column holds, or a hub is unknown or would feed itself.
    """
    stations = incident.scenario.stations
    rows = list(rows)
    details = [
        (row, Mark(*place, column, "" if value is None else str(value)))
        for row, place in zip(rows, _places(stations, rows), strict=True)
        for column, value in columns.items()
    ]
    latest = {(_place(mark), mark.field): mark for mark in (*incident.aside.marks, *(mark for _, mark in details))}
    aside = replace(incident.aside, marks=tuple(latest.values()), inventory_digest=inventory_digest(incident))
    return replace(set_scenario(incident, stations=_with_details(stations, details)), aside=aside)


def _for_a_new_file(incident: Incident, notices: tuple[str, ...]) -> tuple[Incident, tuple[str, ...]]:
    marks = tuple(mark for mark in incident.aside.marks if mark.field in MARK_FIELDS)
    if len(marks) < len(incident.aside.marks):
        notices += ("This inventory's causes, hubs and hours left replace those that you entered for the last.",)
    return replace(new_shift(incident), aside=replace(incident.aside, marks=marks)), notices


def _places(stations: Stations, rows: Iterable[int]) -> list[Place]:
    return [(longitude, latitude) for longitude, latitude in stations.lonlat[list(rows)].round(_DECIMALS).tolist()]


def _place(mark: Mark) -> Place:
    return mark.longitude, mark.latitude


def _carried_over(marks: list[Mark], row_at: dict[Place, int]) -> str:
    marked = set(map(_place, marks))
    found = len(marked.intersection(row_at))
    rest = " The others are kept, in case their stations come back." if found < len(marked) else ""
    return f"Your marks were carried over by position: {found:,} of {len(marked):,} found a station.{rest}"


def _with_details(stations: Stations, details: list[tuple[int, Mark]]) -> Stations:
    if not details:
        return stations
    blank = [""] * len(stations)
    texts = {"causes": list(stations.causes or blank), "fed_by": list(stations.fed_by or blank)}
    hours_left = stations.hours_left.copy()
    for row, mark in details:
        if mark.field == "hours_left":
            hours_left[row] = float(mark.text or math.nan)
        else:
            texts[mark.field][row] = mark.text
    return replace(stations, causes=tuple(texts["causes"]), fed_by=tuple(texts["fed_by"]), hours_left=hours_left)
