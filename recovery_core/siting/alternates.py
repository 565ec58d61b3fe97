"""Where each crew goes if its site cannot be used."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from recovery_core.geometry.shapes import Floats, thinned
from recovery_core.planning.candidates.problem import Aim, Limits
from recovery_core.planning.candidates.table import Rows
from recovery_core.siting.job import Candidates, Job, joined
from recovery_core.siting.pool import Pool, ranked
from recovery_core.siting.spots import NEAR_DANGER, drawbacks, nearest_allowed, spiral

# An alternate is this far from the site and from the other alternates, as what stops one may stop its neighbour.
APART_M = 200.0
_TRIED = 48
# True footprints for each alternate that is wanted.
_FINALISTS = 4
# A site near danger counts for this share less.
_FOR_DANGER = 0.05
# Of the effort's work, for finding each station's way back.
_SHARE = 0.002
# For the plane's scale, and for rounding.
_SURE = 1.01


def reach_m(radius_m: float) -> float:
    """How far from its site the alternate of a trailer may be."""
    return max(2 * radius_m, 3 * APART_M)


def alternates(
    quick: Pool, exact: Pool, rows: Sequence[int], count: int, nearby: Callable[[np.void, int], Candidates]
) -> list[Floats]:
    """Find other sites that keep every mast on air, and the most of the plan's gain.

    Args:
        quick: A new pool in which many sites can be tried. Its job's locked sites and earlier repairs are the plan.
        exact: A new pool of true footprints. It may be `quick`.
        rows: Of the sites that need alternates.
        count: How many each needs.
        nearby: Gives the coverage model's own best guesses around a site, for a type of trailer.

    Returns:
        For each of `rows`, positions in degrees, the best first. There may be too few.
    """
    job = exact.job
    limits = replace(job.aim.limits, types=(None,) * len(job.types), trailers=None)
    # The plan, less any mast that is off air, and with one way back for each station.
    stay = np.array([*job.aim.pinned, *job.aim.keep], np.intp)
    aim = Aim(limits=limits, pinned=job.aim.pinned)
    plan = stay[exact.choose(aim, range(len(stay)), _SHARE, "Finding alternates", exact.problem.take(stay)).rows]
    offers = {row: _around(job, row, nearby) for row in rows if row in plan}
    if quick is not exact:
        offers = _best_apart(quick, plan, limits, offers, _FINALISTS * count, APART_M / 3)
    best = _best_apart(exact, plan, limits, offers, count, APART_M)
    return [best.get(row, joined([]))["lonlat"] for row in rows]


def _around(job: Job, row: int, nearby: Callable[[np.void, int], Candidates]) -> Candidates:
    site = job.first[row]
    kind = job.names.index(job.request.locked[row].trailer_type)
    farthest_m = reach_m(job.radii_m[kind])
    wished = site["xy"] + np.vstack([spiral(1.05 * APART_M, 1.3 * APART_M, 12), spiral(APART_M, farthest_m, _TRIED)])
    xy = nearest_allowed(job.fields[site["region"]].ground, wished, site["xy"], farthest_m)
    found = joined([job.trailers(site["region"], thinned(xy, 1.0), kind), nearby(site, kind)])
    return found[np.hypot(*(found["xy"] - site["xy"]).T) >= _SURE * APART_M]


def _best_apart(
    pool: Pool, plan: Rows, limits: Limits, offers: dict[int, Candidates], count: int, apart_m: float
) -> dict[int, Candidates]:
    """Of what is offered in the place of each of some rows of a plan, the best few that are some way apart."""
    pool.add(joined(list(offers.values())))
    picked = pool.picked(plan, limits=limits)
    near_danger = pool.job.each(pool.candidates, drawbacks) >= NEAR_DANGER
    found = {}
    for row, own in offers.items():
        others, worths = ranked(picked, row, pool.rows(own))
        worths[near_danger[others]] -= _FOR_DANGER * np.abs(worths[near_danger[others]])
        left = pool.candidates[others[np.argsort(-worths, kind="stable")]]
        best: list[Candidates] = []
        while len(left) and len(best) < count:
            best.append(left[:1])
            left = left[np.hypot(*(left["xy"] - left["xy"][0]).T) >= _SURE * apart_m]
        found[row] = joined(best)
    return found
