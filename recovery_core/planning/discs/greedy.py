"""Greedy additions by exact areas, as a start for sliding and to make up what it leaves short."""

from __future__ import annotations

import heapq
from collections.abc import Iterator

import numpy as np

from recovery_core.geometry.shapes import Floats
from recovery_core.planning.discs.cells import Gauge, gauge_of
from recovery_core.planning.discs.cover import NOTHING, Cover
from recovery_core.planning.discs.fleet import Fleet
from recovery_core.planning.discs.probes import gain, worth_around
from recovery_core.planning.discs.sizing import sized
from recovery_core.planning.discs.task import Task
from recovery_core.planning.paper import sampling

# A trailer is not sent for less ground than this, in units of R².
LEAST_GROUND = 1e-6


class Greedy:
    """Places a fleet on a task's gap, which may not be empty: the widest first, each where it adds the most.

    Attributes:
        leads: The positions that it tries.
    """

    def __init__(self, task: Task, fleet: Fleet, rng: np.random.Generator) -> None:
        self.fleet = fleet
        self.cover = cover = Cover(task.gap, task.standing)
        self.gauge = gauge_of(cover.target)
        narrowest = min(size for size, _ in fleet.usable())
        count = round(min(fleet.count, cover.shape.area / narrowest**2))
        edge = cover.target.edges[rng.integers(len(cover.target.edges), size=500 + 2 * count), :2]
        inner = sampling.pool(cover.shape, cover.target, 2_000 + 8 * count, rng)
        around = sampling.pool(task.allowed, task.standing, 2_000, rng)
        self.leads = np.vstack([cover.snapped(np.vstack([inner, edge])), around])

    def covered(self, sites: Floats) -> float:
        """The ground that some sites cover."""
        return worth_around(self.gauge, np.ascontiguousarray(sites), len(sites), 0.0, 0.0, np.inf)

    def added(self, sites: Floats, enough: float = np.inf, least: float = LEAST_GROUND) -> Floats:
        """Some sites, and more until those add `enough`, the next would add less than `least`, or none are left."""
        leads = self.leads
        if len(sites):
            leads = np.vstack([leads, self.cover.snapped(self.cover.shortfalls(sites)[0])])
        for size, count in self.fleet.less(sites).usable():
            candidates = sized(leads, size)
            rows: list[int] = []
            for row, ground in by_ground(self.gauge, sites, candidates):
                if len(rows) == count or enough <= 0 or ground < least:
                    break
                rows.append(row)
                enough -= ground
            sites = np.vstack([sites, candidates[rows]])
        return sites


def by_ground(gauge: Gauge, sites: Floats, candidates: Floats) -> Iterator[tuple[int, float]]:
    """Rows of candidates, each of which adds the most ground to `sites` and those before it, with what it adds."""
    xy = np.vstack([sites, candidates])
    count = len(sites)

    def entry(row: int, others: int) -> tuple[float, int, int]:
        xy[count] = candidates[row]
        return -round(gain(gauge, xy[count - others :], others, xy[count, 0], xy[count, 1]), 9), row, others

    # A gain can only fall as sites are added, so a stale one is a bound.
    waiting = [entry(row, 0) for row in range(len(candidates))]
    heapq.heapify(waiting)
    while waiting and -waiting[0][0] >= NOTHING:
        loss, row, seen = heapq.heappop(waiting)
        if seen == count:
            xy[count] = candidates[row]
            count += 1
            yield row, -loss
        else:
            heapq.heappush(waiting, entry(row, count))
