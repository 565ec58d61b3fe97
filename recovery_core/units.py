"""Lengths as people type and read them."""

from __future__ import annotations


def format_length(metres: float) -> str:
    """Write a length for a person to read."""
    return f"{metres / 1000:,.4g} km" if abs(metres) >= 1000 else f"{metres:.3g} m"
