"""The EPSG register of coordinate systems: finding one by name, and ranking them by where a file would land."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery_core.readers.columns.names import fold

# Other names for datums, without their spaces and marks.
_DATUM_ALIASES = {
    **dict.fromkeys(("wgs84", "wgs1984", "worldgeodeticsystem1984", "世界測地系", "世界测地系"), "WGS 84"),
    **dict.fromkeys(("日本測地系", "旧日本測地系", "旧測地系", "tky"), "Tokyo"),
    **dict.fromkeys(("sk42", "ск42", "pulkovo42"), "Pulkovo 1942"),
    **dict.fromkeys(("european1950", "europeandatum1950"), "ED50"),
    "northamericandatum1927": "NAD27",
    "northamericandatum1983": "NAD83",
    "cgcs2000": "China Geodetic Coordinate System 2000",
    "osgb": "OSGB36",
    "sirgas": "SIRGAS 2000",
}
# National grids that headings name by a short name of their own.
_GRIDS = {
    **dict.fromkeys(("lambert93", "l93"), "EPSG:2154"),
    **dict.fromkeys(("bng", "osgb", "osgb36"), "EPSG:27700"),
    **dict.fromkeys(("nztm", "nztm2000"), "EPSG:2193"),
    "lv95": "EPSG:2056",
    "lv03": "EPSG:21781",
    "sweref99tm": "EPSG:3006",
    "tm35fin": "EPSG:3067",
}
_LONGEST_NAME_WORDS = 5
# Each trial takes PROJ a few milliseconds.
_MOST_TRIED = 80
_NEAR_DEGREES = 3.0


class Entry(NamedTuple):
    """A system, with the west, south, east and north of the region that it is meant for."""

    code: str
    name: str
    region: str
    bounds: tuple[float, float, float, float]
    projected: bool


@dataclass(frozen=True)
class SystemMatch:
    """A system that a search found, and where it puts a file.

    Attributes:
        code: Such as "EPSG:2154".
        name: Its name in the register.
        region: What it is meant for.
        lonlat: The middle of the file's positions, in degrees and without a datum shift; None if it is not on Earth.
        fits: The positions land in its region.
    """

    code: str
    name: str
    region: str
    lonlat: tuple[float, float] | None
    fits: bool


@cache
def entries(*, projected: bool) -> list[Entry]:
    """The systems in metres or feet, or those in degrees."""
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    found = query_crs_info("EPSG", PJType.PROJECTED_CRS if projected else PJType.GEOGRAPHIC_2D_CRS)
    return [
        Entry(f"EPSG:{crs.code}", crs.name, crs.area_of_use.name or "", crs.area_of_use.bounds, projected)
        for crs in found
        if crs.area_of_use
    ]


def codes_named(name: str) -> list[str]:
    """The codes of the systems with exactly this name, in any case."""
    wanted = name.casefold()
    found = [entry.code for entry in entries(projected=False) if entry.name.casefold() == wanted]
    return found or [entry.code for entry in entries(projected=True) if entry.name.casefold() == wanted]


def _parts(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", text.lower() if text.isascii() else fold(text))


def _phrases(text: str) -> list[str]:
    """Each run of a text's words, joined, longest first."""
    parts = [part for part in _parts(text[:200]) if part != "of"]
    sizes = range(_LONGEST_NAME_WORDS, 0, -1)
    return ["".join(parts[start : start + size]) for size in sizes for start in range(len(parts) - size + 1)]


@cache
def _datums() -> dict[str, str]:
    known = {"".join(_parts(entry.name)): entry.name for entry in entries(projected=False)}
    # NAD27 is also written NAD 1927.
    years = {re.sub(r"(?<=[a-z])(\d\d)$", r"19\1", key): name for key, name in known.items()}
    return years | known | {fold(alias): name for alias, name in _DATUM_ALIASES.items()}


def datum_named(text: str) -> str:
    """The name of the system in degrees whose datum a heading or a cell names; "" if it names none."""
    return next((_datums()[phrase] for phrase in _phrases(text) if len(phrase) > 2 and phrase in _datums()), "")


def grid_named(text: str) -> str:
    """The code of the national grid that a heading or a cell names; "" if it names none."""
    return next((_GRIDS[phrase] for phrase in _phrases(text) if phrase in _GRIDS), "")


def _search(query: str, among: Sequence[Entry]) -> list[Entry]:
    """The entries with every word of the query, those that have them in their name first."""
    parts = _parts(query)
    terms = [f" {term} " if term.isdigit() or len(term) < 2 else f" {term}" for term in parts]
    ranked = []
    for entry in among:
        text = f"{entry.code} {entry.name} {entry.region}"
        if not terms or not all(part in (text.lower() if text.isascii() else fold(text)) for part in parts):
            continue
        title, region = (" ".join(["", *_parts(own), ""]) for own in (f"{entry.code} {entry.name}", entry.region))
        if all(term in title or term in region for term in terms):
            in_title = sum(term in title for term in terms)
            whole = " ".join(["", *parts, ""]) in title
            leads = region.startswith(terms[0])
            ranked.append((-in_title, not whole, not (leads or in_title), " wgs 84 " not in title, len(title), entry))
    return [entry for *_, entry in sorted(ranked)]


def search_systems(query: str, most: int = 30) -> list[tuple[str, str, str]]:
    """The code, name and region of the systems that best match a name, a region or an EPSG code."""
    return [entry[:3] for entry in _search(query, entries(projected=True) + entries(projected=False))[:most]]


def rank_systems(
    query: str, xy: NDArray[np.float64], near: tuple[float, float] | None = None, most: int = 30
) -> list[SystemMatch]:
    """Search by name, region or EPSG code, and put first the systems in whose region the positions would land.

    Args:
        query: What the planner typed.
        xy: Some of the file's positions, in its own units.
        near: The longitude and latitude of the job, if it is known. Systems that land there come first.
        most: How many to return.
    """
    xy = xy[np.isfinite(xy).all(axis=1) & xy.any(axis=1)]
    xy = xy[:: max(1, len(xy) // 200)]
    projected = not len(xy) or bool(np.median(np.abs(xy).max(axis=1)) > 720)
    matches = [_tried(entry, xy) for entry in _search(query, entries(projected=projected))[:_MOST_TRIED]]

    def is_far(match: SystemMatch) -> bool:
        return bool(near and not (match.lonlat and np.abs(np.subtract(match.lonlat, near)).max() <= _NEAR_DEGREES))

    return sorted(matches, key=lambda match: (is_far(match), not match.fits, match.lonlat is None))[:most]


def sole_fit(matches: Sequence[SystemMatch]) -> SystemMatch | None:
    """The match that may be preselected: the first that fits, if all that fit agree within about 10 m."""
    fitting = [match for match in matches if match.fits]
    places = np.array([match.lonlat for match in fitting])
    return fitting[0] if fitting and np.ptp(places, axis=0).max() < 1e-4 else None


def _tried(entry: Entry, xy: NDArray[np.float64]) -> SystemMatch:
    import pyproj

    lonlat = xy
    if entry.projected and len(xy):
        try:
            crs = pyproj.CRS(entry.code)
            assert crs.geodetic_crs is not None
            assert crs.prime_meridian is not None
            inverse = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
        except pyproj.exceptions.ProjError:
            return SystemMatch(*entry[:3], None, False)
        # Some old systems count in grads, and from Paris.
        radians = np.column_stack(inverse.transform(*xy.T)) * crs.geodetic_crs.axis_info[0].unit_conversion_factor
        lonlat = np.degrees(
            radians + np.array([crs.prime_meridian.longitude * float(crs.prime_meridian.unit_conversion_factor), 0])
        )
    lonlat = lonlat[(np.abs(lonlat) <= (360, 90)).all(axis=1)]
    if 2 * len(lonlat) <= len(xy):
        return SystemMatch(*entry[:3], None, False)
    longitude, latitude = np.median(lonlat, axis=0).tolist()
    return SystemMatch(*entry[:3], (longitude, latitude), share_inside(lonlat, entry.bounds, 0.1) > 0.9)


def share_inside(lonlat: NDArray[np.float64], bounds: tuple[float, float, float, float], margin: float) -> float:
    """The share of positions within `margin` degrees of latitude, or twice that of longitude, of a region."""
    lonlat = np.where(np.isfinite(lonlat), lonlat, np.nan)
    west, south, east, north = bounds
    width = east - west if east > west else east - west + 360
    along = (lonlat[:, 0] - west + 2 * margin) % 360 <= width + 4 * margin
    return float((along & (np.abs(lonlat[:, 1] - (south + north) / 2) <= (north - south) / 2 + margin)).mean())
