"""The one section for all that is at hand: trailers, radios, terminals, generators and crews."""

from __future__ import annotations

from functools import partial
from typing import Any

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.steps import fleet
from dashboard.text import plain
from recovery_core.incident import Incident
from recovery_core.scenario import Gateway
from recovery_core.units import people_for_users
from recovery_core.wording import figures

# The help that stands beside it asks for the operator's own figure.
_FIRST_SHARE_PERCENT = 10.0


def _field(session: Session, name: str, label: str) -> dict[str, Any]:
    """The arguments that tie a `bound` input to a field of the scenario. `label` finishes "Undo changing ..."."""
    change = widgets.setter(session, name, label)
    return {"key": session.key(name), "value": getattr(session.incident.scenario, name), "on_change": change}


def _side_by_side() -> Any:
    return st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall")


def _capacity(session: Session) -> None:
    field = _field(session, "trailer_capacity", "the trailers' capacity")
    bound.optional_number("People that one trailer can serve", whole=False, placeholder="No limit", **field)
    if session.incident.scenario.people is None and field["value"]:
        st.caption("It counts once there are people, which are loaded below under **People**.")
    if not st.checkbox("I know it as simultaneous users", key=session.key("by-users")):
        return
    with _side_by_side():
        users = st.number_input("Simultaneous users", 1, value=None, key=session.key("users"))
        percent = st.number_input(
            "People on at once (%)",
            0.1,
            100.0,
            _FIRST_SHARE_PERCENT,
            1.0,
            "%g",
            key=session.key("users-share"),
            help="The share of the people who use their phones in the busiest moment. Ask the operator for it.",
        )
    if users:
        people = people_for_users(users, percent / 100)
        label = f"Use {figures.persons(people)}: {users:,} users, if {percent:g}% are on at once"
        st.button(label, wrap=True, disabled=people == field["value"], on_click=field["on_change"], args=(people,))


def count_backhaul(session: Session) -> None:
    """Start to count backhaul, and show where its equipment is set."""
    session.change("counting backhaul", partial(edits.count_backhaul, counts=True))
    session.go_to(3, "equipment")


def _radios(session: Session) -> None:
    scenario = session.incident.scenario
    with _side_by_side():
        link_range = widgets.setter(session, "link_range_m", "the link range")
        tip = "Of the trailers' microwave radios. 0 if they have none."
        widgets.length_input(session, "Link range", scenario.link_range_m or 0, link_range, key="link", help=tip)
        terminals = _field(session, "satellites", "the number of terminals")
        terminals["value"] = scenario.satellites or 0
        bound.number("Satellite terminals", min_value=0, help="Loose ones, for trailers or stations.", **terminals)
    with _side_by_side():
        hops = _field(session, "max_hops", "the most links in a chain")
        bound.number("Most links in a chain", min_value=1, **hops)
        tip = "Added to the ground under links."
        widgets.scenario_length(session, "Trees", "tree_height_m", undo="the tree height", step=5.0, help=tip)


def _listed(session: Session, words: str, button: str, undo: str, edit: Any, *, key: str) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(plain(words), width="stretch")
        st.button(button, key=key, type="tertiary", on_click=session.change, args=(undo, edit))


def _decisions(session: Session) -> None:
    """The terminals that the planner has given, and the links that they have barred."""
    scenario = session.incident.scenario
    for index, mast_id in enumerate(scenario.given_terminals):
        edit = partial(edits.give_terminal, mast_id=mast_id, given=False)
        words = f"{mast_id} was given a terminal."
        _listed(session, words, "Take it back", "taking back a terminal", edit, key=f"terminal-{index}")
    for index, link in enumerate(scenario.barred_links):
        edit = partial(edits.bar_link, link=link, barred=False)
        _listed(session, f"Barred: {link.name or 'a link'}.", "Allow it", "allowing a link", edit, key=f"bar-{index}")


def _gateways(session: Session) -> None:
    def take(gateways: tuple[Gateway, ...], notices: tuple[str, ...]) -> None:
        session.take_file(
            "adding gateways", lambda now: edits.add_notices(edits.add_gateways(now, gateways), "gateways", notices)
        )

    scenario = session.incident.scenario
    have = f" You have {len(scenario.gateways):,}; click one on the map to change it." if scenario.gateways else ""
    st.caption(f"A gateway is any other place with backhaul, such as an exchange.{have}")
    st.button("Add a gateway on the map", on_click=session.ask_map, kwargs={"tool": "gateway"})
    with st.expander("Gateways from a file", type="compact"):
        intake.gateways_intake(scenario.stations, take, key=session.key("gateways"))


def _backhaul(session: Session) -> None:
    def change(counts: bool) -> None:
        session.change(
            "counting backhaul" if counts else "assuming backhaul", partial(edits.count_backhaul, counts=counts)
        )

    counts = session.incident.scenario.counts_backhaul
    tip = "A mast then counts only with a clear chain of links to a working station or a gateway, or with a terminal."
    bound.tick("**Count backhaul**", key=session.key("backhaul"), value=counts, on_change=change, help=tip)
    if counts:
        _radios(session)
        with st.container():
            _decisions(session)
        _gateways(session)


def _repairs(session: Session) -> None:
    def take(rows: frozenset[int], notices: tuple[str, ...]) -> None:
        done = f"{figures.counted(len(rows), 'station')} marked destroyed."
        edit = partial(edits.mark_destroyed, rows=rows)
        session.take_file("marking the listed stations destroyed", edit, (done, *notices))

    with _side_by_side():
        tip = "How many stations crews can repair. The plan chooses which."
        bound.number("Repair crews", min_value=0, help=tip, **widgets.option(session, "repairs", "the repair crews"))
        tip = "Each brings back a station that lacks power. Left empty, a crew does that too."
        generators = _field(session, "generators", "the number of generators")
        bound.optional_number("Generators", placeholder="Not counted", help=tip, **generators)
    tip = "Stations whose batteries run out by then count as down. Hours left are set in step 1."
    ahead = _field(session, "ahead_h", "the hours ahead")
    bound.optional_number("Plan for so many hours ahead", whole=False, placeholder="Now", help=tip, **ahead)
    with st.expander("Destroyed stations from a file", type="compact"):
        intake.destroyed_intake(session.incident.scenario, take, key=session.key("destroyed"))


def _badge(incident: Incident) -> str:
    scenario = incident.scenario
    in_use = {
        figures.counted(len(scenario.fleet), "type"): scenario.fleet,
        "capacity": scenario.trailer_capacity,
        "backhaul": scenario.counts_backhaul,
        "repairs": incident.options.repairs or scenario.generators,
    }
    return ", ".join(name for name, value in in_use.items() if value)


def show(session: Session) -> None:
    """Draw the section."""
    badge = _badge(session.incident)
    with widgets.section(session, "Equipment", "equipment", badge=badge, about=["fleet", "gateways", "repairs"]):
        if "equipment" not in session.shown:
            return
        # Each part has a slot of its own, so that its inputs keep their state as the others grow.
        with st.container():
            _backhaul(session)
        with st.container():
            st.markdown("**Repairs**")
            _repairs(session)
        with st.container():
            st.markdown("**Trailers**")
            _capacity(session)
        with st.container():
            fleet.show(session)
