"""What a planner should know about a job's roads, depots and closures."""

from __future__ import annotations

import numpy as np

from recovery_core.roads.closing import POINT_REACH_M, closed_by
from recovery_core.roads.reach import DepotReach, depot_name, reach_of
from recovery_core.scenario import Scenario
from recovery_core.units import format_length

# Every extract has stray pieces at its edges. They matter when they hold this share of its length.
_STRAY_SHARE = 0.1
_NAMED = 5
# How far to look for a road, to say how far off a depot is.
_SEARCH_M = 20_000.0


def road_notices(scenario: Scenario) -> list[str]:
    """Sentences on closures that do nothing, depots that cannot be used, and roads that no depot reaches."""
    found = []
    if scenario.closures and not scenario.depots:
        needed = "a depot (--depot)" if scenario.roads else "roads (--roads) and a depot (--depot)"
        found.append(
            f"The closures change nothing yet: they bar only driving, and no drive is planned without {needed}. "
            "To keep trailers off that ground, make it a no-parking zone."
        )
    if scenario.roads is None:
        return found
    if scenario.allowed and not scenario.depots:
        found.append("Trailers stand on the allowed ground, and the roads are only drawn. For routes, place a depot.")
    reach = reach_of(scenario)
    return [*found, *_idle_closures(scenario, reach), *depot_notices(reach), *_pieces(reach), *_severed(reach)]


def depot_notices(reach: DepotReach) -> list[str]:
    """A sentence on each depot that cannot be used."""
    found = []
    for row, (depot, problem) in enumerate(zip(reach.depots, reach.depot_problems, strict=True)):
        if not problem:
            continue
        remedy = "Move it, or add another depot."
        if problem.startswith("more than"):
            feet = reach.network.nearest(reach.depot_xy[[row]], _SEARCH_M, reach.network.parkable)
            remedy = "Check that its latitude comes first, and that the roads are of the same place."
            if len(feet):
                remedy = f"The nearest is {format_length(round(feet.metres[0], -1))} away. Move it onto a road."
        name = f'The depot "{depot.name}"' if depot.name else depot_name(reach.depots, row)
        found.append(
            f"{name}, at {depot.latitude:.5f}, {depot.longitude:.5f}, is {problem}, so it is not used. {remedy}"
        )
    return found


def _idle_closures(scenario: Scenario, reach: DepotReach) -> list[str]:
    idle = [
        f'"{zone.name}"' if zone.name else f"number {number}"
        for number, zone in enumerate(scenario.closures, 1)
        if not len(closed_by(reach.network, zone, closure=True))
    ]
    if not idle:
        return []
    more = f" and {len(idle) - _NAMED} more" if len(idle) > _NAMED else ""
    subject = "This closure closes" if len(idle) == 1 else "These closures close"
    return [
        f"{subject} no road: {', '.join(idle[:_NAMED])}{more}. "
        f"A closure must touch a road, or as a point be within {POINT_REACH_M:g} m of one."
    ]


def _pieces(reach: DepotReach) -> list[str]:
    network = reach.network
    if not len(reach.gates):
        return []
    apart = 1 - network.piece_m[np.unique(network.piece[reach.gates.segment])].sum() / network.piece_m.sum()
    if apart < _STRAY_SHARE:
        return []
    return [
        f"The roads are in {len(network.piece_m):,} pieces that do not join, and {apart:.0%} of their length is in "
        "pieces with no depot, where no trailer is sent. Place a depot in each piece that matters, or give roads "
        "whose lines meet."
    ]


def _severed(reach: DepotReach) -> list[str]:
    if not len(reach.gates) or not reach.closed.any():
        return []
    metres = float(reach.network.length_m[reach.severed() & ~reach.closed].sum())
    if metres < 100:
        return []
    length = format_length(round(metres, -3 if metres > 10_000 else -2))
    return [f"Closed roads cut off {length} of open road from every depot. No trailer is sent there."]
