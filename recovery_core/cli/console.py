"""What every command says to the terminal and to the shell."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextvars import ContextVar

from recovery_core.notices import worded

DONE = 0
FAULTY_PLAN = 1
BAD_INPUT = 2
# As shells report a command that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
PIPE_CLOSED = 141
# Whether the command that is running was given --miles.
MILES = ContextVar("miles", default=False)


def printable(text: str) -> str:
    """A text in the command's units, without the control characters by which a file could drive the terminal."""
    text = worded(text, miles=MILES.get())
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def tell(notices: Iterable[str]) -> None:
    """Print notices on standard error."""
    for notice in notices:
        print(f"Notice: {printable(notice)}", file=sys.stderr)
