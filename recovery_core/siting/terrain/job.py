"""One request over terrain, in the terms of the search among candidates."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.coverage.masts import Masts, masts_of, positions, station_masts, trailer_kinds
from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.model import TerrainModel
from recovery_core.coverage.terrain.paths import COVERED, FARTHEST_RADII
from recovery_core.geometry.allowed import problems_at
from recovery_core.geometry.projection import GEOD
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Site
from recovery_core.planning.candidates.problem import REPAIR, Limits
from recovery_core.siting.request import Request
from recovery_core.siting.terrain.standing import Standing

# `kind` is the number of a type of trailer, or REPAIR. `origin` is a repair's row in the inventory, the number of the
# earlier site that a trailer continues, or NEW. `xy` is in the plane of `region`.
CANDIDATE = np.dtype([("lonlat", float, 2), ("xy", float, 2), ("region", int), ("kind", int), ("origin", int)])
Candidates = NDArray[np.void]
NEW = -1
DECIMALS = 7
# The longest drive is worth this share of a trailer's ground over level land, so it only decides between equals.
_DRIVE_SHARE = 0.004
_SHORT_DRIVE_MIN = 10.0


class Job:
    """The candidates that a request brings with it, and the way to make others.

    Attributes:
        types: Each type of trailer.
        radii_m: The R of each.
        at_hand: The numbers of the types of which any are left to place.
        fixed: For each sample, whether a locked trailer covers it.
        given: The stations that may be repaired, and then the earlier sites, each on allowed ground.
        given_footprints: The samples that each of those covers.
        keep: The rows of `given` that an earlier plan chose.
    """

    def __init__(self, model: TerrainModel, standings: Sequence[Standing], request: Request) -> None:
        self.model = model
        self.landscape = model.landscape
        self.standings = standings
        self.request = request
        kinds = trailer_kinds(model.scenario)
        self._names = list(kinds)
        self.types = list(kinds.values())
        self.radii_m = np.array([kind.radius_m for kind in self.types])
        self._stations = station_masts(model.scenario).types
        self._earlier_types = masts_of(model.scenario, request.earlier).types
        self.limits = self._limits()
        self.at_hand = [kind for kind, left in enumerate(self.limits.types) if left != 0 and self.limits.trailers != 0]
        locked = self.landscape.footprints(masts_of(model.scenario, request.locked))
        self.fixed = self.landscape.strongest(locked) >= COVERED
        self._km2_per_min = self._price_of_driving()
        repairs = self._repairs()
        earlier = self._earlier()
        self.given = np.concatenate([repairs, earlier])
        stations = [self.landscape.stations[row] for row in repairs["origin"].tolist()]
        self.given_footprints = [found.covered for found in stations + self.landscape.footprints(self.masts(earlier))]
        kept = np.append(np.isin(repairs["origin"], request.earlier_repairs), np.ones(len(earlier)))
        self.keep = tuple(np.flatnonzero(kept).tolist())

    def trailers(self, region: int, xy: Floats, kind: int) -> Candidates:
        """New trailers of one type at some places in a region's plane."""
        found = np.empty(len(xy), CANDIDATE)
        found["lonlat"] = self.landscape.regions[region].plane.lonlat(xy).round(DECIMALS)
        found["xy"] = xy
        found["region"] = region
        found["kind"] = kind
        found["origin"] = NEW
        return found

    def masts(self, candidates: Candidates) -> Masts:
        """The masts of some candidates."""
        types = []
        for kind, origin in zip(candidates["kind"].tolist(), candidates["origin"].tolist(), strict=True):
            if kind == REPAIR:
                types.append(self._stations[origin])
            else:
                types.append(self.types[kind] if origin == NEW else self._earlier_types[origin])
        return Masts(np.ascontiguousarray(candidates["lonlat"]), types, int((candidates["kind"] != REPAIR).sum()))

    def legal(self, candidates: Candidates) -> Mask:
        """Which new trailers pass the check's own test of allowed ground, at their positions as stored."""
        found = np.ones(len(candidates), bool)
        for index in np.unique(candidates["region"]).tolist():
            ground = self.model.grounds[index]
            rows = candidates["region"] == index
            found[rows] = [not problem for problem in ground.problems(ground.plane.xy(candidates["lonlat"][rows]))]
        return found

    def costs(self, candidates: Candidates) -> Floats:
        """The km² that are worth giving up to spare the drive to each candidate."""
        return self._km2_per_min * self._drives_min(candidates)

    def site(self, candidate: np.void) -> Site:
        """A chosen trailer as a site. One that continues an earlier site has its id and name."""
        longitude, latitude = candidate["lonlat"].tolist()
        if candidate["origin"] == NEW:
            return Site(longitude, latitude, trailer_type=self._names[candidate["kind"]])
        return replace(self.request.earlier[candidate["origin"]], longitude=longitude, latitude=latitude)

    def _drives_min(self, candidates: Candidates) -> Floats:
        minutes = np.zeros(len(candidates))
        for index in np.unique(candidates["region"]).tolist():
            rows = candidates["region"] == index
            minutes[rows] = self.model.grounds[index].drive_min(candidates["xy"][rows])
        return np.nan_to_num(minutes, posinf=0)

    def _price_of_driving(self) -> float:
        radius_m = self.radii_m.min()
        spread = [self.trailers(index, standing.highest(radius_m), 0) for index, standing in enumerate(self.standings)]
        longest_min = self._drives_min(np.concatenate(spread)).max(initial=_SHORT_DRIVE_MIN)
        usual_km2 = min(math.pi * radius_m**2 / 1e6, self.model.situation.before.uncovered_km2)
        return _DRIVE_SHARE * usual_km2 / longest_min

    def _limits(self) -> Limits:
        options = self.request.options
        locked = Counter(site.trailer_type for site in self.request.locked)
        types = tuple(kind.count - locked[kind.name] for kind in self.model.scenario.fleet)
        trailers = None if options.max_trailers is None else options.max_trailers - locked.total()
        return Limits(types=types or (None,), trailers=trailers, repairs=options.repairs)

    def _repairs(self) -> Candidates:
        stations = self.landscape.stations
        rows = [
            row for row in self.request.repairable if row in stations and self.model.gap[stations[row].covered].any()
        ]
        found = self._placed(self.model.scenario.stations.lonlat[rows])
        found["kind"] = REPAIR
        found["origin"] = rows
        return found

    def _earlier(self) -> Candidates:
        """The earlier sites. One that may no longer stand where it is goes to allowed ground nearby, if any is."""
        earlier = self.request.earlier
        found = self._placed(positions(earlier))
        found["kind"] = [self._names.index(site.trailer_type) for site in earlier]
        usable = ~problems_at(self.model.allowed_ground, positions(earlier)).astype(bool)
        for row in np.flatnonzero(~usable):
            region = found["region"][row]
            kind = found["kind"][row]
            xy = self.standings[region].closest(found["xy"][row], FARTHEST_RADII * self.radii_m[kind])
            moved = self.trailers(region, xy, kind)
            if len(moved) and self.legal(moved)[0]:
                found[row] = moved[0]
                usable[row] = True
        found["origin"] = np.arange(len(earlier))
        return found[usable]

    def _placed(self, lonlat: Floats) -> Candidates:
        """Candidates at some positions, each in the region whose middle is nearest."""
        regions = self.landscape.regions
        found = np.zeros(len(lonlat), CANDIDATE)
        found["lonlat"] = lonlat
        middles = [region.plane.lonlat(np.array(region.cells.box.centroid.coords)) for region in regions]
        apart_m = [GEOD.inv(*np.broadcast_to(middle, lonlat.shape).T, *lonlat.T)[2] for middle in middles]
        found["region"] = np.argmin(apart_m, axis=0)
        for index, region in enumerate(regions):
            found["xy"][found["region"] == index] = region.plane.xy(lonlat[found["region"] == index])
        return found
