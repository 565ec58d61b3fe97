"""What stands above the map: a crew in danger, and then the figures or the progress of some work."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from html import escape

import streamlit as st

from dashboard import account, strip, widgets
from dashboard.state import edits
from dashboard.state.loading import Loading
from dashboard.state.planning_run import PlanningRun
from dashboard.state.session import Session
from dashboard.steps.compare import METHOD_NAMES
from dashboard.text import plain
from recovery_core.notices import capitalised
from recovery_core.plan import traits_of
from recovery_core.wording import sites
from recovery_core.wording.figures import counted

# Seconds between looks at the workspace, while figures are due and while longer work runs.
_CHECKING_S = 0.2
_WORKING_S = 0.5


def _alarm(session: Session) -> None:
    """Name the crews that a forbidden zone has overrun, and offer to count their trailers as lost."""
    # The slot is always there, so that the map keeps its place in the page and is not loaded again.
    slot = st.empty()
    plan = session.findings.plan
    overrun = [trailer for trailer in plan.trailers if sites.is_overrun(trailer)] if plan else []
    told = account.current(session) if overrun else None
    if told is None:
        return
    with slot.container(key="alarm", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html(f'<p role="alert">{escape(told.alerts[0])}</p>')
        for trailer in overrun:
            trailer_id = trailer.site.id
            st.button(
                f"Count {plain(trailer_id)} as lost",
                key=f"lost-{hash(trailer_id)}",
                help="Takes it out of the plan, and out of the trailers at hand.",
                on_click=session.change,
                args=("counting a trailer as lost", partial(edits.count_as_lost, trailer_id=trailer_id)),
            )


def _standing(session: Session) -> None:
    scenario = session.incident.scenario
    stamp = session.workspace.incident_id, session.revision
    st.html(strip.figures(session.incident, session.findings, miles=session.preferences.miles, stamp=stamp))
    if not len(scenario.stations):
        return
    told = account.current(session)
    traits = traits_of(scenario)
    with st.container(key="basis", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html(f"<small>{escape(told.basis if told else traits.basis)}</small>", width="content")
        if not traits.uses_heights:
            widgets.terrain_button(session, key="status-terrain", type="tertiary")


def _planning(run: PlanningRun) -> None:
    progress = run.progress
    words = ["Stopping" if run.stop.is_set() else capitalised(progress.stage)]
    if len(run.methods) > 1:
        words.insert(0, METHOD_NAMES[run.methods[min(len(run.attempts), len(run.methods) - 1)]])
    if progress.trailers is not None:
        words.append(f"best so far: **{counted(progress.trailers, 'trailer')}**")
    st.progress(run.fraction, " · ".join(words))


def _loading(loading: Loading) -> None:
    if loading.fraction is None:
        st.markdown(f"{plain(loading.stage)}…")
    else:
        st.progress(min(loading.fraction, 1.0), plain(loading.stage))


def show(session: Session) -> Callable[[], None] | None:
    """Draw the strip. While work is under way, return what draws its progress, for `watch`."""
    workspace = session.workspace
    run = workspace.running
    loading = workspace.loading
    _alarm(session)
    with st.container(key="status", gap=None, vertical_alignment="center"):
        if not (run or loading):
            _standing(session)
            return None
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            bar = st.container()
            if run:
                stopping = run.stop.is_set()
                st.button("Stop", type="primary", icon=":material/stop:", disabled=stopping, on_click=run.stop.set)
            else:
                st.button("Cancel", type="primary", on_click=workspace.cancel_loading)

    def draw_progress() -> None:
        with bar:
            if run:
                _planning(run)
            elif loading:
                _loading(loading)

    return draw_progress


def watch(session: Session, draw_progress: Callable[[], None] | None) -> None:
    """While work is under way, keep its progress up to date, and run the page again when there is news.

    Call this outside every container. When a run of the page follows hard on a fragment's, Streamlit draws the whole
    page inside the container that the fragment was called in, and the browser then fails.
    """
    waiting = session.findings.pending or session.awaits_result

    @st.fragment(run_every=_WORKING_S if draw_progress else _CHECKING_S if waiting else None)
    def look() -> None:
        if session.behind and not session.drawing_page:
            st.rerun()
        if draw_progress:
            draw_progress()

    look()
