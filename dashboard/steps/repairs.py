"""The repairs of a plan."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard import widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.plan import Plan
from recovery_core.wording import figures, sites

_PER_PAGE = 5


def planned(session: Session, plan: Plan) -> None:
    """List a plan's repairs, each with a button that marks it done."""
    st.caption("Marking a repair done brings its station up.")
    for index in widgets.page_of(len(plan.repairs), _PER_PAGE, key=session.key("repairs")):
        repair = plan.repairs[index]
        row = repair.station
        adds = figures.gain(repair.adds_km2, repair.adds_people, miles=session.preferences.miles)
        remedy = repair.remedy.replace("satellite", "terminal").replace(" + ", " and a ")
        warnings = " ".join(sites.warnings(plan, repair, miles=session.preferences.miles))
        said = f"No. {repair.number} in order. Takes a {remedy}. Adds {adds}. {warnings}"
        if repair.done:
            said = f"Done. It stays in the plan, as it is on air only while its link is. {warnings}"
        st.markdown(f"**{plain(sites.label(repair))}**  \n{plain(said)}")
        with st.container(horizontal=True, gap="xsmall"):
            for label, undo, edit in (
                ("Mark done", "finishing a repair", partial(edits.finish_repair, row=row)),
                ("Destroyed", "marking a station destroyed", partial(edits.mark_destroyed, rows=[row])),
            ):
                key, is_done = f"repair-{row}-{label}", repair.done and label == "Mark done"
                st.button(label, key=key, disabled=is_done, on_click=session.change, args=(undo, edit))
            st.button("Show", key=f"repair-{row}-show", on_click=session.ask_map, kwargs={"station": row})
