"""Full plans: the fewest trailers that cover the required ground, by each method and with any fleet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from recovery_core.geometry.shapes import Floats, multipolygon
from recovery_core.plan import Method
from recovery_core.planning.control import Control
from recovery_core.planning.discs.cover import HARD
from recovery_core.planning.discs.fleet import NEW, Fleet, Placed, Run, no_sites
from recovery_core.planning.discs.greedy import Greedy
from recovery_core.planning.discs.keeping import absorb
from recovery_core.planning.discs.listed import fewer_from_list
from recovery_core.planning.discs.settling import settle
from recovery_core.planning.discs.sizing import joined, sized, sizes
from recovery_core.planning.discs.task import Task, no_points
from recovery_core.planning.discs.tightening import tighten
from recovery_core.planning.paper import adding, sampling
from recovery_core.planning.paper.reducing import DiscNetwork, reduce


def add(task: Task, method: Method, rng: np.random.Generator, control: Control) -> Floats:
    """A method's first stage: sites that cover the required ground."""
    if method == "grid":
        return task.cover.repaired(adding.grid_sites(task))
    if method == "greedy":
        return task.cover.repaired(
            adding.farthest_first(adding.grid_sites(task), task.stations, task.station_radii, HARD)
        )
    return adding.add_at_random(task, sampling.uniform if method == "uniform" else sampling.ginibre, rng, control)


def reduced(task: Task, xy: Floats, rng: np.random.Generator, control: Control) -> Floats:
    """The paper's second stage."""
    return xy[reduce(DiscNetwork(task, xy), len(xy), rng, control)]


def full(task: Task, search: Run, wider: Floats | None = None) -> Floats:
    """Sites of size 1 that cover the required ground.

    Some `wider` sites may be given as a start. They must cover all that is too far for the others, and may move.
    """
    wider = no_points() if wider is None or not len(wider) else wider
    xy = joined(wider, _by_the_paper(task.with_trailers(wider), search))
    control = search.control
    if search.is_best and len(xy) and not task.required.is_empty and not control.interrupted:
        control.report("Tightening", 0.0, len(xy))
        xy = tighten(task, xy, search.options.effort, search.fewest(), search.rng, control)
        xy = fewer_from_list(task, xy, search)
        control.report("Settling", 1.0, len(xy))
        xy = settle(task, xy, 1 if search.options.effort == "quick" else 2, control)
    return xy


def covering(task: Task, fleet: Fleet, earlier: Floats, search: Run) -> Placed | None:
    """A full plan that keeps to `earlier` sites where it can.

    It tries the widest type alone, then all of those with as many of the next as it takes, and so on. If the fleet is
    too small, the last attempt has more trailers than it holds, or there is none.
    """
    if task.required.is_empty:
        return Placed(no_sites(), np.empty(0, np.intp))
    spare = fleet.less(earlier)
    attempt = None
    in_use = {size for size, _ in spare.usable()} or {size for size, _ in fleet.usable()[:1]}
    for kind, size in enumerate(fleet.sizes):
        at_hand = [(own, count) for own, count in spare.usable() if own >= size]
        area = np.pi * HARD**2 * (sum(count * own**2 for own, count in at_hand) + (sizes(earlier) ** 2).sum())
        if size not in in_use or (search.is_best and area < task.required.area):
            continue
        wider = replace(spare, counts=(*np.maximum(spare.counts[:kind], 0).tolist(), *[0] * (len(fleet.sizes) - kind)))
        with search.control.counting(room=len(earlier) + sum(count for _, count in at_hand)):
            found = _mended(task, earlier, size, wider, search)
        if found is None:
            break
        attempt = _widened(found, fleet)
        if fleet.holds(attempt.sites) or size == min(in_use) or search.control.halted():
            break
    return attempt


def within_reach(task: Task, size: float) -> Task:
    """The task in units of a size, less the required ground that is too far for it."""
    if size == 1:
        return task
    # Grown, so that cutting it out leaves no slivers along the edge.
    far = replace(task, required=multipolygon(task.required.buffer(0.01, quad_segs=2))).far(size)
    return replace(task, required=multipolygon(task.required.difference(far))).in_units_of(size)


def _by_the_paper(task: Task, search: Run) -> Floats:
    if task.required.is_empty:
        return no_points()
    method = search.options.method
    control = search.control
    control.report("Adding candidates", 0.0, None)
    xy = add(task, method, search.rng, control)
    if method != "greedy" and not control.halted():
        control.report("Removing candidates", 0.0, len(xy))
        xy = reduced(task, xy, search.rng, control)
    if control.interrupted:
        # Stopped this early, the candidates may be many times too many, and the grid takes no time.
        return min(task.cover.pruned(add(task, "grid", search.rng, control)), xy, key=len)
    return xy


def _mended(task: Task, earlier: Floats, size: float, wider: Fleet, search: Run) -> Placed | None:
    """A full plan of earlier sites, those of a `wider` fleet, and any number of one size."""
    rest = task.with_trailers(earlier)
    start = _wide_start(rest, size, wider, search)
    if start is None:
        return None
    control = search.control
    fewest = (lambda: 1) if len(earlier) else search.fewest
    with control.counting(placed=len(earlier)):
        new = full(rest.in_units_of(size), replace(search, fewest=fewest), start / size)
    xy = joined(earlier / size, new) if len(earlier) else new
    origins = np.append(np.arange(len(earlier)), np.full(len(new), NEW))
    kept = np.ones(len(xy), bool)
    if len(earlier):
        xy, kept = absorb(task.in_units_of(size), xy, len(earlier), control)
    return Placed(sized(xy, sizes(xy))[kept] * size, origins[kept])


def _wide_start(task: Task, size: float, wider: Fleet, search: Run) -> Floats | None:
    """First sites for trailers wider than a size: where only they reach, and then where each covers the most."""
    sites = no_sites()
    far = task.far(size)
    if not far.is_empty:
        quiet = Control(stop=search.control.stop, deadline=search.control.deadline)
        outer = covering(replace(task, required=far), wider, sites, Run(search.options, search.rng, quiet))
        search.control.interrupted |= quiet.interrupted
        if outer is None or not wider.holds(outer.sites):
            return None
        sites = outer.sites
    left = task.with_trailers(sites).required
    if left.is_empty or not wider.less(sites).count:
        return sites
    greedy = Greedy(replace(task, gap=left), wider.less(sites), search.rng)
    return np.vstack([sites, greedy.added(no_sites())])


def _widened(placed: Placed, fleet: Fleet) -> Placed:
    """Where there are too few trailers of a size, let wider ones that are spare take the new sites."""
    sites = placed.sites.copy()
    for row in np.flatnonzero(placed.origins == NEW) if len(fleet.sizes) > 1 else ():
        counts = np.array(fleet.less(sites).counts)
        kind = fleet.kinds_of(sites[[row]])[0]
        if counts[kind] < 0 and (counts[:kind] > 0).any():
            sites[row, 2] = fleet.sizes[np.flatnonzero(counts[:kind] > 0)[-1]]
    return Placed(sites, placed.origins)
