"""The errors that the product raises on purpose."""

from __future__ import annotations


class InputError(ValueError):
    """Input that cannot be used. The message names what is wrong, where, and the remedy."""
