"""One request, under any coverage model, in the terms of the search among candidates."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from recovery_core.coverage.masts import Masts, masts_of, positions, station_masts, trailer_kinds
from recovery_core.coverage.model import CoverageModel
from recovery_core.coverage.priorities import served_now
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.geometry.allowed import AllowedGround, problems_at
from recovery_core.geometry.points import distances_m
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import Site
from recovery_core.plan.columns import DECIMALS
from recovery_core.planning.candidates.problem import FREE, Aim, Ending, Limits
from recovery_core.planning.candidates.table import Mask, Rows
from recovery_core.scenario.positions import lonlat_of
from recovery_core.siting.given import Given, repairs_of
from recovery_core.siting.request import Choice, Request
from recovery_core.siting.spots import Field, nearest_allowed, relay_spots, spiral

# `kind` is as in `Problem.kinds`. `origin` is a row of `Job.given`, or NEW. `xy` is in the plane of `region`.
CANDIDATE = np.dtype([("lonlat", float, 2), ("xy", float, 2), ("region", int), ("kind", int), ("origin", int)])
Candidates = NDArray[np.void]
NEW = -1
# As shares of a trailer's ground over level land, what the longest drive and one hop cost. They decide between equals.
_DRIVE_SHARE = 0.004
_HOP_SHARE = 0.001
_SHORT_DRIVE_MIN = 10.0
# A target that cannot be met ends when one more trailer would add less than this share of all the weight, or
# in a job so large that no trailer adds much more, than about `_LEAST_OF_TRAILER` of a trailer's disc.
LEAST_SHARE = 0.001
_LEAST_OF_TRAILER = 0.05
# Planning again asks this many times as much, or each search would find one more site that is just worth it.
_AGAIN = 2


class Job:
    """The candidates that a request brings with it, and the way to make others.

    Attributes:
        types: Each type of trailer, with its `names` and `radii_m`.
        at_hand: The numbers of the types of which any are left to place.
        given: The deployed trailers, the ways to bring a station back, and the earlier sites, on allowed ground.
        first: The same as candidates, which are the first rows of every pool.
        aim: What is asked of any pool.
        dark_places: For each priority place, whether no working station serves it.
    """

    def __init__(self, model: CoverageModel, fields: Sequence[Field], request: Request) -> None:
        self.model = model
        self.scenario = scenario = model.scenario
        self.fields = fields
        self.request = request
        kinds = trailer_kinds(scenario)
        self.names = list(kinds)
        self.types = list(kinds.values())
        self.radii_m = np.array([kind.radius_m for kind in self.types])
        limits = self._limits()
        self.at_hand = [kind for kind, left in enumerate(limits.types) if left != 0 and limits.trailers != 0]
        self.dark_places = ~served_now(model).served if scenario.priorities else np.empty(0, bool)
        gap_km2 = model.situation.before.uncovered_km2
        self._disc_km2 = min(math.pi * self.radii_m.min() ** 2 / 1e6, gap_km2)
        self.hop_km2 = _HOP_SHARE * self._disc_km2

        self.given = [self._given(site, FREE) for site in request.locked]
        self.given += repairs_of(request, fields, limits)
        self.given += [self._given(site, self.names.index(site.trailer_type)) for site in self._earlier_sites()]
        stations = iter(station_masts(scenario, [own.stations[0] for own in self.given if own.stations]).types)
        sites = iter(masts_of(scenario, [own.site for own in self.given if own.site]).types)
        self._given_types = [next(sites if own.site else stations) for own in self.given]
        lonlat = [
            positions([own.site])[0] if own.site else scenario.stations.lonlat[own.stations[0]] for own in self.given
        ]
        self.first = self.placed(np.reshape(lonlat, (-1, 2)))
        self.first["kind"] = [own.kind for own in self.given]
        self.first["origin"] = np.arange(len(self.given))
        self.aim = Aim(
            limits=limits,
            target=request.options.target,
            least_share=self._least_share(math.pi * self.radii_m.max() ** 2 / 1e6 / gap_km2),
            pinned=(*range(len(request.locked)), *self._done()),
            keep=self._kept(),
        )

    def trailers(self, region: int, xy: Floats, kind: int) -> Candidates:
        """New trailers of one type at some places in a region's plane."""
        found = np.empty(len(xy), CANDIDATE)
        found["lonlat"] = self.fields[region].ground.plane.lonlat(xy).round(DECIMALS)
        found["xy"] = xy
        found["region"] = region
        found["kind"] = kind
        found["origin"] = NEW
        return found

    def placed(self, lonlat: Floats) -> Candidates:
        """Candidates at some positions, each in the region whose middle is nearest."""
        found = np.zeros(len(lonlat), CANDIDATE)
        found["lonlat"] = lonlat
        middles = [field.ground.plane.lonlat(np.zeros((1, 2))) for field in self.fields]
        apart_m = [distances_m(middle, lonlat) for middle in middles]
        found["region"] = np.argmin(apart_m, axis=0)
        for rows, ground in self.by_region(found):
            found["xy"][rows] = ground.plane.xy(lonlat[rows])
        return found

    def offers(self) -> Candidates:
        """New trailers that a model would not try for its gap: around dark priority places, and as distant relays."""
        spots = [(region, relay_spots(field)) for region, field in enumerate(self.fields)]
        for place in self.placed(lonlat_of(self.scenario.priorities)[self.dark_places]):
            reach_m = self.radii_m.max()
            around = place["xy"] + spiral(1, reach_m, 40)
            ground = self.fields[place["region"]].ground
            spots.append((place["region"], nearest_allowed(ground, around, place["xy"], FARTHEST_RADII * reach_m)))
        found = joined([self.trailers(region, xy, kind) for region, xy in spots for kind in self.at_hand])
        return found[self.legal(found)]

    def by_region(self, candidates: Candidates) -> Iterator[tuple[Rows, AllowedGround]]:
        """The rows of some candidates in each region that has any, and its ground."""
        for region in np.unique(candidates["region"]).tolist():
            yield np.flatnonzero(candidates["region"] == region), self.fields[region].ground

    def each(self, candidates: Candidates, ask: Callable[[AllowedGround, Floats], NDArray[np.number]]) -> Floats:
        """A number for each candidate, from a function of a region's ground and of places in its plane."""
        found = np.zeros(len(candidates))
        for rows, ground in self.by_region(candidates):
            found[rows] = ask(ground, candidates["xy"][rows])
        return found

    def masts(self, candidates: Candidates) -> Masts:
        """The masts of some candidates."""
        pairs = zip(candidates["kind"].tolist(), candidates["origin"].tolist(), strict=True)
        types = [self.types[kind] if origin == NEW else self._given_types[origin] for kind, origin in pairs]
        return Masts(np.ascontiguousarray(candidates["lonlat"]), types)

    def covering(self, candidates: Candidates) -> tuple[Masts, list[int], Rows]:
        """The trailers and the stations' rows that some candidates put on air, and which candidate each is of."""
        stations = [self.given[origin].stations if origin != NEW else () for origin in candidates["origin"].tolist()]
        counts = np.array([len(own) for own in stations], np.intp)
        owners = np.append(np.flatnonzero(counts == 0), np.arange(len(counts)).repeat(counts))
        return self.masts(candidates[counts == 0]), [row for own in stations for row in own], owners

    def legal(self, candidates: Candidates) -> Mask:
        """Which new trailers pass the check's own test of allowed ground, at their positions as stored."""
        found = np.ones(len(candidates), bool)
        for rows, ground in self.by_region(candidates):
            found[rows] = [not problem for problem in ground.problems(ground.plane.xy(candidates["lonlat"][rows]))]
        return found

    def drives_min(self, candidates: Candidates) -> Floats:
        """The drive to each candidate; 0 without a depot."""
        return np.nan_to_num(self.each(candidates, AllowedGround.drive_min), posinf=0)

    def costs(self, drives_min: Floats) -> Floats:
        """The km² that are worth giving up to spare each of some drives."""
        return _DRIVE_SHARE * self._disc_km2 * drives_min / drives_min.max(initial=_SHORT_DRIVE_MIN)

    def choice(self, chosen: Candidates, shortfall: str = "") -> Choice:
        """Some candidates as sites and repairs. One that continues an earlier site has its id and name."""
        sites = []
        # An earlier site may be chosen both where it was and where it has slid to. Only one of them continues it.
        earlier = {row: own.site for row, own in enumerate(self.given)}
        for candidate in chosen[chosen["kind"] >= 0]:
            longitude, latitude = candidate["lonlat"].tolist()
            new = Site(longitude, latitude, trailer_type=self.names[candidate["kind"]])
            sites.append(replace(earlier.pop(candidate["origin"], None) or new, longitude=longitude, latitude=latitude))
        repairs = [row for origin in chosen["origin"][chosen["kind"] < 0] for row in self.given[origin].stations[:1]]
        return Choice(sites=tuple(sites), repairs=tuple(dict.fromkeys(repairs)), shortfall=shortfall)

    def shortfall(self, ending: Ending) -> str:
        """Why the target is not met, as a sentence; empty if it is, or there is none."""
        if ending == "met" or self.aim.target is None:
            return ""
        if self.request.control.interrupted:
            return "The search was stopped before it met the target."
        if ending == "limit":
            return "Every trailer at hand is in use."
        whole = "the people without coverage" if self.model.situation.before.people_uncovered else "the gap"
        percent = np.format_float_positional(100 * self.aim.least_share, precision=10, trim="-")
        where = "that can get backhaul" if self.scenario.counts_backhaul else "on allowed ground"
        return f"One more trailer {where} would add less than {percent}% of {whole}."

    def _limits(self) -> Limits:
        scenario = self.scenario
        request = self.request
        options = request.options
        locked = Counter(site.trailer_type for site in request.locked)
        ids = {site.id for site in (*request.locked, *request.earlier)}
        ids |= {scenario.stations.ids[row] for row in request.repairable}
        return Limits(
            types=tuple(kind.count - locked[kind.name] for kind in scenario.fleet) or (None,),
            trailers=None if options.max_trailers is None else options.max_trailers - locked.total(),
            crews=options.repairs,
            generators=scenario.generators or 0,
            terminals=max(0, (scenario.satellites or 0) - len(ids.intersection(scenario.given_terminals))),
        )

    def _least_share(self, one_trailer: float) -> float:
        least = LEAST_SHARE
        if _LEAST_OF_TRAILER * one_trailer < LEAST_SHARE:
            # Down to one figure, as it is stated.
            step = 10.0 ** math.floor(math.log10(_LEAST_OF_TRAILER * one_trailer))
            least = _LEAST_OF_TRAILER * one_trailer // step * step
        return least * _AGAIN if self.request.locked or self.request.earlier else least

    def _given(self, site: Site, kind: int) -> Given:
        return Given(kind, site, has_backhaul=site.id in self.scenario.given_terminals)

    def _earlier_sites(self) -> list[Site]:
        """The earlier sites. One that may no longer stand where it is goes to allowed ground nearby, if any is."""
        lonlat = positions(self.request.earlier)
        problems = problems_at(self.model.allowed_ground, lonlat)
        found = []
        for site, problem, old in zip(self.request.earlier, problems, self.placed(lonlat), strict=True):
            if not problem:
                found.append(site)
                continue
            kind = self.names.index(site.trailer_type)
            ground = self.fields[old["region"]].ground
            xy = nearest_allowed(ground, old["xy"][None], old["xy"], FARTHEST_RADII * self.radii_m[kind])
            moved = self.trailers(old["region"], xy, kind)
            for longitude, latitude in moved["lonlat"][self.legal(moved)].tolist():
                found.append(replace(site, longitude=longitude, latitude=latitude))
        return found

    def _done(self) -> list[int]:
        """The rows of `given` that are finished repairs, fed by a link."""
        done = set(self.request.done_repairs)
        return [row for row, own in enumerate(self.given) if done & set(own.stations[:1]) and not own.has_backhaul]

    def _kept(self) -> tuple[int, ...]:
        """The rows of `given` that an earlier plan chose. A station that has several ways back may keep any."""
        repairs = set(self.request.earlier_repairs) - set(self.request.done_repairs)
        return tuple(row for row, own in enumerate(self.given) if own.kind >= 0 or repairs & set(own.stations[:1]))


def joined(parts: Sequence[Candidates]) -> Candidates:
    """Some arrays of candidates, or none, as one."""
    return np.concatenate([np.empty(0, CANDIDATE), *parts])
