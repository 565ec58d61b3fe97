"""What other choices would serve: with one more of something, or without the priority places."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from operator import attrgetter

from recovery_core.assessment.air import OnAir
from recovery_core.assessment.prepared import Prepared
from recovery_core.assessment.room import SharedDeployment
from recovery_core.coverage.masts import Masts
from recovery_core.coverage.model import Deployment, Gain
from recovery_core.plan import Plan, Shortage, Site
from recovery_core.siting.request import Choice

# One more of something is not worth a word unless it adds this share of what the plan does.
_WORTH_SAYING = 0.002


def with_comparisons(prepared: Prepared, plan: Plan, choice: Choice) -> Plan:
    """A plan with its `short_of` and `priorities_cost`, from the other choices that its search found."""
    locked = [site for site in plan.sites if site.locked]
    crews = plan.options.repairs if plan.options else 0
    own = gain_of(plan)
    measure = "people" if plan.before.people_uncovered else "km2"
    moved = own
    if choice.moved is not None:
        moved = _served(prepared, [*locked, *choice.moved.sites], choice.moved.repairs, crews)
        moved = max(own, moved, key=attrgetter(measure))
    shortages = []
    for thing, other in choice.with_one_more.items():
        more = _served(
            _with_one_more(prepared, thing), [*locked, *other.sites], other.repairs, crews + (thing == "crew")
        )
        without = own if thing == "trailer" else moved
        if getattr(more, measure) > (1 + _WORTH_SAYING) * getattr(without, measure):
            people = None if plan.people_total is None else more.people - without.people
            shortages.append(Shortage(thing=thing, people=people, km2=more.km2 - without.km2))
    shortages.sort(key=lambda shortage: -getattr(shortage, measure))
    cost = None
    if choice.without_places is not None:
        free = _served(prepared, [*locked, *choice.without_places.sites], choice.without_places.repairs, crews)
        cost = max(0.0, round(getattr(free, measure) - getattr(moved, measure), 6))
    return replace(plan, short_of=tuple(shortages), priorities_cost=cost)


def gain_of(plan: Plan) -> Gain:
    """The people and the ground that a plan restores."""
    people = (plan.before.people_uncovered or 0.0) - (plan.after.people_uncovered or 0.0)
    return Gain(people, plan.before.uncovered_km2 - plan.after.uncovered_km2)


def deployment_of(prepared: Prepared, masts: Masts) -> Deployment:
    """A deployment of some masts on air. Only with a capacity need people be shared out."""
    if all(kind.capacity == float("inf") for kind in masts.types):
        return prepared.model.deployment(masts)
    return SharedDeployment(prepared.model, masts)


def deployed(deployment: Deployment, rows: Iterable[int]) -> Gain:
    """Deploy some masts, and return what they add together."""
    people = km2 = 0.0
    for row in rows:
        gain = deployment.would_add(row)
        deployment.deploy(row)
        people += gain.people
        km2 += gain.km2
    return Gain(people, km2)


def _served(prepared: Prepared, sites: Sequence[Site], repairs: Sequence[int], crews: int) -> Gain:
    air = OnAir(prepared, sites, repairs, crews=crews)
    return deployed(deployment_of(prepared, air.masts.take(air.lit)), range(len(air.lit)))


def _with_one_more(prepared: Prepared, thing: str) -> Prepared:
    """The job with one more terminal or generator. Neither changes the gap, so all that is prepared still holds."""
    scenario = prepared.scenario
    other = copy(prepared)
    if thing == "terminal":
        other.scenario = replace(scenario, satellites=(scenario.satellites or 0) + 1)
    if thing == "generator":
        other.scenario = replace(scenario, generators=(scenario.generators or 0) + 1)
    return other
