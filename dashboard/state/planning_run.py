"""A run of the planner in the background, with progress and a way to stop."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from dashboard.state.findings import FindingsCache
from dashboard.state.jobs import explain, log_fault
from recovery_core.incident import Incident
from recovery_core.incident.plans import solve_with
from recovery_core.plan import Method, Plan, Progress

_STARTING = Progress("Preparing the ground", 0.0)


@dataclass(frozen=True)
class Attempt:
    """One method's result: a plan, or why there is none."""

    method: Method
    seconds: float
    plan: Plan | None = None
    error: str = ""


class PlanningRun:
    """Plans an incident with each of some methods in turn. It goes on even if every tab is closed.

    Attributes:
        incident: As it stood when the run began.
        attempts: One for each method that has finished.
        stop: Set this to end the run with the best plan so far.
        ended_on: The incident as it stood when the run ended, after which its errors are old news.
    """

    def __init__(self, incident: Incident, methods: Sequence[Method], *, afresh: bool) -> None:
        self.incident = incident
        self.methods = tuple(methods)
        self.attempts: list[Attempt] = []
        self.progress = _STARTING
        self.stop = threading.Event()
        self.running = True
        self.ended_on: Incident | None = None
        self._afresh = afresh

    @property
    def fraction(self) -> float:
        """How much of the whole run is done."""
        return min(1.0, (len(self.attempts) + self.progress.fraction) / len(self.methods))

    def start(self, findings: FindingsCache, on_done: Callable[[PlanningRun], None]) -> None:
        """Begin. `on_done` is called in the run's thread, and must clear `running`."""

        def run() -> None:
            for method in self.methods:
                self.attempts.append(self._attempt(findings, method))
                if self.stop.is_set():
                    break
            on_done(self)

        threading.Thread(target=run, daemon=True).start()

    def _report(self, progress: Progress) -> None:
        self.progress = progress

    def _attempt(self, findings: FindingsCache, method: Method) -> Attempt:
        incident = replace(self.incident, options=replace(self.incident.options, method=method))
        self._report(_STARTING)
        try:
            findings.survey(incident.scenario)
            began = time.monotonic()
            plan = solve_with(findings.survey, incident, afresh=self._afresh, progress=self._report, stop=self.stop)
        except Exception as error:
            log_fault(error)
            return Attempt(method, 0.0, error=explain(error))
        return Attempt(method, time.monotonic() - began, plan)
