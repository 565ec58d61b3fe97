"""The one question of step 3: does the planner have these trailers, or need this much restored?"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard import bound, widgets
from dashboard.state import edits
from dashboard.state.session import Session
from dashboard.text import plain
from recovery_core.assessment.plans import target_of
from recovery_core.notices import Height, Phrase
from recovery_core.plan import Options
from recovery_core.wording.figures import listed, target_percent

_QUESTION = {False: "I have these trailers", True: "I need this much restored"}
# Offered where the model sets no target of its own. The last twentieth of a gap can take a quarter of the trailers.
_FIRST_TARGET = 0.95

# A trailer's mast is lower than a station's, so it reaches about 2 to 4 km.
_PRESETS = {
    2000.0: ("Town or hills", Phrase("a mast of about {high} among buildings, forest or hills", high=Height(10))),
    edits.TRAILER_RADIUS_M: (
        "Mixed country",
        Phrase("a mast of about {high} among fields and villages, for phones outdoors", high=Height(15)),
    ),
    4000.0: (
        "Open and flat",
        Phrase("a mast of about {high} on flat, open ground, on a low band, for phones outdoors", high=Height(20)),
    ),
}


def _ask(session: Session, needs_share: bool) -> None:
    if needs_share:
        target = target_of(replace(session.incident.scenario, fleet=()), Options()) or _FIRST_TARGET
        session.change("setting a target", partial(edits.ask_for_share, first_target=target))
    else:
        session.change("dropping the target", edits.ask_with_trailers)


def _count(session: Session, label: str, placeholder: str) -> None:
    bound.optional_number(
        label,
        placeholder=placeholder,
        help="Deployed ones included. With too few, they go where they gain the most.",
        **widgets.option(session, "max_trailers", "the number of trailers"),
    )


def _target(session: Session, target: float) -> None:
    def change(percent: float) -> None:
        session.change("changing the target", partial(edits.set_options, target=round(percent / 100, 8)))

    whole = "the gap" if session.incident.scenario.people is None else "the people in the gap"
    bound.number(
        f"Share of {whole} to restore (%)",
        min_value=min(1.0, round(100.0 * target, 6)),
        max_value=100.0,
        step=1.0,
        format="%g",
        help="The plan uses the fewest trailers that do it. The last few per cent are dear.",
        key=session.key("target"),
        value=round(100.0 * target, 6),
        on_change=change,
    )


def show(session: Session) -> None:
    """Draw the trailers' radius, the question, and the box for its answer."""
    scenario = session.incident.scenario
    options = session.incident.options
    with st.container():
        if not scenario.fleet:
            widgets.radius_input(session, "Trailer radius", "trailer_radius_m", _PRESETS)
    bound.choice(
        "What do you know?",
        _QUESTION,
        format_func=_QUESTION.__getitem__,
        label_visibility="collapsed",
        width="stretch",
        key=session.key("question"),
        value=options.target is not None,
        on_change=partial(_ask, session),
    )
    with st.container():
        if options.target is not None:
            _target(session, options.target)
        if options.target is None and not scenario.fleet:
            implied = target_of(scenario, Options())
            enough = f"As many as restore {target_percent(implied)}" if implied else "As many as needed"
            _count(session, "How many trailers do you have?", enough)
        elif options.max_trailers is not None:
            _count(session, "With no more trailers than", "No limit")
        if scenario.fleet:
            types = listed([f"{kind.count:,} {kind.name}" for kind in scenario.fleet])
            st.markdown(f"At hand: {plain(types)}. Change them under **Equipment**.")
