"""Full plans where allowed ground is a list of sites. Nothing can slide there, and the choice is among candidates."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import KDTree

from recovery_core.geometry.shapes import Floats
from recovery_core.planning.candidates.choosing import choose
from recovery_core.planning.candidates.problem import Aim, Budget, Limits, Problem
from recovery_core.planning.candidates.table import compact_order
from recovery_core.planning.discs.cover import HARD
from recovery_core.planning.discs.fleet import Run
from recovery_core.planning.discs.reach import Reach
from recovery_core.planning.discs.sizing import sizes
from recovery_core.planning.discs.task import Task

WITNESS_SPACING = 0.25
# Each round gets this share of the effort's work, and less for each trailer above `USUAL_COUNT`.
ROUND_SHARE = 0.02
USUAL_COUNT = 15
MOST_ROUNDS = 12


def fewer_from_list(task: Task, xy: Floats, search: Run) -> Floats:
    """A full plan with fewer trailers than `xy`, if they are of one size, on a list, and one is found; else `xy`.

    Each round covers some points of the required ground. The ground that it misses gives the next round more points.
    """
    if shapely.get_dimensions(task.allowed) > 0 or (sizes(xy) != 1).any():
        return xy
    sites = shapely.get_coordinates(task.allowed)
    points = task.cover.witnesses(WITNESS_SPACING)
    rows = KDTree(sites).query(xy[:, :2])[1]
    budget = Budget(
        effort=search.options.effort,
        rng=search.rng,
        control=search.control,
        share=ROUND_SHARE * min(1.0, USUAL_COUNT / len(xy)) ** 0.5,
        stage="Choosing from the list",
    )
    for _ in range(MOST_ROUNDS):
        if len(xy) <= search.fewest() or search.control.halted():
            break
        points = points[compact_order(points)]
        table = Reach(points).table(sites, np.full(len(sites), HARD))
        aim = Aim(limits=Limits(), target=1.0, start=tuple(rows.tolist()))
        rows = choose(
            Problem(table=table, xy=sites, ground=np.ones(len(points)), kinds=np.zeros(len(sites), int)), aim, budget
        ).rows
        if len(rows) >= len(xy):
            break
        missed = task.cover.shortfalls(sites[rows])[0]
        if not len(missed):
            return sites[rows]
        points = np.vstack([points, missed])
    return xy
