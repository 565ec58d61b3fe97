"""A growing set of candidates, with their footprints on one set of demand points, and their links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from recovery_core.coverage.masts import Masts, station_masts
from recovery_core.coverage.priorities import places_served
from recovery_core.coverage.terrain.relief import elevations_m
from recovery_core.coverage.terrain.spots import best_in_squares
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.choosing import choose
from recovery_core.planning.candidates.packing import Packing
from recovery_core.planning.candidates.picked import Picked
from recovery_core.planning.candidates.problem import Aim, Budget, Limits, Links, Problem, Selection
from recovery_core.planning.candidates.table import BLOCK, Rows, Table, block_count
from recovery_core.siting.job import NEW, Candidates, Job
from recovery_core.siting.linking import Linker

# Regions are laid this many metres apart for the search, which only asks which candidates are neighbours.
_APART_M = 1e6
# Links are tried for this many pairs of candidates, or for this many for each candidate if that is more.
_MOST_PAIRS = 500_000
_MOST_PAIRS_EACH = 330
# Pairs are counted around this many of the candidates.
_COUNTED = 300


class Demand(Protocol):
    """The gap as points, under one coverage model.

    Attributes:
        ground: For each point, the km² that it stands for.
        people: For each point, its people.
        is_last: Choices on these points become plans, so each site is tested as the check would test it.
        at_once: How many footprints to work out between looks at Stop.
    """

    ground: Floats
    people: Floats
    is_last: bool
    at_once: int

    def covered(self, trailers: Masts, stations: Sequence[int]) -> Table:
        """The true footprints of some trailers, and then of the stations in some rows of the inventory."""

    def tried(self, new: Candidates, masts: Masts) -> Table:
        """The footprints, perhaps rough, of new trailers, which are in order of region and type."""


class Pool:
    """Candidates, of which the job's given ones come first."""

    def __init__(self, job: Job, demand: Demand) -> None:
        self.job = job
        self.demand = demand
        self.candidates = job.first
        trailers, stations, owners = job.covering(job.first)
        masts = trailers.then(station_masts(job.scenario, stations))
        self.table = self._with_places(demand.covered(trailers, stations), masts).merged(owners, len(job.first))
        self._drives_min = job.drives_min(job.first)
        self._rows = {key: row for row, key in enumerate(_keys(job.first))}
        self._linker = Linker(job)
        self._problem: Problem | None = None

    @property
    def xy(self) -> Floats:
        """The candidates' places, with the regions side by side."""
        return self.candidates["xy"] + self.candidates["region"][:, None] * np.array([_APART_M, 0])

    @property
    def problem(self) -> Problem:
        """The choice among the candidates so far."""
        if self._problem is None:
            self._problem = replace(self._unlinked(), links=self.links())
        return self._problem

    def links(self, least_spare_m: float = 0.0) -> Links | None:
        """How the candidates get backhaul, by links with so much height to spare."""
        return self._linker.links(self.candidates, least_spare_m)

    def rows(self, candidates: Candidates) -> Rows:
        """The rows of those of some candidates that are in the pool."""
        return np.array([self._rows[key] for key in _keys(candidates) if key in self._rows], np.intp)

    def add(self, candidates: Candidates, *, stage: str = "") -> Rows:
        """Add the new trailers among some candidates, and return `rows`. With a `stage`, report, and heed Stop."""
        unseen = {key: row for row, key in enumerate(_keys(candidates)) if key not in self._rows}
        new = candidates[list(unseen.values())]
        if self.demand.is_last:
            new = new[self.job.legal(new)]
        new = new[np.lexsort((new["kind"], new["region"]))]
        control = self.job.request.control
        tables = [self.table]
        for start in range(0, len(new), self.demand.at_once):
            if stage and control.halted():
                new = new[:start]
                break
            if stage:
                control.report(stage, start / len(new), None)
            batch = new[start : start + self.demand.at_once]
            masts = self.job.masts(batch)
            tables.append(self._with_places(self.demand.tried(batch, masts), masts))
        if len(new):
            self._rows |= {key: row for row, key in enumerate(_keys(new), len(self.candidates))}
            self.candidates = np.concatenate([self.candidates, new])
            self._drives_min = np.append(self._drives_min, self.job.drives_min(new))
            self.table = Table.stacked(tables)
            self._problem = None
        return self.rows(candidates)

    def thin(self) -> None:
        """Before any link is looked for, give up new trailers until there are few enough pairs to try.

        Each square of a grid keeps the one that covers the most, and the highest, which is the likeliest relay.
        """
        job = self.job
        range_m = job.scenario.longest_link_m
        new = np.arange(len(job.first), len(self.candidates))
        if not range_m or not len(new):
            return
        xy = self.xy
        scores = [Packing(self._unlinked(), len(job.types)).packed.alone]
        if job.scenario.terrain:
            scores.append(np.nan_to_num(elevations_m(job.scenario.terrain, self.candidates["lonlat"])))
        scores[0] = 1e6 * scores[0] / (scores[0].max() or 1)
        groups = self.candidates["region"] * len(job.types) + self.candidates["kind"]
        groups = [new[groups[new] == group] for group in np.unique(groups[new])]
        kept = new
        side = range_m / 40
        while _pairs(xy[kept], range_m) > max(_MOST_PAIRS, _MOST_PAIRS_EACH * len(kept)):
            side *= 1.1
            best = [
                rows[best_in_squares(xy[rows], score[rows], side * (1 + turn))]
                for rows in groups
                for turn, score in enumerate(scores)
            ]
            kept = np.unique(np.concatenate(best))
        kept = np.append(np.arange(len(job.first)), kept)
        self.candidates = self.candidates[kept]
        self.table = self.table.take(kept)
        self._drives_min = self._drives_min[kept]
        self._rows = {key: row for row, key in enumerate(_keys(self.candidates))}
        self._linker = Linker(job)
        self._problem = None

    def choose(
        self, aim: Aim, start: Rows | Sequence[int], share: float, stage: str, problem: Problem | None = None
    ) -> Selection:
        """Search from some rows with a share of the effort's work, in the pool's problem or one made from it."""
        request = self.job.request
        budget = Budget(
            effort=request.options.effort, rng=request.rng, control=request.control, share=share, stage=stage
        )
        return choose(problem or self.problem, replace(aim, start=tuple(map(int, start))), budget)

    def picked(self, rows: Rows, problem: Problem | None = None, limits: Limits | None = None) -> Picked:
        """A choice that can be asked what each mast adds, and what another would in its place."""
        return Picked(
            Packing(problem or self.problem, len(self.job.types)), limits or self.job.aim.limits, rows.tolist()
        )

    def new_among(self, rows: Rows) -> Rows:
        """Those of some rows that are new trailers, which may move."""
        return rows[self.candidates["origin"][rows] == NEW]

    def nearby(self, rows: Rows, radii: float) -> list[Rows]:
        """For each of some trailers, the new ones of its type within so many of its radii, and itself."""
        xy = self.xy
        kinds = self.candidates["kind"]
        near = KDTree(xy).query_ball_point(xy[rows], radii * self.job.radii_m[kinds[rows]], return_sorted=True)
        found = []
        for row, others in zip(rows.tolist(), map(np.array, near), strict=True):
            is_free = (self.candidates["origin"][others] == NEW) | (others == row)
            found.append(others[is_free & (kinds[others] == kinds[row])])
        return found

    def _unlinked(self) -> Problem:
        job = self.job
        first = block_count(len(self.demand.ground)) * BLOCK
        places = int(job.dark_places.sum())
        padding = (0, self.table.points - len(self.demand.ground))
        capacities = job.masts(self.candidates).capacity
        return Problem(
            table=self.table,
            xy=self.xy,
            ground=np.pad(self.demand.ground, padding),
            people=np.pad(self.demand.people, padding) if self.demand.people.any() else None,
            kinds=np.ascontiguousarray(self.candidates["kind"], np.int64),
            costs=job.costs(self._drives_min),
            places=range(first, first + places),
            margins=range(first + places, first + 2 * places),
            capacities=capacities if np.isfinite(capacities).any() else None,
        )

    def _with_places(self, table: Table, masts: Masts) -> Table:
        """A table with two more points for each dark priority place: served, and served with signal to spare."""
        dark = self.job.dark_places
        if not dark.any():
            return table
        found = places_served(self.job.model, masts)
        covers = np.hstack([found.served[:, dark], found.firm[:, dark]])
        return table.beside(Table.of_matrix(covers))


def ranked(picked: Picked, row: int, others: Rows) -> tuple[Rows, Floats]:
    """Those of some candidates that could take the place of a chosen one, the best first, and what each would add."""
    worths = picked.worths_instead(row, others)
    order = np.argsort(-worths, kind="stable")[: np.isfinite(worths).sum()]
    return others[order], worths[order]


def _pairs(xy: Floats, range_m: float) -> float:
    """About how many pairs of some points are in range."""
    some = xy[:: max(len(xy) // _COUNTED, 1)]
    return len(xy) * KDTree(xy).query_ball_point(some, range_m, return_length=True).mean() / 2


def _keys(candidates: Candidates) -> list[tuple[float, float, int, int]]:
    return list(
        zip(*candidates["lonlat"].T.tolist(), candidates["kind"].tolist(), candidates["origin"].tolist(), strict=True)
    )
