"""What is measured of plans over the generated hills."""

import dataclasses
import time
from unittest import mock

import numpy as np

from recovery_core import Options, check, solve, survey
from recovery_core.siting.terrain.search import TerrainSearch
from recovery_core.warming import warm_up
from tests.benchmarks.terrain import hills
from tests.benchmarks.terrain.bound import upper_bound


def measure(size, options):
    """The km² that a planner gains, and its seconds on the clock and of CPU, from the scenario to the checked plan."""
    warm_up()
    scenario = hills.job(size)
    count = round(size * hills.USUAL_TRAILERS)
    started = _clocks()
    if options is None:
        plan = solve(dataclasses.replace(scenario, terrain=None), Options(effort="quick", max_trailers=count))
    else:
        plan = solve(scenario, dataclasses.replace(options, max_trailers=count))
    seconds = _clocks() - started
    plan = plan if options else check(scenario, plan.sites)
    return plan.before.uncovered_km2 - plan.after.uncovered_km2, *seconds


def against_bound(size, effort):
    """How many sites a search tried; and by their swept footprints, the km² of its plan and the bound on any."""
    count = round(size * hills.USUAL_TRAILERS)
    job = survey(hills.job(size))
    with mock.patch.object(TerrainSearch, "run", autospec=True, side_effect=TerrainSearch.run) as run:
        plan = solve(job, Options(effort=effort, max_trailers=count))
    search = run.call_args.args[0]
    tried = search.exact.candidates
    pool = search.rough
    pool.add(np.concatenate([search.fine.candidates, tried]))
    places = {(site.longitude, site.latitude) for site in plan.sites}
    chosen = pool.rows(tried[[tuple(lonlat) in places for lonlat in tried["lonlat"].tolist()]])
    gained = pool.demand.ground[pool.table.covered(chosen)].sum()
    bound = upper_bound(pool.table, pool.demand.ground, count, gained)
    return f"{len(pool.candidates):,}", f"{gained:,.0f}", f"{bound:,.0f}", f"{gained / bound:.1%}"


def edits():
    """Seconds, on the clock and of CPU, to new figures after a drag, and after a station is marked down."""
    scenario = hills.job(1)
    job = survey(scenario)
    first, *rest = solve(job, Options(effort="quick", max_trailers=hills.USUAL_TRAILERS)).sites
    sites = [dataclasses.replace(first, latitude=first.latitude + 0.004), *rest]
    started = _clocks()
    check(job, sites)
    dragged = _clocks()
    check(dataclasses.replace(scenario, marked_down=frozenset([0])), sites)
    return dragged - started, _clocks() - dragged


def _clocks():
    return np.array([time.perf_counter(), time.process_time()])
