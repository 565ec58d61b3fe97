"""How an incident's plan changes: from one incident to the next, with no id or issue number used twice."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from recovery_core.assessment.changes import is_same_station, orders_of
from recovery_core.assessment.identity import with_ids
from recovery_core.coverage.masts import trailer_kinds, typed
from recovery_core.errors import InputError
from recovery_core.incident.digests import content_digest
from recovery_core.incident.record import Incident, Layout, SearchNotes
from recovery_core.plan import Issue, Plan, Site
from recovery_core.wording.figures import listed


def identified(incident: Incident) -> Incident:
    """The incident, with an id for each trailer that has none."""
    return incident if all(site.id for site in incident.sites) else set_sites(incident, incident.sites)


def set_sites(incident: Incident, sites: Iterable[Site]) -> Incident:
    """Replace the trailers. New ones are given ids, and the ids of those that go are retired."""
    result = tuple(with_ids(list(sites), _used_ids(incident)))
    if content_digest(result) == content_digest(incident.sites):
        return incident
    return _retiring(replace(incident, sites=result), _used_ids(incident))


def _used_ids(incident: Incident) -> list[str]:
    return [*incident.retired_ids, *(site.id for site in incident.sites if site.id)]


def _retiring(incident: Incident, ids: Iterable[str]) -> Incident:
    in_use = {site.id for site in incident.sites}
    known = dict.fromkeys([*incident.retired_ids, *ids])
    return replace(incident, retired_ids=tuple(old for old in known if old not in in_use))


def restored(earlier: Incident, present: Incident) -> Incident:
    """An earlier state of an incident, for undo. The ids that were given out and the plan that was issued stay so."""
    result = _retiring(earlier, _used_ids(present))
    if present.issues > earlier.issues:
        return replace(result, issued=present.issued, superseded=present.superseded, issues=present.issues)
    return result


def layout_of(plan: Plan) -> Layout:
    """A plan's choices, as an incident stores them."""
    return Layout(plan.sites, plan.repaired, plan.feeds)


def with_layout(incident: Incident, layout: Layout) -> Incident:
    """The incident with other trailers and repairs."""
    return replace(set_sites(incident, layout.sites), repairs=layout.repairs, feeds=layout.feeds)


def layout_digest(incident: Incident) -> str:
    """Changes when a trailer or a repair does, and not when the plan is only carried out."""
    sites = sorted((site.id, site.longitude, site.latitude, site.trailer_type) for site in incident.sites)
    return content_digest((tuple(sites), sorted({*incident.repairs, *(done.station for done in incident.finished)})))


def take_plan(incident: Incident, plan: Plan, planned: Incident | None = None) -> Incident:
    """Make a plan the incident's own. It is a draft until it is issued.

    Args:
        incident: As it now stands.
        plan: From `solve_incident`, or that plan's `afresh`.
        planned: The incident that it was made for, if that has changed since. The plan may then be out of date.

    Returns:
        The incident with the plan's trailers and repairs.

    Raises:
        InputError: The plan would undo something that has happened since, or is for another inventory or fleet.
    """
    planned = identified(planned or incident)
    _refuse_overtaken(incident, plan, planned)
    taken = with_layout(incident, layout_of(plan))
    fresh = layout_of(plan.afresh) if plan.afresh else None
    notes = SearchNotes(
        layout=layout_digest(taken),
        stopped=plan.stopped,
        shortfall=plan.shortfall,
        fresh=fresh,
        short_of=plan.short_of,
        priorities_cost=plan.priorities_cost,
    )
    superseded = incident.issued
    if superseded is None and planned.sites:
        superseded = planned.listed_orders(planned.sites)
    return replace(
        _retiring(taken, (site.id for site in fresh.sites) if fresh else ()),
        planned_for=planned.inputs_digest,
        planned_with=plan.options,
        earlier_sites=planned.sites,
        searched=notes,
        issued=incident.issued or replace(orders_of(plan), draft=True),
        superseded=superseded,
    )


def _refuse_overtaken(incident: Incident, plan: Plan, planned: Incident) -> None:
    gone = set(incident.retired_ids) - set(planned.retired_ids)
    if ids := [site.id for site in plan.sites if site.id in gone]:
        raise InputError(f"This plan has trailers that have since been lost or withdrawn: {listed(ids)}. Plan again.")
    if any(site.locked and site not in planned.sites for site in incident.sites):
        raise InputError("A trailer was deployed after this plan was made. Plan again.")
    if plan.repairs and not np.array_equal(incident.scenario.stations.lonlat, planned.scenario.stations.lonlat):
        raise InputError("The inventory was replaced after this plan's repairs were chosen. Plan again.")
    if not {site.trailer_type for site in plan.sites} <= set(trailer_kinds(incident.scenario)):
        raise InputError("The types of trailer were changed after this plan was made. Plan again.")


def with_given_plan(incident: Incident, layout: Layout) -> Incident:
    """The incident with a plan that was made elsewhere, and so is neither up to date nor out of date."""
    given = with_layout(incident, replace(layout, sites=tuple(typed(incident.scenario, layout.sites))))
    return replace(given, planned_for="", planned_with=None, searched=None)


def keeping(incident: Incident, layout: Layout, held: Issue) -> Incident:
    """The incident with a plan that was made elsewhere, and that crews hold.

    Args:
        incident: The job.
        layout: That plan's trailers and repairs.
        held: Its orders. Those for trailers with no id are in the order of the layout's.
    """
    kept = with_given_plan(replace(incident, retired_ids=(*incident.retired_ids, *held.retired_ids)), layout)
    if not all(order.site.id for order in held.trailers):
        pairs = zip(held.trailers, kept.sites, strict=True)
        held = replace(held, trailers=tuple(replace(order, site=site) for order, site in pairs))
    kept = _retiring(kept, (order.site.id for order in held.trailers))
    return replace(kept, issued=held, superseded=held, issues=max(incident.issues, held.number))


def issue_plan(incident: Incident, plan: Plan, *, at: datetime | None = None) -> Incident:
    """Make an incident's present plan the one that crews hold. Later changes are told against it.

    Args:
        incident: With the plan's trailers and repairs.
        plan: What `check_incident` gives for it.
        at: The time of issue; by default, now.

    Returns:
        The incident with the next issue, or as it was if that plan is already issued.

    Raises:
        InputError: The plan is out of date, or sends a crew where it may not go.
    """
    if not plan.draft:
        return incident
    if incident.out_of_date:
        raise InputError("The plan is out of date, so it cannot be issued. Plan again first.")
    barred = [trailer.site.id for trailer in plan.trailers if trailer.problem and not trailer.site.locked]
    barred += [repair.id for repair in plan.repairs if repair.problem]
    if barred:
        raise InputError(f"The plan sends crews where they may not go: {listed(barred)}. Move them, or plan again.")
    time = (at or datetime.now().astimezone()).isoformat(timespec="minutes")
    issue = replace(orders_of(plan), number=incident.issues + 1, time=time)
    # Crews never held a first plan that was only a draft.
    held = incident.issued if incident.issued and not incident.issued.draft else None
    return replace(incident, issued=issue, superseded=held, issues=issue.number)


def without_repairs_of(issue: Issue, incident: Incident, rows: Sequence[int]) -> Issue:
    """Some orders, less those to repair the stations in some rows of an incident's inventory."""
    stations = [incident.station_site(row) for row in rows]
    left = (order for order in issue.repairs if not any(is_same_station(order.site, site) for site in stations))
    return replace(issue, repairs=tuple(left))


def new_shift(incident: Incident) -> Incident:
    """Free the crews of the finished repairs, and measure a target from the gap as it now is."""
    if not incident.finished:
        return incident
    rows = [done.station for done in incident.finished if done.station not in incident.linked]
    issued, superseded = (
        issue and without_repairs_of(issue, incident, rows) for issue in (incident.issued, incident.superseded)
    )
    return replace(incident, finished=(), issued=issued, superseded=superseded)
