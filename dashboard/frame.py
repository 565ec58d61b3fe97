"""What surrounds the steps: the header with undo and its menus, and messages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, get_args

import streamlit as st

from dashboard import bound, incident_menu
from dashboard.state.history import Direction
from dashboard.state.jobs import explain
from dashboard.state.loading import Loading
from dashboard.state.session import MOVE_KEY, STEPS, Session
from dashboard.text import plain
from recovery_core.readers import DoubtError

_SCRIPT = f"<script>{Path(__file__).with_name('page.js').read_text(encoding='utf-8')}</script>"
_UNITS = {False: "km", True: "miles"}


def set_up_page() -> None:
    """Title and layout."""
    st.set_page_config(page_title="Trailer Plan", page_icon=Path(__file__).with_name("icon.svg"), layout="wide")
    st.html(Path(__file__).with_name("page.css"))
    with st.container(key="script"):
        st.html(_SCRIPT, unsafe_allow_javascript=True)


def header(session: Session) -> None:
    """The incident's name, undo and redo, units, and the menu of incidents."""
    workspace = session.workspace
    saved = "Not saved" if workspace.save_error else "All changes saved" if workspace.started else ""
    with st.container(key="header", horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        name = escape(session.incident.name)
        st.html(f'<div class="brand"><h1>Trailer Plan</h1><span>{name}</span><small>{saved}</small></div>')
        for direction in get_args(Direction):
            verb = direction.capitalize()
            step = workspace.next_step(direction)
            st.button(
                verb,
                key=verb,
                icon=f":material/{direction}:",
                help=f"{verb} {step.label}" if step else None,
                disabled=not step,
                on_click=session.travel,
                args=(direction,),
            )
        bound.choice(
            "Units",
            _UNITS,
            key="miles",
            value=session.preferences.miles,
            on_change=lambda miles: session.prefer(miles=miles),
            format_func=_UNITS.__getitem__,
            label_visibility="collapsed",
        )
        incident_menu.menu(session)


def _failed_loading(session: Session, loading: Loading) -> None:
    assert loading.error is not None
    workspace = session.workspace
    st.error(f"**The {loading.kind} could not be loaded.** {plain(explain(loading.error))}")
    with st.container(horizontal=True, gap="xsmall"):
        if loading.may_retry:
            retry = session.action(partial(workspace.load, loading.kind, loading.work))
            st.button("Try again", key=f"retry-{loading.kind}", type="primary", on_click=retry)
        st.button("Dismiss", key=f"dismiss-{loading.kind}", on_click=workspace.dismiss_loading, args=(loading.kind,))


def _displaced(session: Session) -> None:
    def open_copy() -> None:
        if ours := session.workspace.take_displaced():
            session.open_copy(replace(ours, name=f"{ours.name} (rescued copy)"))

    def discard() -> None:
        session.workspace.take_displaced()

    st.error(
        "**Your last changes are not in this incident.** They could not be saved, and another Trailer Plan has since "
        "saved changes that conflict with them. You now see those."
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Open my version as a copy", type="primary", on_click=session.action(open_copy))
        st.button("Discard my version", on_click=discard)


def _missing(session: Session) -> None:
    lost = "; ".join(part.what for part in session.incident.missing)
    st.error(f"**Part of this incident was lost from the disk.** The rest is whole. Load again: {plain(lost)}.")
    st.button("Dismiss this", on_click=session.change, args=("dismissing the warning", partial(replace, missing=())))


def messages(session: Session) -> None:
    """What the planner must know, pinned over the foot of the steps."""
    workspace = session.workspace
    error = "" if workspace.loading else session.findings.error
    # A doubt is a question, which the section that took the file asks.
    failed = [each for each in workspace.loadings.values() if each.error and not isinstance(each.error, DoubtError)]
    # The slot is always there, so that the steps keep their place in the page and with it their state.
    slot = st.empty()
    if not (
        workspace.save_error or error or failed or session.messages or workspace.displaced or session.incident.missing
    ):
        return
    with slot.container(key="messages"):
        if workspace.save_error:
            st.error(f"**Not saved.** {plain(workspace.save_error)} Until then, download the incident file in step 4.")
            st.button("Try saving again", on_click=session.action(workspace.save_again))
        if workspace.displaced:
            _displaced(session)
        if session.incident.missing:
            _missing(session)
        if error:
            st.error(f"**Coverage cannot be worked out.** {plain(error)}")
            st.button("Try again", key="retry-findings", on_click=workspace.findings.try_again)
        for loading in failed:
            _failed_loading(session, loading)
        for message in session.messages:
            (st.error if message.kind == "error" else st.info)(plain(message.text))
            for number, answer in enumerate(message.answers):
                st.button(
                    plain(answer.label), key=f"answer-{id(message)}-{number}", on_click=session.action(answer.work)
                )
        if session.messages:
            # The page's script presses this when a refused value is corrected.
            has_errors = any(message.kind == "error" for message in session.messages)
            key = "dismiss-errors" if has_errors else "dismiss-notices"
            st.button("Dismiss", key=key, type="tertiary", icon=":material/close:", on_click=session.messages.clear)


def step_tabs(session: Session) -> Sequence[Any]:
    """A tab for each step."""
    if session.is_moving:
        st.session_state["step"] = session.step
    session.step = st.session_state.get("step", session.step)
    session.shown.add(session.step)
    return st.tabs(STEPS, key="step", on_change="rerun")


def echo_move(session: Session) -> None:
    """Have the browser repeat the session's last move in every request, in a hidden box. Draw this after the steps."""
    st.session_state[MOVE_KEY] = session.move
    st.text_input("Last move", key=MOVE_KEY)
