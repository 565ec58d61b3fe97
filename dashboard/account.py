"""The account of a plan or of the gap, laid out for the panel. Its words all come from `recovery_core.wording`."""

from __future__ import annotations

from dataclasses import replace
from html import escape

import streamlit as st

from dashboard import widgets
from dashboard.state.findings import Findings
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.incident import Incident
from recovery_core.wording.account import Account, account
from recovery_core.wording.figures import Grid
from recovery_core.wording.tally import Job

_BOXES = {"good": st.success, "neutral": st.info, "warning": st.warning, "bad": st.error}


def job_of(incident: Incident, findings: Findings) -> Job | None:
    """The plan, or with no plan the survey; None until its figures are known."""
    return findings.plan if incident.has_plan else findings.survey


def of(incident: Incident, findings: Findings, *, miles: bool) -> Account | None:
    """The account of `job_of`."""
    if findings.plan:
        # The screen judges the plan against the trailers that the planner has now.
        return account(replace(findings.plan, options=incident.options), miles=miles)
    job = job_of(incident, findings)
    return job and account(job, miles=miles)


def current(session: Session) -> Account | None:
    """The account that this run of the page shows."""
    return of(session.incident, session.findings, miles=session.preferences.miles)


def table(grid: Grid, *, kind: str = "numbers") -> None:
    """A table of text, if it has rows. With the `kind` "numbers" its cells are set to the right."""
    if not grid.rows:
        return
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in grid.header)
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>{"".join(f"<td>{escape(cell)}</td>" for cell in cells)}</tr>'
        for name, *cells in grid.rows
    )
    st.html(f'<div class="grid {kind}"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')


def verdict(session: Session) -> None:
    """Say whether the plan is current and fit to use, and what it achieves."""
    told = current(session)
    out_of_date = session.incident.out_of_date
    for alert in told.alerts if told else ():
        st.error(f"**{plain(alert)}**")
    if out_of_date:
        st.warning(
            "**This plan is out of date:** an input changed after planning. "
            "The figures show what it covers now. Plan again to mend it."
        )
    if told is None:
        st.info("Checking the coverage…" if session.findings.pending else "The coverage is unknown.")
        return
    tone = "neutral" if told.tone == "good" and out_of_date else told.tone
    _BOXES[tone](f"**{plain(told.headline)}.** {plain(told.lead)}")
    widgets.notices(told.cautions)


def figures(told: Account) -> None:
    """Coverage before the disaster, now and with the plan, and then what remains."""
    table(told.stages)
    table(told.remains)
    if said := " ".join(filter(None, (told.never_covered, *told.notes, told.firmness))):
        st.caption(plain(said))
