"""The table of a plan's trailers."""

from __future__ import annotations

import math
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.state import edits
from dashboard.state.session import Session
from recovery_core.incident import Incident
from recovery_core.plan import Plan, Site, traits_of
from recovery_core.units import METRES
from recovery_core.wording import backhaul, service
from recovery_core.wording.sites import cautions, place


def table(sites: tuple[Site, ...], plan: Plan | None, *, miles: bool) -> pd.DataFrame:
    """A row for each site, with its figures if the plan is known. A column that would be blank is left out."""
    long, short = ("mi", "ft") if miles else ("km", "m")
    by_id = {trailer.site.id: trailer for trailer in plan.trailers} if plan else {}
    rows = []
    for site in sites:
        row: dict[str, object] = {"Id": site.id, "Order": None, "Name": site.name, "Type": site.trailer_type}
        row["Deployed"] = "yes" * site.locked
        if plan and (trailer := by_id.get(site.id)):
            row |= {
                "Order": trailer.number,
                "Warning": "; ".join(caution.brief for caution in cautions(plan, trailer, miles=miles)),
                "Backhaul": backhaul.job(trailer),
                "Serves": service.load(trailer),
                "Adds (people)": None if trailer.adds_people is None else round(trailer.adds_people, 1),
                f"Adds ({long}²)": round(trailer.adds_km2 * 1e6 / METRES[long] ** 2, 2),
                "Place": place(trailer, miles=miles),
                "Car park": trailer.car_park,
                "Slope (°)": None if trailer.slope_deg is None else math.ceil(trailer.slope_deg),
                "Drive (min)": math.ceil(trailer.route.drive_min) if trailer.route else None,
                f"Slack ({short})": trailer.slack_m // METRES[short] if plan.traits.knows_slack else None,
            }
        rows.append(row)
    filled = {name for row in rows for name, cell in row.items() if cell not in (None, "")}
    return pd.DataFrame([{name: cell for name, cell in row.items() if name in filled} for row in rows])


def _lose(incident: Incident, trailer_ids: list[str]) -> Incident:
    for trailer_id in trailer_ids:
        incident = edits.count_as_lost(incident, trailer_id)
    return incident


def show(session: Session) -> None:
    """Draw the table, and the buttons that act on its ticked rows."""
    sites = session.incident.sites
    slack = " Slack is how far one can move alone, beyond the tolerance, before a gap opens."
    st.caption(
        "An id stays with its trailer. The order of deployment may change."
        + slack * traits_of(session.incident.scenario).knows_slack
    )
    choice = st.dataframe(
        table(sites, session.findings.plan, miles=session.preferences.miles),
        hide_index=True,
        height=min(260, 38 + 35 * len(sites)),
        key=f"trailer-table-{hash((sites, tuple(site.id for site in sites)))}",
        on_select="rerun",
        selection_mode="multi-row",
    )
    rows = choice["selection"]["rows"]
    chosen = [sites[row].id for row in rows]
    with st.container(horizontal=True, gap="xsmall"):
        for label, undo, edit in (
            ("Mark deployed", "deploying trailers", partial(edits.lock_trailers, trailer_ids=chosen, locked=True)),
            ("Unlock", "unlocking trailers", partial(edits.lock_trailers, trailer_ids=chosen, locked=False)),
            ("Count as lost", "counting trailers as lost", partial(_lose, trailer_ids=chosen)),
        ):
            st.button(label, disabled=not rows, on_click=session.change, args=(undo, edit))
        st.button("Show", disabled=len(rows) != 1, on_click=lambda: session.ask_map(trailer=rows[0]))
        st.button("Remove all but deployed", on_click=session.change, args=("removing the trailers", edits.clear_plan))
