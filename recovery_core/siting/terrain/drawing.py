"""Which sites to try over terrain: good vantage points, those near a choice, or those of the paper's methods."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial import KDTree

from recovery_core.coverage.terrain.cells import Rows
from recovery_core.coverage.terrain.model import TerrainModel
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.coverage.terrain.spots import best_in_squares
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import TERRAIN_TARGET, Effort
from recovery_core.plan.result import reaches
from recovery_core.siting.job import LEAST_SHARE, Candidates, Job, joined
from recovery_core.siting.pool import Pool
from recovery_core.siting.terrain.demand import Lattice
from recovery_core.siting.terrain.standing import Standing

# In radii, the side of the squares that each give their highest spot and their boldest.
_SQUARES: dict[Effort, float] = {"quick": 1 / 3, "normal": 1 / 7, "thorough": 1 / 14}
# The same for the few sites that are tried even after Stop, so that there is a plan to return.
_FIRST_SQUARES = 2 / 3
# The squares are widened to keep to this many, which bounds the memory.
_MOST_SQUARES = 150_000
# Allowed ground of no more spots than this, such as a list of yards, is tried whole.
_FEW_SPOTS = 2000
_MOST_ROUNDS = 14
# Swept footprints may promise this much more of the gap than exact ones keep.
_SURPLUS = 0.02


class SiteDrawing:
    """The ways to find new trailers for one job over terrain."""

    def __init__(self, job: Job, model: TerrainModel, standings: Sequence[Standing]) -> None:
        self._job = job
        self._model = model
        self._standings = standings

    def vantage_points(self, pool: Pool) -> None:
        """Add the highest and the boldest allowed ground in each square of a grid."""
        first = self._everywhere(lambda standing, radius_m: standing.highest(_FIRST_SQUARES * radius_m))
        pool.add(joined([first, self._job.offers()]))
        share = _SQUARES[self._job.request.options.effort]
        share *= max(1, math.sqrt(len(first) * (_FIRST_SQUARES / share) ** 2 / _MOST_SQUARES))

        def both(standing: Standing, radius_m: float) -> Floats:
            if len(standing.xy) <= _FEW_SPOTS:
                return standing.xy
            return np.vstack([standing.highest(share * radius_m), standing.boldest(share * radius_m)])

        pool.add(self._everywhere(both), stage="Trying sites")
        pool.thin()

    def as_in_paper(self, pool: Pool, lattice: Lattice) -> None:
        """Add rounds of candidates until their footprints together meet the target, or more of them add little.

        The first round is what the paper's method would draw for discs, and each later one is twice as many, drawn
        near the ground that is still uncovered.
        """
        job = self._job
        options = job.request.options
        control = job.request.control
        limits = job.aim.limits
        at_hand = limits.trailers or sum(count or 0 for count in limits.types)
        share = 0.0
        for turn in range(_MOST_ROUNDS):
            control.report("Adding candidates", share, None)
            for index, standing in enumerate(self._standings):
                for kind in job.at_hand if len(standing.xy) else ():
                    if options.method == "grid":
                        xy = _grid(standing.xy, job.radii_m[kind], turn)
                    else:
                        xy = self._drawn(pool, lattice, index, kind, turn)
                    pool.add(job.trailers(index, xy, kind))
            gained = pool.problem.share() - share
            share += gained
            enough = share >= (options.target or TERRAIN_TARGET) + _SURPLUS and len(pool.candidates) >= at_hand
            if enough or reaches(share, 1) or (turn > 3 and gained < LEAST_SHARE) or control.halted():
                return

    def by_the_uncovered(self, pool: Pool, lattice: Lattice, chosen: Rows, count: int) -> Candidates:
        """Trailers on the allowed ground nearest to the weightiest points that a choice leaves, `count` a region."""
        job = self._job
        found = []
        for index, standing in enumerate(self._standings):
            xy, weights = self._uncovered(pool, lattice, index, chosen)
            for kind in job.at_hand if len(standing.xy) and len(xy) else ():
                rows = best_in_squares(xy, weights / weights.max(), job.radii_m[kind] / 4)
                nearest = standing.nearest(xy[rows])
                in_reach = np.flatnonzero(np.hypot(*(nearest - xy[rows]).T) < FARTHEST_RADII * job.radii_m[kind])
                best = in_reach[np.argsort(-weights[rows[in_reach]], kind="stable")[:count]]
                found.append(job.trailers(index, nearest[best], kind))
        return joined(found)

    def around(self, site: np.void, kind: int, radii: float, across: int) -> Candidates:
        """The highest allowed ground in about `across` by `across` squares, within so many radii of a site."""
        xy = self._standings[site["region"]].around(site["xy"], radii * self._job.radii_m[kind], across)
        return self._job.trailers(site["region"], xy, kind)

    def beside(self, site: np.void, distance_m: float) -> Candidates:
        """The allowed ground at some distance all around a site."""
        xy = self._standings[site["region"]].beside(site["xy"], distance_m)
        return self._job.trailers(site["region"], xy, site["kind"])

    def _uncovered(self, pool: Pool, lattice: Lattice, index: int, chosen: Rows | None) -> tuple[Floats, Floats]:
        """Where the points of a region are that have weight and that no chosen candidate covers, and their weights."""
        weights = pool.problem.weights
        landscape = self._model.landscape
        span = landscape.spans[index]
        samples = lattice.samples(np.flatnonzero(~pool.table.covered(chosen) & (weights > 0)))
        samples = samples[(samples >= span.start) & (samples < span.stop)]
        return landscape.regions[index].xy(samples - span.start), weights[lattice.points(samples)]

    def _everywhere(self, places: Callable[[Standing, float], Floats]) -> Candidates:
        job = self._job
        return joined(
            [
                job.trailers(index, places(standing, job.radii_m[kind]), kind)
                for index, standing in enumerate(self._standings)
                for kind in job.at_hand
            ]
        )

    def _drawn(self, pool: Pool, lattice: Lattice, index: int, kind: int, turn: int) -> Floats:
        """Spots drawn uniformly, or from the Ginibre process, among those within R of ground that is uncovered."""
        # Imported here, as its compiled loops are of no use to the other methods.
        from recovery_core.planning.paper import sampling

        model = self._model
        request = self._job.request
        region = model.landscape.regions[index]
        radius_m = self._job.radii_m[kind]
        left = self._uncovered(pool, lattice, index, None)[0]
        xy = self._standings[index].xy
        gap_m2 = 1e6 * region.km2[model.gap[model.landscape.spans[index]]].sum()
        count = math.ceil(gap_m2 / (math.pi * radius_m**2)) * 2 ** max(turn - 1, 0)
        xy = xy[request.rng.permutation(len(xy))[: _FEW_SPOTS + 40 * count]]
        distances = KDTree(left).query(xy, distance_upper_bound=2 * radius_m)[0]
        xy = xy[distances <= radius_m] if (distances <= radius_m).any() else xy[np.isfinite(distances)]
        stations = model.scenario.stations.lonlat[model.working]
        working = region.reaching(stations, model.scenario.station_radii_m[model.working])[1]
        existing = np.vstack([working, pool.candidates["xy"][pool.candidates["region"] == index]])
        sampler = sampling.uniform if request.options.method == "uniform" else sampling.ginibre
        return xy[sampler(xy / radius_m, existing / radius_m, min(count, len(xy)), request.rng)]


def _grid(xy: Floats, radius_m: float, turn: int) -> Floats:
    """The spots nearest to the nodes of a square lattice. Its side is √2 R at first, and shrinks by √2 each round."""
    return xy[best_in_squares(xy, np.zeros(len(xy)), radius_m * math.sqrt(2) ** (1 - turn))]
