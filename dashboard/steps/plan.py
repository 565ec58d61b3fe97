"""Step 3: say what trailers there are, plan, and read the result."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.state import edits
from dashboard.state.session import STEPS, Session
from dashboard.steps import aim, compare, details, equipment, priorities, results, roads, terrain
from dashboard.text import plain
from recovery_core import readers
from recovery_core.incident import Incident
from recovery_core.plan import EFFORTS, METHODS
from recovery_core.readers.sites import SiteReading
from recovery_core.scenario import People
from recovery_core.wording import figures


def _buttons(session: Session) -> None:
    workspace = session.workspace
    incident = session.incident
    movable = bool(incident.repairs) or any(not site.locked for site in incident.sites)
    busy = bool(workspace.running or workspace.loading) or not len(incident.scenario.stations)
    with st.container(horizontal=True, wrap=False):
        st.button(
            "Plan again" if incident.has_plan else "Plan",
            key="plan",
            help="Deployed trailers never move. The others move as little as they can." if movable else None,
            type="primary",
            width="stretch",
            disabled=busy,
            on_click=session.action(workspace.plan),
        )
        if movable:
            st.button(
                "Plan afresh",
                help="Deployed trailers never move. The others go wherever is best, and keep their ids and names.",
                width="stretch",
                disabled=busy,
                on_click=session.action(partial(workspace.plan, afresh=True)),
            )
    run = workspace.planning
    if run and run.ended_on is incident and run.attempts[0].error:
        st.error(plain(run.attempts[0].error))


def _people(session: Session) -> None:
    def take(people: People, file_name: str, notices: tuple[str, ...]) -> None:
        session.change("loading the people", lambda now: edits.set_people(now, people, file_name, notices))

    people = session.incident.scenario.people
    with widgets.section(session, "People", "people", badge="" if people is None else "in use", about=["people"]):
        st.caption("The plan then serves the most people, and a target counts them.")
        with st.container():
            intake.people_intake(session.incident, take, key=session.key("people"))
        if people is not None:
            total = figures.people(people.weights.sum())
            places = figures.counted(len(people.weights), "place")
            st.markdown(f"{total} people in {places}, from {plain(session.incident.people_name or 'the incident')}.")
            remove = partial(edits.set_people, people=None, file_name="")
            st.button("Remove the people layer", on_click=session.change, args=("removing the people", remove))


def _more_options(session: Session) -> None:
    with widgets.section(session, "More options", "options") as opened:
        if not opened.open:
            return
        widgets.scenario_length(
            session,
            "Parking tolerance",
            "tolerance_m",
            undo="the parking tolerance",
            help="How far from its site a crew may park. The plan holds anywhere within it.",
        )
        bound.number(
            "Alternates for each crew",
            min_value=0,
            help="Other sites, for a crew that cannot use its own. Click a trailer to see them.",
            **widgets.option(session, "alternates", "the number of alternates"),
        )
        bound.choice(
            "Effort",
            EFFORTS,
            format_func=str.capitalize,
            help="Thorough may take minutes, and may save a few trailers. Stop keeps the best plan so far.",
            **widgets.option(session, "effort", "the effort"),
        )
        bound.select(
            "Method",
            METHODS,
            format_func=compare.METHOD_NAMES.__getitem__,
            **widgets.option(session, "method", "the method"),
        )
        bound.number(
            "Seed",
            min_value=0,
            step=1,
            help="The same seed gives the same plan.",
            **widgets.option(session, "seed", "the seed"),
        )


def _add_listed(incident: Incident, reading: SiteReading) -> Incident:
    incident = edits.add_sites(incident, reading.sites)
    for row in readers.repair_rows(incident.scenario.stations, reading.repairs):
        incident = edits.set_repair(incident, row, planned=True)
    return incident


def _existing_sites(session: Session) -> None:
    def take(reading: SiteReading) -> None:
        session.take_file("adding from a file", partial(_add_listed, reading=reading), reading.notices)

    with widgets.section(session, "Add trailers from a file", "sites", about=["sites"]):
        st.caption(
            "An earlier plan, or where crews have parked. For one site, paste its coordinates in the map's search box."
        )
        intake.sites_intake(take, key=session.key("sites"))


def show(session: Session) -> None:
    """Draw the step."""
    shown = session.step == STEPS[2]
    with st.container():
        widgets.needs_stations(session)
        terrain.outgrown_notice(session, key="plan")
        roads.outgrown_notice(session, key="plan")
    with st.container():
        aim.show(session)
    equipment.show(session)
    with st.container():
        _buttons(session)
    with st.container():
        if shown and session.incident.has_plan:
            results.show(session)
    with st.container(key="refine"):
        st.caption("To refine the plan")
    _people(session)
    priorities.show(session)
    _more_options(session)
    _existing_sites(session)
    compare.show(session)
    details.show(session)
    terrain.caveat(session, key="plan")
