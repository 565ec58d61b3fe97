"""Solving and checking an incident. The command line and the dashboard both come here."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

from recovery_core.assessment.changes import orders_of, repair_changes, trailer_changes, with_spoilt_alternates
from recovery_core.assessment.plans import Proposal, assess, failed_rows, target_of
from recovery_core.assessment.searching import Earlier
from recovery_core.coverage.masts import trailer_kinds
from recovery_core.geometry.stations import station_running
from recovery_core.incident import updating
from recovery_core.incident.record import Incident, Layout
from recovery_core.plan import Issue, Options, Plan, Progress
from recovery_core.plan.result import gap_left
from recovery_core.scenario import Scenario
from recovery_core.solving import solve_from
from recovery_core.surveying import Survey, prepared_of, survey

Surveyor = Callable[[Scenario], Survey]

# A target must be above zero. This one is met with nothing restored.
_ALREADY_MET = 1e-13


def solve_incident(
    incident: Incident,
    *,
    afresh: bool | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Plan an incident with its options, around all that has happened. `take_plan` then stores the result.

    Args:
        incident: The job, and its plan so far.
        afresh: Whether the trailers that are not deployed, and the repairs, may go wherever is best. By default they
            move as little as they can, unless `Incident.has_orders` is false.
        progress: As for `solve`.
        stop: As for `solve`.

    Returns:
        The plan, with its changes for crews.

    Raises:
        InputError: The job cannot be planned as it stands.
    """
    return solve_with(survey, incident, afresh=afresh, progress=progress, stop=stop)


def solve_with(
    surveyor: Surveyor,
    incident: Incident,
    *,
    afresh: bool | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """As `solve_incident`, for a caller that keeps its surveys: `surveyor` stands in for `survey`."""
    incident = updating.identified(incident)
    if afresh is None:
        afresh = not incident.has_orders
    shift = _Shift(incident, surveyor)
    types = {"", *trailer_kinds(incident.scenario)}
    earlier = Earlier(
        sites=[site for site in incident.sites if site.locked or site.trailer_type in types],
        repairs=() if afresh else incident.repairs,
        afresh=afresh,
        retired_ids=[*incident.retired_ids, *(site.id for site in incident.sites)],
        feeds=incident.feeds,
        done=sorted(incident.linked.intersection(incident.repairs)),
    )
    plan = solve_from(earlier, shift.survey, shift.options_left, progress, stop)

    def told(found: Plan) -> Plan:
        # This notice counts from the last plan, which crews may never have seen.
        notices = tuple(notice for notice in found.notices if getattr(notice, "kind", "") != "sites_changed")
        found = replace(shift.counted(found), options=incident.options, notices=notices)
        return with_changes(found, updating.take_plan(incident, found), shift.survey)

    return replace(told(plan), afresh=plan.afresh and told(plan.afresh))


def check_incident(incident: Incident) -> Plan:
    """Work out what an incident's trailers and repairs achieve, by its present options.

    Args:
        incident: The job, and its plan.

    Returns:
        The plan, with its changes for crews, and whether it is a draft or out of date.

    Raises:
        InputError: As `check` does.
    """
    return check_with(survey, incident)


def check_with(surveyor: Surveyor, incident: Incident, *, quickly: bool = False) -> Plan:
    """As `check_incident`, for a caller that keeps its surveys.

    Args:
        surveyor: Stands in for `survey`.
        incident: The job, and its plan.
        quickly: Leave out what takes longest and changes no figure: the alternates, and the lower bound unless
            the plan was made for the present inputs.
    """
    incident = updating.identified(incident)
    shift = _Shift(incident, surveyor)
    prepared = prepared_of(shift.survey)
    is_current = bool(incident.planned_for) and not incident.out_of_date
    options = replace(shift.options_left, alternates=0) if quickly else shift.options_left

    def checked(state: Incident) -> Plan:
        proposal = Proposal(
            sites=state.sites,
            repairs=failed_rows(prepared, state.repairs),
            feeds=state.feeds,
            target=target_of(prepared.scenario, options),
            options=options,
            bound=is_current or not quickly,
        )
        plan = assess(prepared, proposal)
        return with_changes(replace(shift.counted(plan), options=state.planned_with), state, shift.survey)

    plan = checked(incident)
    notes = incident.searched
    if notes is None or incident.out_of_date or notes.layout != updating.layout_digest(incident):
        return plan
    plan = replace(plan, stopped=notes.stopped, shortfall=notes.shortfall if plan.target_met is False else "")
    plan = replace(plan, short_of=notes.short_of, priorities_cost=notes.priorities_cost)
    fresh = notes.fresh and _still_open(notes.fresh, incident, shift.finished)
    return replace(plan, afresh=checked(updating.with_layout(incident, fresh))) if fresh else plan


def held_orders(incident: Incident) -> Issue:
    """What the crews of an incident hold: its issued plan, or if it has none its present one."""
    if incident.issued and incident.issued.number:
        held = incident.issued
    elif incident.scenario.depots or incident.scenario.counts_backhaul:
        held = orders_of(check_incident(incident))
    else:
        held = incident.listed_orders(incident.sites)
    return replace(held, retired_ids=incident.retired_ids)


def _still_open(fresh: Layout, incident: Incident, finished: list[int]) -> Layout | None:
    """A fresh plan, with what has been done and named since; None if crews have done something that it lacks."""
    now = {site.id: site for site in incident.sites}
    places = {(site.id, site.longitude, site.latitude) for site in fresh.sites}
    if any(site.locked and (site.id, site.longitude, site.latitude) not in places for site in incident.sites):
        return None
    repairs = tuple(row for row in fresh.repairs if row not in finished)
    if len(repairs) > len(incident.repairs) and len(repairs) + len(finished) > incident.options.repairs:
        return None
    sites = []
    for site in fresh.sites:
        own = now.get(site.id, site)
        sites.append(replace(site, locked=own.locked, name=own.name, height_m=own.height_m))
    return replace(fresh, sites=tuple(sites), repairs=repairs)


class _Shift:
    """An incident's aim, less what its finished repairs have achieved and used.

    Their stations work, so they are no part of the present gap. The target stays a share of the gap that there was
    before them, so that carrying out a plan never makes it worse.
    """

    def __init__(self, incident: Incident, surveyor: Surveyor) -> None:
        scenario = incident.scenario
        self.survey = surveyor(scenario)
        running = station_running(scenario)
        self._linked = incident.linked
        done = [repair for repair in incident.finished if running[repair.station] or repair.station in self._linked]
        self.finished = [repair.station for repair in done if running[repair.station]]
        # The plan still counts a crew for each linked station, though its work is done.
        crews = incident.options.repairs + len(self._linked.intersection(incident.repairs))
        crews -= sum("crew" in repair.remedy for repair in done)
        self._limits = replace(incident.options, repairs=max(0, crews))
        self._target = target_of(scenario, incident.options)
        self._start = None
        if self.finished:
            self._start = surveyor(replace(scenario, marked_down=scenario.marked_down | set(self.finished))).before

    @property
    def options_left(self) -> Options:
        """The crews that are free, and the share of the present gap that meets the target."""
        if self._target is None or self._start is None:
            return self._limits
        left = gap_left(self._start, self.survey.before)
        wanted = 1 - (1 - self._target) / left if left else 0.0
        return replace(self._limits, target=max(wanted, _ALREADY_MET))

    def counted(self, plan: Plan) -> Plan:
        """A plan that was made or checked with `options_left`, in the planner's own terms."""
        return replace(
            plan,
            repairs=tuple(replace(repair, done=repair.station in self._linked) for repair in plan.repairs),
            target=self._target,
            limits=self._limits,
            finished=tuple(self.finished),
            start=self._start,
        )


def with_changes(plan: Plan, incident: Incident, surveyed: Survey) -> Plan:
    """A plan with how it stands against what the crews of its incident hold. `surveyed` is of its scenario."""
    orders = orders_of(plan)

    def against(held: Issue) -> Plan:
        repairs = updating.without_repairs_of(held, incident, plan.finished).repairs
        changes = trailer_changes(held.trailers, orders.trailers)
        return replace(
            plan,
            changes=with_spoilt_alternates(prepared_of(surveyed), changes, held.trailers),
            repair_changes=repair_changes(repairs, orders.repairs),
            changes_since=held,
        )

    told = against(incident.issued or Issue())
    differs = any(change.must_tell for change in (*told.changes, *told.repair_changes))
    if incident.issued is None or (not differs and incident.superseded is None):
        told = replace(plan, changes=(), repair_changes=(), changes_since=None)
    elif not differs and incident.superseded:
        # Crews learn of an issue from its own sheets, so those must still say what it changed.
        told = against(incident.superseded)
    issue = incident.issued if incident.issued and incident.issued.number else None
    draft = differs or issue is None
    return replace(told, issue=issue, draft=draft, out_of_date=incident.out_of_date, retired_ids=incident.retired_ids)
