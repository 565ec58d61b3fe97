"""Backhaul, remedies, capacity and priority places on generated hills: `python -m tests.benchmarks.service`."""

import argparse
import time
from dataclasses import replace
from unittest import mock

import numpy as np
import shapely

from recovery_core import Options, People, PriorityPlace, Zone, solve, survey
from recovery_core.coverage.terrain.relief import elevations_m
from recovery_core.coverage.terrain.spots import best_in_squares
from recovery_core.siting.terrain.search import TerrainSearch
from recovery_core.warming import warm_up
from tests.benchmarks import exact
from tests.benchmarks.isolation import isolated
from tests.benchmarks.reporting import machine, table
from tests.benchmarks.terrain import hills

LINKS = {"link_range_m": 8000, "satellites": 2}
# For listed sites: the scenario's fields, and the trailers and crews for each 1,200 km².
LISTED = {
    "5 km links, 2 hops, 1 terminal": ({"link_range_m": 5000, "max_hops": 2, "satellites": 1}, 10, 0),
    "8 km links, 2 terminals, 3 generators, 1 crew": (LINKS | {"generators": 3}, 4, 1),
    "600 people to a trailer, priority places": ({"trailer_capacity": 600, "priorities": True}, 10, 0),
    "All of these": (LINKS | {"generators": 3, "trailer_capacity": 600, "priorities": True}, 6, 1),
}


def peopled(size, **fields):
    """The hills with villages, and causes in the shares that hurricanes give. `priorities=True` adds a dozen places."""
    scenario = hills.job(size)
    rng = np.random.default_rng(2)
    low, high = np.reshape(scenario.area[0].geometry.bounds, (2, 2))
    centres = rng.uniform(low + 0.01, high - 0.01, (round(80 * size), 2))
    homes = centres.repeat(25, axis=0) + rng.normal(0, 0.004, (25 * len(centres), 2))
    weights = np.ceil(rng.lognormal(1.5, 0.9, len(centres))).repeat(25)
    causes = rng.choice(["power", "backhaul", "damage"], len(scenario.stations), p=[0.55, 0.35, 0.1])
    if fields.get("priorities"):
        places = centres[: round(12 * size)].tolist()
        fields["priorities"] = tuple(PriorityPlace(*place, f"Shelter {row}") for row, place in enumerate(places))
    stations = replace(scenario.stations, causes=tuple(np.where(scenario.stations.up, "", causes).tolist()))
    return replace(scenario, stations=stations, people=People(shapely.points(homes), weights), **fields)


def listed(scenario, side_m):
    """The scenario with a list of sites: the highest of many points in each square."""
    bounds = np.reshape(scenario.area[0].geometry.bounds, (2, 2))
    lonlat = np.random.default_rng(3).uniform(*bounds, (60_000, 2)).round(6)
    rows = best_in_squares(lonlat * 1000 * hills.KM_PER_DEGREE, elevations_m(scenario.terrain, lonlat), side_m)
    return replace(scenario, allowed=(Zone(shapely.multipoints(lonlat[rows])),), tolerance_m=0)


def beside_highs(scenario, options, seconds):
    """The sites, and people, places and seconds for `solve` and for HiGHS on the same footprints.

    Last comes HiGHS's bound, if it did not finish.
    """
    job = survey(scenario)
    started = time.perf_counter()
    with mock.patch.object(TerrainSearch, "run", autospec=True, side_effect=TerrainSearch.run) as run:
        plan = solve(job, options)
    ours_s = time.perf_counter() - started
    search = run.call_args.args[0]
    pool = search.exact
    sites = pool.job.placed(shapely.get_coordinates(scenario.allowed[0].geometry))
    pool.add(pool.job.trailers(0, sites["xy"], 0))
    problem = pool.problem
    started = time.perf_counter()
    best = exact.most_weight(problem, pool.job.aim.limits, seconds)
    theirs_s = time.perf_counter() - started
    served = plan.before.people_uncovered - plan.after.people_uncovered
    places = sum(place.served for place in plan.priorities) - sum(place.served for place in job.priorities)
    whole = problem.weights.sum()
    found = 0.0 if best.rows is None else pool.picked(best.rows).share() * whole
    return (
        len(sites),
        (served, places, ours_s),
        (found, best.places, theirs_s),
        None if best.optimal else best.bound * whole,
    )


def listed_row(name, size, side_m, seconds):
    fields, trailers, crews = LISTED[name]
    options = Options(max_trailers=round(trailers * size), repairs=round(crews * size))
    sites, ours, theirs, bound = beside_highs(listed(peopled(size, **fields), side_m), options, seconds)

    def cell(people, places, spent_s):
        return f"{f'{places} places, ' * bool(places)}{people:,.0f} ({spent_s:.1f} s)"

    unproven = "" if bound is None else f", stopped with a bound of {bound:,.0f}"
    return [name, sites, cell(*ours), cell(*theirs) + unproven, f"{ours[0] / (theirs[0] or np.nan):.1%}"]


def timed(size, with_people, fields):
    """What a plan of 20 trailers to each 1,200 km² gains, and its seconds from the scenario to the checked plan."""
    warm_up()
    scenario = peopled(size, **fields) if with_people else replace(hills.job(size), **fields)
    started = time.perf_counter()
    plan = solve(scenario, Options(max_trailers=round(size * hills.USUAL_TRAILERS)))
    seconds = time.perf_counter() - started
    assert not plan.off_air
    if with_people:
        return f"{plan.before.people_uncovered - plan.after.people_uncovered:,.0f} people", seconds
    return f"{plan.before.uncovered_km2 - plan.after.uncovered_km2:,.0f} km²", seconds


def timed_rows(size, large):
    cases = [
        ("Backhaul assumed", size, False, {}),
        ("8 km links, 2 terminals", size, False, LINKS),
        ("People", size, True, {}),
        ("People, capacity and priority places", size, True, {"trailer_capacity": 600, "priorities": True}),
    ]
    if large:
        cases.append(
            (
                f"{large:g} times the ground, trailers and terminals",
                large * size,
                False,
                LINKS | {"satellites": round(2 * large)},
            )
        )
    for name, *case in cases:
        (gain, seconds), megabytes = isolated(timed, *case)
        yield [name, gain, f"{seconds:.1f} s", f"{megabytes / 1000:.1f} GB"]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["listed", "time"])
    parser.add_argument("--size", type=float, default=1.0, help="of the ground; 1 is 1,200 km²")
    parser.add_argument("--large", type=float, default=10.0, help="how many times larger the last job is; 0 for none")
    parser.add_argument("--spacings", type=float, nargs="+", default=[3000, 1500], help="metres between listed sites")
    parser.add_argument("--seconds", type=float, default=60, help="the most for each integer program")
    flags = parser.parse_args(arguments)
    print(f"On {machine('scipy')}.\n")
    if flags.part == "time":
        print(table(["Job", "Gain", "Time", "Memory"], list(timed_rows(flags.size, flags.large))))
        return
    warm_up()
    rows = [listed_row(name, flags.size, side_m, flags.seconds) for side_m in flags.spacings for name in LISTED]
    print(table(["Case", "Sites", "`solve`", "HiGHS", "Share"], rows))


if __name__ == "__main__":
    main()
