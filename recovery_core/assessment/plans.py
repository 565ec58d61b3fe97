"""Put together the plan that some sites and repairs make."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from recovery_core.assessment import access, batteries
from recovery_core.assessment.air import OnAir
from recovery_core.assessment.alternates import with_alternates
from recovery_core.assessment.deployed import as_facts
from recovery_core.assessment.jobs import Jobs
from recovery_core.assessment.order import Rollout
from recovery_core.assessment.prepared import Prepared
from recovery_core.assessment.room import SharedDeployment
from recovery_core.assessment.unfed import unfed_ground, with_unfed
from recovery_core.coverage.masts import typed
from recovery_core.coverage.model import Outcome, beyond_reach
from recovery_core.notices import Notice
from recovery_core.plan import TERRAIN_TARGET, Feed, Options, Plan, Site, Trailer
from recovery_core.plan.result import reaches, restored_share
from recovery_core.scenario import Scenario
from recovery_core.scenario.validation import frozen_rows


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """What is to be assessed.

    Attributes:
        repairs: Rows of failed stations in the inventory.
        feeds: The backhaul that is given to some of those.
        relink: The backhaul that sites and feeds give is only preferred, and another is found where it fails.
        options: Those that the sites were planned with, if they were.
        reorder: Put the unlocked sites in order of what they add. Repairs always go where they add the most.
        retired: Ids that no new trailer may take.
        alternates: How many each trailer gets, in place of the number in `options`.
        bound: Work out the plan's `lower_bound`, which is slow the first time for each survey.
    """

    sites: Sequence[Site]
    repairs: Sequence[int] = ()
    feeds: Sequence[Feed] = ()
    relink: bool = True
    target: float | None = None
    options: Options | None = None
    reorder: bool = False
    retired: Sequence[str] = ()
    alternates: int = 0
    bound: bool = True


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
    options = proposal.options or Options(repairs=len(proposal.repairs))
    options = replace(options, alternates=proposal.alternates or options.alternates)
    plan = with_alternates(prepared, as_facts(_assessed(prepared, proposal)), options)
    safe = [trailer.site for trailer in plan.trailers if not (trailer.site.locked and trailer.overrun)]
    if len(safe) == len(plan.trailers):
        return plan
    return replace(plan, without_overrun=_assessed(prepared, replace(proposal, sites=safe)).after)


def _assessed(prepared: Prepared, proposal: Proposal) -> Plan:
    scenario = prepared.scenario
    situation = prepared.model.situation
    sites = typed(scenario, proposal.sites)
    crews = proposal.options.repairs if proposal.options else math.inf
    air = OnAir(prepared, sites, proposal.repairs, proposal.feeds, relink=proposal.relink, crews=crews)
    on_air, unlinked = air.masts.take(air.lit), air.masts.take(air.unlinked())
    deployment = SharedDeployment(prepared.model, on_air)
    rollout = Rollout(air, deployment, reorder=proposal.reorder)
    outcome = deployment.outcome()
    unfed = unfed_ground(air) if outcome.missed_km2 else None
    outcome = with_unfed(air, outcome, unfed)
    jobs = Jobs(air, rollout, outcome, proposal.retired)
    trailers = jobs.trailers(deployment)
    return Plan(
        scenario=scenario,
        options=proposal.options,
        model=prepared.model.name,
        trailers=trailers,
        repairs=jobs.repairs(),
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
        feeders=batteries.feeders(air, jobs.ids, rollout.gains),
        outlook=batteries.outlook(air, jobs.ids),
        priorities=prepared.priorities.under(on_air, [jobs.ids[row] for row in air.lit], unlinked, unfed),
        places_left=deployment.places_left(unlinked, unfed),
        lower_bound=_lower_bound(prepared, proposal, outcome) if proposal.bound else 0,
        cut_off_roads=access.cut_off_roads(prepared),
        notices=(*prepared.notices, *access.notices(prepared), *_trailer_notices(scenario, trailers)),
    )


def _lower_bound(prepared: Prepared, proposal: Proposal, outcome: Outcome) -> int:
    """The fewest trailers that could meet the aim; 0 if no number of them could, as too much is out of reach."""
    before = prepared.model.situation.before
    beyond = beyond_reach(outcome.remainders)
    at_best = replace(before, uncovered_km2=beyond.km2, people_uncovered=beyond.people)
    if proposal.target is not None and not reaches(restored_share(before, at_best), proposal.target):
        return 0
    crews = proposal.options.repairs if proposal.options else 0
    return prepared.siting.lower_bound(proposal.target, prepared.supply.most_back(max(crews, len(proposal.repairs))))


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
