"""What a crew needs to know of a link or a terminal: where to aim, what lies under the path, and the horizon."""

from __future__ import annotations

import math

import numpy as np
import shapely

from recovery_core.backhaul.clearance import HEIGHT, LINK_EARTH_M, Ground, section, tightest
from recovery_core.backhaul.links import grounds_under
from recovery_core.coverage.masts import Masts
from recovery_core.coverage.terrain.relief import elevations_m
from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.plan.backhaul import Link, LinkProfile, MastKind
from recovery_core.scenario import Scenario, Terrain
from recovery_core.scenario.validation import HIGHEST_MAST_M

_PROFILE_POINTS = 161
_RAISE_WITHIN_M = 0.05
# A terminal stands on the ground or on a trailer's roof, not up the mast.
_TERMINAL_M = 2.0
# Farther ground would have to rise by over 4,000 m to stand 25° high.
_HORIZON_DISTANCES_M = np.geomspace(30, 10_000, 100)
_HORIZON_BEARINGS = np.arange(0.0, 360, 5)


def link_between(scenario: Scenario, pair: Masts, *, own_id: str, to_id: str, to_name: str, to_kind: MastKind) -> Link:
    """The link from the first of two masts to the second, whether or not it is clear. Its ground must be known.

    Args:
        scenario: Gives the terrain and the trees.
        pair: The mast that is fed, and the one that feeds it.
        own_id: Of the first.
        to_id: Of the second.
        to_name: Likewise.
        to_kind: Likewise.
    """
    ground, (own, other) = _ground_under(scenario, pair)
    spare_m, share = tightest(ground, own, other, -math.inf)
    bearing, back_bearing, length_m = GEOD.inv(*pair.lonlat[0], *pair.lonlat[1])
    shares = np.union1d(np.linspace(0, 1, _PROFILE_POINTS), [share])
    ground_m, treetops_m, sight_m, fresnel_m = section(ground, own, other, shares)
    climb = (sight_m[-1] - sight_m[0]) / max(length_m, 1.0)
    dip = length_m / (2 * LINK_EARTH_M)
    ends = pair.lonlat.copy()
    ends[1, 0] += 360 * round((ends[0, 0] - ends[1, 0]) / 360)
    return Link(
        id=own_id,
        to_id=to_id,
        to_name=to_name,
        to_kind=to_kind,
        line=shapely.LineString(ends),
        length_km=length_m / 1000,
        bearing_deg=bearing % 360,
        tilt_deg=math.degrees(math.atan(climb - dip)),
        back_bearing_deg=back_bearing % 360,
        back_tilt_deg=math.degrees(math.atan(-climb - dip)),
        spare_m=spare_m,
        raise_m=raise_m(scenario, pair),
        profile=LinkProfile(
            distances_m=shares * length_m,
            ground_m=ground_m,
            treetops_m=treetops_m,
            sight_m=sight_m,
            fresnel_m=fresnel_m,
            tightest=int(np.searchsorted(shares, share)),
        ),
    )


def raise_m(scenario: Scenario, pair: Masts) -> float | None:
    """How much taller the first of two masts must be for their link to be clear; None if no mast is tall enough."""
    ground, (own, other) = _ground_under(scenario, pair)

    def clears(more_m: float) -> bool:
        raised = own.copy()
        raised[HEIGHT] += more_m
        return tightest(ground, raised, other, 0.0)[0] >= 0

    low, high = 0.0, HIGHEST_MAST_M
    if clears(low):
        return 0.0
    if not clears(high):
        return None
    while high - low > _RAISE_WITHIN_M:
        middle = (low + high) / 2
        if clears(middle):
            high = middle
        else:
            low = middle
    return high


def horizon(terrain: Terrain, lonlat: Floats) -> tuple[float, float] | None:
    """How many degrees above the level the ground around a terminal rises, and on which bearing; None if unknown."""
    bearings, distances_m = (grid.ravel() for grid in np.meshgrid(_HORIZON_BEARINGS, _HORIZON_DISTANCES_M))
    longitudes, latitudes = np.tile(lonlat, (len(bearings), 1)).T
    around = np.column_stack(GEOD.fwd(longitudes, latitudes, bearings, distances_m)[:2])
    rise_m = elevations_m(terrain, around) - elevations_m(terrain, lonlat[None]) - _TERMINAL_M
    slopes = rise_m / distances_m - distances_m / (2 * LINK_EARTH_M)
    if np.isnan(slopes).all():
        return None
    highest = np.nanargmax(slopes)
    return max(math.degrees(math.atan(slopes[highest])), 0.0), float(bearings[highest])


def _ground_under(scenario: Scenario, pair: Masts) -> tuple[Ground, Floats]:
    grounds = grounds_under(scenario, pair)
    return max(grounds, key=lambda found: tightest(found[0], found[1][0], found[1][1], -math.inf)[0])
