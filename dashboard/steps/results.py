"""A plan's result: what must be acted on, most urgent first; one sentence; and the rest in closed sections."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import shapely
import streamlit as st

from dashboard import account, widgets
from dashboard.map.geometry import frame
from dashboard.state.session import Session
from dashboard.steps import access, curve, equipment, issuing, repairs, trailers
from dashboard.text import plain
from recovery_core.notices import subject
from recovery_core.plan import Plan, Repair
from recovery_core.wording import backhaul, changes, service, sites
from recovery_core.wording.account import ENDED_EARLY, Account
from recovery_core.wording.figures import Grid, listed

_PIECES_PER_PAGE = 4
_MOST_BUTTONS = 4
# Doubts about these inputs stand beside their own sections of this step.
_SHOWN_BESIDE = ("people", "priorities", "fleet", "gateways", "repairs")
_OF_THE_PLAN = ("plan", "sites", "")


def _unfit(session: Session, plan: Plan) -> None:
    """A way to each mast that makes the plan unfit to use."""
    ids = [site.id for site in session.incident.sites]
    unfit = [mast for mast in plan.masts if mast.problem] + [mast for mast in plan.off_air if not mast.problem]
    if not unfit:
        return
    with st.container(horizontal=True, gap="xsmall"):
        for mast in unfit[:_MOST_BUTTONS]:
            command = {"station": mast.station} if isinstance(mast, Repair) else {"trailer": ids.index(mast.site.id)}
            label = f"Show {plain(sites.site_of(mast).id)}"
            st.button(label, key=f"unfit-{mast.number}", on_click=session.ask_map, kwargs=command)


def _to_weigh(plan: Plan, told: Account) -> list[str]:
    """What the planner should see to before the plan goes out, in the order of the harm that it does."""
    said: list[str] = []
    if dark := [priority.name for priority in plan.priorities if not priority.served]:
        said.append(f"Dark: {listed(dark)}. Priority places, below, says why.")
    if plan.people_without_room:
        said.append(told.loads)
    said += [*told.cautions, plan.shortfall, ENDED_EARLY * plan.stopped, *_notices(plan, told, urgent=True)]
    return [text for text in said if text]


def _notices(plan: Plan, told: Account, *, urgent: bool) -> list[str]:
    """A doubt about an earlier step's input stands beside it. Here it is urgent only if the aim is not met."""
    failed = told.tone != "good"
    shown = [notice for notice in plan.notices if subject(notice) not in _SHOWN_BESIDE]
    return [notice for notice in shown if urgent == (failed or subject(notice) in _OF_THE_PLAN)]


def _assumed_backhaul(session: Session, plan: Plan) -> None:
    if plan.masts and not plan.scenario.counts_backhaul:
        with st.container(key="assumed", horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown("Backhaul is assumed for every mast.", width="stretch")
            st.button("Count it", on_click=equipment.count_backhaul, args=(session,))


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


def _summary(session: Session, plan: Plan, told: Account) -> None:
    widgets.notices(_to_weigh(plan, told))
    widgets.notices(told.short_of, box=st.markdown)
    _better_plan(session, plan)
    _assumed_backhaul(session, plan)
    issuing.show(session, plan)


def _said(*sentences: str) -> None:
    if text := " ".join(filter(None, sentences)):
        st.caption(plain(text))


def _who_is_left(session: Session, plan: Plan, told: Account) -> None:
    # The panel is too narrow for four columns, so a cause and its remedy share one.
    rows = [(name, people, ". ".join(filter(None, why))) for name, people, *why in told.places_left.rows]
    account.table(Grid(("Place", "People", "Why, and what would change it"), tuple(rows)), kind="words")


def _on_air(session: Session, plan: Plan, told: Account) -> None:
    _said(told.backhaul, backhaul.dish_sentence(plan))
    account.table(told.hangs_on, kind="words")


def _out_of_reach(session: Session, plan: Plan) -> None:
    st.markdown(f"**Out of reach: {session.area(plan.out_of_reach_km2)}**")
    st.caption("To reach it, allow more ground near it, reopen a road, or use a larger radius.")
    for index in widgets.page_of(len(plan.out_of_reach), _PIECES_PER_PAGE, key=session.key("unreachable")):
        piece = plan.out_of_reach[index]
        nearest = "No allowed ground is near."
        if piece.nearest_m is not None:
            nearest = f"Allowed ground is {session.length(piece.nearest_m)} away."
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"**{session.area(piece.area_km2)}**, {plain(piece.reason)}. {nearest}", width="stretch")
            command = {
                "bounds": frame(shapely.get_coordinates(piece.geometry), 500),
                "layers": ["out_of_reach", "cut_off"],
            }
            st.button("Show", key=f"piece-{index}", type="tertiary", on_click=session.ask_map, kwargs=command)


def _all_figures(session: Session, plan: Plan, told: Account) -> None:
    account.table(told.stages)
    account.table(told.remains)
    _said(
        told.never_covered, *(note for note in told.notes if note not in (plan.shortfall, ENDED_EARLY)), told.firmness
    )
    if plan.masts:
        curve.show(plan)
    if plan.out_of_reach:
        _out_of_reach(session, plan)


def _section(session: Session, title: str, draw: Callable[[], None], *, badge: str | int = "") -> None:
    with widgets.section(session, title, title.lower(), badge=badge) as opened:
        if opened.open:
            draw()


def show(session: Session) -> None:
    """Draw the result."""
    plan = session.findings.plan
    told = account.current(session)
    # Each part has a fixed slot, so that an open section stays open while the figures come and go.
    with st.container():
        account.alerts(session)
        if plan:
            _unfit(session, plan)
        account.verdict(session)
        if plan and told:
            _summary(session, plan, told)
        widgets.step_button(session, "Next: download", 4)
    with st.container():
        if plan and told and plan.places_left:
            largest = service.place_name(plan.places_left[0])
            badge = plain(largest) + f" and {len(plan.places_left) - 1:,} more" * (len(plan.places_left) > 1)
            _section(session, "Who is left", partial(_who_is_left, session, plan, told), badge=badge)
    if session.incident.sites:
        _section(session, "Trailers", partial(trailers.show, session), badge=len(session.incident.sites))
    if not (plan and told):
        return
    if plan.repairs:
        _section(session, "Repairs", partial(repairs.planned, session, plan), badge=len(plan.repairs))
    if plan.scenario.counts_backhaul and (told.backhaul or told.hangs_on.rows):
        _section(session, "What the plan hangs on", partial(_on_air, session, plan, told))
    access.reopening(session, plan)
    account.batteries(session, name="batteries")
    if doubts := _notices(plan, told, urgent=False):
        _section(session, "Doubts about the inputs", partial(widgets.notices, doubts), badge=len(doubts))
    _section(session, "All figures", partial(_all_figures, session, plan, told))
