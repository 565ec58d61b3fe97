"""Masts: what each is, and where it stands. Sites and stations become masts here, and nowhere else."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from recovery_core.errors import InputError
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Site
from recovery_core.scenario import Scenario, TrailerType


class MastType(NamedTuple):
    """All that a mast is, apart from where it stands.

    Attributes:
        radius_m: Its radio's range over level ground. A trailer's is R, its radius less the tolerance.
        height_m: Of its antenna, above ground.
        rated_height_m: The height from which that radius holds. The two fix the radio's loss budget.
        capacity: The people whom it can serve.
        link_range_m: Of its microwave radio; 0 if it has none.
        has_terminal: It carries a satellite terminal of its own.
    """

    radius_m: float
    height_m: float
    rated_height_m: float
    capacity: float = math.inf
    link_range_m: float = 0.0
    has_terminal: bool = False


@dataclass(frozen=True, eq=False)
class Masts:
    """Some masts: first the trailers, then the stations.

    Attributes:
        types: One for each row of `lonlat`.
        trailers: How many of them are trailers.
    """

    lonlat: Floats
    types: Sequence[MastType]
    trailers: int = 0

    def __len__(self) -> int:
        return len(self.lonlat)

    @cached_property
    def radius_m(self) -> Floats:
        """Of each one's type."""
        return np.array([kind.radius_m for kind in self.types], float)

    @cached_property
    def height_m(self) -> Floats:
        """Of each one's type."""
        return np.array([kind.height_m for kind in self.types], float)

    @cached_property
    def capacity(self) -> Floats:
        """Of each one's type."""
        return np.array([kind.capacity for kind in self.types], float)

    def take(self, rows: Iterable[int]) -> Masts:
        """The masts in some rows, given in order."""
        rows = list(rows)
        trailers = sum(row < self.trailers for row in rows)
        return Masts(self.lonlat[rows], [self.types[row] for row in rows], int(trailers))

    def then(self, others: Masts) -> Masts:
        """These masts, and after them some others, which are not counted as trailers."""
        return Masts(np.vstack([self.lonlat, others.lonlat]), [*self.types, *others.types], self.trailers)


NO_MASTS = Masts(np.empty((0, 2)), ())


def positions(sites: Sequence[Site]) -> Floats:
    """The sites' longitudes and latitudes."""
    return np.array([(site.longitude, site.latitude) for site in sites], float).reshape(-1, 2)


def trailer_kinds(scenario: Scenario) -> dict[str, MastType]:
    """Each type of trailer, by name. Without a fleet, the one type's name is empty."""
    if not scenario.fleet:
        return {"": _mast_type(scenario, TrailerType("trailer", 1, scenario.trailer_radius_m))}
    return {kind.name: _mast_type(scenario, kind) for kind in scenario.fleet}


def kinds_at_hand(scenario: Scenario) -> list[MastType]:
    """The different types of which the fleet has any, or if it has none of any, all of them."""
    kinds = trailer_kinds(scenario)
    return list(dict.fromkeys([kinds[kind.name] for kind in scenario.fleet if kind.count] or kinds.values()))


def _mast_type(scenario: Scenario, kind: TrailerType) -> MastType:
    """A type's own values, and the scenario's for those that it leaves out."""
    height_m = kind.height_m or scenario.trailer_height_m
    link_range_m = scenario.link_range_m if kind.link_range_m is None else kind.link_range_m
    return MastType(
        radius_m=float(kind.radius_m - scenario.tolerance_m),
        height_m=float(height_m),
        rated_height_m=float(kind.rated_height_m or scenario.rated_height_m or height_m),
        capacity=float(kind.capacity or scenario.trailer_capacity or math.inf),
        link_range_m=float(link_range_m or 0),
        has_terminal=bool(kind.satellite),
    )


def station_masts(scenario: Scenario, rows: Sequence[int] | None = None) -> Masts:
    """The masts of the stations in some rows of the inventory, or of them all."""
    chosen = slice(None) if rows is None else list(rows)
    radios = [scenario.station_radii_m, scenario.station_heights_m, scenario.station_rated_heights_m]
    link_range_m = scenario.longest_link_m
    types = [
        MastType(radius_m, height_m, rated_height_m, link_range_m=link_range_m)
        for radius_m, height_m, rated_height_m in np.column_stack(radios)[chosen].tolist()
    ]
    return Masts(scenario.stations.lonlat[chosen], types)


def masts_of(scenario: Scenario, sites: Sequence[Site], stations: Sequence[int] = ()) -> Masts:
    """The masts of some `typed` sites, and then of the stations in some rows of the inventory.

    A site that gives its mast's height keeps its type's radio.
    """
    kinds = trailer_kinds(scenario)
    types = [kinds[site.trailer_type] for site in sites]
    for row, site in enumerate(sites):
        if site.height_m is not None:
            types[row] = types[row]._replace(height_m=float(site.height_m))
    return Masts(positions(sites), types, len(sites)).then(station_masts(scenario, stations))


def typed(scenario: Scenario, sites: Sequence[Site]) -> list[Site]:
    """The sites, each with a type of the fleet. Where there is one type, a site that names none gets it.

    Raises:
        InputError: A site's type is not in the fleet, or it has none and the fleet has several.
    """
    names = list(trailer_kinds(scenario))
    # A name loses its outer spaces in a file.
    spellings = {name.strip(): name for name in names}
    if len(names) == 1:
        spellings[""] = names[0]
    for number, site in enumerate(sites, 1):
        if site.trailer_type.strip() in spellings:
            continue
        label = f"Trailer {site.id or site.name or number}"
        if not scenario.fleet:
            raise InputError(
                f"{label} is of type {site.trailer_type}, but there is no fleet to give that type's radius. "
                "Give the fleet (--fleet), or empty the plan's trailer_type column."
            )
        fault = f"is of type {site.trailer_type}, which is not in the fleet" if site.trailer_type else "has no type"
        raise InputError(f"{label} {fault}. In the plan's trailer_type column, give one of {', '.join(names)}.")
    return [
        site if site.trailer_type in names else replace(site, trailer_type=spellings[site.trailer_type.strip()])
        for site in sites
    ]
