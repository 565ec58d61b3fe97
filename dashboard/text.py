"""Text for the screen. Streamlit reads every label and message as Markdown."""

from __future__ import annotations

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# After unescaping, Streamlit still makes links of addresses, and symbols of ":smile:", "->" and "--".
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)
# An empty coloured span shows nothing, and splits the text so that those patterns no longer match.
_SPLIT = ":gray[]"


def plain(user_text: str) -> str:
    """Escape text so that Streamlit's Markdown shows it as typed, on one line."""
    pieces = _REWRITTEN.split(" ".join(user_text.split()))
    return _SPLIT.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)
