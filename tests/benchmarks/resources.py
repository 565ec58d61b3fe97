"""Mixed fleets and repairs beside an exact integer program: `python -m tests.benchmarks.resources`."""

import argparse
import time
from dataclasses import replace

import numpy as np
import shapely

from recovery_core import Options, People, check, solve, survey
from recovery_core.geometry.shapes import thinned
from recovery_core.plan import EFFORTS, Site
from recovery_core.planning.candidates.choosing import choose
from recovery_core.planning.candidates.problem import REPAIR, Aim, Budget, Limits, Problem
from recovery_core.planning.candidates.table import compact_order
from recovery_core.planning.control import Control
from recovery_core.planning.discs.reach import Reach
from recovery_core.scenario import TrailerType
from recovery_core.warming import warm_up
from tests.benchmarks import exact, jobs
from tests.benchmarks.reporting import machine, table

MIXED = (TrailerType("large", 2, 5000), TrailerType("small", 8, 2500))
ALIKE = (TrailerType("small", 6, 2500),)
# Each case's fleet, repair crews and target.
CASES = {
    "2 large, 8 small": (MIXED, 0, None),
    "6 small, 3 repairs": (ALIKE, 3, None),
    "2 large, 8 small, 3 repairs": (MIXED, 3, None),
    "90% with 2 large, any small, 2 repairs": ((MIXED[0], replace(MIXED[1], count=999)), 2, 0.9),
}


def villages(size, seed):
    """A storm over villages, in which trailers need no tolerance, so that a pool's discs are the plan's."""
    rng = np.random.default_rng(seed)
    scenario = jobs.storm(size, seed)
    area = jobs.PLANE.project(np.array([scenario.area[0].geometry]))[0]
    centres = rng.uniform(*np.reshape(area.bounds, (2, 2)), (round(400 * size), 2))
    xy = centres.repeat(8, axis=0) + rng.normal(0, 900, (8 * len(centres), 2))
    xy = xy[shapely.contains_xy(area, *xy.T)]
    people = People(shapely.points(jobs.PLANE.lonlat(xy)), rng.lognormal(3, 1, len(xy)).round() + 1)
    return replace(scenario, people=people, tolerance_m=0), area


class Contest:
    """One case as a pool of sites about `spacing_m` apart, for each type, and of the failed stations."""

    def __init__(self, scenario, area, crews, spacing_m):
        self.survey = survey(scenario)
        self.fleet = scenario.fleet
        self.failed = np.flatnonzero(~scenario.stations.up)
        self.limits = Limits(types=tuple(kind.count for kind in self.fleet), crews=crews)
        waiting = shapely.intersects(self.survey.gap, scenario.people.geometries)
        points = jobs.PLANE.xy(shapely.get_coordinates(scenario.people.geometries[waiting]))
        order = compact_order(points)
        sites = np.random.default_rng(0).uniform(*np.reshape(area.bounds, (2, 2)), (50_000, 2))
        sites = thinned(sites[shapely.contains_xy(area.buffer(-1), *sites.T)], spacing_m)
        xy = np.vstack([*[sites] * len(self.fleet), jobs.PLANE.xy(scenario.stations.lonlat[self.failed])])
        kinds = np.append(np.arange(len(self.fleet)).repeat(len(sites)), np.full(len(self.failed), REPAIR))
        radii = np.array([kind.radius_m for kind in self.fleet])[np.maximum(kinds, 0)]
        radii = np.where(kinds == REPAIR, scenario.station_radius_m, radii)
        self.problem = Problem(
            table=Reach(points[order]).table(xy, radii - 1),
            xy=xy,
            ground=np.zeros(len(points)),
            people=scenario.people.weights[waiting][order],
            kinds=kinds,
        )

    def proven(self, rows):
        """The plan that a choice from the pool makes."""
        kinds = self.problem.kinds[rows]
        trailers = rows[kinds != REPAIR]
        places = jobs.PLANE.lonlat(self.problem.xy[trailers]).tolist()
        names = [self.fleet[kind].name for kind in kinds[kinds != REPAIR]]
        sites = [Site(*place, trailer_type=name) for place, name in zip(places, names, strict=True)]
        return check(self.survey, sites, repairs=self.failed[rows[kinds == REPAIR] - len(self.problem.xy)].tolist())

    def searched(self, target, effort, share):
        budget = Budget(effort=effort, rng=np.random.default_rng(0), control=Control(), share=share)
        return choose(self.problem, Aim(limits=self.limits, target=target), budget).rows

    def solved(self, target, seconds):
        if target is None:
            return exact.most_weight(self.problem, self.limits, seconds)
        return exact.fewest_trailers(self.problem, self.limits, target, seconds)


def timed(function, *arguments):
    started = time.perf_counter()
    return function(*arguments), time.perf_counter() - started


def row_of(contest, target, flags):
    def figure(plan, seconds):
        people = plan.before.people_uncovered - plan.after.people_uncovered
        return f"{len(plan.trailers) if target else people:,.0f} ({seconds:.1f} s)"

    cells = [f"{len(contest.problem.xy):,}", "trailers" if target else "people"]
    for share in 0, 0.25:
        rows, seconds = timed(contest.searched, target, flags.effort, share)
        cells.append(figure(contest.proven(rows), seconds))
    best, seconds = timed(contest.solved, target, flags.seconds)
    found = "none" if best.rows is None else figure(contest.proven(best.rows), seconds)
    cells.append(found if best.optimal else f"{found}, not proven optimal")
    options = Options(effort=flags.effort, target=target, repairs=contest.limits.crews)
    return [*cells, figure(*timed(solve, contest.survey, options))]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=2.0, help="of the ground; 1 is 4,000 km²")
    parser.add_argument("--spacing", type=float, default=1000, help="metres between the pool's sites")
    parser.add_argument("--seconds", type=float, default=30, help="the most for each integer program")
    parser.add_argument("--effort", choices=EFFORTS, default="normal")
    flags = parser.parse_args(arguments)
    scenario, area = villages(flags.size, seed=0)
    warm_up()
    rows = [
        [name, *row_of(Contest(replace(scenario, fleet=fleet), area, crews, flags.spacing), target, flags)]
        for name, (fleet, crews, target) in CASES.items()
    ]
    header = ["Case", "Pool", "Figure", "Greedy on the pool", "Our search on the pool", "HiGHS on the pool", "`solve`"]
    print(f"At effort `{flags.effort}`, on {machine('scipy')}.", table(header, rows), sep="\n\n")


if __name__ == "__main__":
    main()
