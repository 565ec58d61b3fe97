"""Fill a first pool of candidates: with good vantage points, or in one of the paper's ways."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from recovery_core.coverage.terrain.cells import Mask
from recovery_core.coverage.terrain.paths import FARTHEST_RADII
from recovery_core.coverage.terrain.spots import best_in_squares
from recovery_core.geometry.shapes import Floats
from recovery_core.plan import TERRAIN_TARGET, Effort
from recovery_core.plan.result import reaches
from recovery_core.planning.candidates.problem import LEAST_SHARE
from recovery_core.siting.terrain.job import Candidates, Job
from recovery_core.siting.terrain.pool import Pool
from recovery_core.siting.terrain.standing import Standing

STAGE = "Trying sites"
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


def vantage_points(pool: Pool) -> None:
    """Add the highest and the boldest allowed ground in each square of a grid."""
    job = pool.job
    pool.add(_everywhere(job, lambda standing, radius_m: standing.highest(_FIRST_SQUARES * radius_m)))
    share = _SQUARES[job.request.options.effort]
    share *= max(1, math.sqrt(len(pool.candidates) * (_FIRST_SQUARES / share) ** 2 / _MOST_SQUARES))

    def both(standing: Standing, radius_m: float) -> Floats:
        if len(standing.xy) <= _FEW_SPOTS:
            return standing.xy
        return np.vstack([standing.highest(share * radius_m), standing.boldest(share * radius_m)])

    pool.add(_everywhere(job, both), stage=STAGE)


def as_in_paper(pool: Pool) -> None:
    """Add rounds of candidates until their footprints together meet the target, or more of them add little.

    The first round is what the paper's method would draw for discs, and each later one is twice as many, drawn near
    the ground that is still uncovered.
    """
    job = pool.job
    options = job.request.options
    control = job.request.control
    at_hand = job.limits.trailers or sum(count or 0 for count in job.limits.types)
    share = 0.0
    for turn in range(_MOST_ROUNDS):
        control.report("Adding candidates", share, None)
        for index, standing in enumerate(job.standings):
            for kind in job.at_hand if len(standing.xy) else ():
                xy = _lattice(job, index, kind, turn) if options.method == "grid" else _drawn(pool, index, kind, turn)
                pool.add(job.trailers(index, xy, kind))
        gained = pool.problem.share() - share
        share += gained
        enough = share >= (options.target or TERRAIN_TARGET) + _SURPLUS and len(pool.candidates) >= at_hand
        if enough or reaches(share, 1) or (turn > 3 and gained < LEAST_SHARE) or control.halted():
            return


def by_the_uncovered(pool: Pool, covered: Mask, count: int) -> Candidates:
    """Trailers on the allowed ground nearest to the weightiest points that are not covered, `count` in each region."""
    job = pool.job
    found = [job.given[:0]]
    for index, standing in enumerate(job.standings):
        xy, weights = _places(pool, index, ~covered)
        for kind in job.at_hand if len(standing.xy) and len(xy) else ():
            rows = best_in_squares(xy, weights / weights.max(), job.radii_m[kind] / 4)
            nearest = standing.nearest(xy[rows])
            rows_in_reach = np.flatnonzero(np.hypot(*(nearest - xy[rows]).T) < FARTHEST_RADII * job.radii_m[kind])
            best = rows_in_reach[np.argsort(-weights[rows[rows_in_reach]], kind="stable")[:count]]
            found.append(job.trailers(index, nearest[best], kind))
    return np.concatenate(found)


def _places(pool: Pool, index: int, marked: Mask) -> tuple[Floats, Floats]:
    """Where the marked points of a region that have any weight are, and their weights."""
    weights = pool.problem.weights
    span = pool.job.landscape.spans[index]
    samples = pool.demand.samples(np.flatnonzero(marked & (weights > 0)))
    samples = samples[(samples >= span.start) & (samples < span.stop)]
    return pool.job.landscape.regions[index].xy(samples - span.start), weights[pool.demand.points(samples)]


def _everywhere(job: Job, places: Callable[[Standing, float], Floats]) -> Candidates:
    found = [
        job.trailers(index, places(standing, job.radii_m[kind]), kind)
        for index, standing in enumerate(job.standings)
        for kind in job.at_hand
    ]
    return np.concatenate([job.given[:0], *found])


def _lattice(job: Job, index: int, kind: int, turn: int) -> Floats:
    """The spots nearest to the nodes of a square lattice. Its side is √2 R at first, and shrinks by √2 each round."""
    xy = job.standings[index].xy
    side = job.radii_m[kind] * math.sqrt(2) ** (1 - turn)
    return xy[best_in_squares(xy, np.zeros(len(xy)), side)]


def _drawn(pool: Pool, index: int, kind: int, turn: int) -> Floats:
    """Spots drawn uniformly, or from the Ginibre process, among those within R of ground that is still uncovered."""
    # Imported here, as its compiled loops are of no use to the other methods.
    from recovery_core.planning.paper import sampling

    job = pool.job
    region = job.landscape.regions[index]
    radius_m = job.radii_m[kind]
    left = _places(pool, index, ~pool.problem.covered())[0]
    xy = job.standings[index].xy
    gap_m2 = 1e6 * region.km2[job.model.gap[job.landscape.spans[index]]].sum()
    count = math.ceil(gap_m2 / (math.pi * radius_m**2)) * 2 ** max(turn - 1, 0)
    xy = xy[job.request.rng.permutation(len(xy))[: _FEW_SPOTS + 40 * count]]
    distances = KDTree(left).query(xy, distance_upper_bound=2 * radius_m)[0]
    xy = xy[distances <= radius_m] if (distances <= radius_m).any() else xy[np.isfinite(distances)]
    stations = job.model.scenario.stations.lonlat[job.model.working]
    working = region.reaching(stations, job.model.scenario.station_radii_m[job.model.working])[1]
    existing = np.vstack([working, pool.candidates["xy"][pool.candidates["region"] == index]])
    sampler = sampling.uniform if job.request.options.method == "uniform" else sampling.ginibre
    return xy[sampler(xy / radius_m, existing / radius_m, min(count, len(xy)), job.request.rng)]
