"""Shares of the gap, measured as the proof measures them, so that the search and the proof cannot disagree."""

from __future__ import annotations

import shapely

from recovery_core.coverage.discs.model import ByRegion, DiscModel
from recovery_core.coverage.masts import Masts, station_masts
from recovery_core.geometry.shapes import discs, merge, multipolygon
from recovery_core.siting.job import Candidates, Job


class Prover:
    """Proves what some candidates of one job restore, if all are on air and have room."""

    def __init__(self, model: DiscModel, job: Job) -> None:
        self._model = model
        self._job = job
        self._shares: dict[bytes, float] = {}

    def share(self, chosen: Candidates) -> float:
        """The share of the gap's people that they cover, or if it has none, of its ground."""
        key = b"".join(sorted(candidate.tobytes() for candidate in chosen))
        if key not in self._shares:
            gaps = [region.gap for region in self._model.regions]
            self._shares[key] = 1 - _share(self._model, _uncovered(self._model, gaps, self._masts(chosen)))
        return self._shares[key]

    def reachable(self) -> float:
        """No plan restores more than this share: all that trailers can reach, and what the best repairs add to it."""
        model = self._model
        job = self._job
        far = [multipolygon(shapely.union(beyond.far, beyond.cut_off)) for beyond in model.out_of_reach()]
        far = _uncovered(model, far, self._masts(job.first[list(job.aim.pinned)]))
        beyond = _share(model, far)
        if not beyond:
            return 1.0
        repairs = [job.first[[row]] for row, own in enumerate(job.given) if own.stations]
        added = [beyond - _share(model, _uncovered(model, far, self._masts(repair))) for repair in repairs]
        limits = job.aim.limits
        return 1 - beyond + sum(sorted(added, reverse=True)[: limits.crews + limits.generators + limits.terminals])

    def _masts(self, chosen: Candidates) -> Masts:
        trailers, stations, _ = self._job.covering(chosen)
        return trailers.then(station_masts(self._job.scenario, stations))


def _share(model: DiscModel, shapes: ByRegion) -> float:
    before = model.situation.before
    parts = zip(model.regions, shapes, strict=True)
    if before.people_uncovered:
        return sum(region.people_in(shape) for region, shape in parts) / before.people_uncovered
    return sum(region.km2(shape) for region, shape in parts) / before.uncovered_km2


def _uncovered(model: DiscModel, shapes: ByRegion, masts: Masts) -> ByRegion:
    return [multipolygon(shape) for shape in shapely.difference(shapes, _footprints(model, masts))]


def _footprints(model: DiscModel, masts: Masts) -> ByRegion:
    found = []
    for region in model.regions:
        rows, xy = region.reaching(masts.lonlat, masts.radius_m)
        found.append(merge(discs(*region.plane.circles(xy, masts.radius_m[rows]))))
    return found
