"""Step 4: download the plan, or the whole incident."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard import account, widgets
from dashboard.state.session import STEPS, Session
from dashboard.state.workspace import Workspace
from dashboard.steps import issuing, terrain
from dashboard.text import plain
from recovery_core.exports import FORMATS, crew_names, export_brief, export_packs, export_plan, text, zipped
from recovery_core.incident import SUFFIX, encode_incident
from recovery_core.plan import Plan

# Beyond this, a list of crews is no quicker than the zip of them all.
_MOST_LISTED_CREWS = 60


def file_stem(name: str) -> str:
    """An incident's name as part of a file name that any system accepts."""
    return text.file_stem(name.lower()) or "incident"


def plan_file(workspace: Workspace, export: Callable[..., bytes], *, miles: bool) -> bytes:
    """A download of the plan as it stands at the moment of the click, checked against the inputs of that moment."""
    incident = workspace.incident
    return export(workspace.findings.plan(incident), title=incident.name, miles=miles)


def _all_packs(plan: Plan, *, title: str, miles: bool) -> bytes:
    return zipped(export_packs(plan, title=title, miles=miles))


def _one_pack(crew: str, plan: Plan, *, title: str, miles: bool) -> bytes:
    (content,) = export_packs(plan, title=title, miles=miles, crew=crew).values()
    return content


def _button(session: Session, label: str, export: Callable[..., bytes], name: str, **options: Any) -> None:
    """`name` is what follows the incident's in the file's name, and the plan's standing goes before its suffix."""
    plan = session.findings.plan
    part, suffix = name.rsplit(".", 1)
    stem = f"{file_stem(session.incident.name)}-{part}"
    if plan and plan.issue and not plan.draft:
        stem += f"-issue-{plan.issue.number}"
    if session.incident.out_of_date:
        stem += "-out-of-date"
    options.setdefault("key", f"download-{name}")
    st.download_button(
        label,
        partial(plan_file, session.workspace, export, miles=session.preferences.miles),
        file_name=f"{stem}.{suffix}",
        mime=FORMATS[f".{suffix}"].mime,
        on_click="ignore",
        disabled=plan is None,
        **options,
    )


def _plan_buttons(session: Session) -> None:
    crews = crew_names(session.findings.plan) if session.findings.plan else []
    with st.container(horizontal=True, gap="xsmall", key="papers"):
        _button(session, "Commander's brief", export_brief, "brief.pdf", type="primary", help="One page.")
        if crews:
            _button(session, "Crews' packs", _all_packs, "packs.zip", help="A PDF of two pages at most for each crew.")
        if 1 < len(crews) <= _MOST_LISTED_CREWS:
            with st.popover("One crew's pack"):
                for crew in dict.fromkeys(crews):
                    name = f"{text.file_stem(crew)}.pdf"
                    _button(session, plain(crew), partial(_one_pack, crew), name, type="tertiary", key=f"pack-{crew}")
    st.caption("The whole plan, to print or for other programs:")
    with st.container(horizontal=True, gap="xsmall", key="downloads"):
        for suffix, (label, _) in FORMATS.items():
            _button(session, label, partial(export_plan, suffix=suffix), f"plan{suffix}")


def show(session: Session) -> None:
    """Draw the step."""
    if session.step != STEPS[3]:
        return
    workspace = session.workspace
    st.subheader("Download the plan", anchor=False)
    if session.incident.has_plan:
        with st.container():
            account.alerts(session)
            account.verdict(session)
        with st.container():
            if plan := session.findings.plan:
                issuing.standing(session, plan, key="download")
                issuing.for_crews(session, plan, key="download")
        _plan_buttons(session)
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
