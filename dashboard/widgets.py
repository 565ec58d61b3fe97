"""The inputs, sections and buttons that several steps share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from dashboard import bound
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.notices import Input, subject
from recovery_core.units import METRES
from recovery_core.wording.figures import counted

# The kinds of notice that tell what was read, and doubt nothing.
_ACCOUNTS = ("heights",)


def option(session: Session, name: str, label: str) -> dict[str, Any]:
    """The arguments that tie a `bound` input to a planning option. `label` finishes "Undo changing ..."."""

    def change(value: Any) -> None:
        session.change(f"changing {label}", partial(edits.set_options, **{name: value}))

    return {"key": session.key(name), "value": getattr(session.incident.options, name), "on_change": change}


def setter(session: Session, name: str, label: str) -> Callable[[Any], None]:
    """What changes a field of the scenario. `label` finishes "Undo changing ..."."""

    def change(value: Any) -> None:
        session.change(f"changing {label}", partial(edits.set_scenario, **{name: value}))

    return change


def length_input(
    session: Session,
    label: str,
    metres: float | None,
    on_change: Callable[[float], None],
    *,
    key: str,
    short: bool = False,
    **extra: Any,
) -> None:
    """A length in the planner's units: kilometres or miles, or with `short` metres or feet."""
    unit = (("km", "m"), ("mi", "ft"))[session.preferences.miles][short]
    shown = None if metres is None else round(metres / METRES[unit], 1 if short else 4)

    extra.setdefault("step", 25.0 if short else 0.5)
    bound.number(
        f"{label} ({unit})",
        key=session.key(f"{key}-{unit}"),
        value=shown,
        on_change=lambda typed: on_change(typed * METRES[unit]),
        min_value=0.0,
        format="%g",
        **extra,
    )


def height_input(session: Session, label: str, metres: float, on_change: Callable[[float], None], *, key: str) -> None:
    """A mast's height, in metres or feet."""
    length_input(session, label, metres, on_change, key=key, short=True, step=1.0)


def scenario_length(session: Session, label: str, field: str, *, undo: str, **extra: Any) -> None:
    """A field of the scenario, in metres or feet. `undo` finishes "Undo changing ..."."""
    change = setter(session, field, undo)
    length_input(session, label, getattr(session.incident.scenario, field), change, key=field, short=True, **extra)


def radius_input(session: Session, label: str, field: str, presets: Mapping[float, tuple[str, str]]) -> None:
    """A radius of the scenario, typed or taken from presets, each a name and what it assumes."""
    metres = getattr(session.incident.scenario, field) or edits.STATION_RADIUS_M
    change = setter(session, field, f"the {label.lower()}")
    with st.container(horizontal=True, wrap=False):
        length_input(session, label, metres, change, key=field, width=135)
        bound.select(
            "Preset",
            presets,
            key=session.key(f"{field}-preset"),
            value=metres,
            on_change=change,
            format_func=lambda radius_m: f"{session.length(radius_m)}: {presets[radius_m][0]}",
            placeholder="Your own value",
        )
    # Once there is a plan, its result needs the room.
    if metres in presets and not session.incident.has_plan:
        st.caption(f"Assumes {plain(presets[metres][1])}.")


def stored_doubts(session: Session, about: Collection[Input]) -> list[str]:
    """What was doubted about some inputs when they were read."""
    return [notice for notice in session.incident.notices if subject(notice) in about]


def present_doubts(session: Session, about: Collection[Input]) -> list[str]:
    """What is wrong with some inputs, in the job as it now stands."""
    survey = session.findings.survey
    return [notice for notice in (survey.notices if survey else ()) if subject(notice) in about]


def section(
    session: Session,
    title: str,
    name: str,
    *,
    badge: str | int = "",
    about: Collection[Input] = (),
    doubts: Sequence[str] = (),
) -> Any:
    """An expander whose `open` says whether its content need be worked out.

    One that holds an uploader is drawn whenever its name is in `session.shown`.

    Args:
        session: The tab.
        title: Its heading.
        name: What `Session.go_to` calls it.
        badge: Shown after the title, unless it is 0.
        about: The inputs that it holds. Doubts from reading them come first in it, and present ones stand below it.
        doubts: More doubts from reading them.
    """
    key = session.key(f"section-{name}")
    stored = stored_doubts(session, about)
    accounts = [notice for notice in stored if getattr(notice, "kind", "") in _ACCOUNTS]
    doubts = [notice for notice in (*stored, *doubts) if notice not in accounts]
    label = f"{title} :gray-badge[{f'{badge:,}' if isinstance(badge, int) else badge}]" if badge else title
    if doubts:
        label += f" :orange-badge[{counted(len(doubts), 'warning')}]"
    # To Streamlit a new label, such as a new count, is a new expander, which would start closed.
    if st.session_state.get(f"{key}-label") != label:
        st.session_state[f"{key}-label"] = label
        st.session_state[key] = st.session_state.get(key, False)
    if session.is_moving and session.wanted_section == name:
        st.session_state[key] = True
    expander = st.expander(label, key=key, on_change="rerun")
    if expander.open:
        session.shown.add(name)
    if name in session.shown:
        with expander.container():
            notices(doubts)
            notices(accounts, box=st.caption)
    if about:
        with st.container():
            notices(present_doubts(session, about))
    return expander


def step_button(session: Session, label: str, step: int, **extra: Any) -> None:
    """A button that goes to a step, counted from 1."""
    st.button(label, on_click=session.go_to, args=(step,), width="stretch", **extra)


def terrain_button(session: Session, *, key: str, **extra: Any) -> None:
    """A button that goes to where terrain is added."""
    st.button("Add terrain", key=key, icon=":material/landscape:", on_click=session.go_to, args=(2, "terrain"), **extra)


def needs_stations(session: Session) -> None:
    """Point to step 1 if there is no inventory yet."""
    if not len(session.incident.scenario.stations):
        st.info("Load the stations in step 1 first.")


def page_of(count: int, per_page: int, *, key: str) -> range:
    """The indexes to show of a list, with a pager if it is long."""
    pages = -(-count // per_page)
    page = st.pagination(pages, key=f"{key}-of-{pages}", max_visible_pages=5) if pages > 1 else 1
    return range(count)[(page - 1) * per_page : page * per_page]


def notices(texts: Sequence[str], *, box: Callable[[str], object] = st.warning) -> None:
    """Doubts about the input, as one list."""
    if texts:
        box(plain(texts[0]) if len(texts) == 1 else "\n".join(f"- {plain(text)}" for text in texts))
