"""The sections of step 2 that hold zones: one for each role."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.map.geometry import frame_zones
from dashboard.state import edits
from dashboard.state.session import Session, overruling
from recovery_core.incident import Incident
from recovery_core.notices import Input
from recovery_core.readers.options import ZoneRole
from recovery_core.readers.outages import Outages
from recovery_core.scenario import Zone
from recovery_core.wording.figures import counted

_SECTIONS: dict[ZoneRole, tuple[str, str]] = {
    "forbidden": (
        "Forbidden zones",
        "Fire, flood or closed ground. No trailer stands here and no route passes, but it still needs coverage.",
    ),
    "outage": ("Outages", "Stations inside an outage zone are down. A list of the failed stations works too."),
    "area": ("Area to serve", "With none, it is all the land that the stations covered before the disaster."),
    "allowed": (
        "Allowed ground",
        "Yards, verges or approved sites. With any here, trailers stand only on them or within their buffer.",
    ),
    "no_parking": (
        "No-parking zones",
        "A river, a reserve or soft ground. No trailer stands here, but routes may pass.",
    ),
    "closed": ("Closures", "A bridge that is down, or a landslide. No route uses the roads that these touch."),
}
# The inputs whose doubts stand at each section.
_ABOUT: dict[ZoneRole, list[Input]] = {
    "forbidden": ["zones"],
    "outage": ["outages"],
    "area": ["area"],
    "closed": ["closures"],
}
_PER_PAGE = 4


def _take(session: Session, role: ZoneRole, zones: tuple[Zone, ...], notices: tuple[str, ...]) -> None:
    add = partial(edits.add_zones, role=role, zones=zones, notices=notices)
    session.take_file(f"adding {counted(len(zones), 'zone')}", add)
    if role == "area":
        session.ask_map(bounds=frame_zones(edits.zones_of(session.workspace.incident, role)))


def _mark_failed(incident: Incident, outages: Outages) -> Incident:
    details: dict[str, Mapping[int, str | float]] = {"causes": outages.causes, "hours_left": outages.hours_left}
    for column, values in details.items():
        for value in set(values.values()):
            incident = edits.set_details(incident, [row for row in values if values[row] == value], **{column: value})
    return edits.mark_destroyed(edits.mark_stations(incident, outages.rows, up=False), outages.destroyed)


def _take_failed(session: Session, outages: Outages) -> None:
    destroyed = f", {len(outages.destroyed):,} of them destroyed" if outages.destroyed else ""
    done = f"{counted(len(outages.rows), 'station')} marked down{destroyed}."
    session.take_file(
        "marking the listed stations down", partial(_mark_failed, outages=outages), (done, *outages.notices)
    )


def _row(session: Session, role: ZoneRole, index: int, zone: Zone) -> None:
    shape = edits.zone_id(zone)
    # The name and the buffer are left out, so that typing one does not replace the button that is clicked next.
    count = len(edits.zones_of(session.incident, role))
    key = f"zone-{role}-{index}-of-{count}-{hash(zone.geometry)}"

    def edit(now: Incident, **changes: Any) -> Incident:
        # An edit that was made just before may have renamed or buffered it.
        zones = edits.zones_of(now, role)
        is_in_place = len(zones) == count and zones[index].geometry == zone.geometry
        return edits.change_zone(now, role, index, edits.zone_id(zones[index]) if is_in_place else shape, **changes)

    def change(label: str, **changes: Any) -> None:
        session.change(label, partial(edit, **changes))

    with st.container(border=True):
        bound.text(
            "Zone name",
            key=session.key(key),
            value=zone.name,
            on_change=lambda name: change("renaming a zone", name=name.strip()),
            label_visibility="collapsed",
            placeholder="Name",
        )
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            widgets.length_input(
                session,
                "Radius" if zone.geometry.geom_type == "Point" else "Buffer",
                zone.buffer_m,
                lambda metres: change("buffering a zone", buffer_m=metres),
                key=key,
                short=True,
            )
            st.button(
                "Show", key=f"show-{key}", type="tertiary", on_click=lambda: session.ask_map(bounds=frame_zones([zone]))
            )
            delete = partial(edits.delete_zone, role=role, index=index, shape=shape)
            st.button(
                "Delete",
                key=f"delete-{key}",
                type="tertiary",
                on_click=session.change,
                args=("deleting a zone", delete),
            )


def _is_circle(role: ZoneRole, zone: Zone) -> bool:
    return edits.ROLES[role].needs_ground and zone.geometry.geom_type == "Point"


def _buffer_all(incident: Incident, role: ZoneRole, metres: float) -> Incident:
    zones = edits.zones_of(incident, role)
    return edits.set_zones(incident, role, (z if _is_circle(role, z) else replace(z, buffer_m=metres) for z in zones))


def _list(session: Session, role: ZoneRole, zones: tuple[Zone, ...]) -> None:
    if len(zones) > 1:
        buffers = [zone.buffer_m for zone in zones if not _is_circle(role, zone)]
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            if buffers:
                widgets.length_input(
                    session,
                    "Buffer for all",
                    buffers[0] if len(set(buffers)) == 1 else None,
                    lambda metres: session.change("buffering zones", partial(_buffer_all, role=role, metres=metres)),
                    key=f"buffer-{role}",
                    short=True,
                    placeholder="They differ",
                )
            clear = partial(edits.set_zones, role=role, zones=())
            st.button("Delete all", key=f"clear-{role}", on_click=session.change, args=("deleting zones", clear))
    for index in widgets.page_of(len(zones), _PER_PAGE, key=session.key(f"zones-{role}")):
        _row(session, role, index, zones[index])


def overruled_notice(session: Session, *, key: str) -> None:
    """If marks keep stations up inside an outage zone, say so and offer to remove those marks."""
    with st.container():
        if rows := edits.overruled(session.incident):
            st.warning(overruling(session.incident))
            unmark = partial(edits.unmark, rows=rows)
            label = f"Take {counted(len(rows), 'station')} down"
            st.button(label, key=f"{key}-overruled", on_click=session.change, args=("removing marks", unmark))


def show(session: Session, role: ZoneRole) -> None:
    """Draw the section of one role."""
    zones = edits.zones_of(session.incident, role)
    scenario = session.incident.scenario
    title, meaning = _SECTIONS[role]
    doubts = edits.zone_notices(session.incident, role)
    with widgets.section(session, title, role, badge=len(zones), about=_ABOUT.get(role, ()), doubts=doubts) as opened:
        if role not in session.shown:
            return
        st.caption(meaning)
        if role != "closed":
            draw = partial(session.ask_map, draw=role)
            st.button("Draw on the map", key=f"draw-{role}", icon=":material/draw:", on_click=draw)
        elif scenario.roads:
            click = partial(session.ask_map, tool="close-road")
            st.button("Close or reopen a road", icon=":material/block:", on_click=click)
        with st.container():
            take = partial(_take, session, role)
            key = session.key(f"upload-{role}")
            if role == "outage":
                intake.outage_intake(scenario.stations, take, partial(_take_failed, session), key=key)
            else:
                intake.zones_intake(role, scenario.stations, take, key=key)
        if not (opened.open and zones):
            return
        if role == "forbidden":
            st.button(
                "Stations inside these are down too",
                help="Copies these zones to the outages.",
                on_click=session.change,
                args=("copying zones to the outages", partial(edits.add_zones, role="outage", zones=zones)),
            )
        if role == "allowed" and any(
            zone.buffer_m == 0 and zone.geometry.length > 0 == zone.geometry.area for zone in zones
        ):
            st.info("A road with no buffer means on its very line. Give it a buffer to allow the verge.")
        _list(session, role, zones)
