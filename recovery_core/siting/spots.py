"""Points of allowed ground, whatever the coverage model: near a place, clear of danger, and on the way to a gap."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.coverage.terrain.relief import elevations_m
from recovery_core.coverage.terrain.spots import best_in_squares
from recovery_core.geometry.allowed import AllowedGround
from recovery_core.geometry.points import lattice_over
from recovery_core.geometry.shapes import Floats, parts_of, polygons_of, thinned

# With a standoff, a trailer keeps this far from forbidden zones where that is cheap.
CLEAR_M = 500.0
# A site that adds this share less than another is still its equal.
EQUAL = 0.01
# What may be against a site. Their sum is its `drawbacks`.
NEAR_DANGER = 2
NO_CAR_PARK = 1
# Relays are tried on the highest ground in squares of this share of the link range, from this many points across each.
_RELAY_SQUARES = 1 / 8
_RELAY_POINTS = 6
_MOST_RELAY_POINTS = 300_000


class Field(NamedTuple):
    """One region of a job: its allowed ground, and a shape in its plane within which the model tries its own sites."""

    ground: AllowedGround
    window: shapely.Geometry


def spiral(nearest: float, farthest: float, count: int) -> Floats:
    """Offsets in all directions, at distances that grow by a steady factor. They turn by the golden angle."""
    turns = np.geomspace(nearest, farthest, count) * np.exp(2.399963j * np.arange(count))
    return np.column_stack([turns.real, turns.imag])


def nearest_allowed(ground: AllowedGround, points: Floats, centre: Floats, reach_m: float) -> Floats:
    """The allowed ground nearest to each of some points, within some reach of a centre. With none, no rows."""
    if not np.isfinite(centre).all():
        return np.empty((0, 2))
    parts = parts_of(ground.shape(shapely.Point(centre).buffer(reach_m, quad_segs=4)))
    if not len(parts):
        return np.empty((0, 2))
    wished = shapely.points(points)
    nearest = parts[shapely.STRtree(parts).nearest(wished)]
    return shapely.get_coordinates(shapely.shortest_line(nearest, wished))[::2]


def drawbacks(ground: AllowedGround, xy: Floats) -> NDArray[np.int64]:
    """How much is against each site, of what the scenario cares about."""
    scenario = ground.scenario
    found = np.zeros(len(xy), np.int64)
    if scenario.standoff_m and scenario.forbidden and len(xy):
        found += NEAR_DANGER * (ground.bars.clearances_m(xy) < CLEAR_M)
    if scenario.car_parks and scenario.roads and scenario.roads.car_parks and len(xy):
        found += NO_CAR_PARK * ~ground.car_parks.holds(xy)
    return found


def better_spots(ground: AllowedGround, xy: Floats, reach_m: float) -> Floats:
    """Allowed ground within some reach of a site that has fewer `drawbacks` than it."""
    own = drawbacks(ground, xy[None])[0]
    found = [np.empty((0, 2))]
    if own:
        found.append(ground.car_park_points(shapely.Point(xy).buffer(reach_m, quad_segs=4)))
    if own >= NEAR_DANGER:
        lacking_m = CLEAR_M + 2 - ground.bars.clearances_m(xy[None])[0]
        offsets = np.vstack([spiral(lacking_m, 1.15 * lacking_m, 60), spiral(lacking_m, max(reach_m, CLEAR_M), 100)])
        found.append(nearest_allowed(ground, xy + offsets, xy, reach_m + CLEAR_M))
    spots = thinned(np.vstack(found), 1.0)
    spots = spots[drawbacks(ground, spots) < own]
    return spots[[not problem for problem in ground.problems(spots)]]


def relay_spots(field: Field) -> Floats:
    """High allowed ground outside a field's window, as far as a chain of links could run from it."""
    scenario = field.ground.scenario
    range_m = scenario.longest_link_m
    if not range_m or scenario.max_hops < 2 or field.window.is_empty:
        return np.empty((0, 2))
    around = field.window.envelope.buffer((scenario.max_hops - 1) * range_m, quad_segs=2)
    parts = parts_of(field.ground.shape(around.difference(field.window)))
    spacing = max(_RELAY_SQUARES * range_m / _RELAY_POINTS, math.sqrt(around.area / _MOST_RELAY_POINTS))
    lattice = lattice_over(around, spacing)
    inside = shapely.STRtree(shapely.points(lattice)).query(polygons_of(parts), "contains")[1]
    xy = np.vstack([lattice[np.unique(inside)], shapely.get_coordinates(shapely.segmentize(parts, spacing))])
    heights_m = np.zeros(len(xy))
    if scenario.terrain:
        heights_m = elevations_m(scenario.terrain, field.ground.plane.lonlat(xy))
    known = np.isfinite(heights_m)
    return xy[known][best_in_squares(xy[known], heights_m[known], _RELAY_POINTS * spacing)]
