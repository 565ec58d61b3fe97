"""Step 2: zones, the standoff, terrain and roads. All of it is optional."""

from __future__ import annotations

import streamlit as st

from dashboard import widgets
from dashboard.state.session import Session
from dashboard.steps import measurements, roads, terrain, zones


def show(session: Session) -> None:
    """Draw the step."""
    scenario = session.incident.scenario
    st.subheader("Mark the ground", anchor=False)
    st.caption("All of this is optional. Draw with the tools on the map, or upload files.")
    with st.container():
        terrain.outgrown_notice(session, key="ground")
        roads.outgrown_notice(session, key="ground")
    zones.show(session, "forbidden")
    widgets.scenario_length(
        session,
        "Standoff from forbidden zones",
        "standoff_m",
        undo="the standoff",
        step=50.0,
        help="Trailers keep this far from them. Above 0, they also keep out of ground that the zones enclose.",
    )
    terrain.show(session)
    measurements.show(session)
    roads.show(session)
    # A slot of its own, so that the sections below keep their place and their state when it is filled.
    with st.container():
        if scenario.roads or scenario.closures:
            zones.show(session, "closed")
    zones.show(session, "outage")
    zones.overruled_notice(session, key="ground")
    for role in ("area", "allowed", "no_parking"):
        zones.show(session, role)
    widgets.step_button(session, "Next: plan", 3, type="primary")
