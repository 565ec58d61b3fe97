"""Starting, naming, reopening and deleting incidents."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from functools import partial

import streamlit as st

from dashboard import bound
from dashboard.server import settings
from dashboard.state import edits, storage
from dashboard.state.session import Session
from dashboard.state.workspace import workspace_of
from dashboard.text import plain
from dashboard.widgets import page_of
from recovery_core.incident import MAX_MEGABYTES, SUFFIX, decode_incident

_MENU_KEY = "incident-menu"
_PER_PAGE = 5


def _open_upload(session: Session, key: str) -> None:
    if file := st.session_state[key]:
        with session.attempt():
            session.open_copy(decode_incident(file.getvalue(), file.name))


def demo_button(session: Session, *, key: str) -> None:
    """Open the demo as a new incident."""
    open_demo = session.action(lambda: session.open_copy(edits.demo_incident()))
    st.button("Open the demo", key=key, width="stretch", on_click=open_demo)


def file_uploader(session: Session, *, key: str) -> None:
    """Open an incident file as a new incident."""
    key = session.key(key)
    st.file_uploader(
        f"Open an incident file ({SUFFIX})",
        key=key,
        max_upload_size=MAX_MEGABYTES,
        on_change=_open_upload,
        args=(session, key),
    )


def _entry(session: Session, saved: storage.Saved, key: str) -> None:
    name = plain(saved.name or "Unnamed incident")
    asking = "deleting-incident"
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        if st.session_state.get(asking) == key:
            st.markdown(f"Delete {name} for good?", width="stretch")
            delete = session.action(lambda: workspace_of(saved.incident_id).delete())
            st.button("Yes, delete", key=f"yes-{key}", type="primary", on_click=delete)
            st.button("Keep", key=f"no-{key}", on_click=st.session_state.pop, args=(asking,))
            return
        st.button(
            f"{name} · {datetime.fromtimestamp(saved.changed_at):%d %b %H:%M}",
            key=f"open-{key}",
            width="stretch",
            wrap=True,
            disabled=saved.incident_id == session.workspace.incident_id,
            on_click=session.open,
            args=(saved.incident_id,),
        )
        st.button(
            "Delete", key=f"delete-{key}", type="tertiary", on_click=st.session_state.update, args=({asking: key},)
        )


def recent(session: Session, *, key: str) -> None:
    """The incidents that this browser has opened. Others are listed only on request, and never if shared."""
    saved = storage.saved_incidents(session.preferences.incidents)
    everyone = saved if settings.current.shared else storage.saved_incidents(None)
    if saved:
        st.markdown("**Recent incidents**")
    if len(everyone) > len(saved) and st.checkbox("Show those of other browsers on this computer", key=f"{key}-all"):
        saved = everyone
    for index in page_of(len(saved), _PER_PAGE, key=key):
        _entry(session, saved[index], f"{key}-{saved[index].incident_id}")


def menu(session: Session) -> None:
    """The header's menu."""

    def rename(name: str) -> None:
        session.change("renaming the incident", partial(replace, name=name.strip()))

    if session.is_moving:
        st.session_state[_MENU_KEY] = False
    popover = st.popover("Incidents", icon=":material/folder_open:", key=_MENU_KEY, on_change="rerun")
    if not popover.open:
        return
    with popover, st.container(width=360):
        bound.text(
            "Name of this incident",
            key=session.key("name"),
            value=session.incident.name,
            on_change=rename,
            max_chars=200,
        )
        with st.container(horizontal=True, wrap=False):
            st.button("New incident", width="stretch", on_click=session.open, args=(None,))
            demo_button(session, key="menu-demo")
        recent(session, key="menu-recent")
        file_uploader(session, key="menu-file")
