"""What the planner knows: stations, zones, people and radii.

Every position is WGS84 longitude and latitude, in that order. Edges are straight in degrees.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError
from recovery_core.units import format_length

DEFAULT_TOLERANCE_M = 25.0
# Twice the longest range of any terrestrial cell, so only a wrong unit exceeds it.
MAX_RADIUS_M = 500_000.0


def unwrap_numpy(record: object) -> None:
    """Make a frozen record's NumPy scalars plain, as files cannot hold them and callers often take them from arrays."""
    for name, value in vars(record).items():
        if isinstance(value, np.generic):
            object.__setattr__(record, name, value.item())


def check_position(longitude: float, latitude: float, owner: str) -> None:
    """Refuse a position that is not on Earth."""
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise InputError(
            f"{owner} is at longitude {longitude:g}, latitude {latitude:g}. "
            "Give degrees: longitude from -180 to 180, latitude from -90 to 90."
        )


def _check_radius(radius_m: float, label: str) -> None:
    if not 0 < radius_m <= MAX_RADIUS_M:
        raise InputError(
            f"The {label} is {radius_m:g} m. Give a length above zero and at most "
            f"{format_length(MAX_RADIUS_M)}, such as 3km."
        )


@dataclass(frozen=True, eq=False)
class Stations:
    """An inventory, as columns of equal length. Treat the arrays as read-only.

    `up` is the status that the inventory gives. `radius_m` is NaN where it gives no radius. A station that was
    merged from several rows may have more ids, by which a list of failures can name it: each of `other_ids` belongs
    to the station at the same place in `other_rows`.
    """

    ids: tuple[str, ...]
    names: tuple[str, ...]
    lonlat: NDArray[np.float64]
    up: NDArray[np.bool_]
    radius_m: NDArray[np.float64]
    other_ids: tuple[str, ...] = field(default=(), kw_only=True)
    other_rows: tuple[int, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        count = len(self.ids)
        if self.lonlat.shape != (count, 2) or not len(self.names) == len(self.up) == len(self.radius_m) == count:
            raise InputError(f"The stations' columns differ in length. Give {count} values in each, one for each id.")
        if len(self.other_ids) != len(self.other_rows) or not all(0 <= row < count for row in self.other_rows):
            raise InputError(f"The stations' other ids lack their rows. Give each one a row from 0 to {count - 1}.")
        for row in np.flatnonzero(~(np.abs(self.lonlat) <= (180, 90)).all(axis=1))[:1]:
            check_position(self.lonlat[row, 0], self.lonlat[row, 1], f"Station {self.ids[row]}")
        for row in np.flatnonzero((self.radius_m <= 0) | (self.radius_m > MAX_RADIUS_M))[:1]:
            _check_radius(self.radius_m[row], f"radius of station {self.ids[row]}")

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Zone:
    """A shape and all ground within `buffer_m` of it. A circle is a point with a buffer."""

    geometry: shapely.Geometry
    name: str = ""
    buffer_m: float = 0.0

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        if not 0 <= self.buffer_m <= MAX_RADIUS_M:
            raise InputError(
                f"The buffer of {self.name or 'a zone'} is {self.buffer_m:g} m. "
                f"Give a length from zero to {format_length(MAX_RADIUS_M)}."
            )


@dataclass(frozen=True, eq=False)
class People:
    """Points or polygons, each with a population or weight. A polygon's is spread evenly over it."""

    geometries: NDArray[np.object_]
    weights: NDArray[np.float64]

    def __post_init__(self) -> None:
        if len(self.geometries) != len(self.weights) or not (np.isfinite(self.weights) & (self.weights >= 0)).all():
            raise InputError("Give each place in the people layer one weight, of zero or more.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """One planning job.

    Attributes:
        station_radius_m: For stations that have no radius of their own.
        tolerance_m: How far from its site a crew may park.
        area: The ground to serve. With none, the land that all stations covered.
        outages: Stations inside these are down.
        forbidden: No trailer may stand in these.
        allowed: Trailers stand only on these polygons, lines or points. With none, anywhere in the area.
        marked_up: Row numbers, from 0, of stations that are up whatever the inventory and `outages` say.
        marked_down: Likewise, of stations that are down.
    """

    stations: Stations
    trailer_radius_m: float
    station_radius_m: float | None = None
    tolerance_m: float = DEFAULT_TOLERANCE_M
    area: tuple[Zone, ...] = ()
    outages: tuple[Zone, ...] = ()
    forbidden: tuple[Zone, ...] = ()
    allowed: tuple[Zone, ...] = ()
    people: People | None = None
    marked_up: frozenset[int] = frozenset()
    marked_down: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        unwrap_numpy(self)
        _check_radius(self.trailer_radius_m, "trailer radius")
        if self.station_radius_m is not None:
            _check_radius(self.station_radius_m, "station radius")
        elif unknown := int(np.isnan(self.stations.radius_m).sum()):
            raise InputError(
                f"{unknown:,} of {len(self.stations):,} stations have no radius. "
                "Give a station radius for them (--station-radius 5km)."
            )
        if not 0 <= self.tolerance_m <= self.trailer_radius_m - 1:
            raise InputError(
                f"The parking tolerance ({format_length(self.tolerance_m)}) must be from zero to a metre less than the "
                f"trailer radius ({format_length(self.trailer_radius_m)}). Check the radius's unit (m typed for km?), "
                "or lower the tolerance."
            )
        if any(not 0 <= row < len(self.stations) for row in self.marked_up | self.marked_down):
            raise InputError(f"A marked station is not in the inventory. Use rows 0 to {len(self.stations) - 1}.")

    @property
    def planning_radius_m(self) -> float:
        """R: the trailer's radius less the tolerance. Every figure uses it."""
        return self.trailer_radius_m - self.tolerance_m

    @property
    def station_radii_m(self) -> NDArray[np.float64]:
        """Each station's own radius, or else `station_radius_m`."""
        own = self.stations.radius_m
        return np.where(np.isnan(own), self.station_radius_m or math.nan, own)
