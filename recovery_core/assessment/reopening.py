"""Which closed road, if it were reopened, would bring the most people within reach."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from recovery_core.assessment.plans import Proposal, assess
from recovery_core.assessment.prepared import Prepared
from recovery_core.coverage.model import Gain, beyond_reach, if_counted
from recovery_core.geometry.population import Population
from recovery_core.geometry.shapes import merge, outer_discs, thinned
from recovery_core.plan import Plan
from recovery_core.plan.routes import Reopening
from recovery_core.roads.arrivals import off_road_m
from recovery_core.roads.reach import reach_of
from recovery_core.roads.status import behind_closures

# Each closure that is tried costs a check of the whole plan, so only the most promising few are.
_MOST_TRIED = 4
# The roads behind a closure are taken as points this share of a trailer's reach apart.
_SPACING = 0.05
_LEAST = Gain(0.0, 1e-3)


def best_reopening(plan: Plan) -> Reopening | None:
    """The one closure whose reopening would bring the most within a trailer's reach: people, or else ground.

    Args:
        plan: From `solve` or `check`. Only what it leaves uncovered counts.

    Returns:
        The closure and its figures; None if no single closure keeps anything out of reach.
    """
    scenario = plan.scenario
    best = None
    most = _LEAST
    for bound, row in sorted(_bounds(plan), key=lambda pair: pair[0], reverse=True)[:_MOST_TRIED]:
        if bound <= most:
            break
        reopened = replace(scenario, closures=scenario.closures[:row] + scenario.closures[row + 1 :])
        before = beyond_reach(plan.remainders)
        after = beyond_reach(assess(Prepared(reopened), Proposal(sites=plan.sites, repairs=plan.repaired)).remainders)
        gain = Gain(round(before.people - after.people, 6), before.km2 - after.km2)
        if gain > most:
            best, most = row, gain
    if best is None:
        return None
    closure = scenario.closures[best]
    where = closure.geometry.representative_point()
    people = if_counted(scenario, most.people)
    return Reopening(
        closure=best, name=closure.name, longitude=where.x, latitude=where.y, area_km2=most.km2, people=people
    )


def _bounds(plan: Plan) -> list[tuple[Gain, int]]:
    """For each closure that stands between open roads and cut-off ones, the most that it could bring, and its row."""
    scenario = plan.scenario
    pieces = [piece.geometry for piece in plan.out_of_reach if piece.cut_off]
    if not (pieces and scenario.closures and scenario.depots):
        return []
    network = reach_of(scenario).network
    cut_off = merge(network.plane.project(np.array(pieces, object)))
    population = scenario.people and Population(scenario.people, network.plane, cut_off)
    reach_m = plan.traits.reach * scenario.planning_radius_m + off_road_m(scenario)
    found = []
    for row, segments in behind_closures(scenario).items():
        xy = shapely.get_coordinates(shapely.segmentize(network.lines(segments), _SPACING * reach_m))
        ground = cut_off.intersection(outer_discs(thinned(xy, _SPACING * reach_m), (1 + 2 * _SPACING) * reach_m))
        people = population.within(ground) if population else 0.0
        found.append((Gain(round(people, 6), network.plane.area_m2(ground) / 1e6), row))
    return found
