"""The masts that were on air, and the signal that each is predicted to give at the measured places."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.spatial import KDTree

from recovery_core.coverage.masts import Masts, masts_of, typed
from recovery_core.coverage.terrain.landscape import on_every_core
from recovery_core.coverage.terrain.paths import radio_of
from recovery_core.coverage.terrain.signal import Signal
from recovery_core.geometry.projection import EARTH_RADIUS_M, unit_vectors
from recovery_core.geometry.shapes import Floats
from recovery_core.geometry.stations import station_status
from recovery_core.plan import Site
from recovery_core.scenario import Scenario

Rows = NDArray[np.intp]

# A place is heard from one of this many nearest masts, within the longest range of an ordinary cell.
_NEAREST = 10
FARTHEST_M = 60_000.0
# No radius outside these is believed.
NARROWEST_M = 100.0
WIDEST_M = 100_000.0


class MastPaths(NamedTuple):
    """A row for each place: the rows of some masts, or of the strongest, with their signal to spare and distance."""

    mast: Rows
    spare_db: Floats
    metres: Floats

    def take(self, index: Any) -> MastPaths:
        """Some of the paths."""
        return MastPaths(self.mast[index], self.spare_db[index], self.metres[index])


class MeasuredMasts:
    """The working stations and the deployed trailers, in groups that each have one radius to fit.

    Attributes:
        groups: None for the stations, and then the name of each type of trailer.
        group: For each mast, its index among those.
    """

    def __init__(self, scenario: Scenario, deployed: Sequence[Site]) -> None:
        # A log tells of the network as it was, before any battery ran out.
        self._scenario = scenario = replace(scenario, ahead_h=scenario.ahead_h and 0)
        sites = typed(scenario, deployed)
        stations = np.flatnonzero(station_status(scenario)).tolist()
        # A radius is a range before the parking tolerance is taken off.
        self.masts: Masts = masts_of(replace(scenario, tolerance_m=0), sites, stations)
        self.over_terrain = scenario.terrain is not None
        self.ids = [site.id or site.name or f"trailer {number}" for number, site in enumerate(sites, 1)]
        self.ids += [scenario.stations.ids[row] for row in stations]
        self.groups: list[str | None] = [None, *dict.fromkeys(site.trailer_type for site in sites)]
        self.group = np.array([self.groups.index(site.trailer_type) for site in sites] + [0] * len(stations), np.intp)

    def paths(self, lonlat: Floats) -> MastPaths:
        """A row for each place and a column for each of its nearest masts. An unknown path has minus infinity."""
        chords, mast = KDTree(unit_vectors(self.masts.lonlat)).query(
            unit_vectors(lonlat), list(range(1, min(_NEAREST, len(self.masts)) + 1))
        )
        metres = chords * EARTH_RADIUS_M
        spare_db = np.full(mast.shape, -np.inf)

        def follow(row: int) -> None:
            place, column = np.nonzero((mast == row) & (metres <= FARTHEST_M))
            signal = self._signal(row)
            losses_db = signal.losses_db(lonlat[place])
            spare_db[place, column] = np.where(np.isnan(losses_db), -np.inf, signal.radio.budget_db - losses_db)

        on_every_core(follow, np.unique(mast[metres <= FARTHEST_M]).tolist())
        return MastPaths(mast, spare_db, metres)

    def radius_m(self, row: int, more_db: float) -> float:
        """A mast's radius if its budget were so much larger; `NARROWEST_M` or `WIDEST_M` if it is beyond those."""
        kind = self.masts.types[row]
        radio = self._signal(row).radio

        def excess_db(log_radius: float) -> float:
            other = radio_of(kind._replace(radius_m=math.exp(log_radius)), self._scenario.frequency_mhz, radio.step_m)
            return other.budget_db - radio.budget_db - more_db

        if excess_db(math.log(NARROWEST_M)) >= 0:
            return NARROWEST_M
        if excess_db(math.log(WIDEST_M)) <= 0:
            return WIDEST_M
        return math.exp(brentq(excess_db, math.log(NARROWEST_M), math.log(WIDEST_M), xtol=1e-4))

    def _signal(self, row: int) -> Signal:
        return Signal(self._scenario, self.masts.lonlat[row], self.masts.types[row])


def strongest(paths: MastPaths, more_db: Floats) -> MastPaths:
    """The best of each place's paths, if each mast's budget were larger by its `more_db`. That is left out of it."""
    column = np.argmax(paths.spare_db + more_db[paths.mast], axis=1)
    return paths.take((np.arange(len(column)), column))
