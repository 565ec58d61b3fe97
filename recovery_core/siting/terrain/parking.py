"""Among sites that gain about the same, take the one that keeps most of its gain if the crew parks a little off."""

from __future__ import annotations

import numpy as np

from recovery_core.coverage.masts import Masts
from recovery_core.coverage.terrain.cells import Rows
from recovery_core.geometry.projection import GEOD
from recovery_core.plan.result import reaches
from recovery_core.siting.terrain.job import NEW
from recovery_core.siting.terrain.pool import Pool

# A site that is worth this share less than the best is still its equal.
_EQUAL = 0.01
_MOST_EQUALS = 3
# What a site would lose from parking off counts this much against what it gains from parking on the spot.
_CAUTION = 0.25
_AZIMUTHS = np.array([0.0, 90.0, 180.0, 270.0])


def steadiest(pool: Pool, chosen: Rows, target: float | None) -> Rows:
    """A choice from the exact pool, with each new trailer at the steadiest of its equals. A met target stays met."""
    control = pool.job.request.control
    if not pool.job.model.scenario.tolerance_m:
        return chosen
    problem = pool.problem
    share = problem.share(chosen)
    must_meet = target if target is not None and reaches(share, target) else None
    free = np.flatnonzero(pool.candidates["origin"][chosen] == NEW)
    counts = pool.counts(chosen)
    for done, (place, (rows, worths)) in enumerate(
        zip(free, pool.understudies(chosen, chosen[free], 1.0), strict=True)
    ):
        equal = (worths >= worths[0] - _EQUAL * abs(worths[0])) & (np.arange(len(rows)) < _MOST_EQUALS)
        if equal.sum() < 2:
            continue
        if control.halted():
            break
        control.report("Allowing for parking", done / len(free), None)
        old = pool.points(chosen[place])
        counts[old] -= 1
        losses = [_lost_by_parking(pool, row, counts) for row in rows[equal]]
        best = rows[np.argmax(worths[equal] - _CAUTION * np.array(losses))]
        new = pool.points(best)
        change = problem.weights[new[counts[new] == 0]].sum() - problem.weights[old[counts[old] == 0]].sum()
        after = share + change / problem.weights.sum()
        # With room for the rounding in this running sum.
        if must_meet is None or change >= 0 or after >= must_meet + 1e-9:
            chosen = np.where(np.arange(len(chosen)) == place, best, chosen)
            share = after
        counts[pool.points(chosen[place])] += 1
    return chosen


def _lost_by_parking(pool: Pool, row: int, counts: Rows) -> float:
    """The mean value that a candidate alone covers, and that a trailer parked a tolerance from it does not."""
    job = pool.job
    tolerance_m = job.model.scenario.tolerance_m
    own = pool.points(row)
    own = own[counts[own] == 0]
    wanted = np.zeros(len(job.landscape), bool)
    wanted[pool.demand.samples(own)] = True
    masts = job.masts(pool.candidates[[row] * len(_AZIMUTHS)])
    lonlat = np.column_stack(
        GEOD.fwd(masts.lonlat[:, 0], masts.lonlat[:, 1], _AZIMUTHS, np.full(len(masts), tolerance_m))[:2]
    )
    parked = Masts(lonlat, [kind._replace(radius_m=kind.radius_m + tolerance_m) for kind in masts.types], len(masts))
    kept = pool.demand.table(job.landscape.covered(parked, wanted))
    return float(pool.values[own].sum() - pool.values[kept.pairs()[1]].sum() / len(masts))
