"""Positions that are readable but look wrong. They are reported, and kept as they are."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import NDArray

from recovery_core.notices import Length, Notice, listed
from recovery_core.readers.files.table import FileTable, quoted
from recovery_core.readers.position.crs import Points
from recovery_core.scenario import People, Stations, Zone

_EARTH_RADIUS_KM = 6371.0
# "Far" is three times the median distance from the network's middle, within these bounds.
_FAR_KM = (50.0, 500.0)
_LARGEST_STRAY_GROUP = 5
# Wide enough that a station on an islet or a pier counts as near land.
_NEAR_LAND_DEGREES = 0.25
_ANTARCTIC_LATITUDE = -60.0
_PROBES = 5
# Beyond the reach of the largest cells, and of any drive to a site among the stations.
_FAR_ZONE_KM = 100.0
# Two layers of people are of the same ground if a few live at the very same places, as in tiles that overlap, or most
# live within about 100 m, as in grids of two makers. Each pair is a distance in degrees and a share of the people.
_SAME_GROUND = ((1e-6, 0.02), (1e-3, 0.5))
_SAMPLED_PLACES = 2000
# Cubes are numbered along three axes of this many each, which holds the globe at the smallest "far".
_SIDE = 1024
_NEIGHBOURS = np.array([(x * _SIDE + y) * _SIDE + z for x, y, z in product((-1, 0, 1), repeat=3)])


def on_globe_km(lonlat: Points) -> Points:
    """Positions in space, where straight distances are near enough to those on the ground to tell near from far."""
    longitude, latitude = np.radians(lonlat).T
    across = np.cos(latitude)
    return _EARTH_RADIUS_KM * np.column_stack(
        [across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)]
    )


def stray_notices(lonlat: Points, rows: NDArray[np.intp], table: FileTable, noun: str) -> list[str]:
    """Report positions that are far from all others, and say if a swap or a lost sign would explain it."""
    if len(lonlat) < 3:
        return []
    globe = on_globe_km(lonlat)
    from_middle_km = np.linalg.norm(globe - np.median(globe, axis=0), axis=1)
    far_km = float(np.clip(3 * np.median(from_middle_km), *_FAR_KM))
    if len(lonlat) > 100:  # A city's dense network must not make strays of the country stations round it.
        far_km = float(np.clip(np.quantile(from_middle_km, 0.97), far_km, _FAR_KM[1]))

    def cubes_of(points: Points) -> NDArray[np.int64]:
        return (np.floor(points / far_km).astype(np.int64) + _SIDE // 2) @ np.array([_SIDE**2, _SIDE, 1])

    cubes, owner, counts = np.unique(cubes_of(globe), return_inverse=True, return_counts=True)

    def company(of: NDArray[np.int64]) -> NDArray[np.int64]:
        """How many positions lie in each cube and the 26 round it."""
        around = of[:, None] + _NEIGHBOURS
        found = np.searchsorted(cubes, around).clip(max=len(cubes) - 1)
        return (counts[found] * (cubes[found] == around)).sum(axis=1)

    few = min(_LARGEST_STRAY_GROUP, len(lonlat) // 3)
    strays = np.flatnonzero((company(cubes) <= few)[owner])
    if 2 * len(strays) > len(lonlat):
        return []  # A scattered network, with nothing to be far from.
    notices: list[str] = []
    for mended, cause in (
        (lonlat[:, ::-1], ", and latitude and longitude look swapped"),
        (lonlat * (-1, 1), ", and the longitude seems to have the wrong sign"),
        (lonlat * (1, -1), ", and the latitude seems to have the wrong sign"),
        (None, ""),
    ):
        explained = np.full(len(strays), True)
        if mended is not None:
            explained = company(cubes_of(on_globe_km(mended[strays]))) > few
        if explained.any():
            text = f"more than {{far}} from the other {noun}s{cause}. Kept as given; check the position."
            notices.append(table.notice("stray", text, rows[strays[explained]], far=Length(far_km // 10 * 10_000)))
        strays = strays[~explained]
    return notices


def mostly_ashore(lonlat: Points) -> bool:
    """Whether most of a few of these positions are on or near inhabited land."""
    probes = lonlat[np.linspace(0, len(lonlat) - 1, min(_PROBES, len(lonlat))).astype(int)].tolist()
    # Each look at the shoreline takes some tens of milliseconds, and a sound file should pay for one.
    if probes and _is_near_land(*probes[0]):
        return True
    return 2 * sum(_is_near_land(*probe) for probe in probes) > len(probes)


@lru_cache(maxsize=256)
def _is_near_land(x: float, y: float) -> bool:
    from recovery_core.geometry.shoreline import land

    near = _NEAR_LAND_DEGREES
    return _ANTARCTIC_LATITUDE < y <= 90 and not land((x - near, y - near, x + near, y + near)).is_empty


def at_sea_notices(lonlat: Points, label: str) -> list[str]:
    """Report a whole file that lies at sea, but would lie on land with its coordinates swapped or a sign changed."""
    if mostly_ashore(lonlat):
        return []
    remedy = "Check the signs of the coordinates, and their system."
    if mostly_ashore(lonlat[:, ::-1]):
        remedy = "Latitude and longitude look swapped in every row; if so, swap them (--swap)."
        remedy += " Or else the longitudes lack their minus sign." * mostly_ashore(lonlat * (-1, 1))
    return [Notice("at_sea", "", f"{label}: the positions are at sea or in Antarctica. {remedy}")]


def far_zone_notices(zones: Sequence[Zone], stations: Stations, label: str) -> list[str]:
    """Report zones that lie far from every station, and say if a swap or a lost sign would explain it."""
    if not len(stations) or not zones:
        return []
    from scipy.spatial import KDTree

    masts = KDTree(on_globe_km(stations.lonlat))

    def apart_km(shape: shapely.Geometry) -> float:
        if shapely.intersects_xy(shape, *stations.lonlat.T).any():
            return 0.0
        chord_km = masts.query(on_globe_km(shapely.get_coordinates(shapely.segmentize(shape, 0.5))))[0].min()
        return float(2 * _EARTH_RADIUS_KM * np.arcsin(min(1.0, chord_km / 2 / _EARTH_RADIUS_KM)))

    distances = [(apart_km(zone.geometry) - zone.buffer_m / 1000, zone) for zone in zones]
    far = sorted((pair for pair in distances if pair[0] > _FAR_ZONE_KM), key=lambda pair: pair[0])
    if not far:
        return []
    nearest_km, nearest = far[0]
    cause = "Check that it is the right file, and its coordinate system."
    for change, reason in (
        ([[0, 1], [1, 0]], "Latitude and longitude look swapped; if so, swap them (--swap)."),
        ([[-1, 0], [0, 1]], "The longitudes seem to have the wrong sign."),
        ([[1, 0], [0, -1]], "The latitudes seem to have the wrong sign."),
    ):
        if apart_km(shapely.affinity.affine_transform(nearest.geometry, [*change[0], *change[1], 0, 0])) < _FAR_ZONE_KM:
            cause = reason
    which = listed((quoted(zone.name) for _, zone in far), 3)
    lie = "lies" if len(far) == 1 else "lie at least"
    text = "{zones} {far} from the nearest station, which is far. " + cause
    return [Notice("far_zone", "", text, zones=f"{label}: {which} {lie}", far=Length(round(nearest_km) * 1000))]


def on_same_ground(first: People, second: People) -> bool:
    """Whether two layers may count the same people. Those of two countries do not, though their boxes overlap."""
    for people, other in (first, second), (second, first):
        sample = slice(None, None, max(1, len(people.weights) // _SAMPLED_PLACES))
        middles = shapely.point_on_surface(people.geometries[sample])
        weights = people.weights[sample]
        inhabited = shapely.STRtree(other.geometries[other.weights > 0])
        for degrees, share in _SAME_GROUND:
            beside = np.unique(inhabited.query(middles, "dwithin", degrees)[0])
            if weights[beside].sum() > share * weights.sum():
                return True
    return False
