"""Upload widgets. Each calls back only on success, once for each accepted change."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from recovery_core import readers
from recovery_core.errors import InputError
from recovery_core.plan import Site
from recovery_core.readers.options import ZoneRole
from recovery_core.scenario import People, Stations, Zone

Notices = tuple[str, ...]


def _upload(label: str, read: Callable[[Path], Any], accept: Callable[[Any, str], None], key: str) -> None:
    file = st.file_uploader(label, key=key)
    if file is None or st.session_state.get(f"{key}-done") == file.file_id:
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / Path(file.name).name
        path.write_bytes(file.getvalue())
        try:
            reading = read(path)
        except InputError as error:
            st.text(str(error))
            return
    st.session_state[f"{key}-done"] = file.file_id
    accept(reading, file.name)


def inventory_intake(on_read: Callable[[Stations, str, Notices], None], *, key: str) -> None:
    """Upload a station inventory."""
    _upload("Station inventory", readers.read_stations, lambda r, name: on_read(r.stations, name, r.notices), key)


def zones_intake(role: ZoneRole, on_read: Callable[[tuple[Zone, ...], Notices], None], *, key: str) -> None:
    """Upload zones."""
    _upload("Shapes", lambda path: readers.read_zones(path, role), lambda r, _: on_read(r.zones, r.notices), key)


def outage_intake(
    stations: Stations,
    on_zones: Callable[[tuple[Zone, ...], Notices], None],
    on_rows: Callable[[frozenset[int], Notices], None],
    *,
    key: str,
) -> None:
    """Upload outage zones, or a list of failed stations."""
    _upload(
        "Outage zones, or a list of failed stations",
        lambda path: readers.read_outages(path, stations),
        lambda r, _: on_zones(r.zones, r.notices) if r.zones else on_rows(r.rows, r.notices),
        key,
    )


def people_intake(on_read: Callable[[People, str, Notices], None], *, key: str) -> None:
    """Upload a people layer."""
    _upload("People", readers.read_people, lambda r, name: on_read(r.people, name, r.notices), key)


def sites_intake(on_read: Callable[[tuple[Site, ...], Notices], None], *, key: str) -> None:
    """Upload trailer sites."""
    _upload("Trailer sites", readers.read_sites, lambda r, _: on_read(r.sites, r.notices), key)
