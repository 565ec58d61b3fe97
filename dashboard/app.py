"""The page: the planner's four steps, beside the map."""

from __future__ import annotations

import streamlit as st

from dashboard import bound, frame, status
from dashboard.map import view
from dashboard.state.session import STEPS, current_session
from dashboard.steps import download, ground, plan, stations

frame.set_up_page()
session = current_session()
bound.take_edits()
session.begin_run()

frame.header(session)
with st.container(key="body", horizontal=True, wrap=False):
    with st.container(key="panel"):
        frame.messages(session)
        for name, tab, step in zip(STEPS, frame.step_tabs(session), (stations, ground, plan, download), strict=True):
            if name in session.shown:
                with tab:
                    step.show(session)
    with st.container(key="stage", gap=None):
        progress = status.show(session)
        view.show(session)

frame.echo_move(session)
status.watch(session, progress)
session.end_run()
