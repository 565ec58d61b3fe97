"""The steps that can be undone and redone, and the tab that made each."""

from __future__ import annotations

import time
from collections import deque
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal

from recovery_core.incident import Incident

Direction = Literal["undo", "redo"]

# The tab on whose behalf this thread changes an incident; empty if it is none of this server's.
acting_tab: ContextVar[str] = ContextVar("acting_tab", default="")
# Steps share all that they did not change, so a long history is cheap.
_UNDO_STEPS = 500


@dataclass(frozen=True, eq=False)
class Step:
    """A change. `label` finishes the words "Undo ...", and `incident` is what undoing or redoing it gives."""

    label: str
    incident: Incident
    tab: str = field(default_factory=acting_tab.get)
    made_at: float = field(default_factory=time.monotonic)


class History:
    """One incident's steps. The workspace's lock guards it."""

    def __init__(self) -> None:
        self._steps: dict[Direction, deque[Step]] = {"undo": deque(maxlen=_UNDO_STEPS), "redo": deque()}

    def add(self, step: Step) -> None:
        """Record a new change, after which nothing can be redone."""
        self._steps["undo"].append(step)
        self._steps["redo"].clear()

    def next(self, direction: Direction) -> Step | None:
        """The step that would be undone or redone."""
        return next(reversed(self._steps[direction]), None)

    def take(self, direction: Direction, present: Incident) -> None:
        """Use up the next step, and leave one that leads back to the present."""
        step = self._steps[direction].pop()
        self._steps["redo" if direction == "undo" else "undo"].append(Step(step.label, present))
