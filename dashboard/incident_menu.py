"""Starting, naming, copying, reopening and deleting incidents."""

from __future__ import annotations

import itertools
import re
from collections import Counter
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
_COPY = re.compile(r"\(copy( \d+)?\)$")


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


def _copy(session: Session) -> None:
    original = session.workspace
    taken = {saved.name for saved in storage.saved_incidents(session.preferences.incidents)}
    stem = _COPY.sub("", original.incident.name).strip()
    names = (f"{stem} (copy{f' {number}' * (number > 1)})".strip() for number in itertools.count(1))
    session.open_copy(replace(original.incident, name=next(name for name in names if name not in taken)))
    original.uploads.copy_to(session.workspace.uploads)


def _labels(listed: list[storage.Saved], oldest_first: tuple[str, ...]) -> dict[str, str]:
    """What to call each incident, by its id. Those of one name are numbered as this browser first opened them."""
    age = {incident_id: index for index, incident_id in enumerate(oldest_first)}
    namesakes = Counter(saved.name for saved in listed)
    seen: Counter[str] = Counter()
    labels = {}
    for saved in sorted(listed, key=lambda saved: (age.get(saved.incident_id, len(age)), saved.incident_id)):
        seen[saved.name] += 1
        words = [plain(saved.name or "Unnamed incident"), f"{datetime.fromtimestamp(saved.changed_at):%d %b %H:%M}"]
        if namesakes[saved.name] > 1:
            words.insert(1, f"{seen[saved.name]} of {namesakes[saved.name]}")
        labels[saved.incident_id] = " · ".join(words)
    return labels


def _entry(session: Session, saved: storage.Saved, label: str, key: str) -> None:
    asking = "deleting-incident"
    is_open = saved.incident_id == session.workspace.incident_id
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        if st.session_state.get(asking) == key:
            st.markdown(f"Delete {label} for good?{' It is the one that is open.' * is_open}", width="stretch")
            delete = session.action(lambda: workspace_of(saved.incident_id).delete())
            st.button("Yes, delete", key=f"yes-{key}", type="primary", on_click=delete)
            st.button("Keep", key=f"no-{key}", on_click=st.session_state.pop, args=(asking,))
            return
        st.button(
            label,
            key=f"open-{key}",
            width="stretch",
            wrap=True,
            disabled=is_open,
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
    labels = _labels(saved, session.preferences.incidents)
    for index in page_of(len(saved), _PER_PAGE, key=key):
        incident_id = saved[index].incident_id
        _entry(session, saved[index], labels[incident_id], f"{key}-{incident_id}")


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
            st.button(
                "Copy",
                help="Try something out without touching this incident.",
                disabled=not session.workspace.started,
                on_click=session.action(partial(_copy, session)),
            )
            demo_button(session, key="menu-demo")
        recent(session, key="menu-recent")
        file_uploader(session, key="menu-file")
