"""How far a microwave path clears the ground. This is the one rule of a clear link, compiled.

An *end* is a row of `ends_of`. A place on a path is a *share* of the way along it, from 0 to 1.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.compiled import compiled, inlined, kernel
from recovery_core.coverage.terrain.loss import WAVELENGTH_M
from recovery_core.coverage.terrain.paths import Heights, height_at
from recovery_core.coverage.terrain.relief import LEVEL, METRES_PER_DEGREE, Relief
from recovery_core.geometry.projection import EARTH_RADIUS_M, GEOD
from recovery_core.geometry.shapes import Floats

# The usual rule for microwave paths: 60% of the first Fresnel zone, on an Earth of 4/3 the real radius.
LINK_GHZ = 6.0
FRESNEL_SHARE = 0.6
LINK_EARTH_M = EARTH_RADIUS_M * 4 / 3
# A crew can find a spot with no tree this close in front of its dish.
TREELESS_M = 100.0
_STEP_M = 30.0
# Over a smooth Earth, so many steps find the least height to within centimetres.
_SMOOTH_STEPS = 48
# A first look at every so many steps finds most blocked paths at a fraction of the cost.
_STRIDE = 8
# No ground is taken to rise more than this many metres in one, between two steps.
_STEEPEST = 3.0
_ECCENTRICITY_2 = GEOD.es
# The columns of an end: its place in metres from the Earth's centre, its node on the relief, and its antenna's height.
X, Y, Z, COLUMN, ROW, HEIGHT = range(6)


class Ground(NamedTuple):
    """What lies under links: a relief, or a smooth Earth, and the trees on it."""

    heights: Heights
    west: float
    north: float
    step_lon: float
    step_lat: float
    smooth: bool
    step_m: float
    tree_m: float


class _Span(NamedTuple):
    """A path's length, its antennas above sea level, and its column and row as quadratics in the share."""

    length_m: float
    start_m: float
    finish_m: float
    columns: tuple[float, float, float]
    rows: tuple[float, float, float]


def ground_of(relief: Relief, tree_m: float) -> Ground:
    """The ground of a relief, which is a smooth Earth if that is `LEVEL`."""
    narrowing = math.cos(math.radians(min(abs(relief.north), 80)))
    spacing_m = METRES_PER_DEGREE * min(relief.step_lat, relief.step_lon * narrowing)
    west, north, step_lon, step_lat = map(float, (relief.west, relief.north, relief.step_lon, relief.step_lat))
    return Ground(
        relief.heights, west, north, step_lon, step_lat, relief is LEVEL, min(_STEP_M, spacing_m), float(tree_m)
    )


def ends_of(relief: Relief, lonlat: Floats, heights_m: Floats) -> Floats:
    """Antennas at some positions and heights above the ground, as the functions below take them."""
    return np.column_stack([geocentric(lonlat), relief.nodes(lonlat), heights_m])


def geocentric(lonlat: Floats) -> Floats:
    """Positions on the WGS84 ellipsoid, in metres from its centre."""
    lon, lat = np.radians(lonlat).T
    normal = GEOD.a / np.sqrt(1 - _ECCENTRICITY_2 * np.sin(lat) ** 2)
    across = normal * np.cos(lat)
    return np.column_stack([across * np.cos(lon), across * np.sin(lon), normal * (1 - _ECCENTRICITY_2) * np.sin(lat)])


@compiled
def spares_m(ground: Ground, ends: Floats, pairs: NDArray[np.intp], floor_m: float) -> Floats:
    """The least height left over on the path between each pair of rows of `ends`, the same either way.

    It is minus infinity where a height under the path is not known. Below `floor_m` the search gives up, so the
    value is then only some value below that.
    """
    found = np.empty(len(pairs))
    for row in range(len(pairs)):
        found[row] = tightest(ground, ends[pairs[row, 0]], ends[pairs[row, 1]], floor_m)[0]
    return found


@kernel
def tightest(ground: Ground, one: Floats, other: Floats, floor_m: float) -> tuple[float, float]:
    """A value of `spares_m`, and the share of the way from `one` at which it is found."""
    if (one[X], one[Y], one[Z]) <= (other[X], other[Y], other[Z]):
        return _least(ground, _path(ground, one, other), floor_m)
    spare_m, share = _least(ground, _path(ground, other, one), floor_m)
    return spare_m, 1 - share


@compiled
def section(ground: Ground, one: Floats, other: Floats, shares: Floats) -> Floats:
    """Rows of the ground, the tops of the trees, the sight line and the lowest clear height, at some shares."""
    path = _path(ground, one, other)
    found = np.empty((4, len(shares)))
    for index, share in enumerate(shares):
        found[0, index] = _ground_m(ground, path, share)
        found[1, index] = found[0, index] + _trees_m(ground, path, share)
        found[2, index] = _sight_m(path, share)
        found[3, index] = found[2, index] - _zone_m(path, share)
    return found


@inlined
def _path(ground: Ground, one: Floats, other: Floats) -> _Span:
    chord_m = math.sqrt((one[X] - other[X]) ** 2 + (one[Y] - other[Y]) ** 2 + (one[Z] - other[Z]) ** 2)
    length_m = max(chord_m * (1 + (chord_m / EARTH_RADIUS_M) ** 2 / 24), 1.0)
    if ground.smooth:
        return _Span(length_m, one[HEIGHT], other[HEIGHT], (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    # A straight path bows in degrees, so it is led through its true middle.
    x, y, z = one[X] + other[X], one[Y] + other[Y], one[Z] + other[Z]
    latitude = math.degrees(math.atan2(z, (1 - _ECCENTRICITY_2) * math.hypot(x, y)))
    half_way = ground.west + ground.step_lon * (one[COLUMN] + other[COLUMN]) / 2
    bow_east = (math.degrees(math.atan2(y, x)) - half_way + 180) % 360 - 180
    bow_columns = 4 * bow_east / ground.step_lon
    bow_rows = 4 * ((ground.north - latitude) / ground.step_lat - (one[ROW] + other[ROW]) / 2)
    return _Span(
        length_m,
        height_at(ground.heights, one[COLUMN], one[ROW]) + one[HEIGHT],
        height_at(ground.heights, other[COLUMN], other[ROW]) + other[HEIGHT],
        (one[COLUMN], other[COLUMN] - one[COLUMN] + bow_columns, -bow_columns),
        (one[ROW], other[ROW] - one[ROW] + bow_rows, -bow_rows),
    )


@inlined
def _least(ground: Ground, path: _Span, floor_m: float) -> tuple[float, float]:
    steps = _SMOOTH_STEPS if ground.smooth else math.ceil(path.length_m / ground.step_m)
    least = _tighter(_spare(ground, path, 0.0), _spare(ground, path, 1.0))
    if path.length_m > 2 * TREELESS_M and ground.tree_m > 0:
        first_tree = (TREELESS_M + 1e-6) / path.length_m
        least = _tighter(least, _tighter(_spare(ground, path, first_tree), _spare(ground, path, 1 - first_tree)))
    for step in range(_STRIDE // 2, steps, _STRIDE):
        least = _tighter(least, _spare(ground, path, step / steps))
        if least[0] < floor_m:
            return least
    for step in range(1, steps + 1):
        here = _spare(ground, path, step / steps)
        least = _tighter(least, here)
        if least[0] < floor_m:
            return least
        # A crest lies on a line of the grid, which even steps would stride over.
        if here[0] < least[0] + _STEEPEST * ground.step_m:
            least = _tighter(least, _at_line(ground, path, path.columns, (step - 1) / steps, step / steps))
            least = _tighter(least, _at_line(ground, path, path.rows, (step - 1) / steps, step / steps))
    return least


@inlined
def _at_line(
    ground: Ground, path: _Span, terms: tuple[float, float, float], before: float, after: float
) -> tuple[float, float]:
    """`_spare` where a path passes a whole column or row between two shares; infinite if it passes none."""
    start, finish = _along(terms, before), _along(terms, after)
    line = math.floor(max(start, finish))
    if line <= min(start, finish):
        return math.inf, after
    return _spare(ground, path, before + (after - before) * (line - start) / (finish - start))


@inlined
def _spare(ground: Ground, path: _Span, share: float) -> tuple[float, float]:
    """The height left over at a share, and that share."""
    spare_m = _sight_m(path, share) - _zone_m(path, share) - _ground_m(ground, path, share)
    if math.isnan(spare_m):
        return -math.inf, share
    return spare_m - _trees_m(ground, path, share), share


@inlined
def _tighter(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    return other if other[0] < one[0] else one


@inlined
def _along(terms: tuple[float, float, float], share: float) -> float:
    return terms[0] + share * (terms[1] + share * terms[2])


@inlined
def _ground_m(ground: Ground, path: _Span, share: float) -> float:
    return height_at(ground.heights, _along(path.columns, share), _along(path.rows, share))


@inlined
def _trees_m(ground: Ground, path: _Span, share: float) -> float:
    return ground.tree_m if min(share, 1 - share) * path.length_m > TREELESS_M else 0.0


@inlined
def _sight_m(path: _Span, share: float) -> float:
    """The straight line between the antennas, above sea level. It sags, as the Earth is round."""
    sag_m = path.length_m**2 * share * (1 - share) / (2 * LINK_EARTH_M)
    return path.start_m + share * (path.finish_m - path.start_m) - sag_m


@inlined
def _zone_m(path: _Span, share: float) -> float:
    return FRESNEL_SHARE * math.sqrt(WAVELENGTH_M / LINK_GHZ * path.length_m * max(share * (1 - share), 0.0))
