"""What a crew can reach and set up on: the rig, car parks, the steepest slope, and which closed road to reopen."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import streamlit as st

from dashboard import bound, widgets
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.assessment.reopening import best_reopening
from recovery_core.plan import Plan
from recovery_core.scenario import Roads
from recovery_core.units import METRES, TONNES
from recovery_core.wording.access import reopening_sentence
from recovery_core.wording.figures import counted

_best_reopening = lru_cache(maxsize=1)(best_reopening)


def _size(session: Session, name: str, field: str, unit: str, **extra: Any) -> None:
    """The rig's height or weight. Signs give heights to a centimetre, so it is shown more finely than a mast's."""
    scale = (METRES | TONNES)[unit]
    change = widgets.setter(session, field, f"the rig's {name}")
    bound.number(
        f"Rig {name} ({unit})",
        key=session.key(f"{field}-{unit}"),
        value=round(getattr(session.incident.scenario, field) / scale, 0 if unit == "lb" else 2),
        on_change=lambda typed: change(typed * scale),
        min_value=0.0,
        step=1000.0 if unit == "lb" else 0.1,
        format="%g",
        **extra,
    )


def rig(session: Session, roads: Roads) -> None:
    """Draw the rig's height and weight, and the choice of car parks if the roads have any."""
    scenario = session.incident.scenario
    height_unit, weight_unit = ("ft", "lb") if session.preferences.miles else ("m", "t")
    meaning = "Both are of the towing vehicle with its load. No route takes a road with a lower limit."
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        _size(session, "height", "rig_height_m", height_unit)
        _size(session, "weight", "rig_weight_t", weight_unit, help=meaning)
    if roads.car_parks:
        bound.tick(
            f"Also use car parks and lay-bys ({len(roads.car_parks):,})",
            key=session.key("car-parks"),
            value=scenario.car_parks,
            on_change=widgets.setter(session, "car_parks", "the use of car parks"),
            help="Those that the rig can drive into, even on a steep hillside or outside your allowed ground.",
        )


def slope(session: Session) -> None:
    """Draw the limit on the slope."""
    bound.optional_number(
        "Steepest slope for a trailer (degrees)",
        key=session.key("max-slope"),
        value=session.incident.scenario.max_slope_deg,
        on_change=widgets.setter(session, "max_slope_deg", "the steepest slope"),
        whole=False,
        placeholder="No limit",
        help="Of the hillside, not of the verge. A mapped car park may be used however steep its hillside is.",
    )


def reopening(session: Session, plan: Plan) -> None:
    """If closures cut ground off, draw a section that says which to reopen. It takes a few checks, so only if open."""
    closures = plan.scenario.closures
    if not closures or not any(piece.cut_off for piece in plan.out_of_reach):
        return
    badge = counted(len(closures), "closure")
    with widgets.section(session, "Which road to reopen", "reopening", badge=badge) as opened:
        if not opened.open:
            return
        with st.spinner("Trying the closed roads…"):
            found = _best_reopening(plan)
        if found is None:
            st.markdown("Reopening any one closure alone would bring nothing more within a trailer's reach.")
            return
        st.markdown(plain(reopening_sentence(found, miles=session.preferences.miles)))
        where = [found.longitude, found.latitude]
        st.button("Show it on the map", key="show-reopening", on_click=session.ask_map, kwargs={"reveal": where})
