"""Full plans with discs: the paper's algorithm and tightening, after the repairs that spare the most trailers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from recovery_core.geometry.shapes import multipolygon
from recovery_core.planning.discs import methods
from recovery_core.planning.discs.fleet import Fleet
from recovery_core.planning.discs.task import no_points
from recovery_core.siting.discs.choosing import DiscPool
from recovery_core.siting.discs.translation import Translation
from recovery_core.siting.job import Candidates, joined

# No full plan is tried for more trailers than this.
MOST_TRAILERS = 20_000
# Repairs for a full plan are those that leave the fewest trailers for this share of the required ground. The rest is
# slivers, which a choice among candidates covers far worse than sliding does.
NEARLY_ALL = 0.98
# If the best choice among candidates covers less of it than this, no full plan is tried.
_FAR_SHORT = 0.9
# Covers the difference between a disc on the ground and in the task.
_SURPLUS = 1.05


def full_plan(
    discs: Translation, standing: Candidates, earlier: Candidates, within: shapely.Geometry | None = None
) -> tuple[Candidates, bool]:
    """Cover the required ground, as if every mast had backhaul and room.

    Args:
        discs: The job.
        standing: Masts that stay where they are.
        earlier: Trailers that move as little as they can.
        within: Only the required ground in this shape counts.

    Returns:
        The standing masts and the trailers, and whether the fleet holds them. If it surely cannot, no trailers.
    """
    task = discs.task(standing)
    fleet = discs.fleet(standing)
    run = discs.run
    if within is not None:
        task = replace(task, required=multipolygon(task.required.intersection(within)))
    if within is not None or len(standing) > len(discs.job.aim.pinned):
        run = replace(run, fewest=lambda: 1)
    is_too_large = task.estimate > MOST_TRAILERS and (fleet.is_limited or within is not None)
    if not task.required.is_empty and (is_too_large or (fleet.is_limited and run.fewest() > fleet.count)):
        return standing, False
    masts = discs.job.masts(earlier)
    earlier = earlier[np.unique(discs.layout.trailers(masts.lonlat, masts.radius_m)[0])]
    with run.control.counting(placed=int((standing["kind"] >= 0).sum())):
        placed = methods.covering(task, fleet, discs.discs(earlier), run)
    if placed is None:
        return standing, False
    return joined([standing, discs.candidates(placed, earlier, standing)]), fleet.holds(placed.sites)


def with_repairs(discs: Translation) -> Candidates | None:
    """The deployed trailers and the repairs for a full plan; None if there is surely too little at hand for one."""
    job = discs.job
    aim = job.aim
    locked = job.first[list(aim.pinned)]
    repairs = [row for row, own in enumerate(job.given) if own.stations and row not in aim.pinned]
    task = discs.task(locked)
    if not repairs or task.required.is_empty:
        return locked
    fleet = discs.fleet(locked)
    if fleet.is_limited and _most_ground(discs, fleet, repairs) < task.required.area:
        return None
    pool = DiscPool(discs, replace(task, gap=task.required, people=no_points(), weights=np.empty(0)))
    if discs.run.is_best:
        pool.stock()
    target = min(NEARLY_ALL, pool.problem.share())
    # An earlier repair stays though it covers none of the points, as it may cover a sliver between them.
    kept = [row for row in aim.keep if row in repairs]
    if pool.problem.links is None and not pool.picked(np.array(kept, np.intp)).is_overdrawn:
        aim = replace(aim, pinned=(*aim.pinned, *kept), keep=tuple(row for row in aim.keep if row not in kept))
    found = pool.searched(replace(aim, target=target, least_share=0.0), joined([]), "Choosing repairs", closely=False)
    if fleet.is_limited and found.share < _FAR_SHORT:
        return None
    return joined([locked, pool.candidates[found.rows[np.isin(found.rows, repairs)]]])


def _most_ground(discs: Translation, fleet: Fleet, repairs: list[int]) -> float:
    """In the task's units, more than a fleet and the widest of some repairs cover if no two discs overlap."""
    job = discs.job
    limits = job.aim.limits
    radii_km = job.scenario.station_radii_m / 1000
    squares_km2 = sorted((float((radii_km[list(job.given[row].stations)] ** 2).sum()) for row in repairs), reverse=True)
    repaired = sum(squares_km2[: limits.crews + limits.generators + limits.terminals]) / discs.layout.km2_per_unit
    return _SURPLUS * np.pi * (repaired + sum(count * size**2 for size, count in fleet.usable()))
