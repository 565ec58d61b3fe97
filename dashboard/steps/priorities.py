"""The places that must be served: where they come from, and whether each has service."""

from __future__ import annotations

from functools import partial

import shapely
import streamlit as st

from dashboard import account, bound, intake, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.scenario import PriorityPlace
from recovery_core.wording import service
from recovery_core.wording.figures import counted

_PER_PAGE = 6


def _offered(session: Session) -> list[PriorityPlace]:
    """The extract's hospitals, shelters, and fire and police stations that lie in the area, hospitals first."""
    roads = session.incident.scenario.roads
    survey = session.findings.survey
    found = (
        [PriorityPlace(each.longitude, each.latitude, each.name, each.kind) for each in roads.facilities]
        if roads
        else []
    )
    if survey and not survey.area.is_empty:
        found = [place for place in found if shapely.intersects_xy(survey.area, place.longitude, place.latitude)]
    return sorted(found, key=lambda place: (place.kind != "hospital", place.kind, place.name))


def _choose(session: Session, place: PriorityPlace, wanted: bool) -> None:
    if wanted:
        session.change("adding a priority place", partial(edits.add_priorities, places=[place]))
    else:
        session.change("removing a priority place", partial(edits.remove_priorities, places=[place]))


def _ticks(session: Session, offered: list[PriorityPlace]) -> None:
    """A box for each place, with its service if it is ticked. The extract's keep their order, and stay if unticked."""
    chosen = session.incident.scenario.priorities
    job = account.job_of(session.incident, session.findings)
    known = {priority.place: priority for priority in job.priorities} if job else {}
    taken = {(place.longitude, place.latitude) for place in chosen if place not in offered}
    listed = [place for place in chosen if place not in offered]
    listed += [place for place in offered if (place.longitude, place.latitude) not in taken]
    for index in widgets.page_of(len(listed), _PER_PAGE, key=session.key("priorities")):
        place = listed[index]
        label = f"**{plain(place.name or f'Priority place {index + 1}')}**"
        if place.kind and place.kind not in place.name.lower():
            label += f" ({plain(place.kind)})"
        if place in known and place in chosen:
            remedy = plain(service.priority_remedy(known[place]))
            state = plain(service.priority_state(known[place]))
            label += (
                f"  \n{state}"
                if known[place].served
                else f"  \n:red[{state}]. Needs: {remedy[:1].lower()}{remedy[1:]}."
            )
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            key = session.key(f"priority-{index}-{hash(place)}")
            bound.tick(
                label,
                key=key,
                value=place in chosen,
                on_change=partial(_choose, session, place),
                width="stretch",
                wrap=True,
            )
            command = {"marker": [place.longitude, place.latitude]}
            st.button("Show", key=f"show-{key}", type="tertiary", on_click=session.ask_map, kwargs=command)


def show(session: Session) -> None:
    """Draw the section."""

    def take(places: tuple[PriorityPlace, ...], notices: tuple[str, ...]) -> None:
        session.take_file(
            "adding priority places",
            lambda now: edits.add_notices(edits.add_priorities(now, places), "priorities", notices),
        )

    scenario = session.incident.scenario
    chosen = scenario.priorities
    with widgets.section(session, "Priority places", "priorities", badge=len(chosen), about=["priorities"]):
        if "priorities" not in session.shown:
            return
        st.caption("Hospitals, shelters and the like. The plan serves as many as it can, and then the most people.")
        offered = _offered(session)
        with st.container():
            _ticks(session, offered)
            plan = session.findings.plan
            if cost := plan and service.priorities_cost(plan, miles=session.preferences.miles):
                st.caption(plain(cost))
        with st.container(horizontal=True, gap="xsmall"):
            if left := [place for place in offered if place not in chosen]:
                label = f"Add the extract's {counted(len(left), 'place')}"
                tip = "Its hospitals, shelters, and fire and police stations. Then untick those that need no priority."
                st.button(label, help=tip, on_click=take, args=(tuple(left), ()))
            st.button("Add one on the map", on_click=session.ask_map, kwargs={"tool": "priority"})
            if len(chosen) > 1:
                remove = partial(edits.remove_priorities, places=chosen)
                st.button("Remove all", on_click=session.change, args=("removing the priority places", remove))
        with st.container():
            intake.priorities_intake(scenario.stations, take, key=session.key("priority-file"))
