"""A plan's result: its account, what changes for crews, its trailers and repairs, and the ground out of reach."""

from __future__ import annotations

from functools import partial

import shapely
import streamlit as st

from dashboard import account, widgets
from dashboard.map.geometry import frame
from dashboard.state.session import Session
from dashboard.steps import curve, issuing, repairs, trailers
from dashboard.text import plain
from recovery_core.plan import Plan
from recovery_core.wording import changes

_PIECES_PER_PAGE = 4


def _first_illegal(session: Session, plan: Plan) -> None:
    ids = [site.id for site in session.incident.sites]
    for trailer in [trailer for trailer in plan.trailers if trailer.problem][:1]:
        label = f"Show {plain(trailer.site.id)}: {plain(trailer.problem or '')}"
        st.button(label, wrap=True, on_click=session.ask_map, kwargs={"trailer": ids.index(trailer.site.id)})


def _better_plan(session: Session, plan: Plan) -> None:
    """Offer the plan in which trailers move freely, if planning again found it to be better."""
    sentence = changes.afresh_sentence(plan, miles=session.preferences.miles)
    if sentence and not session.incident.out_of_date:
        st.info(plain(sentence))
        st.button(
            "Use the fresh plan",
            width="stretch",
            disabled=bool(session.workspace.running),
            on_click=session.action(partial(session.workspace.adopt_afresh, plan, session.incident)),
        )


def _out_of_reach(session: Session, plan: Plan) -> None:
    st.caption("To reach it, allow more ground near it, reopen a road, or use a larger radius.")
    for index in widgets.page_of(len(plan.out_of_reach), _PIECES_PER_PAGE, key=session.key("unreachable")):
        piece = plan.out_of_reach[index]
        nearest = "No allowed ground is near."
        if piece.nearest_m is not None:
            nearest = f"Allowed ground is {session.length(piece.nearest_m)} away."
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"**{session.area(piece.area_km2)}**, {plain(piece.reason)}. {nearest}", width="stretch")
            bounds = frame(shapely.get_coordinates(piece.geometry), 500)
            st.button(
                "Show",
                key=f"piece-{index}",
                type="tertiary",
                on_click=session.ask_map,
                kwargs={"bounds": bounds, "layers": ["out_of_reach", "cut_off"]},
            )


def _summary(session: Session, plan: Plan | None) -> None:
    account.verdict(session)
    told = account.current(session)
    if plan and told:
        _first_illegal(session, plan)
        _better_plan(session, plan)
        issuing.show(session, plan)
        account.figures(told)
        widgets.notices(plan.notices)
        if plan.trailers or plan.repairs:
            curve.show(plan)
    widgets.step_button(session, "Next: download", 4)


def show(session: Session) -> None:
    """Draw the result."""
    plan = session.findings.plan
    sites = session.incident.sites
    # Each part has a fixed slot, so that an open section stays open while the figures come and go.
    with st.container():
        _summary(session, plan)
    if sites:
        with widgets.section(session, "Trailers", "trailers", badge=len(sites)) as opened:
            if opened.open:
                trailers.show(session)
    if plan is None:
        return
    for title, name, badge, wanted, draw in (
        ("Repairs", "repairs", f"{len(plan.repairs):,}", plan.repairs, repairs.planned),
        ("Out of reach", "reach", session.area(plan.out_of_reach_km2), plan.out_of_reach, _out_of_reach),
    ):
        if wanted:
            with widgets.section(session, title, name, badge=badge) as opened:
                if opened.open:
                    draw(session, plan)
