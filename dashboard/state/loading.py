"""Slow reading or downloading in the background, which ends in an edit of the incident."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass

from dashboard.state.jobs import log_fault
from dashboard.state.uploads import Kind
from recovery_core.incident import Incident


@dataclass(frozen=True)
class Loaded:
    """What came of loading: the edit that puts it in the incident, and whether that is a step to undo."""

    edit: Callable[[Incident], Incident]
    is_a_step: bool = True


class Loading:
    """One try at loading terrain or roads. It goes on even if every tab is closed.

    Attributes:
        work: Does the loading, and reports to the `Loading` that it is given. None means nothing to put in.
        stage: What it is doing, for a planner to read.
        fraction: How much of that is done, from 0 to 1; None if that is not known.
        stop: Set by `Workspace.cancel_loading`. Work that cannot break off runs on, and its result is dropped.
        error: Why it failed.
        may_retry: The same work could succeed another time. It clears this if the fault is in its files.
        offer: What the work found out, if it was only to ask.
    """

    def __init__(self, kind: Kind, work: Callable[[Loading], Loaded | None]) -> None:
        self.kind = kind
        self.work = work
        self.stage = f"Reading the {kind}"
        self.fraction: float | None = None
        self.stop = threading.Event()
        self.running = True
        self.error: Exception | None = None
        self.may_retry = True
        self.offer: object = None

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Say how far the work has come."""
        self.stage = stage
        self.fraction = fraction

    def start(self, on_done: Callable[[Loading, Loaded | None], None]) -> None:
        """Begin. `on_done` is called in the work's thread, and must clear `running`."""

        def run() -> None:
            loaded = None
            try:
                loaded = self.work(self)
            except Exception as error:
                if not self.stop.is_set():
                    log_fault(error)
                    self.error = error
            on_done(self, loaded)

        threading.Thread(target=run, daemon=True).start()
