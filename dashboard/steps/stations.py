"""Step 1: load the inventory, set the stations' radius, and mark stations up or down."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from dashboard import account, incident_menu, intake, widgets
from dashboard.map import scene
from dashboard.map.geometry import frame
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.steps import zones
from dashboard.text import plain
from recovery_core.geometry.stations import station_destroyed
from recovery_core.incident import Incident
from recovery_core.notices import Height, Input, Phrase
from recovery_core.readers import Inventory
from recovery_core.scenario import CAUSES, Scenario, Stations
from recovery_core.wording.figures import counted

# Round planning figures, not measurements: cells shrink as buildings and load grow.
_PRESETS = {
    1000.0: ("City", "rooftop sites among dense buildings, on high bands"),
    2500.0: ("Suburbs", Phrase("masts of about {high} among low buildings and trees", high=Height(25))),
    edits.STATION_RADIUS_M: (
        "Rural",
        Phrase("masts of about {high} in rolling country, on a low band, for phones outdoors", high=Height(35)),
    ),
    10_000.0: ("Open plain", "tall masts on flat, open ground, on a low band, for phones outdoors"),
}
_ABOUT: list[Input] = ["stations", ""]
_DETAILS = {"causes": "Cause", "fed_by": "Hub", "hours_left": "Hours left"}
_CAUSES = (*CAUSES, "power + backhaul", "")
_STATUSES = ("All", "Up", "Down", "Destroyed")


def _take(session: Session, inventory: Inventory, file_name: str, is_reread: bool) -> None:
    def edit(now: Incident) -> Incident:
        return edits.set_inventory(now, inventory.stations, file_name, inventory.notices, is_reread=is_reread)

    session.change("loading the inventory", edit)
    session.ask_map(bounds=scene.home_bounds(session.workspace.incident.scenario))


@lru_cache(maxsize=2)
def _labels(stations: Stations) -> pd.DataFrame:
    operators = {"Operator": stations.operators} if len(set(stations.operators)) > 1 else {}
    return pd.DataFrame({"Id": stations.ids, "Name": stations.names, "Status": ""} | operators, dtype="str")


_destroyed = lru_cache(maxsize=2)(station_destroyed)


def _filtered(scenario: Scenario, text: str, which: str) -> pd.DataFrame:
    stations = scenario.stations
    up = scene.station_up(scenario)
    destroyed = _destroyed(scenario)
    table = _labels(stations).assign(Status=np.where(up, "up", np.where(destroyed, "destroyed", "down")))
    details = {"Cause": stations.causes, "Hub": stations.fed_by}
    table = table.assign(**{name: pd.array(cells, "str") for name, cells in details.items() if cells})
    if np.isfinite(stations.hours_left).any():
        table["Hours left"] = stations.hours_left
    if which != "All":
        table = table[{"Up": up, "Down": ~up, "Destroyed": destroyed}[which]]
    if text:
        found = [table[column].str.contains(text, case=False, regex=False) for column in ("Id", "Name")]
        table = table[found[0] | found[1]]
    return table


def _marking(session: Session, rows: list[int], which: str, count: str) -> None:
    marks = {
        "up": partial(edits.mark_stations, rows=rows, up=True),
        "down": partial(edits.mark_stations, rows=rows, up=False),
        "destroyed": partial(edits.mark_destroyed, rows=rows),
    }
    if which == "Destroyed":
        marks = {"up": marks["up"], "repairable": partial(edits.mark_destroyed, rows=rows, destroyed=False)}
    for word, edit in marks.items():
        st.button(
            f"Mark {count} {word}",
            key=f"mark-{word}",
            disabled=not rows,
            on_click=session.change,
            args=(f"marking {counted(len(rows), 'station')} {word}", edit),
        )


def _describing(session: Session, rows: list[int], count: str) -> None:
    """Set the cause, the hub or the hours left of the chosen stations."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        column = st.selectbox("Or set their", _DETAILS, format_func=_DETAILS.__getitem__, key="detail", width=125)
        value: Any
        if column == "causes":
            value = st.selectbox("To", _CAUSES, format_func=lambda cause: cause or "not known", key="detail-cause")
        elif column == "fed_by":
            value = st.text_input("To", placeholder="Its id, or none", key=session.key("detail-hub")).strip()
        else:
            value = st.number_input("To", 0.0, value=None, format="%g", placeholder="None", key="detail-hours")
        edit = partial(edits.set_details, rows=rows, **{column: value})
        undo = f"setting the {_DETAILS[column].lower()} of {counted(len(rows), 'station')}"
        st.button(f"Set {count}", key="set-detail", disabled=not rows, on_click=session.change, args=(undo, edit))


def _table(session: Session) -> None:
    scenario = session.incident.scenario
    stations = scenario.stations
    text = st.text_input("Id or name contains", key=session.key("station-filter"), type="search").strip()
    which = st.segmented_control(
        "Show", _STATUSES, default="All", required=True, key="station-status", label_visibility="collapsed"
    )
    table = _filtered(scenario, text, which)
    # A selection is a list of places in the table, so it must not outlive the rows that it was made on.
    state = text, which, scene.station_up(scenario).tobytes(), _destroyed(scenario).tobytes()
    key = f"station-table-{id(stations)}-{hash(state)}"
    choice = st.dataframe(table, hide_index=True, height=260, key=key, on_select="rerun", selection_mode="multi-row")
    selected = choice["selection"]["rows"]
    rows = (table.index[selected] if selected else table.index).tolist()
    st.caption(f"{len(selected):,} of {len(table):,} selected." if selected else "Tick rows to mark only those.")
    count = f"{'' if selected else 'all '}{len(rows):,}"
    with st.container(horizontal=True, gap="xsmall"):
        _marking(session, rows, which, count)
        command = {"station": rows[0]} if len(rows) == 1 else {"bounds": frame(stations.lonlat[rows], 1000)}
        st.button("Show on map", disabled=not rows, on_click=session.ask_map, kwargs=command)
    _describing(session, rows, count)
    if marked := len(scenario.marked_up | scenario.marked_down | scenario.marked_destroyed):
        st.caption(f"{counted(marked, 'station')} marked. A mark overrides the inventory and outage zones.")
        st.button("Clear all marks", on_click=session.change, args=("clearing the marks", edits.clear_marks))


def _summary(session: Session) -> None:
    incident = session.incident
    up = scene.station_up(incident.scenario)
    st.subheader(f"{counted(len(up), 'station')}: {up.sum():,} up, {len(up) - up.sum():,} down", anchor=False)
    source = f"From {plain(incident.inventory_name)}. " if incident.inventory_name else ""
    destroyed = int(_destroyed(incident.scenario).sum())
    beyond = f"Of those that are down, {destroyed:,} {'is' if destroyed == 1 else 'are'} destroyed. " * bool(destroyed)
    st.caption(f"{source}{beyond}Click a station on the map to mark it.")


def _settings(session: Session, on_card: tuple[str, ...]) -> None:
    incident = session.incident
    stations = incident.scenario.stations
    own = int(np.isfinite(stations.radius_m).sum())
    if own < len(stations):
        widgets.radius_input(session, "Station radius", "station_radius_m", _PRESETS)
    if own:
        st.caption(f"The inventory gives {own:,} of the {len(stations):,} stations a radius of their own.")
    with widgets.section(session, "Mark many in a table", "stations") as opened:
        if opened.open:
            _table(session)
    with st.container():
        account.batteries(session, name="station-batteries", before_planning=True)
    zones.overruled_notice(session, key="stations")
    # The upload widget shows its own notices for as long as it holds the file.
    notices = [notice for notice in widgets.stored_doubts(session, _ABOUT) if notice not in on_card]
    with st.container():
        widgets.notices(notices + widgets.present_doubts(session, _ABOUT))
    widgets.step_button(session, "Next: mark the ground", 2, type="primary")


def show(session: Session) -> None:
    """Draw the step."""
    loaded = len(session.incident.scenario.stations) > 0
    with st.container():
        if loaded:
            _summary(session)
        else:
            st.subheader("Where do the trailers go?", anchor=False)
            st.markdown(
                "Load your base stations to see the gap in coverage. Then mark where trailers cannot go, and plan."
            )
    with st.container():
        on_card = intake.inventory_intake(session, partial(_take, session), key=session.key("inventory"))
    if loaded:
        _settings(session, on_card)
    else:
        incident_menu.demo_button(session, key="start-demo")
        incident_menu.recent(session, key="start-recent")
        with st.expander("Open an incident from another computer"):
            incident_menu.file_uploader(session, key="start-file")
