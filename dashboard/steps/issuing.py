"""What crews hold and what they have done: issuing a plan, its changes, and finished repairs and idle trailers."""

from __future__ import annotations

from functools import partial

import streamlit as st

from dashboard import account, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.state.workspace import Edit
from dashboard.text import plain
from recovery_core.incident.updating import new_shift
from recovery_core.plan import Plan
from recovery_core.wording import changes, figures

_MOST_IDLE = 3


def standing(session: Session, plan: Plan, *, key: str) -> None:
    """Say whether the plan is a draft or issued, and offer to issue a draft."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(plain(changes.issue_state(plan)), width="stretch")
        if plan.draft:
            st.button(
                "Issue",
                key=f"issue-{key}",
                help="Press this before you send out sheets. They then carry a number and a time, "
                "and later changes are told against them.",
                disabled=plan.out_of_date or bool(session.workspace.running),
                on_click=session.action(partial(session.workspace.issue, session.incident)),
            )


def for_crews(session: Session, plan: Plan, *, key: str) -> None:
    """What the plan changes for crews, in a sentence and in a table."""
    if sentence := changes.changes_sentence(plan):
        st.markdown(plain(sentence))
    if calls := sum(change.must_tell for change in (*plan.changes, *plan.repair_changes)):
        with widgets.section(session, "Changes for crews", f"changes-{key}", badge=calls) as opened:
            if opened.open:
                account.table(changes.changes_grid(plan, miles=session.preferences.miles), kind="words")


def idle_trailers(session: Session, plan: Plan) -> None:
    """Offer to release the deployed trailers that add nothing, or to use them elsewhere."""
    for trailer_id in [trailer.site.id for trailer in plan.trailers if trailer.idle][:_MOST_IDLE]:
        release = partial(edits.delete_trailer, trailer_id=trailer_id)
        unlock = partial(edits.lock_trailers, trailer_ids=[trailer_id], locked=False)
        with st.container(horizontal=True, gap="xsmall"):
            st.button(
                f"Release {plain(trailer_id)}",
                help="Takes it out of the plan. It stays among the trailers at hand.",
                on_click=session.change,
                args=("releasing a trailer", release),
            )
            st.button(
                f"Use {plain(trailer_id)} elsewhere",
                help="Unlocks it and plans again. It is withdrawn if it is of no use anywhere.",
                disabled=bool(session.workspace.running),
                on_click=session.action(partial(_plan_with, session, unlock)),
            )


def _plan_with(session: Session, unlock: Edit) -> None:
    session.workspace.change("unlocking a trailer", unlock)
    session.workspace.plan()


def shift(session: Session, plan: Plan) -> None:
    """Name the repairs that are finished, and offer to free their crews."""
    if not plan.finished:
        return
    stations = figures.listed([plan.scenario.stations.ids[row] for row in plan.finished])
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"Repaired in this shift: {plain(stations)}.", width="stretch")
        st.button(
            "Start a new shift",
            help="Frees their crews for more repairs. A target is then a share of the gap that is left.",
            on_click=session.change,
            args=("starting a new shift", new_shift),
        )


def show(session: Session, plan: Plan) -> None:
    """Draw all of it, for the result of step 3."""
    idle_trailers(session, plan)
    standing(session, plan, key="plan")
    for_crews(session, plan, key="plan")
    shift(session, plan)
