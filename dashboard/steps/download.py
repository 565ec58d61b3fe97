"""Step 4: download the plan, or the whole incident."""

from __future__ import annotations

import re
from functools import partial

import streamlit as st

from dashboard import account, widgets
from dashboard.state.session import STEPS, Session
from dashboard.state.workspace import Workspace
from dashboard.steps import issuing, terrain
from recovery_core.exports import FORMATS, export_plan
from recovery_core.incident import SUFFIX, encode_incident


def file_stem(name: str) -> str:
    """An incident's name as part of a file name that any system accepts."""
    return "-".join(re.findall(r"\w+", name.lower()))[:60] or "incident"


def plan_file(workspace: Workspace, suffix: str, *, miles: bool) -> bytes:
    """The plan as it stands at the moment of the click, checked against the inputs of that moment."""
    incident = workspace.incident
    title = f"{incident.name} (out of date)".strip() if incident.out_of_date else incident.name
    return export_plan(workspace.findings.plan(incident), suffix, title=title, miles=miles)


def _plan_buttons(session: Session) -> None:
    incident = session.incident
    stem = f"{file_stem(incident.name)}-plan"
    if (plan := session.findings.plan) and plan.issue and not plan.draft:
        stem += f"-issue-{plan.issue.number}"
    if incident.out_of_date:
        stem += "-out-of-date"
    with st.container(horizontal=True, gap="xsmall", key="downloads"):
        for suffix, (label, mime) in FORMATS.items():
            st.download_button(
                label,
                partial(plan_file, session.workspace, suffix, miles=session.preferences.miles),
                file_name=stem + suffix,
                mime=mime,
                key=f"download-{suffix[1:]}",
                on_click="ignore",
                type="primary" if suffix == ".pdf" else "secondary",
                disabled=session.findings.plan is None,
            )


def show(session: Session) -> None:
    """Draw the step."""
    if session.step != STEPS[3]:
        return
    workspace = session.workspace
    st.subheader("Download the plan", anchor=False)
    if session.incident.has_plan:
        with st.container():
            account.verdict(session)
        with st.container():
            if plan := session.findings.plan:
                issuing.standing(session, plan, key="download")
                issuing.for_crews(session, plan, key="download")
        _plan_buttons(session)
        st.caption("The PDF has a sheet for each crew, so a large plan takes a while.")
        terrain.caveat(session, key="download")
    else:
        st.info("There is no plan yet.")
        widgets.step_button(session, "Go to step 3", 3)
    st.subheader("Hand over the incident", anchor=False)
    st.caption("One file with all of it, terrain and roads too. It opens on another computer, and in `trailer-plan`.")
    st.download_button(
        "Incident file",
        lambda: encode_incident(workspace.incident),
        file_name=file_stem(session.incident.name) + SUFFIX,
        mime="application/octet-stream",
        icon=":material/download:",
        on_click="ignore",
        disabled=not workspace.started,
    )
