"""What a planner should know about a job's roads, depots, closures and rig."""

from __future__ import annotations

import numpy as np

from recovery_core.notices import Length, Notice, Phrase
from recovery_core.roads.closing import POINT_REACH_M, closed_by
from recovery_core.roads.network import Flags
from recovery_core.roads.reach import LIGHT_RIG, TOO_FAR, DepotReach, depot_name, reach_of
from recovery_core.scenario import Scenario

# Every extract has stray pieces at its edges. They matter when they hold this share of its length.
_STRAY_SHARE = 0.1
_NAMED = 5
# How far to look for a road, to say how far off a depot is.
_SEARCH_M = 20_000.0
# Less road than this is not worth a notice.
_LEAST_M = 100.0


def road_notices(scenario: Scenario) -> list[str]:
    """Notices of closures that do nothing, depots that cannot be used, and roads that no depot reaches."""
    found: list[str] = []
    if scenario.closures and not scenario.depots:
        needed = "a depot (--depot)" if scenario.roads else "roads (--roads) and a depot (--depot)"
        said = (
            f"The closures change nothing yet: they bar only driving, and no drive is planned without {needed}. "
            "To keep trailers off that ground, make it a no-parking zone."
        )
        found.append(Notice("no_drive", "closures", said))
    if scenario.roads is None:
        return found
    if scenario.allowed and not scenario.depots:
        said = "Trailers stand on the allowed ground, and the roads are only drawn. For routes, place a depot."
        found.append(Notice("only_drawn", "roads", said))
    reach = reach_of(scenario)
    found += [*_idle_closures(scenario, reach), *depot_notices(reach), *_unknown_limits(reach)]
    if len(reach.gates):
        found += [*_pieces(reach), *_one_way(reach), *_beyond_rig(reach), *_severed(reach)]
    return found


def depot_notices(reach: DepotReach) -> list[str]:
    """A notice of each depot that cannot be used."""
    found: list[str] = []
    for row, (depot, problem) in enumerate(zip(reach.depots, reach.depot_problems, strict=True)):
        if not problem:
            continue
        remedy = "Move it, or add another depot."
        if problem == TOO_FAR:
            feet = reach.network.nearest(reach.depot_xy[[row]], _SEARCH_M, reach.parkable)
            remedy = "Check that its latitude comes first, and that the roads are of the same place."
            if len(feet):
                remedy = Phrase(
                    "The nearest is {far} away. Move it onto a road.", far=Length(round(feet.metres[0], -1))
                )
        name = f'The depot "{depot.name}"' if depot.name else depot_name(reach.depots, row)
        name += f", at {depot.latitude:.5f}, {depot.longitude:.5f},"
        said = "{name} is {problem}, so it is not used. {remedy}"
        found.append(Notice("unusable", "depots", said, name=name, problem=problem, remedy=remedy))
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
    said = subject + " no road: {names}. A closure must touch a road, or as a point be within {near} of one."
    return [Notice("idle", "closures", said, names=", ".join(idle[:_NAMED]) + more, near=Length(POINT_REACH_M))]


def _unknown_limits(reach: DepotReach) -> list[str]:
    roads = reach.network.roads
    unknown = []
    if reach.rig.height_m > LIGHT_RIG.height_m and np.isnan(roads.max_height_m).all():
        unknown.append("height")
    if reach.rig.weight_t > LIGHT_RIG.weight_t and np.isnan(roads.max_weight_t).all():
        unknown.append("weight")
    if not unknown:
        return []
    said = (
        f"The roads give no {' or '.join(unknown)} limits, so routes may not suit the rig, and crews must watch for "
        "signs. If their file has limits, load it again (--roads)."
    )
    return [Notice("no_limits", "roads", said)]


def _pieces(reach: DepotReach) -> list[str]:
    network = reach.network
    apart = 1 - network.piece_m[np.unique(network.piece[reach.gates.segment])].sum() / network.piece_m.sum()
    if apart < _STRAY_SHARE:
        return []
    said = (
        f"The roads are in {len(network.piece_m):,} pieces that do not join, and {apart:.0%} of their length is in "
        "pieces with no depot, where no trailer is sent. Place a depot in each piece that matters, or give roads "
        "whose lines meet."
    )
    return [Notice("pieces", "roads", said)]


def _one_way(reach: DepotReach) -> list[str]:
    network = reach.network
    joined = np.isin(network.piece, network.piece[reach.gates.segment])
    against = joined & ~reach.unclosed().reached & ~reach.beyond_rig()
    if network.length_m[against].sum() < max(_STRAY_SHARE * network.length_m[joined].sum(), _LEAST_M):
        return []
    said = (
        "One-way roads keep the depots from {length} of road, where no trailer is sent. Check which way those run, "
        "or move a depot onto a two-way road."
    )
    return [Notice("one_way", "depots", said, length=_length(reach, against))]


def _beyond_rig(reach: DepotReach) -> list[str]:
    """For the light rig, only if it is much: every town has a few low garages and arches."""
    length_m = reach.network.length_m
    least_m = _STRAY_SHARE * length_m.sum() if reach.rig == LIGHT_RIG else _LEAST_M
    if length_m[reach.beyond_rig()].sum() < least_m:
        return []
    said = "Height and weight limits keep the rig from {length} of road. No trailer is sent there."
    return [Notice("beyond_rig", "roads", said, length=_length(reach, reach.beyond_rig()))]


def _severed(reach: DepotReach) -> list[str]:
    cut_off = reach.severed() & ~reach.closed
    if reach.network.length_m[cut_off].sum() < _LEAST_M:
        return []
    said = "Closed roads cut off {length} of open road from every depot. No trailer is sent there."
    return [Notice("cut_off", "closures", said, length=_length(reach, cut_off))]


def _length(reach: DepotReach, segments: Flags) -> Length:
    metres = float(reach.network.length_m[segments].sum())
    return Length(round(metres, -3 if metres > 10_000 else -2))
