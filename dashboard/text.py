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


def count(number: float, noun: str) -> str:
    """Write "1 trailer" or "1,200 trailers"."""
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def percent(share: float) -> str:
    """Write a share of coverage, rounded down, so that only full coverage reads as 100%."""
    return "100%" if share >= 1 else f"{min(int(share * 1000 + 1e-9), 999) / 10:.1f}%"
