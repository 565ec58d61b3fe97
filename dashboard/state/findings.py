"""What an incident's stations and trailers cover. A result is found only by the exact inputs that gave it."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, fields, replace
from functools import partial

import recovery_core
from dashboard.state.jobs import JobCache, explain
from recovery_core import Survey
from recovery_core.incident import Incident, content_digest, scenario_digest
from recovery_core.incident.plans import check_with
from recovery_core.plan import Complex, Plan
from recovery_core.plan.calibration import Calibration
from recovery_core.scenario import Scenario

# Long enough for most drags, so that the map and the page are drawn once.
_MOMENT_S = 0.4
_NOT_CHECKED = {"scenario", "name", "inventory_name", "people_name", "notices", "logs", "usable_dbm"}


@dataclass(frozen=True)
class Findings:
    """What is known so far about an incident as it now stands.

    Attributes:
        survey: The gap before any trailer.
        plan: What its trailers and repairs achieve; None too while it has none and was never planned.
        pending: More is on its way.
        error: Why nothing more will come.
    """

    survey: Survey | None = None
    plan: Plan | None = None
    pending: bool = False
    error: str = ""


def _scenario_key(scenario: Scenario) -> Hashable:
    # The digest leaves out names, and a plan quotes those of all these.
    named = scenario.stations, scenario.roads, scenario.depots, scenario.people, scenario.priorities, scenario.gateways
    return scenario_digest(scenario), named


def _plan_key(incident: Incident) -> Hashable:
    rest = tuple(getattr(incident, field.name) for field in fields(Incident) if field.name not in _NOT_CHECKED)
    return _scenario_key(incident.scenario), content_digest(rest)


def _failure(future: Future[Survey] | Future[Plan]) -> str:
    error = future.exception()
    return explain(error) if error else ""


class FindingsCache:
    """Surveys, checked plans, complexes and calibrations for one incident, with the last few kept for undo."""

    def __init__(self, on_done: Callable[[], None]) -> None:
        self._surveys: JobCache[Survey] = JobCache(keep=4, on_done=on_done)
        self._plans: JobCache[Plan] = JobCache(keep=8, on_done=on_done)
        self._whole_plans: JobCache[Plan] = JobCache(keep=2, on_done=lambda: None)
        self._complexes: JobCache[Complex] = JobCache(keep=2, on_done=on_done)
        self._calibrations: JobCache[Calibration] = JobCache(keep=4, on_done=on_done)

    def peek(self, incident: Incident) -> Findings:
        """Never waits: starts what is missing, and gives what is ready."""
        scenario = incident.scenario
        if not len(scenario.stations):
            return Findings()
        surveyed = self._surveys.peek(_scenario_key(scenario), partial(recovery_core.survey, scenario))
        if surveyed is None or _failure(surveyed):
            return Findings(error=_failure(surveyed)) if surveyed else Findings(pending=True)
        survey = surveyed.result()
        if not incident.has_plan:
            return Findings(survey)
        check = partial(check_with, self.survey, incident, quickly=True)
        checked = self._plans.peek(_plan_key(incident), check)
        if checked is None or _failure(checked):
            return Findings(survey, error=_failure(checked)) if checked else Findings(survey, pending=True)
        return Findings(survey, checked.result())

    def give_a_moment(self, incident: Incident) -> None:
        """Wait briefly for the proof of moved trailers. It is usually so quick that one run of the page can show it."""
        deadline = time.monotonic() + _MOMENT_S
        while (found := self.peek(incident)).pending and found.survey and time.monotonic() < deadline:
            time.sleep(0.01)

    def survey(self, scenario: Scenario) -> Survey:
        """Wait for a scenario's survey."""
        return self._surveys.wait(_scenario_key(scenario), partial(recovery_core.survey, scenario))

    def plan(self, incident: Incident) -> Plan:
        """Wait for the proof of an incident's trailers, with the alternates that `peek` has no time for."""
        plan = self._whole_plans.wait(_plan_key(incident), partial(check_with, self.survey, incident))
        # Names are no part of the key, so the proof may carry older ones.
        return replace(plan, scenario=incident.scenario)

    def remember(self, incident: Incident, plan: Plan) -> None:
        """Keep the figures that came with an incident's new plan."""
        for cache in self._plans, self._whole_plans:
            cache.put(_plan_key(incident), plan)

    def try_again(self) -> None:
        """Let go of what failed, so that it is worked out again."""
        for cache in (self._surveys, self._plans, self._complexes, self._calibrations):
            cache.forget_failures()

    def complex(self, plan: Plan, *, with_trailers: bool) -> Future[Complex] | None:
        """The complex of a plan's footprints once it is ready. Never waits."""
        key = scenario_digest(plan.scenario), (plan.sites, plan.repaired) if with_trailers else ()
        return self._complexes.peek(key, partial(recovery_core.coverage_complex, plan, with_trailers=with_trailers))

    def calibration(self, incident: Incident) -> Future[Calibration] | None:
        """The fit to an incident's logs once it is ready. Never waits."""
        assert incident.usable_dbm is not None
        given = incident.logs, incident.usable_dbm, incident.sites
        key = _scenario_key(incident.scenario), content_digest(given)
        return self._calibrations.peek(key, lambda: recovery_core.calibrate(incident.scenario, *given))
