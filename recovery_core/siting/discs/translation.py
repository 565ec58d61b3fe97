"""Candidates as discs that can slide, and those discs as candidates again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from recovery_core.coverage.masts import station_masts
from recovery_core.coverage.priorities import places_served
from recovery_core.geometry.shapes import Floats, thinned
from recovery_core.planning.discs.fleet import NEW as NEW_DISC
from recovery_core.planning.discs.fleet import UNLIMITED, Fleet, Placed, Run
from recovery_core.planning.discs.moving import Wishes, better_placed
from recovery_core.planning.discs.outline import snap
from recovery_core.planning.discs.task import Task
from recovery_core.siting.discs.layout import RegionLayout
from recovery_core.siting.job import CANDIDATE, NEW, Candidates, Job, joined
from recovery_core.siting.spots import better_spots, drawbacks, spiral

# In radii. A change of units moves a site by less, and it has then stayed.
UNMOVED = 1e-9
# Offsets that are tried around each site for a better place, in its radii.
_OFFSETS = spiral(0.03, 1.8, 100)


class Translation:
    """One job in the units of its layout.

    Attributes:
        sizes: Of each type of trailer.
        run: How the searches of `planning.discs` are to run.
    """

    def __init__(self, job: Job, layout: RegionLayout, fewest: Callable[[], int]) -> None:
        self.job = job
        self.layout = layout
        self.sizes = np.array([layout.size(radius_m) for radius_m in job.radii_m.tolist()])
        request = job.request
        self.run = Run(request.options, request.rng, request.control, lambda: fewest() - len(request.locked))

    def discs(self, trailers: Candidates) -> Floats:
        """The places and sizes of some trailers."""
        return self.layout.discs(trailers, self.job.masts(trailers).radius_m)

    def task(self, standing: Candidates) -> Task:
        """What some candidates leave to do. It has its own working arrays, so that searches can run side by side."""
        trailers, rows, _ = self.job.covering(standing)
        stations = station_masts(self.job.scenario, rows)
        trailer_discs = self.layout.trailers(trailers.lonlat, trailers.radius_m)[1]
        station_discs = self.layout.stations(stations.lonlat, stations.radius_m)[1]
        return replace(self.layout.task).with_trailers(np.vstack([trailer_discs, station_discs]))

    def fleet(self, standing: Candidates) -> Fleet:
        """The trailers that some candidates leave. Types of one radius are one here, as discs know no heights."""
        spare = self._spare(standing)
        sizes = sorted(set(self.sizes.tolist()), reverse=True)
        counts = [min(int(spare[self.sizes == size].sum()), UNLIMITED) for size in sizes]
        total = self.job.aim.limits.trailers
        total = UNLIMITED if total is None else total - int((standing["kind"] >= 0).sum())
        return Fleet(tuple(sizes), tuple(counts), total if self.layout.has_ground else 0)

    def at(self, xy: Floats, kind: int) -> Candidates:
        """New trailers of a type on the allowed ground nearest to some places."""
        if not self.layout.has_ground:
            return joined([])
        xy = np.array(xy[:, :2], order="C")
        snap(self.layout.task.standing, xy)
        return self._trailers(thinned(xy, UNMOVED), kind)

    def candidates(self, placed: Placed, earlier: Candidates, standing: Candidates) -> Candidates:
        """Discs as trailers, of the types that those `standing` leave. Some continue `earlier` ones, moved or not."""
        spare = self._spare(standing)
        found = self._trailers(placed.sites, 0)
        was = self.discs(earlier)
        untyped = placed.origins == NEW_DISC
        for row in np.flatnonzero(~untyped).tolist():
            old = earlier[placed.origins[row]]
            if spare[old["kind"]] <= 0:
                untyped[row] = True
                continue
            spare[old["kind"]] -= 1
            found["kind"][row] = old["kind"]
            found["origin"][row] = old["origin"]
            if np.allclose(placed.sites[row], was[placed.origins[row]], rtol=0, atol=UNMOVED):
                found[row] = old
        for row in np.flatnonzero(untyped).tolist():
            kinds = np.flatnonzero(np.isclose(self.sizes, placed.sites[row, 2]))
            found["kind"][row] = kind = kinds[np.argmax(spare[kinds] > 0)]
            spare[kind] -= 1
        return found

    def new(self, sites: Floats, standing: Candidates) -> Candidates:
        """Discs as new trailers, of the types that those `standing` leave."""
        return self.candidates(Placed(sites, np.full(len(sites), NEW_DISC)), joined([]), standing)

    def better_placed(self, chosen: Candidates, give: float, *, is_full: bool) -> Candidates:
        """A choice with each new trailer at the best place for its crew. The arguments are as in `moving`."""
        job = self.job
        is_free = chosen["origin"] == NEW
        if job.dark_places.any():
            # One that serves a priority place was put there for its signal, which sliding does not know of.
            is_free &= ~places_served(job.model, job.masts(chosen)).served[:, job.dark_places].any(axis=1)
        new = chosen[is_free]
        if not len(new) or not self.run.is_best or not (job.scenario.depots or job.each(new, drawbacks).any()):
            return chosen
        standing = chosen[~is_free]
        task = self.task(standing)
        wishes = Wishes(
            minutes=lambda xy: job.drives_min(self._trailers(xy, 0)),
            drawbacks=lambda xy: job.each(self._trailers(xy, 0), drawbacks),
            offers=self._offers,
            give=give,
            points=task.people[task.weights > 0],
        )
        sites = better_placed(task, self.discs(new), wishes, self.run, is_full=is_full)
        moved = self._trailers(sites, 0)
        moved["kind"] = new["kind"]
        return joined([standing, moved])

    def _offers(self, site: Floats) -> Floats:
        own = self._trailers(site[None], 0)[0]
        ground = self.job.fields[own["region"]].ground
        spots = self.layout.placed(own["region"], better_spots(ground, own["xy"], self.job.radii_m.max()))
        around = np.array(site[:2] + site[2] * _OFFSETS)
        snap(self.layout.task.standing, around)
        return np.vstack([around, spots])

    def _trailers(self, xy: Floats, kind: int) -> Candidates:
        found = np.empty(len(xy), CANDIDATE)
        for region, rows, places in self.layout.by_region(xy):
            found[rows] = self.job.trailers(region, places, kind)
        return found

    def _spare(self, standing: Candidates) -> np.ndarray:
        counts = np.array([UNLIMITED if count is None else count for count in self.job.aim.limits.types])
        return counts - np.bincount(standing["kind"][standing["kind"] >= 0], minlength=len(counts))
