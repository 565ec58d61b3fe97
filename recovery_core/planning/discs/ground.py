"""The most ground for too few trailers, or the fewest trailers for some of the ground, by annealing."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from recovery_core.geometry.shapes import Floats, Mosaic, discs, merge, multipolygon
from recovery_core.plan import Effort
from recovery_core.planning.control import Control, in_parallel
from recovery_core.planning.discs.annealing import FIXED_COUNT, FREE_COUNT, Epoch, Moves, anneal
from recovery_core.planning.discs.cells import gauge_of
from recovery_core.planning.discs.cover import HARD, Cover, Sites
from recovery_core.planning.discs.fleet import Fleet, Run, no_sites
from recovery_core.planning.discs.greedy import Greedy, by_ground
from recovery_core.planning.discs.probes import worth_around
from recovery_core.planning.discs.sizing import joined, sized, sizes
from recovery_core.planning.discs.sliding import Stop, slide
from recovery_core.planning.discs.task import Task
from recovery_core.planning.discs.tightening import HEAT, batches, patches

# Cells measured for each trailer. Above `USUAL_COUNT` trailers, each gets less.
WORK: dict[Effort, int] = {"quick": 3_000, "normal": 35_000, "thorough": 400_000}
USUAL_COUNT = 60
# More trailers than this are annealed a patch at a time.
PATCH = 300
# In units of R², of which a disc has π.
HEATS = np.geomspace(0.04, 0.001, 50)
LEAD_CHANCE = 0.4
# Trailers are crowded if the weakest alone covers less than this. The first epochs then put a price on each.
CROWDED = 1.8
FEWEST_PRICED = 12
PRICED_EPOCHS = 38
PRICED_LEAD_CHANCE = 0.05
LEAST_PRICE = 0.01
# The price rises by this many per cent for each per cent of trailers too many.
STEERING = 3.0
MOST_STAGE = "Covering the most ground"
FEWEST_STAGE = "Meeting the target"


def most(task: Task, fleet: Fleet, search: Run, start: Floats) -> Floats:
    """Sites for a fleet that cover the most of the gap, from a start that it holds and from a greedy one."""
    if not fleet.count or task.gap.is_empty:
        return no_sites()
    search.control.report(MOST_STAGE, 0.0, None)
    unit = _usual_size(fleet, task.gap.area)
    task = task.in_units_of(unit)
    greedy = Greedy(task, fleet.in_units_of(unit), search.rng)
    starts = (greedy.added(no_sites()), greedy.added(start / unit))
    sites = _improved(_Job.of(greedy, search, MOST_STAGE, np.inf), starts, search)
    return greedy.added(sites) * unit


def fewest(task: Task, fleet: Fleet, search: Run, lacks: Callable[[Floats], float], least: float) -> Floats:
    """The fewest sites that meet a target, or the best try: none is added for less ground than `least`.

    `lacks` gives the ground that some sites fall short by, which is 0 or less once they meet the target.
    """
    needed = lacks(no_sites())
    if needed <= 0 or not fleet.count or task.gap.is_empty:
        return no_sites()
    search.control.report(FEWEST_STAGE, 0.0, None)
    unit = _usual_size(fleet, needed)
    greedy = Greedy(task.in_units_of(unit), fleet.in_units_of(unit), search.rng)
    least /= unit**2
    sites = greedy.added(no_sites(), needed / unit**2, least)
    # Measured at a plan much like the last, so that the small differences between search and proof cancel.
    needed = greedy.covered(sites) + lacks(sites * unit) / unit**2
    sites = _improved(_Job.of(greedy, search, FEWEST_STAGE, needed), (sites, sites), search)
    while (needed := lacks(sites * unit) / unit**2) > 0:
        more = greedy.added(sites, needed, least)
        if len(more) == len(sites):
            break
        sites = more
        if len(sites) <= PATCH:
            slide(greedy.gauge, greedy.cover.allowed, sites, len(sites), Stop(200, 1e-8))
    return sites * unit


def _usual_size(fleet: Fleet, ground: float) -> float:
    """The size of most of the trailers that some ground takes. The moves of annealing are made for size 1."""
    used = []
    for size, count in fleet.usable():
        used.append((min(count, ground / (2.6 * size**2)), size))
        ground -= 2.6 * size**2 * count
    return max(used)[1]


@dataclass(frozen=True)
class _Job:
    """Some ground to anneal on. Once sites cover the `needed` area of it, fewer are better than more ground."""

    cover: Cover
    leads: Floats
    needed: float
    work: int
    stage: str
    control: Control

    @classmethod
    def of(cls, greedy: Greedy, search: Run, stage: str, needed: float) -> _Job:
        return cls(greedy.cover, greedy.leads, needed, WORK[search.options.effort], stage, search.control)

    def covered(self, sites: Floats) -> float:
        return worth_around(gauge_of(self.cover.target), sites, len(sites), 0.0, 0.0, np.inf)

    def rank(self, sites: Floats) -> tuple[float, float]:
        covered = self.covered(sites)
        return -len(sites) if covered >= self.needed else -np.inf, covered


def _improved(job: _Job, starts: tuple[Floats, Floats], search: Run) -> Floats:
    """The best that annealing makes of two starts, or of the second alone if it is large."""
    sites = starts[1]
    if not len(sites):
        return sites
    job = replace(job, work=round(job.work * min(1.0, (USUAL_COUNT / len(sites)) ** 0.5)))
    if len(sites) <= PATCH:
        tick = job.control.ticker(job.stage, 0, 1 / 2, None)
        return max(in_parallel(partial(_annealed, job, tick), starts, search.rng.spawn(2)), key=job.rank)
    groups = [sites[rows] for rows in patches(sites, PATCH, search.rng)]
    tick = job.control.ticker(job.stage, 0, 1 / len(groups), None)
    mosaic = Mosaic(job.cover.shape)
    # Patches that are annealed together may both reach for the ground between them, which costs little.
    for batch in batches(groups):
        if job.control.halted():
            break
        surplus = (job.covered(np.vstack(groups)) - job.needed) / len(batch)
        patch = partial(_annealed_patch, job, mosaic, groups, surplus, tick)
        for index, found in zip(batch, in_parallel(patch, batch, search.rng.spawn(len(batch))), strict=True):
            groups[index] = found
    return np.vstack(groups)


def _annealed_patch(
    job: _Job,
    mosaic: Mosaic,
    groups: list[Floats],
    surplus: float,
    tick: Callable[[float], None],
    index: int,
    rng: np.random.Generator,
) -> Floats:
    sites = groups[index]
    window = shapely.MultiPoint(sites[:, :2]).convex_hull.buffer(1 + sizes(sites).max())
    others = np.vstack([*groups[:index], *groups[index + 1 :]])
    others = others[shapely.dwithin(window, shapely.points(others[:, :2]), HARD * sizes(others))]
    ground = multipolygon(mosaic.cut(np.array([window]))[0].difference(merge(discs(others[:, :2], sizes(others)))))
    if ground.is_empty:
        return sites
    leads = job.leads[np.isfinite(KDTree(sites[:, :2]).query(job.leads, distance_upper_bound=2)[0])]
    job = replace(job, cover=Cover(ground, job.cover.allowed), leads=leads)
    return _annealed(replace(job, needed=job.covered(sites) - surplus), tick, sites, rng)


def _annealed(job: _Job, tick: Callable[[float], None], start: Floats, rng: np.random.Generator) -> Floats:
    # Sites that are all of size 1 are quicker without the column.
    sites = (start[:, :2] if (sizes(start) == 1).all() else start).copy()
    work = job.work * len(start) // len(HEATS)
    gauge = gauge_of(job.cover.target)
    slide(gauge, job.cover.allowed, sites, len(sites), Stop(40, 1e-4))
    best = max(start, sites.copy(), key=job.rank)
    heats = HEATS
    weakest, _ = _weakest(job, sites)
    if weakest < CROWDED and sizes(sites).min() == 1 and len(sites) >= FEWEST_PRICED:
        sites = _priced(job, sites, Epoch(0.7 * weakest, 0.0, work), tick, rng)
        best = max(best, sites.copy(), key=job.rank)
        heats = HEATS[PRICED_EPOCHS:]
    for heat in heats:
        if job.control.halted():
            break
        sites = _thinned(job, sites)
        moves = Moves(FIXED_COUNT, job.leads, LEAD_CHANCE)
        anneal(gauge, job.cover.allowed, sites, len(sites), moves, Epoch(0.0, float(heat), work), rng)
        if heat == HEATS[-1]:
            slide(gauge, job.cover.allowed, sites, len(sites), Stop(200, 1e-8))
        best = max(best, sites.copy(), key=job.rank)
        tick(1 / len(HEATS))
    return sized(best, sizes(best))


def _priced(job: _Job, start: Floats, first: Epoch, tick: Callable[[float], None], rng: np.random.Generator) -> Floats:
    """Anneal with trailers free to come and go, at a price that steers towards the count or the ground that is wanted.

    Crowded discs order themselves far sooner so than by moves that keep the count. No more come back than started.
    """
    xy = joined(start, np.zeros((len(start) // 2 + 4, 2)))
    count = len(start)
    price = max(first.price, LEAST_PRICE)
    gauge = gauge_of(job.cover.target)
    moves = Moves(FREE_COUNT, job.leads, PRICED_LEAD_CHANCE)
    for cooled in np.geomspace(1, 0.1, 2 * PRICED_EPOCHS):
        if job.control.halted():
            break
        heat = float(cooled) * min(HEATS[0], HEAT * price)
        count = anneal(gauge, job.cover.allowed, xy, count, moves, Epoch(price, heat, first.work // 2), rng)
        too_many = max(count - len(start), (job.covered(xy[:count]) - job.needed) / price)
        price *= math.exp(np.clip(STEERING * too_many / count, -0.1, 0.1))
        tick(0.5 / len(HEATS))
    sites = sized(xy, sizes(xy))[:count]
    while len(sites) > len(start):
        sites = np.delete(sites, _weakest(job, sites)[1], axis=0)
    lacking = job.needed - job.covered(sites)
    candidates = sized(np.vstack([job.leads, job.cover.snapped(job.cover.shortfalls(sites)[0])]))
    for row, ground in itertools.islice(by_ground(gauge, sites, candidates), len(start) - len(sites)):
        if lacking <= 0:
            break
        sites = np.vstack([sites, candidates[row]])
        lacking -= ground
    return sites[:, : start.shape[1]].copy()


def _weakest(job: _Job, sites: Floats) -> tuple[float, int]:
    """Of the narrowest trailers, the least ground that one alone covers, and its row."""
    index = Sites(sites)
    gauge = gauge_of(job.cover.target)
    narrowest = np.flatnonzero(sizes(sites) == sizes(sites).min()).tolist()
    return min((index.alone(gauge, row), row) for row in narrowest)


def _thinned(job: _Job, sites: Floats) -> Floats:
    """Take out the weakest trailers until the rest fall short, for annealing to make up."""
    surplus = job.covered(sites) - job.needed
    while surplus >= 0 and len(sites) > 1:
        loss, row = _weakest(job, sites)
        surplus -= loss
        sites = np.delete(sites, row, axis=0)
    return sites
