"""Upload widgets: each takes a file, shows what was understood, and lets the planner correct it.

They call back only on success, so a failed upload changes nothing. The inventory and the people replace what
was there, and call back again after each correction. The others add to it, so they call back once and clear.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard import widgets
from dashboard.intake.choices import show_choices
from dashboard.intake.upload import Reader, Upload, forget, receive
from dashboard.text import plain
from recovery_core.plan import Site
from recovery_core.readers import Inventory, outages, people, sites, stations, zones
from recovery_core.readers.options import DoubtError, ZoneRole
from recovery_core.readers.table import counted
from recovery_core.scenario import People, Stations, Zone

Notices = tuple[str, ...]
_POSITION = ("latitude", "longitude", "position")
_INVENTORY = Reader(stations.station_table, stations.read_stations, (*_POSITION, "status", "radius", "id", "name"))
_PEOPLE = Reader(people.people_table, people.read_people, ("weight", *_POSITION))
_SITES = Reader(sites.site_table, sites.read_sites, (*_POSITION, "name"))
_ZONE_LABELS = {"allowed": "Upload roads, sites or polygons"}


def inventory_intake(on_read: Callable[[Stations, str, Notices], None], *, key: str) -> None:
    """Upload a station inventory. `on_read` gets the stations, the file's name and the notices."""

    def accept(inventory: Inventory, name: str) -> None:
        on_read(inventory.stations, name, inventory.notices)

    _replacing(
        "Upload a station inventory (spreadsheet, CSV or map layer)", _INVENTORY, _describe_inventory, accept, key
    )


def people_intake(on_read: Callable[[People, str, Notices], None], *, key: str) -> None:
    """Upload a people layer. `on_read` gets the people, the file's name and the notices."""

    def describe(reading: people.PeopleReading) -> str:
        column = reading.columns.get("weight")
        return f"{counted(len(reading.people.weights), 'place')}, " + (
            f"counted by {column}." if column else "one each."
        )

    def accept(reading: people.PeopleReading, name: str) -> None:
        on_read(reading.people, name, reading.notices)

    _replacing("Upload places with a population or weight", _PEOPLE, describe, accept, key)


def zones_intake(role: ZoneRole, on_read: Callable[[tuple[Zone, ...], Notices], None], *, key: str) -> None:
    """Upload zones for one role."""
    reader = Reader(
        lambda source, options: zones.zone_table(source, role, options),
        lambda source, options: zones.read_zones(source, role, options),
        ("name", *_POSITION) if role == "allowed" else ("name", "position"),
    )
    label = _ZONE_LABELS.get(role, "Upload polygons")
    _adding(
        label,
        reader,
        lambda read: counted(len(read.zones), "zone"),
        lambda read: on_read(read.zones, read.notices),
        key,
    )


def outage_intake(
    stations: Stations,
    on_zones: Callable[[tuple[Zone, ...], Notices], None],
    on_rows: Callable[[frozenset[int], Notices], None],
    *,
    key: str,
) -> None:
    """Upload outage zones, or a list of failed stations. `on_rows` gets their rows in `stations`."""
    reader = Reader(
        outages.outage_table,
        lambda source, options: outages.read_outages(source, stations, options),
        ("id", "status", *_POSITION),
        stations,
    )

    def describe(read: outages.Outages) -> str:
        return counted(len(read.zones), "zone") if read.zones else counted(len(read.rows), "failed station")

    def accept(read: outages.Outages) -> None:
        if read.zones:
            on_zones(read.zones, read.notices)
        else:
            on_rows(read.rows, read.notices)

    _adding("Upload polygons, or a list of failed stations", reader, describe, accept, key)


def sites_intake(on_read: Callable[[tuple[Site, ...], Notices], None], *, key: str) -> None:
    """Upload a plan, or a list of trailer sites."""
    label = "Upload a plan or a list of sites"
    _adding(
        label,
        _SITES,
        lambda read: counted(len(read.sites), "site"),
        lambda read: on_read(read.sites, read.notices),
        key,
    )


def _describe_inventory(inventory: Inventory) -> str:
    count, up = len(inventory.stations), int(inventory.stations.up.sum())
    filtered = f"{inventory.filtered:,} filtered out, " if inventory.filtered else ""
    columns = "; ".join(f"{role}: {column}" for role, column in inventory.columns.items())
    status = "" if inventory.status_words else "No status column, so all are up. "
    used = f"Columns – {columns}. " if columns else ""
    return (
        f"{counted(inventory.rows, 'row')}, {filtered}{inventory.skipped:,} skipped. {counted(count, 'station')}: "
        f"{up:,} up, {count - up:,} down. {status}\n{used}System: {inventory.system}."
    )


def _replacing(
    label: str, reader: Reader, describe: Callable[[Any], str], accept: Callable[[Any, str], None], key: str
) -> None:
    upload = receive(label, key)
    if upload is None:
        return
    upload.refresh(reader)
    if upload.fresh:
        upload.fresh = False
        accept(upload.reading, upload.name)
    _card(upload, reader, describe, key)


def _adding(
    label: str, reader: Reader, describe: Callable[[Any], str], accept: Callable[[Any], None], key: str
) -> None:
    upload = receive(label, key)
    review = st.checkbox("Let me filter it before it is added", key=f"{key}-review")
    if upload is None:
        return
    upload.refresh(reader)
    if upload.reading is not None and (not review or st.session_state.get(f"{upload.key}-add")):
        forget(key)
        accept(upload.reading)
        return
    _card(upload, reader, lambda reading: f"{describe(reading)}, not added yet.", key, review=review)


def _unnamed(notice: str, upload: Upload) -> str:
    """A notice without the file's name, which the card shows once."""
    rest = notice.removeprefix(upload.table.label) if upload.table is not None else notice
    if rest == notice:
        return notice
    return f"The file{rest}" if rest.startswith(" ") else rest[2:3].upper() + rest[3:]


def _card(upload: Upload, reader: Reader, describe: Callable[[Any], str], key: str, *, review: bool = False) -> None:
    """What was understood or what is wrong, and the means to correct it."""
    with st.container(border=True, key=f"{upload.key}-card"):
        with st.container():
            if isinstance(upload.error, DoubtError):
                st.warning(f"{plain(upload.error.problem)}\n\n**Choose below.** Nothing changes until it can be read.")
            elif upload.error:
                st.error(f"{plain(str(upload.error))}\n\nNothing was changed.")
            else:
                headline, _, details = describe(upload.reading).partition("\n")
                st.markdown(f"**{plain(upload.name)}**  \n{plain(headline)}")
                if details:
                    st.caption(plain(details))
                widgets.notices([_unnamed(notice, upload) for notice in upload.reading.notices])
        if upload.source is not None:
            show_choices(upload, reader, expanded=review)
        if upload.error or review:
            with st.container(horizontal=True):
                if not upload.error:
                    st.button("Add", key=f"{upload.key}-add", type="primary")
                st.button("Discard this file", key=f"{upload.key}-discard", on_click=forget, args=(key,))
