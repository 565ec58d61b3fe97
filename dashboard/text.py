"""Text for the screen. Streamlit reads every label and message as Markdown."""

from __future__ import annotations

import re

import streamlit as st

from recovery_core.notices import Phrase, worded

# Where the screen asks for what a message's flag gives. Any other flag is left out.
_PLACES = {
    "--station-radius": "step 1",
    "--area": "step 2",
    "--terrain": "step 2, Terrain",
    "--roads": "step 2, Roads and depots",
    "--depot": "step 2, Roads and depots",
    "--trailer-radius": "step 3",
    "--max-trailers": "step 3",
    **dict.fromkeys(("--fleet", "--repairs", "--link-range", "--satellites", "--gateways"), "step 3, Equipment"),
    "--people": "step 3, People",
    "--swap": "under “Correct how it was read”",
}
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# After unescaping, Streamlit still makes links of addresses, and symbols of ":smile:", "->" and "--".
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)
# An empty coloured span shows nothing, and splits the text so that those patterns no longer match.
_SPLIT = ":gray[]"


def on_screen(text: str, *, miles: bool) -> str:
    """A notice or an error's message in the planner's units, with the screen's remedy in place of a flag."""
    return worded(text, miles=miles, flags=_PLACES)


def plain(text: str) -> str:
    """Word a text for this tab, and escape it so that Streamlit's Markdown shows it as typed, on one line."""
    session = st.session_state.get("session") if isinstance(text, Phrase) else None
    words = on_screen(text, miles=session is not None and session.preferences.miles)
    pieces = _REWRITTEN.split(" ".join(words.split()))
    return _SPLIT.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)
