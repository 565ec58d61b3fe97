"""The table of a mixed fleet."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard import bound, intake, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from recovery_core.incident import Incident
from recovery_core.plan import traits_of
from recovery_core.scenario import TrailerType


def _take(session: Session, fleet: tuple[TrailerType, ...], notices: tuple[str, ...]) -> None:
    before = session.workspace.incident.sites
    session.take_file("loading the fleet", lambda now: edits.set_notices(edits.set_fleet(now, fleet), "fleet", notices))
    if session.workspace.incident.sites != before:
        session.tell("Trailers on the map now have the type nearest in radius. To correct one, click it.")


def _add_type(incident: Incident) -> Incident:
    scenario = incident.scenario
    names = {kind.name for kind in scenario.fleet}
    name = next(f"Type {number}" for number in itertools.count(1) if f"Type {number}" not in names)
    # The first type is the trailers that the planner has described so far.
    count = 1 if scenario.fleet else incident.options.max_trailers or len(incident.sites) or 1
    return edits.set_fleet(incident, [*scenario.fleet, TrailerType(name, count, scenario.trailer_radius_m)])


def _row(session: Session, index: int, kind: TrailerType) -> None:
    count = len(session.incident.scenario.fleet)

    def edit(now: Incident, **changes: Any) -> Incident:
        # An edit that was made just before may have renamed it.
        names = [each.name for each in now.scenario.fleet]
        is_renamed = kind.name not in names and len(names) == count
        return edits.change_type(now, names[index] if is_renamed else kind.name, **changes)

    def change(**changes: Any) -> None:
        session.change("changing the fleet", partial(edit, **changes))

    key = f"type-{index}-of-{count}"
    with st.container(border=True, key=f"fleet-row-{index}"):
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
            bound.text(
                "Type",
                key=session.key(f"{key}-name"),
                value=kind.name,
                on_change=lambda name: change(name=name.strip()),
                max_chars=40,
            )
            remove = partial(edits.delete_type, type_name=kind.name)
            st.button(
                "Delete",
                key=f"{key}-delete",
                type="tertiary",
                on_click=session.change,
                args=("deleting a type", remove),
            )
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
            bound.number(
                "Count",
                key=session.key(f"{key}-count"),
                value=kind.count,
                on_change=lambda count: change(count=count),
                min_value=0,
            )
            widgets.length_input(session, "Radius", kind.radius_m, lambda m: change(radius_m=m), key=f"{key}-radius")
            scenario = session.incident.scenario
            if traits_of(scenario).uses_heights:
                height_m = kind.height_m or scenario.trailer_height_m
                widgets.height_input(session, "Mast", height_m, lambda m: change(height_m=m), key=f"{key}-height")
        _radio(session, key, kind, change)


def _radio(session: Session, key: str, kind: TrailerType, change: Callable[..., None]) -> None:
    """A type's own capacity and backhaul. What is left empty is as set above for all trailers."""
    scenario = session.incident.scenario
    bound.optional_number(
        "People that one can serve",
        key=session.key(f"{key}-capacity"),
        value=kind.capacity,
        on_change=lambda people: change(capacity=people),
        whole=False,
        placeholder="As above",
    )
    if not scenario.counts_backhaul:
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        range_m = (scenario.link_range_m or 0) if kind.link_range_m is None else kind.link_range_m
        widgets.length_input(session, "Its link range", range_m, lambda m: change(link_range_m=m), key=f"{key}-link")
        bound.tick(
            "Has its own terminal",
            key=session.key(f"{key}-terminal"),
            value=bool(kind.satellite),
            on_change=lambda has: change(satellite=has),
        )


def show(session: Session) -> None:
    """Draw the types, and the means to add one."""
    st.caption("For a mixed fleet, add its types. The plan says which goes where, and uses no more than you have.")
    with st.container():
        for index, kind in enumerate(session.incident.scenario.fleet):
            _row(session, index, kind)
    st.button("Add a type", icon=":material/add:", on_click=session.change, args=("adding a type", _add_type))
    with st.container():
        intake.fleet_intake(partial(_take, session), key=session.key("fleet"))
