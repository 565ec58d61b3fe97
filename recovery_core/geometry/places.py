"""The world's towns, and those that a road extract names: to describe a position, to label a map, and to search.

The build packs the towns of 500 people or more from GeoNames into the folder `towns`: see `data/build_hook.py`.
"""

from __future__ import annotations

import gzip
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from recovery_core.geometry.projection import EARTH_RADIUS_M, GEOD, Bounds, unit_vectors
from recovery_core.geometry.shapes import Floats
from recovery_core.notices import Length, Phrase
from recovery_core.scenario import Roads
from recovery_core.scenario.positions import lonlat_of
from recovery_core.units import METRES

CREDIT = "Towns: GeoNames (CC BY 4.0)"
# A town farther than this is no help in finding a site.
FARTHEST_M = 150_000.0
# Within this of its centre, a site is in a town.
_INSIDE_M = 250.0
# Two lists put the centre of one town up to this far apart.
_SAME_TOWN_M = 5_000.0
# A search prefers the towns within this of the job.
_LOCAL_M = 200_000.0
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_FOLDER = Path(__file__).with_name("towns")
_PER_DEGREE = 1e5
_PLAIN_LETTERS = {"ł": "l", "ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ı": "i", "-": " ", "'": "", "’": "", ".": ""}


@dataclass(frozen=True)
class Town:
    """A named place.

    Attributes:
        longitude: In degrees.
        latitude: In degrees.
        population: 0 if not known, as for the places of an extract.
        region: Its country, with the state in the United States; empty for the places of an extract.
    """

    name: str
    longitude: float
    latitude: float
    population: int = 0
    region: str = ""


class _Gazetteer:
    """Places as columns, the largest first."""

    def __init__(self, names: list[str], lonlat: Floats, people: NDArray[np.int32], regions: list[str]) -> None:
        self.names = names
        self.lonlat = lonlat
        self.people = people
        self.regions = regions

    def town(self, row: int) -> Town:
        longitude, latitude = self.lonlat[row].tolist()
        return Town(self.names[row], longitude, latitude, int(self.people[row]), self.regions[row])

    def inside(self, bounds: Bounds) -> NDArray[np.intp]:
        west, south, east, north = bounds
        rows = np.flatnonzero((self.lonlat[:, 1] >= south) & (self.lonlat[:, 1] <= north))
        return rows[(self.lonlat[rows, 0] - west) % 360 <= east - west]

    def nearest(self, lonlat: Floats) -> list[tuple[float, int]]:
        """For each position, about how many metres away the nearest place is, and its row. Far ones may be missed."""
        vectors = unit_vectors(lonlat)
        margin = np.degrees(FARTHEST_M / EARTH_RADIUS_M)
        rows = self.inside((-180, lonlat[:, 1].min() - margin, 180, lonlat[:, 1].max() + margin))
        if not len(rows):
            return [(np.inf, -1)] * len(lonlat)
        places = unit_vectors(self.lonlat[rows])
        found = np.array([np.argmax(places @ vector) for vector in vectors])
        metres = np.linalg.norm(places[found] - vectors, axis=1) * EARTH_RADIUS_M
        return list(zip(metres.tolist(), rows[found].tolist(), strict=True))

    @cached_property
    def keys(self) -> str:
        return _folded("\n".join(self.names))


def describe(lonlat: Floats, roads: Roads | None = None) -> list[str]:
    """Say where positions are.

    Args:
        lonlat: Rows of longitude and latitude, in degrees.
        roads: If they name places, those are used, unless another town is less than half as far.

    Returns:
        For each position, such as "1.2 km NE of Moruya" or "in Moruya"; empty if no town is within 150 km.
    """
    if not len(lonlat):
        return []
    world = _world()
    local = _local(roads)
    found = []
    for position, town, place in zip(lonlat, world.nearest(lonlat), local.nearest(lonlat), strict=True):
        source, (metres, row) = (local, place) if place[0] <= 2 * town[0] + _INSIDE_M else (world, town)
        found.append(_phrase(source.town(row), *position) if metres <= FARTHEST_M else "")
    return found


def nearest_towns(lonlat: Floats, roads: Roads | None = None) -> tuple[list[str], NDArray[np.intp]]:
    """Find the nearest town to each of many positions.

    Args:
        lonlat: Rows of longitude and latitude, in degrees.
        roads: Their places are towns too.

    Returns:
        The names of some towns, and for each position the index of one. Where none is within 150 km, its name is empty.
    """
    from scipy.spatial import KDTree

    margin = np.degrees(FARTHEST_M / EARTH_RADIUS_M)
    band = (-180, lonlat[:, 1].min() - margin, 180, lonlat[:, 1].max() + margin)
    vectors = unit_vectors(lonlat)
    middle = vectors.mean(axis=0)
    reach = np.linalg.norm(vectors - middle, axis=1).max() + FARTHEST_M / EARTH_RADIUS_M
    towns: list[Town] = []
    for source in _world(), _local(roads):
        rows = source.inside(band)
        rows = rows[np.linalg.norm(unit_vectors(source.lonlat[rows]) - middle, axis=1) <= reach]
        towns += _not_among([source.town(row) for row in rows], towns)
    centres = unit_vectors(lonlat_of(towns))
    _, nearest = KDTree(centres).query(vectors, distance_upper_bound=FARTHEST_M / EARTH_RADIUS_M)
    return [*(town.name for town in towns), ""], np.asarray(nearest, np.intp)


def towns_in(bounds: Bounds, most: int, roads: Roads | None = None) -> list[Town]:
    """The towns to label on a map.

    Args:
        bounds: West, south, east and north, in degrees. They may run past the 180th meridian.
        most: How many at most.
        roads: Their places follow the world's towns, less those that are among them.

    Returns:
        The largest first, with longitudes from -180 to 180.
    """
    towns: list[Town] = []
    for source in _world(), _local(roads):
        more = [source.town(row) for row in source.inside(bounds)[:most]]
        towns += _not_among(more, towns)
    return towns[:most]


def find_towns(
    text: str, most: int = 8, *, near: tuple[float, float] | None = None, roads: Roads | None = None
) -> list[Town]:
    """Search for towns by name, whatever its case and accents. Large towns are found in other languages too.

    Args:
        text: A name, or the start of a word in one. A country or a US state's code may follow a comma.
        most: How many at most.
        near: The longitude and latitude of the job.
        roads: Their places are searched too.

    Returns:
        Whole names before parts of names; among those, the towns around the job from the nearest, then the largest.
    """
    name, _, region = (" ".join(part.split()) for part in _folded(text).partition(","))
    if not name:
        return []
    towns: list[tuple[tuple[bool, float, int], Town]] = []
    for source in _world(), _local(roads):
        matches = dict(_matches(_other_names(), name, whole_only=True)) if source is _world() else {}
        matches = dict(_matches(source.keys, name)) | matches
        rows = np.array([row for row in matches if not region or _is_in(source.regions[row], region)], np.intp)
        metres = np.full(len(rows), _LOCAL_M)
        if near is not None:
            chords = unit_vectors(source.lonlat[rows]) - unit_vectors(np.array([near]))
            metres = np.minimum(metres, np.linalg.norm(chords, axis=1) * EARTH_RADIUS_M)
        ranks = zip([not matches[row] for row in rows], metres.tolist(), rows.tolist(), strict=True)
        best = [(rank, source.town(rank[2])) for rank in sorted(ranks)[:most]]
        known = [town for _, town in towns]
        towns += [(rank, town) for rank, town in best if _not_among([town], known)]
    return [town for _, town in sorted(towns, key=lambda ranked: ranked[0])[:most]]


def _phrase(town: Town, longitude: float, latitude: float) -> str:
    azimuth, _, metres = GEOD.inv(town.longitude, town.latitude, longitude, latitude)
    if metres < _INSIDE_M:
        return f"in {town.name}"
    side = _COMPASS[round(azimuth / 45) % 8]
    return Phrase("{away} {side} of {town}", away=_RoughLength(metres), side=side, town=town.name)


class _RoughLength(Length):
    """A distance from a town, which has no exact middle."""

    def worded(self, *, miles: bool) -> str:
        unit = "mi" if miles else "km"
        amount = self.metres / METRES[unit]
        return f"{amount:.{0 if amount >= 9.95 else 1}f} {unit}"


def _not_among(towns: list[Town], others: list[Town]) -> list[Town]:
    by_name: dict[str, list[Town]] = {}
    for other in others:
        by_name.setdefault(_folded(other.name), []).append(other)
    return [
        town
        for town in towns
        if not any(
            GEOD.inv(town.longitude, town.latitude, other.longitude, other.latitude)[2] < _SAME_TOWN_M
            for other in by_name.get(_folded(town.name), ())
        )
    ]


def _matches(keys: str, name: str, *, whole_only: bool = False) -> Iterator[tuple[int, bool]]:
    """Each line of `keys` in which a word starts with `name`, and whether that is a whole name. Tabs part names."""
    row = 0
    counted_to = 0
    for match in re.finditer(re.escape(name), keys):
        before = keys[match.start() - 1] if match.start() else "\n"
        whole = before in "\t\n" and keys[match.end() : match.end() + 1] in "\t\n"
        if whole or not (whole_only or before.isalnum()):
            row += keys.count("\n", counted_to, match.start())
            counted_to = match.start()
            yield row, whole


@lru_cache(maxsize=1024)
def _is_in(region: str, wanted: str) -> bool:
    return not region or any(part.startswith(wanted) for part in _folded(region).split(", "))


def _folded(text: str) -> str:
    """Lower case, without accents or punctuation."""
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    for letter, plain in _PLAIN_LETTERS.items():
        text = text.replace(letter, plain)
    return text


def _unpacked(name: str) -> bytes:
    return gzip.decompress((_FOLDER / f"{name}.gz").read_bytes())


@cache
def _world() -> _Gazetteer:
    numbers = np.frombuffer(_unpacked("numbers"), "<i4").reshape(3, -1)
    names, regions = (_unpacked(name).decode().split("\n") for name in ("names", "regions"))
    return _Gazetteer(names, numbers[:2].T / _PER_DEGREE, numbers[2], regions)


@cache
def _other_names() -> str:
    return _folded(_unpacked("other_names").decode())


@lru_cache(maxsize=2)
def _local(roads: Roads | None) -> _Gazetteer:
    names = [" ".join(name.split()) for name in roads.place_names] if roads else []
    lonlat = roads.place_lonlat if roads else np.empty((0, 2))
    return _Gazetteer(names, lonlat, np.zeros(len(names), np.int32), [""] * len(names))
