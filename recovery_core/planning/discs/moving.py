"""Once the discs have slid into place, move each to a better place for its crew that serves as well."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from recovery_core.geometry.shapes import Floats
from recovery_core.planning.discs.cells import HALO, gauge_of
from recovery_core.planning.discs.cover import HARD, NOTHING, SAFE, Cover, distances_in_sizes
from recovery_core.planning.discs.fleet import Run
from recovery_core.planning.discs.outline import nearest_edge, outline
from recovery_core.planning.discs.probes import gain
from recovery_core.planning.discs.settling import CLEARANCE
from recovery_core.planning.discs.sizing import sizes
from recovery_core.planning.discs.task import Task
from recovery_core.planning.paper import sampling

# A trailer gives up its overlap with its neighbours for no less.
WORTH_MINUTES = 0.5
# In a plan of no more trailers than this, each also tries sites from anywhere.
FEW = 100
ANYWHERE = 1_500
# In a plan that is not full, gains that differ by less are the same: a thirty-thousandth of a disc.
SAME_GROUND = 1e-4
ROUNDS = 2


class Wishes(NamedTuple):
    """What makes one place better than another.

    Attributes:
        minutes: Gives the drive to each of some places.
        drawbacks: Gives how much is against each. This comes before the drive.
        offers: Gives the places worth trying for a site.
        give: The share of a trailer's own ground that it may give up for fewer drawbacks.
        points: Where people are, of which a trailer keeps all that it alone covers.
    """

    minutes: Callable[[Floats], Floats]
    drawbacks: Callable[[Floats], Floats]
    offers: Callable[[Floats], Floats]
    give: float
    points: Floats


def better_placed(task: Task, sites: Floats, wishes: Wishes, search: Run, *, is_full: bool) -> Floats:
    """Some sites, moved where that is better, and none of them nearer to a forbidden zone.

    Each keeps all its required ground if the plan `is_full`, or else as much of the gap.
    """
    if (task.required if is_full else task.gap).is_empty:
        return sites
    search.control.report("Choosing between equal sites", 1.0, len(sites))
    mover = _Mover(task, wishes, is_full=is_full)
    anywhere = np.empty((0, 2))
    if not is_full and len(sites) <= FEW:
        anywhere = sampling.pool(task.allowed, task.standing, ANYWHERE, search.rng)
    far = mover.rated(anywhere)
    sites = sites.copy()
    for row in np.tile(np.arange(len(sites)), ROUNDS):
        if search.control.halted():
            break
        sites[row, :2] = mover.best(sites, row, far)
    return sites


class _Mover:
    def __init__(self, task: Task, wishes: Wishes, *, is_full: bool) -> None:
        self._wishes = wishes
        self._cover = Cover(task.required if is_full else task.gap, task.standing)
        self._gauge = gauge_of(self._cover.target, radius=SAFE, edge_weight=float(is_full))
        self._is_full = is_full
        self._points = KDTree(wishes.points)
        self._forbidden = None if task.forbidden.is_empty else outline(task.forbidden)

    def rated(self, xy: Floats) -> Floats:
        """Rows of x, y, minutes and drawbacks."""
        return np.column_stack([xy, self._wishes.minutes(xy), self._wishes.drawbacks(xy)])

    def best(self, sites: Floats, row: int, far: Floats) -> Floats:
        """The place for one trailer: around it, or one of the `far` ones, which are `rated`."""
        site = sites[row]
        options = np.vstack([self.rated(np.vstack([site[:2], self._wishes.offers(site)])), far])
        minutes, drawbacks = options[:, 2:].T
        is_nearer = (drawbacks == drawbacks[0]) & (minutes < minutes[0] - WORTH_MINUTES)
        better = np.flatnonzero(is_nearer | (drawbacks < drawbacks[0]))
        others = np.delete(sites, row, axis=0)
        if not len(far):
            others = others[np.hypot(*(others[:, :2] - site[:2]).T) < (4 * HALO + 4) * sizes(sites).max(initial=1)]
        points = self._wishes.points[self._points.query_ball_point(site[:2], HARD * site[2])]
        points = points[distances_in_sizes(points, others) > HARD]
        near = np.vstack([others, site])
        own = gain(self._gauge, near, len(others), site[0], site[1])
        clearance = self._clearance(site[0], site[1])
        apart = np.hypot(*(options[better, :2] - site[:2]).T)
        for x, y, _, against in options[better[np.lexsort((apart, minutes[better], drawbacks[better]))]]:
            needed = own - (NOTHING if self._is_full else SAME_GROUND)
            if against < drawbacks[0] and not self._is_full:
                needed = own * (1 - self._wishes.give)
            if (
                gain(self._gauge, near, len(others), x, y) >= needed
                and self._clearance(x, y) >= clearance
                and (np.hypot(*(points - (x, y)).T) <= HARD * site[2]).all()
                and (not self._is_full or self._keeps_all(near, site))
            ):
                return np.array([x, y])
        return site[:2]

    def _keeps_all(self, moved: Floats, old: Floats) -> bool:
        """Whether a trailer at the old site would add nothing to the plan after its move."""
        return gain(self._gauge, np.vstack([moved, old]), len(moved), old[0], old[1]) < NOTHING

    def _clearance(self, x: float, y: float) -> float:
        if self._forbidden is None:
            return CLEARANCE
        edge_x, edge_y = nearest_edge(self._forbidden, x, y)
        return min(float(np.hypot(edge_x - x, edge_y - y)), CLEARANCE)
