"""Repair crews, the stations that are beyond them, and the repairs of a plan."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.plan import Plan
from recovery_core.wording import figures, sites

_PER_PAGE = 5


def _take_destroyed(session: Session, rows: frozenset[int], notices: tuple[str, ...]) -> None:
    done = f"{figures.counted(len(rows), 'station')} marked destroyed."
    session.take_file(
        "marking the listed stations destroyed", partial(edits.mark_destroyed, rows=rows), (done, *notices)
    )


def crews(session: Session) -> None:
    """Draw the section in which the planner says how many stations can be repaired."""
    scenario = session.incident.scenario
    with widgets.section(session, "Repair crews", "crews", badge=session.incident.options.repairs, about=["repairs"]):
        st.caption("A generator at the right failed station can be worth several trailers. The plan chooses both.")
        bound.number(
            "How many stations can crews repair?",
            min_value=0,
            step=1,
            **widgets.option(session, "repairs", "the number of repairs"),
        )
        st.caption("A destroyed station is never chosen. Mark one on the map or in step 1's table, or upload them.")
        with st.container():
            intake.destroyed_intake(scenario, partial(_take_destroyed, session), key=session.key("destroyed"))


def planned(session: Session, plan: Plan) -> None:
    """List a plan's repairs, each with a button that marks it done."""
    st.caption("Marking a repair done brings its station up.")
    for index in widgets.page_of(len(plan.repairs), _PER_PAGE, key=session.key("repairs")):
        repair = plan.repairs[index]
        row = repair.station
        adds = figures.gain(repair.adds_km2, repair.adds_people, miles=session.preferences.miles)
        warnings = " ".join(sites.warnings(plan, repair, miles=session.preferences.miles))
        st.markdown(f"**{plain(sites.label(repair))}**  \nNo. {repair.number} in order. Adds {adds}. {plain(warnings)}")
        with st.container(horizontal=True, gap="xsmall"):
            for label, undo, edit in (
                ("Mark done", "finishing a repair", partial(edits.finish_repair, row=row)),
                ("Destroyed", "marking a station destroyed", partial(edits.mark_destroyed, rows=[row])),
            ):
                st.button(label, key=f"repair-{row}-{label}", on_click=session.change, args=(undo, edit))
            st.button("Show", key=f"repair-{row}-show", on_click=session.ask_map, kwargs={"station": row})
