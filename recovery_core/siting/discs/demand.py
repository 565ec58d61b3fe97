"""The gap of a job with discs as points, and the sites that are worth trying for them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from recovery_core.coverage.masts import Masts, station_masts
from recovery_core.geometry.points import spread_over
from recovery_core.geometry.shapes import Floats, polygons_of, thinned
from recovery_core.planning.candidates.table import Table, compact_order
from recovery_core.planning.discs.cover import HARD
from recovery_core.planning.discs.reach import Reach
from recovery_core.planning.discs.task import Task
from recovery_core.planning.paper import sampling
from recovery_core.siting.discs.layout import RegionLayout
from recovery_core.siting.job import Candidates

# More people points than this are gathered into squares.
MOST_PEOPLE = 100_000
# The ground is sampled this many of the narrowest radii apart, or farther to keep the points' number down.
GROUND_SPACING = 0.2
MOST_GROUND = 200_000
# Candidates of each size: at people, through pairs of people, and on allowed ground at large.
AT_PEOPLE = 5_000
PAIRS = 8_000
AT_LARGE = 10_000


class Points:
    """A `Demand` of a task's people, and of a lattice over its gap.

    Attributes:
        xy: The points, in the task's units.
    """

    is_last = False
    at_once = 100_000

    def __init__(self, layout: RegionLayout, task: Task, narrowest: float) -> None:
        self._layout = layout
        self._task = task
        self._homes, weights = _gathered(task.people, task.weights)
        self._lattice, areas = _sampled(task.gap, GROUND_SPACING * narrowest)
        order = np.append(compact_order(self._homes), len(self._homes) + compact_order(self._lattice))
        self.xy = np.vstack([self._homes, self._lattice])[order]
        self.ground = layout.km2_per_unit * np.append(np.zeros(len(weights)), areas)[order]
        self.people = np.append(weights, np.zeros(len(areas)))[order]
        self._reach = Reach(self.xy)

    def covered(self, trailers: Masts, stations: Sequence[int]) -> Table:
        """See `Demand`."""
        layout = self._layout
        fixed = station_masts(layout.regions[0].scenario, stations)
        trailer_rows, trailer_discs = layout.trailers(trailers.lonlat, trailers.radius_m)
        station_rows, station_discs = layout.stations(fixed.lonlat, fixed.radius_m)
        discs = np.vstack([trailer_discs, station_discs])
        owners = np.append(trailer_rows, len(trailers) + station_rows)
        return self._reach.table(discs[:, :2], HARD * discs[:, 2]).merged(owners, len(trailers) + len(fixed))

    def tried(self, new: Candidates, masts: Masts) -> Table:
        """See `Demand`."""
        discs = self._layout.discs(new, masts.radius_m)
        return self._reach.table(discs[:, :2], HARD * discs[:, 2])

    def worth_trying(self, size: float, rng: np.random.Generator) -> Floats:
        """Where trailers of a size are worth trying. Some may be off allowed ground."""
        task = self._task
        edge = thinned(task.standing.edges[:, :2], 0.02 * size)
        at_large = min(AT_LARGE, 300 + 30 * round(task.gap.area / size**2))
        return np.vstack(
            [
                rng.permutation(self._homes)[:AT_PEOPLE],
                thinned(rng.permutation(self._homes), 0.4 * size),
                _through_pairs(self._homes, HARD * size, rng),
                thinned(rng.permutation(self._lattice), 0.4 * size),
                rng.permutation(edge)[:AT_LARGE],
                sampling.pool(task.allowed, task.standing, at_large, rng),
            ]
        )


def _gathered(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    points = points[weights > 0]
    weights = weights[weights > 0]
    side = 0.01
    gathered = points, weights
    while len(gathered[0]) > MOST_PEOPLE and side < 0.3:
        cells = np.floor(points / side)
        cell = np.unique(cells[:, 0] + 1j * cells[:, 1], return_inverse=True)[1]
        totals = np.bincount(cell, weights).astype(float)
        gathered = np.column_stack([np.bincount(cell, weights * axis) / totals for axis in points.T]), totals
        side *= 1.5
    return gathered


def _sampled(ground: shapely.MultiPolygon, spacing: float) -> tuple[Floats, Floats]:
    """Points on a lattice over some ground, at least one in each piece, and the area that each stands for."""
    pieces = polygons_of(ground)
    boxes = shapely.area(shapely.envelope(pieces)).sum()
    spacing = max(spacing, np.sqrt(ground.area / MOST_GROUND), np.sqrt(boxes / (20 * MOST_GROUND)))
    found = [spread_over(piece, spacing) for piece in pieces]
    counts = np.array([len(points) for points in found])
    # Points of equal weight are the quickest to search, so only small pieces get their exact area.
    return np.vstack(found), np.where(counts > 20, spacing**2, shapely.area(pieces) / counts).repeat(counts)


def _through_pairs(people: Floats, radius: float, rng: np.random.Generator) -> Floats:
    """Sites whose circle passes through two people. On open ground, some best plan uses only such sites."""
    tree = KDTree(rng.permutation(people)[:AT_PEOPLE])
    if tree.count_neighbors(tree, 2 * radius) > 100 * PAIRS:
        return people[:0]
    first, second = rng.permutation(tree.query_pairs(2 * radius - 1e-6, output_type="ndarray"))[:PAIRS].T
    half = (tree.data[second] - tree.data[first]) / 2
    length2 = np.maximum((half**2).sum(axis=1, keepdims=True), 1e-18)
    across = half[:, ::-1] * (-1, 1) * np.sqrt(np.maximum((radius - 1e-7) ** 2 / length2 - 1, 0))
    return np.vstack([tree.data[first] + half + side * across for side in (-1, 0, 1)])
