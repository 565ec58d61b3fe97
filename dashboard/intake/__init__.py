"""Upload widgets: each takes a file, shows what was understood, and lets the planner correct it.

They call back only on success, so a failed upload changes nothing. The inventory and the people replace what
was there, once the planner agrees, and call back again after each correction. The others add to it, so they call back
once and clear.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.intake import operators
from dashboard.intake.card import Present, is_ready, is_ready_unread, replacing
from dashboard.intake.receiving import receive
from dashboard.intake.upload import Reader
from dashboard.state import edits
from dashboard.state.session import Session, current_session
from recovery_core.geometry.stations import station_destroyed
from recovery_core.incident import Incident, content_digest
from recovery_core.notices import subject
from recovery_core.readers import Inventory, fleet, measurements, outages, people, places, roads, sites, stations, zones
from recovery_core.readers.files.limits import MAX_FILE_BYTES, MEGABYTE
from recovery_core.readers.options import NO_CHOICES, ZoneRole
from recovery_core.readers.roads.osm import MAX_EXTRACT_BYTES
from recovery_core.scenario import Gateway, People, PriorityPlace, Scenario, SignalLog, Stations, TrailerType, Zone
from recovery_core.wording.figures import counted, persons

Notices = tuple[str, ...]
_POSITION = ("latitude", "longitude", "position")
_ZONE_LABELS = {
    "allowed": "Upload yards, sites or verges",
    "no_parking": "Upload polygons or lines",
    "closed": "Upload points, lines or polygons",
}
# The population grid of a large country. It is read in pieces, so no other limit applies.
_RASTER_MEGABYTES = 2000
# An uploader shows one limit, that of its largest kind of file. Its label gives the other.
_SMALLER = f"up to {MAX_FILE_BYTES // MEGABYTE} MB"


def inventory_intake(session: Session, on_read: Callable[[Inventory, str, bool], None], *, key: str) -> Notices:
    """Upload a station inventory, and choose among its operators.

    `on_read` gets the inventory, the file's name, and whether the present stations came from that same file.
    Returns the notices about the incident's inventory that the card shows.
    """
    incident = session.incident
    loaded = incident.scenario.stations
    digest = edits.inventory_digest(incident) if len(loaded) else ""

    def accept(inventory: Inventory, name: str) -> None:
        assert upload is not None
        if content_digest(inventory.stations) != digest:
            on_read(inventory, name, digest in upload.handed)
        operators.keep_file(session, upload, inventory)

    upload = receive("Upload a station inventory (spreadsheet, CSV or map layer)", key)
    roles = (*_POSITION, "status", "cause", "fed_by", "hours_left", "radius", "height", "operator", "id", "name")
    read = partial(stations.read_stations, for_remedies=True)
    reader = Reader(stations.station_tables, read, roles, _describe_inventory)
    words = _from(f"the {counted(len(loaded), 'station')}", incident.inventory_name)
    present = Present(digest, words, lambda inventory: inventory.stations)
    choice = st.container()
    is_in_use = upload is not None and replacing(upload, reader, key, present, accept)
    with choice:
        operators.show(session, key)
    return upload.reading.notices if upload and is_in_use else ()


def people_intake(incident: Incident, on_read: Callable[[People, str, Notices], None], *, key: str) -> None:
    """Upload a people layer. `on_read` gets the people, the file's name and the notices."""

    def describe(reading: people.PeopleReading) -> str:
        return f"{persons(reading.people.weights.sum())} in {counted(len(reading.people.weights), 'place')}."

    def accept(reading: people.PeopleReading, name: str) -> None:
        on_read(reading.people, name, reading.notices)

    def add(reading: people.PeopleReading, name: str) -> None:
        current_session().take_file("adding the people", partial(_with_more_people, reading=reading, name=name), ())

    scenario = incident.scenario
    read = partial(people.read_people, scenario=scenario if len(scenario.stations) else None)
    reader = Reader(people.people_tables, read, ("weight", "name", *_POSITION), describe, read_raster=read)
    present = Present(
        _digest(scenario.people), _from("the people", incident.people_name), lambda reading: reading.people, add
    )
    label = f"Upload places with a population ({_SMALLER}), or a raster (WorldPop, GHSL)"
    if upload := receive(label, key, megabytes=_RASTER_MEGABYTES):
        replacing(upload, reader, key, present, accept)


def _with_more_people(incident: Incident, reading: people.PeopleReading, name: str) -> Incident:
    """The incident with a layer added to its people. The doubts about those that are there stay."""
    present = incident.scenario.people
    if present is None:
        return edits.set_people(incident, reading.people, name, reading.notices)
    names = [incident.people_name or "the incident", name]
    everyone, doubts = people.add_people([present, reading.people], names)
    if everyone is present:
        return incident
    earlier = [notice for notice in incident.notices if subject(notice) == "people"]
    return edits.set_people(incident, everyone, " + ".join(names), [*earlier, *reading.notices, *doubts])


def zones_intake(
    role: ZoneRole, stations: Stations, on_read: Callable[[tuple[Zone, ...], Notices], None], *, key: str
) -> None:
    """Upload zones for one role."""
    reader = Reader(
        lambda source, options: zones.zone_tables(source, role, options),
        lambda source, options: zones.read_zones(source, role, options, stations=stations if len(stations) else None),
        ("name", *_POSITION) if role in _ZONE_LABELS else ("name", "position"),
        lambda read: counted(len(read.zones), "zone"),
    )
    if read := _added(_ZONE_LABELS.get(role, "Upload polygons"), reader, key):
        on_read(read.zones, read.notices)


def outage_intake(
    stations: Stations,
    on_zones: Callable[[tuple[Zone, ...], Notices], None],
    on_list: Callable[[outages.Outages], None],
    *,
    key: str,
) -> None:
    """Upload outage zones, or a list of failed stations. `on_list` gets their rows in `stations`."""
    read = _added("Upload polygons, or a list of failed stations", _outage_reader(stations), key)
    if read and read.zones:
        on_zones(read.zones, read.notices)
    elif read:
        on_list(read)


def destroyed_intake(scenario: Scenario, on_rows: Callable[[frozenset[int], Notices], None], *, key: str) -> None:
    """Upload a list of destroyed stations, or polygons around them. `on_rows` gets their rows in the inventory."""
    if read := _added("Upload a list of destroyed stations, or polygons", _outage_reader(scenario.stations), key):
        inside = station_destroyed(replace(scenario, destroyed_zones=read.zones, marked_up=frozenset()))
        before = station_destroyed(replace(scenario, destroyed_zones=(), marked_up=frozenset()))
        on_rows(read.rows.union((inside & ~before).nonzero()[0].tolist()), read.notices)


def sites_intake(on_read: Callable[[sites.SiteReading], None], *, key: str) -> None:
    """Upload a plan, or a list of trailer sites."""
    roles = (*_POSITION, "name", "type")
    reader = Reader(sites.site_tables, sites.read_sites, roles, lambda read: counted(len(read.sites), "site"))
    if read := _added("Upload a plan or a list of sites", reader, key):
        on_read(read)


def fleet_intake(on_read: Callable[[tuple[TrailerType, ...], Notices], None], *, key: str) -> None:
    """Upload a table of trailer types."""
    reader = Reader(
        fleet.fleet_tables,
        fleet.read_fleet,
        ("type", "count", "radius", "height", "rated_height", "link_range", "satellite", "capacity", "status"),
        lambda read: counted(len(read.fleet), "type"),
    )
    upload = receive("Or upload a table with type, count and radius_km", key)
    at_hand = current_session().incident.scenario.fleet
    present = Present(_digest(at_hand), f"the {counted(len(at_hand), 'type')} above", lambda read: read.fleet)
    if upload and is_ready(upload, reader, key, present=present):
        on_read(_accounted(upload.reading).fleet, upload.reading.notices)


def gateways_intake(stations: Stations, on_read: Callable[[tuple[Gateway, ...], Notices], None], *, key: str) -> None:
    """Upload places that have backhaul."""
    reader = Reader(
        places.place_tables,
        partial(places.read_gateways, stations=stations),
        ("name", "height", "status", *_POSITION),
        lambda read: counted(len(read.gateways), "gateway"),
    )
    if read := _added("Upload places with backhaul, such as exchanges", reader, key):
        on_read(read.gateways, read.notices)


def priorities_intake(
    stations: Stations, on_read: Callable[[tuple[PriorityPlace, ...], Notices], None], *, key: str
) -> None:
    """Upload places that must be served."""
    reader = Reader(
        places.place_tables,
        partial(places.read_priorities, stations=stations),
        ("name", "type", *_POSITION),
        lambda read: counted(len(read.places), "place"),
    )
    if read := _added("Upload hospitals, shelters or other places", reader, key):
        on_read(read.places, read.notices)


def measurements_intake(on_read: Callable[[SignalLog, Notices], None], *, key: str) -> None:
    """Upload the log of a drive test."""
    reader = Reader(
        lambda source, options: [measurements.log_table(source, options)],
        measurements.read_measurements,
        ("level", "operator", "technology", *_POSITION),
        lambda read: counted(len(read.log), "place"),
    )
    if read := _added("Upload a phone's log, or a table of positions and dBm", reader, key):
        on_read(read.log, read.notices)


def roads_intake(
    scenario: Scenario,
    on_lines: Callable[[roads.RoadReading, dict[str, bytes]], None],
    on_extract: Callable[[str, bytes], None],
    *,
    key: str,
) -> None:
    """Upload roads.

    `on_lines` gets the roads of a file of lines, and the files if they can be read again with no choice made.
    `on_extract` gets the name and content of an OpenStreetMap extract, unread, as that may take minutes.
    """
    label = f"Upload an OpenStreetMap extract (.osm.pbf), or any file of lines ({_SMALLER})"
    upload = receive(label, key, megabytes=MAX_EXTRACT_BYTES // MEGABYTE)
    if upload is None:
        return
    in_use = scenario.roads
    words = _from(f"the {counted(len(in_use.names), 'road')}", in_use.name) if in_use else ""
    present = Present(_digest(in_use), words, lambda read: read.roads)
    if len(upload.files) == 1 and roads.is_extract(upload.files[upload.name]):
        if is_ready_unread(upload, key, present):
            on_extract(upload.name, upload.files[upload.name])
        return
    reader = Reader(
        lambda source, options: zones.zone_tables(source, "allowed", options),
        lambda source, options: roads.read_roads(source, scenario if len(scenario.stations) else None, options),
        ("name",),
        lambda read: counted(len(read.roads.names), "road"),
    )
    if is_ready(upload, reader, key, present=present):
        on_lines(upload.reading, upload.files if upload.options == NO_CHOICES else {})


def _added(label: str, reader: Reader, key: str) -> Any:
    """The reading of an upload, in the one run in which it is to be added; else None."""
    upload = receive(label, key)
    review = st.checkbox("Let me filter it before it is added", key=f"{key}-review")
    return _accounted(upload.reading) if upload and is_ready(upload, reader, key, review=review) else None


def _accounted(reading: Any) -> Any:
    """Tell what was read, as the card that would say so is about to go."""
    session = current_session()
    with session.attempt():
        session.tell(*filter(None, [reading.account]))
    return reading


def _digest(record: object) -> str:
    return content_digest(record) if record else ""


def _outage_reader(stations: Stations) -> Reader:
    return Reader(
        outages.outage_tables,
        lambda source, options: outages.read_outages(source, stations, options, for_remedies=True),
        ("id", "status", "cause", *_POSITION),
        lambda read: counted(len(read.zones), "zone") if read.zones else counted(len(read.rows), "failed station"),
        basis=stations,
    )


def _from(what: str, file_name: str) -> str:
    return f"{what} from {file_name}" if file_name else what


def _describe_inventory(inventory: Inventory) -> str:
    count = len(inventory.stations)
    up = int(inventory.stations.up.sum())
    filtered = f"{inventory.filtered:,} filtered out, " if inventory.filtered else ""
    status = "" if inventory.status_words else " No status column, so all are up."
    return (
        f"{counted(inventory.rows, 'row')}, {filtered}{inventory.skipped:,} skipped. {counted(count, 'station')}: "
        f"{up:,} up, {count - up:,} down.{status}"
    )
