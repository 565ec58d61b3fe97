"""Where a deployed trailer stands is a fact. It gets warnings, and only a forbidden zone makes it illegal."""

from __future__ import annotations

import math
from dataclasses import replace

from recovery_core.plan import Plan, Trailer

# Over terrain a few cells are always left that only one mast covers, so "nothing" is this share of a trailer's disc.
_NEXT_TO_NOTHING = 0.001


def as_facts(plan: Plan) -> Plan:
    """A plan with what must be known of its deployed trailers in place of their problems."""
    return replace(plan, trailers=tuple(_as_fact(plan, each) if each.site.locked else each for each in plan.trailers))


def _as_fact(plan: Plan, trailer: Trailer) -> Trailer:
    if trailer.overrun:
        return trailer
    isolated = bool(plan.scenario.depots) and trailer.route is None
    return replace(trailer, problem=None, concern=trailer.problem, isolated=isolated, idle=_is_idle(plan, trailer))


def _is_idle(plan: Plan, trailer: Trailer) -> bool:
    if trailer.off_air or any(link.to_id == trailer.site.id for link in plan.links):
        return False
    if any(priority.served_by == trailer.site.id for priority in plan.priorities):
        return False
    disc_km2 = math.pi * (trailer.radius_m / 1000) ** 2
    return not round(trailer.adds_people or 0) and trailer.adds_km2 < _NEXT_TO_NOTHING * disc_km2
