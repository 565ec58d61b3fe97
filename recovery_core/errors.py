"""The errors that the product raises on purpose."""

from __future__ import annotations


class InputError(ValueError):
    """Input that cannot be used. The message names what is wrong, where, and the remedy."""

    def __str__(self) -> str:
        """The message as it was given, so that a `Phrase` keeps its quantities."""
        if len(self.args) == 1 and isinstance(self.args[0], str):
            return self.args[0]
        return super().__str__()
