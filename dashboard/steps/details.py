"""The topology behind the figures: Betti numbers, the complex, and the radius that each hole lacks."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from dashboard import account, widgets
from dashboard.map.drawing import worst_holes
from dashboard.state.jobs import explain
from dashboard.state.session import STEPS, Session
from dashboard.text import plain
from recovery_core.exports import style
from recovery_core.plan import Complex, Plan
from recovery_core.units import METRES


def _holes(session: Session, found: Complex) -> None:
    holes = worst_holes(found)
    if not holes:
        st.markdown("There is no hole.")
        return
    unit = "ft" if session.preferences.miles else "m"
    lacks = {"field": "lacks", "type": "quantitative", "title": f"Radius lacking ({unit})"}
    number = {"field": "hole", "type": "ordinal", "title": "Hole"}
    table = pd.DataFrame({"hole": range(1, len(holes) + 1), "lacks": [hole.lacks_m / METRES[unit] for hole in holes]})
    spec = {
        "mark": {"type": "bar", "color": style.GAP},
        "encoding": {"x": lacks, "y": number, "tooltip": [number, lacks | {"format": ",.1f"}]},
    }
    st.vega_lite_chart(table, spec, height=90 + 22 * len(holes))
    some = f" These are the worst {len(holes)} of {len(found.holes):,}." if len(holes) < len(found.holes) else ""
    st.caption(f"A hole closes if the footprints around it grow by this much. The map has the same numbers.{some}")


def _topology(session: Session, plan: Plan) -> None:
    if told := account.current(session):
        account.table(told.details)
        st.caption(plain(told.details_note))
    when = st.segmented_control(
        "Complex on the map", ("Now", "With the plan"), default="Now", required=True, key="complex"
    )
    st.caption("A line joins masts whose footprints overlap. A triangle is filled if they leave no hole between them.")
    found = session.workspace.findings.complex(plan, with_trailers=when != "Now")
    if found is None:
        session.awaits_result = True
        st.info("Building the complex…")
    elif error := found.exception():
        st.error(plain(explain(error)))
    else:
        session.complex = found.result()
        _holes(session, session.complex)


def show(session: Session) -> None:
    """Draw the section. While it is open, the map shows the complex."""
    with widgets.section(session, "Details", "details") as opened:
        if not (opened.open and session.step == STEPS[2]):
            return
        if plan := session.findings.plan:
            _topology(session, plan)
        else:
            st.caption("The Betti numbers and the complex are shown here once there is a plan.")
