"""The account of a plan or of the gap, laid out for the panel. Its words all come from `recovery_core.wording`."""

from __future__ import annotations

import re
from html import escape

import streamlit as st

from dashboard import widgets
from dashboard.state.findings import Findings
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core import Plan, Survey
from recovery_core.incident import Incident
from recovery_core.wording import on_air, sites
from recovery_core.wording.account import Account, account
from recovery_core.wording.figures import Grid

_MOST_BATTERIES = 200


def job_of(incident: Incident, findings: Findings) -> Plan | Survey | None:
    """The plan, or with no plan the survey; None until its figures are known."""
    return findings.plan if incident.has_plan else findings.survey


def of(incident: Incident, findings: Findings, *, miles: bool) -> Account | None:
    """The account of `job_of`."""
    job = job_of(incident, findings)
    return account(job, miles=miles) if job else None


def current(session: Session) -> Account | None:
    """The account that this run of the page shows."""
    return of(session.incident, session.findings, miles=session.preferences.miles)


def _cell(text: str, kind: str) -> str:
    """A figure never wraps, so a share in brackets after one goes on a line of its own."""
    figure, bracket, share = escape(text).partition(" (")
    if kind == "numbers" and bracket:
        return f"<td>{figure} <small>{share.removesuffix(')')}</small></td>"
    return f"<td>{escape(text)}</td>"


def table(grid: Grid, *, kind: str = "numbers") -> None:
    """A table of text, if it has rows. With the `kind` "numbers" its cells are set to the right."""
    if not grid.rows:
        return
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in grid.header)
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>{"".join(_cell(cell, kind) for cell in cells)}</tr>'
        for name, *cells in grid.rows
    )
    st.html(f'<div class="grid {kind}"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')


def _unbroken(text: str) -> str:
    """Markdown in which no area is parted from its unit."""
    return re.sub(r" (?=(km|mi|m|ft)²)", "\N{NO-BREAK SPACE}", plain(text))


def alerts(session: Session) -> None:
    """What makes the plan unfit to use. A crew that is overrun comes first, and already has the alarm over the map."""
    told = current(session)
    if told and (plan := session.findings.plan):
        widgets.notices(told.alerts[any(map(sites.is_overrun, plan.trailers)) :], box=st.error)


def verdict(session: Session) -> None:
    """Say whether the plan is current, and in one sentence what it achieves."""
    told = current(session)
    if session.incident.out_of_date:
        st.warning("**This plan is out of date:** an input changed after planning. Plan again to mend it.")
    if told is None:
        st.info("Checking the coverage…" if session.findings.pending else "The coverage is unknown.")
    elif session.incident.out_of_date and told.tone != "bad":
        # The strip says only that it is out of date, so the headline stands here.
        st.markdown(f"**{plain(told.headline)}.** {_unbroken(told.gist)}")
    elif told.tone == "good":
        st.success(f"**{_unbroken(told.gist)}**")
    else:
        st.markdown(f"**{_unbroken(told.gist)}**")


def batteries(session: Session, *, name: str, before_planning: bool = False) -> None:
    """A section on who is without service as batteries run out, with the plan or without, if any will."""
    job = session.findings.survey if before_planning else session.findings.plan
    if job is None or job.outlook is None or not job.outlook.stations:
        return
    miles = session.preferences.miles
    badge = f"first runs out in {on_air.hours(job.outlook.stations[0].hours_left)}"
    with widgets.section(session, "Batteries", name, badge=badge) as opened:
        if opened.open:
            st.markdown(plain(on_air.outlook_sentence(job.outlook, planned=not before_planning, miles=miles)))
            table(on_air.outlook_grid(job.outlook, miles=miles, most=_MOST_BATTERIES), kind="words")
