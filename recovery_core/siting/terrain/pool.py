"""A growing set of candidates, with their footprints on one set of demand points."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from recovery_core.coverage.terrain.cells import Rows
from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.problem import Problem
from recovery_core.planning.candidates.table import BLOCK, Table, in_blocks, unpacked
from recovery_core.planning.control import in_parallel
from recovery_core.siting.terrain.demand import Demand
from recovery_core.siting.terrain.job import Candidates, Job
from recovery_core.siting.terrain.sweep import Fan, fan_of, sweep

# Regions are laid this many metres apart for the search, which only asks which candidates are neighbours.
_APART_M = 1e6
# Footprints are worked out this many at a time, between which Stop is heeded and progress is told.
_SWEPT_AT_ONCE = 2048
_EXACT_AT_ONCE = 128
_EACH_THREAD = 128
# With people, all the ground counts for this share of them, so that it decides only between equals.
_GROUND_SHARE = 1e-6


class Pool:
    """Candidates, of which the job's given ones come first. Footprints are exact if the demand is, and else swept.

    Attributes:
        values: For each point, its people and a little for its ground; or if nobody is in the gap, its ground.
    """

    def __init__(self, job: Job, demand: Demand) -> None:
        self.job = job
        self.demand = demand
        self.candidates = job.given
        self.table = demand.table(job.given_footprints)
        self.costs = job.costs(job.given)
        self.fixed = demand.mask(job.fixed)
        people = demand.people.sum()
        self._per_km2 = _GROUND_SHARE * people / max(demand.ground.sum(), 1e-9) if people else 1.0
        self.values = demand.people + self._per_km2 * demand.ground
        self._rows = {key: row for row, key in enumerate(_keys(job.given))}

    @property
    def xy(self) -> Floats:
        """The candidates' places, with the regions side by side."""
        return self.candidates["xy"] + self.candidates["region"][:, None] * np.array([_APART_M, 0])

    @property
    def problem(self) -> Problem:
        """The choice among the candidates so far."""
        return Problem(
            table=self.table,
            xy=self.xy,
            ground=self.demand.ground,
            people=self.demand.people if self.demand.people.any() else None,
            kinds=np.ascontiguousarray(self.candidates["kind"], np.int64),
            costs=self.costs,
            fixed=self.fixed,
        )

    def rows(self, candidates: Candidates) -> Rows:
        """The rows of those of some candidates that are in the pool."""
        return np.array([self._rows[key] for key in _keys(candidates) if key in self._rows], np.intp)

    def add(self, candidates: Candidates, *, stage: str = "", span: tuple[float, float] = (0, 1)) -> None:
        """Add the new trailers among some candidates. With a `stage`, report progress, and give up on Stop."""
        unseen = {key: row for row, key in enumerate(_keys(candidates)) if key not in self._rows}
        new = candidates[list(unseen.values())]
        if self.demand.exact:
            new = new[self.job.legal(new)]
        new = new[np.lexsort((new["kind"], new["region"]))]
        control = self.job.request.control
        size = _EXACT_AT_ONCE if self.demand.exact else _SWEPT_AT_ONCE
        tables = [self.table]
        for start in range(0, len(new), size):
            if stage:
                if control.halted():
                    new = new[:start]
                    break
                control.report(stage, span[0] + (span[1] - span[0]) * start / len(new), None)
            tables += self._tables(new[start : start + size])
        self._rows |= {key: row for row, key in enumerate(_keys(new), len(self.candidates))}
        self.candidates = np.concatenate([self.candidates, new])
        self.costs = np.append(self.costs, self.job.costs(new))
        self.table = Table.stacked(tables)

    def points(self, row: int) -> Rows:
        """The points that a candidate covers."""
        return self.table.take([row]).pairs()[1]

    def counts(self, chosen: ArrayLike) -> Rows:
        """For each point, how many of some candidates cover it. One that is covered anyway gets two more."""
        return np.bincount(self.table.take(chosen).pairs()[1], minlength=len(self.demand)) + 2 * self.fixed

    def understudies(self, chosen: Rows, rows: Rows, reach_radii: float) -> list[tuple[Rows, Floats]]:
        """For each of some `rows` of a choice, the candidates of its type nearby, best first, and what each would be
        worth in its place."""
        counts = self.counts(chosen)
        open_values = in_blocks(self.values * (counts == 0))
        xy = self.xy
        kinds = self.candidates["kind"]
        found = []
        near = KDTree(xy).query_ball_point(xy[rows], reach_radii * self.job.radii_m[kinds[rows]], return_sorted=True)
        for row, others in zip(rows.tolist(), map(np.array, near), strict=True):
            others = others[kinds[others] == kinds[row]]
            own = self.points(row)
            own = own[counts[own] == 1]
            open_values.ravel()[own] = self.values[own]
            worths = _sums(self.table.take(others), open_values) - self._per_km2 * self.costs[others]
            open_values.ravel()[own] = 0
            order = np.argsort(-worths, kind="stable")
            found.append((others[order], worths[order]))
        return found

    def _tables(self, candidates: Candidates) -> list[Table]:
        """The footprints of new trailers, which are in order of region and type."""
        job = self.job
        if self.demand.exact:
            return [self.demand.table(job.landscape.covered(job.masts(candidates), job.model.gap))]
        changes = np.flatnonzero(np.diff(candidates["region"]) | np.diff(candidates["kind"])) + 1
        cuts = np.union1d(changes, np.arange(_EACH_THREAD, len(candidates), _EACH_THREAD))
        batches = np.split(candidates, cuts.astype(int))
        # Worked out before the threads start, so that each does not work it out for itself.
        return in_parallel(self._swept, batches, [self._fan(batch[0]) for batch in batches])

    def _fan(self, candidate: np.void) -> Fan:
        landscape = self.job.landscape
        radio = landscape.radio(landscape.regions[candidate["region"]], self.job.types[candidate["kind"]])
        return fan_of(radio, self.demand.tiles[candidate["region"]].spacing)

    def _swept(self, candidates: Candidates, fan: Fan) -> Table:
        index = candidates["region"][0]
        region = self.job.landscape.regions[index]
        xy = candidates["xy"]
        masts = np.column_stack([xy, region.plane.scale(xy)])
        frames = region.relief.frames(region.plane, xy)
        words, blocks = sweep(region.relief.heights, fan, self.demand.tiles[index], masts, frames)
        used = words != 0
        starts = np.append(0, np.cumsum(used.sum(axis=1))).astype(np.int64)
        return Table(starts, blocks[used] + np.int32(self.demand.first_blocks[index]), words[used], len(self.demand))


def _keys(candidates: Candidates) -> list[tuple[float, float, int, int]]:
    return list(
        zip(*candidates["lonlat"].T.tolist(), candidates["kind"].tolist(), candidates["origin"].tolist(), strict=True)
    )


def _sums(table: Table, values: Floats) -> Floats:
    """For each row of a table, the sum over its points of some values, which are in blocks."""
    each = np.einsum("wb,wb->w", unpacked(table.words).reshape(-1, BLOCK), values[table.blocks])
    return np.bincount(np.repeat(np.arange(len(table)), np.diff(table.starts)), each, len(table)).astype(float)
