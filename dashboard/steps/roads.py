"""The roads that trailers are towed on, and the depots that they start from."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.state import edits, roads
from dashboard.state.session import NOTHING_NEW, Session
from dashboard.steps import access
from dashboard.text import plain
from recovery_core import readers
from recovery_core.incident import Incident
from recovery_core.readers.roads import RoadReading
from recovery_core.scenario import Depot, Roads
from recovery_core.wording.figures import counted
from recovery_core.wording.sites import depot_names

_PER_PAGE = 4


def outgrown_notice(session: Session, *, key: str) -> None:
    """If the job has moved beyond the part of the road file that was kept, say so and offer to read it again."""
    workspace = session.workspace
    if workspace.loading or not roads.outgrown(session.incident.scenario):
        return
    kept = workspace.uploads.behind("roads", session.incident)
    remedy = "" if kept else " Upload their file again, in step 2."
    st.warning(f"**The job has outgrown its roads.** Only those around it were kept, so some are missing.{remedy}")
    if kept:
        st.button("Extend the roads", key=f"{key}-roads", on_click=session.action(partial(roads.read_again, workspace)))


def _take_lines(session: Session, reading: RoadReading, files: dict[str, bytes]) -> None:
    with session.attempt():
        if not roads.take_lines(session.workspace, reading, files):
            session.tell(NOTHING_NEW)


def _take_extract(session: Session, name: str, data: bytes) -> None:
    with session.attempt():
        roads.load_extract(session.workspace, name, data)


def _add_typed(session: Session, key: str) -> None:
    typed = st.session_state[key].strip()

    def edit(incident: Incident) -> Incident:
        return edits.add_depot(incident, *readers.parse_position(typed))

    if typed:
        before = session.workspace.incident
        session.change("adding a depot", edit)
        if session.workspace.incident is not before:
            st.session_state[key] = ""


def _depot(session: Session, index: int, depot: Depot, name: str) -> None:
    at = [depot.longitude, depot.latitude]

    def rename(name: str) -> None:
        session.change("renaming a depot", partial(edits.change_depot, at=at, name=name.strip()))

    key = f"depot-{index}"
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        bound.text("Depot name", key=session.key(key), value=name, on_change=rename, label_visibility="collapsed")
        st.button("Show", key=f"show-{key}", type="tertiary", on_click=session.ask_map, kwargs={"reveal": at})
        delete = partial(edits.delete_depot, at=at)
        st.button(
            "Delete", key=f"delete-{key}", type="tertiary", on_click=session.change, args=("deleting a depot", delete)
        )


def _settings(session: Session, network: Roads) -> None:
    scenario = session.incident.scenario
    st.markdown(f"{counted(len(network.names), 'road')}, from {plain(network.name or 'the incident')}.")
    if not scenario.depots:
        st.info("With no depot, trailers may stand by any open road. Add one for routes, and to see what is cut off.")
    names = depot_names(scenario)
    for index in widgets.page_of(len(names), _PER_PAGE, key=session.key("depots")):
        _depot(session, index, scenario.depots[index], names[index])
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Place a depot", icon=":material/warehouse:", on_click=session.ask_map, kwargs={"tool": "depot"})
        st.button("Close a road", icon=":material/block:", on_click=session.ask_map, kwargs={"tool": "close-road"})
    key = session.key("depot-position")
    st.text_input(
        "Or add a depot by its position",
        placeholder="37.02, -89.18",
        key=key,
        on_change=_add_typed,
        args=(session, key),
    )
    if not scenario.allowed:
        widgets.scenario_length(
            session, "Park this near a road", "road_within_m", undo="the distance from a road", step=5.0
        )
    access.rig(session, network)
    st.button("Remove the roads and depots", on_click=session.action(partial(roads.remove, session.workspace)))


def show(session: Session) -> None:
    """Draw the section."""
    scenario = session.incident.scenario
    badge = (counted(len(scenario.depots), "depot") if scenario.depots else "no depot") if scenario.roads else ""
    with widgets.section(session, "Roads and depots", "roads", badge=badge, about=["roads", "depots"]) as opened:
        if "roads" not in session.shown:
            return
        st.caption("Trailers then stand only by roads that can be driven to, and each crew gets its route.")
        with st.container():
            if scenario.roads and opened.open:
                _settings(session, scenario.roads)
        with st.container():
            intake.roads_intake(
                scenario, partial(_take_lines, session), partial(_take_extract, session), key=session.key("roads")
            )
