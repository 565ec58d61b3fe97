"""Put together the plan that some sites and repairs make."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from recovery_core.assessment import access
from recovery_core.assessment.deployed import as_facts
from recovery_core.assessment.identity import with_ids
from recovery_core.assessment.order import deploy
from recovery_core.assessment.prepared import Prepared
from recovery_core.assessment.room import SharedDeployment
from recovery_core.coverage.masts import Masts, masts_of, typed
from recovery_core.coverage.model import Gain, Outcome
from recovery_core.notices import Notice
from recovery_core.plan import TERRAIN_TARGET, Options, Plan, Repair, Site, Trailer
from recovery_core.plan.result import reaches, restored_share
from recovery_core.scenario import Scenario
from recovery_core.scenario.validation import frozen_rows


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """What is to be assessed.

    Attributes:
        repairs: Rows of failed stations in the inventory.
        options: Those that the sites were planned with, if they were.
        reorder: Put the unlocked sites in order of what they add. Repairs always go where they add the most.
        retired: Ids that no new trailer may take.
    """

    sites: Sequence[Site]
    repairs: Sequence[int] = ()
    target: float | None = None
    options: Options | None = None
    reorder: bool = False
    retired: Sequence[str] = ()


def target_of(scenario: Scenario, options: Options | None) -> float | None:
    """The target that a plan is made for and judged by: the one given, or else 90% over terrain.

    With a limit on the trailers, the aim is instead the most that they can restore. None stands for options that
    are not known, as for a bare list of sites.
    """
    if options and (options.target or options.max_trailers is not None or scenario.fleet):
        return options.target
    return TERRAIN_TARGET if scenario.terrain else None


def assess(prepared: Prepared, proposal: Proposal) -> Plan:
    """Work out every figure of a plan."""
    plan = as_facts(_assessed(prepared, proposal))
    safe = [trailer.site for trailer in plan.trailers if not (trailer.site.locked and trailer.overrun)]
    if len(safe) == len(plan.trailers):
        return plan
    return replace(plan, without_overrun=_assessed(prepared, replace(proposal, sites=safe)).after)


def _assessed(prepared: Prepared, proposal: Proposal) -> Plan:
    scenario = prepared.scenario
    situation = prepared.model.situation
    sites = typed(scenario, proposal.sites)
    masts = masts_of(scenario, sites, proposal.repairs)
    deployment = SharedDeployment(prepared.model, masts)
    order = deploy(deployment, *_turns(sites, len(masts), reorder=proposal.reorder))
    outcome = deployment.outcome()
    shared = _shared_fields(scenario, masts, order, outcome)
    trailers = _trailers(prepared, sites, proposal.retired, masts, shared, outcome, deployment)
    ids = dict(zip([row for row in order if row < len(sites)], [trailer.site.id for trailer in trailers], strict=True))
    mast_ids = [*(ids[row] for row in range(len(sites))), *(scenario.stations.ids[row] for row in proposal.repairs)]
    return Plan(
        scenario=scenario,
        options=proposal.options,
        model=prepared.model.name,
        trailers=trailers,
        repairs=_repairs(prepared, proposal.repairs, len(sites), shared),
        station_up=prepared.up,
        area=situation.area,
        area_km2=situation.area_km2,
        people_total=situation.people_total,
        gap=situation.gap,
        lost_km2=situation.lost_km2,
        lost_people=situation.lost_people,
        station_coverage=situation.station_coverage,
        before=situation.before,
        after=outcome.after,
        uncovered=outcome.uncovered,
        target=proposal.target,
        missed_km2=_missed_km2(prepared, outcome, proposal.target),
        out_of_reach=outcome.out_of_reach,
        remainders=outcome.remainders,
        never_covered_km2=outcome.never_covered_km2,
        never_covered_people=outcome.never_covered_people,
        prediction=outcome.prediction,
        priorities=prepared.priorities.under(masts, mast_ids),
        places_left=deployment.places_left(),
        lower_bound=prepared.siting.lower_bound(proposal.target, _crews(proposal)),
        cut_off_roads=access.cut_off_roads(prepared),
        notices=(*prepared.notices, *access.notices(prepared), *_trailer_notices(scenario, trailers)),
    )


def _crews(proposal: Proposal) -> int:
    return max(len(proposal.repairs), proposal.options.repairs if proposal.options else 0)


def _turns(sites: Sequence[Site], masts: int, *, reorder: bool) -> tuple[list[int], list[int], list[int]]:
    """The rows that go first, those that keep their order, and those that go by their gain."""
    repairs = list(range(len(sites), masts))
    if reorder:
        locked = [row for row, site in enumerate(sites) if site.locked]
        return locked, [], [row for row, site in enumerate(sites) if not site.locked] + repairs
    deployed = next((row for row, site in enumerate(sites) if not site.locked), len(sites))
    return list(range(deployed)), list(range(deployed, len(sites))), repairs


def _shared_fields(scenario: Scenario, masts: Masts, order: dict[int, Gain], outcome: Outcome) -> dict[int, Any]:
    """For each mast, in order of deployment, the figures that a trailer and a repair both have."""
    return {
        row: {
            "number": number,
            "adds_km2": gain.km2,
            "adds_people": None if scenario.people is None else gain.people,
            "footprint": outcome.footprints[row],
            "radius_m": float(masts.radius_m[row]) + (scenario.tolerance_m if row < masts.trailers else 0),
            "height_m": float(masts.height_m[row]) if scenario.terrain else None,
            "elevation_m": None if math.isnan(outcome.elevations_m[row]) else float(outcome.elevations_m[row]),
        }
        for number, (row, gain) in enumerate(order.items(), 1)
    }


def _trailers(
    prepared: Prepared,
    sites: Sequence[Site],
    retired: Sequence[str],
    masts: Masts,
    shared: dict[int, Any],
    outcome: Outcome,
    deployment: SharedDeployment,
) -> tuple[Trailer, ...]:
    rows = [row for row in shared if row < len(sites)]
    places = access.site_access(prepared, masts.lonlat[: len(sites)])
    return tuple(
        Trailer(
            site=site, slack_m=float(outcome.slacks_m[row]), **deployment.load(row), **shared[row], **vars(places[row])
        )
        for row, site in zip(rows, with_ids([sites[row] for row in rows], retired), strict=True)
    )


def _repairs(prepared: Prepared, rows: Sequence[int], first: int, shared: dict[int, Any]) -> tuple[Repair, ...]:
    stations = prepared.scenario.stations
    repairs = [
        Repair(
            station=row,
            id=stations.ids[row],
            name=stations.names[row],
            longitude=float(stations.lonlat[row, 0]),
            latitude=float(stations.lonlat[row, 1]),
            problem=place.problem,
            clearance_m=place.clearance_m,
            enclosed=place.enclosed,
            place=place.place,
            route=place.route,
            **shared[mast],
        )
        for mast, (row, place) in enumerate(zip(rows, access.repair_access(prepared, rows), strict=True), first)
    ]
    return tuple(sorted(repairs, key=lambda repair: repair.number))


def _missed_km2(prepared: Prepared, outcome: Outcome, target: float | None) -> float:
    if target is None:
        return outcome.missed_km2
    met = reaches(restored_share(prepared.model.situation.before, outcome.after), target)
    return 0.0 if met else outcome.after.uncovered_km2


def _trailer_notices(scenario: Scenario, trailers: Sequence[Trailer]) -> list[Notice]:
    used = Counter(trailer.site.trailer_type for trailer in trailers)
    found = []
    for kind in scenario.fleet:
        if used[kind.name] > kind.count:
            text = f"The plan uses {used[kind.name]} trailers of type {kind.name}, but the fleet has only {kind.count}."
            found.append(Notice("too_many_trailers", "fleet", text))
    if beyond := [trailer.site.id for trailer in trailers if scenario.terrain and trailer.elevation_m is None]:
        text = f"Trailers beyond the terrain are taken to cover nothing: {', '.join(beyond)}."
        found.append(Notice("beyond_terrain", "sites", text))
    return found


def failed_rows(prepared: Prepared, repairs: Sequence[int]) -> tuple[int, ...]:
    """Each of some stations once, less those that work: their repair is done."""
    rows = frozen_rows(repairs, len(prepared.up), "A station to repair")
    return tuple(row for row in dict.fromkeys(rows) if not prepared.up[row])
