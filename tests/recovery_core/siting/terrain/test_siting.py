import itertools
import os
import threading

import numpy as np
import pytest
import shapely

from recovery_core import InputError, Options, Stations, check, solve, survey
from recovery_core.coverage.masts import Masts, MastType
from recovery_core.coverage.terrain.landscape import landscape_of
from recovery_core.planning.candidates import choosing
from recovery_core.scenario import Depot, Roads, Terrain, TrailerType
from recovery_core.siting.terrain import siting
from recovery_core.siting.terrain.demand import Lattice
from recovery_core.siting.terrain.sweep import fan_of, sweep
from tests.hills import edited, hilly, level, wall
from tests.scenarios import HERE, Place, disc, square

pytestmark = pytest.mark.slow


def quick(**fields):
    return Options(effort="quick", **fields)


@pytest.fixture(scope="module", autouse=True)
def _little_annealing():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choosing, "WORK", dict.fromkeys(choosing.WORK, 1_000_000))
        yield


@pytest.fixture(scope="module")
def hills():
    return survey(hilly(area=square(1200), up=[(-1100, -1100)], forbidden=[disc(300, 400, 400)]))


@pytest.fixture(scope="module")
def three(hills):
    return solve(hills, quick(max_trailers=3))


@pytest.mark.parametrize("place", [HERE, Place(179.995, 78.0)])
def test_swept_footprints_are_close_to_exact_ones(place):
    landscape = landscape_of(hilly(place=place, trailer_radius_m=1500))
    (region,) = landscape.regions
    demand = Lattice(landscape, landscape.in_area, 1)
    xy = np.random.default_rng(0).uniform(-1400, 1400, (12, 2))
    fan = fan_of(landscape.radio(region, MastType(1500, 15, 15)), landscape.cell_m)
    masts = np.column_stack([xy, region.plane.scale(xy)])
    words, blocks = sweep(region.relief.heights, fan, demand.tiles[0], masts, region.relief.frames(region.plane, xy))
    exact = demand.table(
        landscape.covered(Masts(region.plane.lonlat(xy), [MastType(1500, 15, 15)] * 12), landscape.in_area)
    )
    swept = type(exact)(np.arange(13) * words.shape[1], blocks.ravel(), words.ravel(), len(demand))
    ours, theirs = (np.array([table.covered([row]) for row in range(12)]) for table in (swept, exact))
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.015)
    assert (ours ^ theirs).sum() < 0.1 * theirs.sum()


def test_a_plan_beats_the_greedy_one_and_checks_the_same(hills, three):
    assert (len(three.trailers), three.legal) == (3, True)
    assert three.share_restored > solve(hills, quick(max_trailers=3, method="greedy")).share_restored
    assert check(hills, three.sites).after == three.after


def test_among_a_few_yards_the_best_pair_is_found():
    xy = np.random.default_rng(2).uniform(-900, 900, (9, 2))
    scenario = hilly(area=square(900), allowed=HERE.zones(*shapely.points(xy)))
    landscape = landscape_of(scenario)
    covered = landscape.covered(Masts(HERE.lonlat(xy), [MastType(800, 15, 15)] * 9), landscape.in_area)
    best = max(landscape.measure(np.union1d(*pair)).km2 for pair in itertools.combinations(covered, 2))
    plan = solve(scenario, quick(max_trailers=2))
    assert plan.legal
    assert sum(trailer.adds_km2 for trailer in plan.trailers) == pytest.approx(best, rel=1e-3)


def test_a_trailer_finds_the_best_place_along_a_road():
    scenario = hilly(allowed=HERE.zones(shapely.LineString([(-1500, 0), (1500, 0)])))
    landscape = landscape_of(scenario)
    lonlat = HERE.lonlat([(x, 0) for x in range(-1500, 1500, 25)])
    covered = landscape.covered(Masts(lonlat, [MastType(800, 15, 15)] * 120), landscape.in_area)
    plan = solve(scenario, quick(max_trailers=1))
    assert plan.legal
    assert plan.trailers[0].adds_km2 > 0.99 * max(landscape.measure(own).km2 for own in covered)


@pytest.mark.parametrize("method", ["best", "greedy", "grid", "uniform", "ginibre"])
def test_every_method_meets_a_target_with_no_trailer_to_spare(hills, method):
    plan = solve(hills, quick(target=0.8, method=method))
    assert (plan.target_met, plan.legal, plan.shortfall) == (True, True, "")
    assert not check(hills, plan.sites[:-1], target=0.8).target_met


def test_the_usual_effort_needs_no_more_trailers_for_the_default_target():
    job = survey(hilly(area=square(700), tolerance_m=25))
    plan = solve(job)
    assert (plan.target, plan.target_met) == (0.9, True)
    assert len(plan.trailers) <= len(solve(job, quick(method="greedy")).trailers)


def test_a_target_that_cannot_be_met_gives_the_reason(hills):
    short = solve(hills, quick(target=0.99, max_trailers=2))
    assert (len(short.trailers), short.target_met, short.shortfall) == (2, False, "Every trailer at hand is in use.")
    walled = survey(hilly(wall, square(1000), allowed=HERE.zones(shapely.box(-900, -900, 0, 900))))
    west = solve(walled, quick(target=0.95))
    locked = [edited(site, locked=True) for site in west.sites]
    again = solve(walled, quick(target=0.95, seed=1), keep=locked)
    assert (list(again.sites), "less than 0.2%" in again.shortfall) == (locked, True)
    assert "would add less than 0.1% of the gap" in west.shortfall
    assert 0.6 < west.share_restored < 0.85
    nowhere = solve(hilly(level, square(500), forbidden=[square(3000)]), quick())
    assert (nowhere.trailers, nowhere.shortfall) == ((), "No allowed ground is near enough to the gap.")


def test_every_one_of_some_scattered_people_is_reached():
    xy = np.random.default_rng(3).uniform(-1400, 1400, (60, 2))
    plan = solve(hilly(people=HERE.people(shapely.points(xy), np.ones(60))), quick(target=1))
    assert plan.after.people_uncovered == 0
    assert len(plan.trailers) < 12


def test_people_come_first_and_a_spare_trailer_gains_ground():
    people = HERE.people([shapely.Point(1400, 1400)], [5])
    first, second = solve(hilly(level, people=people), quick(max_trailers=2)).trailers
    assert (first.adds_people, second.adds_people) == (5, 0)
    assert second.adds_km2 == pytest.approx(np.pi * 0.8**2, rel=0.02)


def test_types_and_repairs_are_chosen_together():
    fleet = (TrailerType("large", 1, 1000, 30), TrailerType("small", 2, 500), TrailerType("away", 0, 1500))
    down = [(-900, 900), (900, -900), (900, 900)]
    scenario = hilly(fleet=fleet, down=down, marked_destroyed=frozenset([0]), forbidden=[disc(100, 900, 900)])
    plan = solve(scenario, quick(repairs=2))
    assert sorted(site.trailer_type for site in plan.sites) == ["large", "small", "small"]
    assert (plan.repaired, plan.legal) == ((1,), True)
    locked = edited(next(site for site in plan.sites if site.trailer_type == "large"), locked=True)
    fewer = solve(scenario, quick(max_trailers=2), keep=[locked])
    assert [site.trailer_type for site in fewer.sites] == ["large", "small"]


def test_earlier_sites_stay_and_one_that_is_overrun_moves_to_the_zone_s_edge(hills, three):
    assert set(solve(hills, quick(max_trailers=4), keep=three.sites).sites) > set(three.sites)
    x, y = HERE.xy(three.sites)[0]
    scenario = edited(hills.scenario, forbidden=HERE.zones(disc(100, x + 40, y)))
    plan = solve(scenario, quick(max_trailers=3), keep=three.sites)
    assert plan.legal
    assert {change.site.id: round(change.moved_m, -1) for change in plan.changes} == {"T1": 60, "T2": 0, "T3": 0}


def test_an_earlier_site_far_from_allowed_ground_is_planned_anew():
    (trailer,) = solve(hilly(level), quick(max_trailers=1), keep=HERE.sites([(5000, 5000)], id="T7")).trailers
    assert (trailer.site.id, trailer.adds_km2) == ("T7", pytest.approx(np.pi * 0.8**2, rel=0.02))


def test_a_locked_trailer_stays_and_its_ground_is_not_covered_twice():
    locked = HERE.sites([(-750, 0)], locked=True)
    plan = solve(hilly(level, shapely.box(-1600, -800, 1600, 800)), quick(max_trailers=2), keep=locked)
    assert plan.sites[0] == locked[0]
    assert HERE.xy(plan.sites)[1] == pytest.approx((810, 0), abs=80)


def test_of_sites_that_gain_the_same_the_one_with_the_shorter_drive_is_taken():
    nodes = HERE.lonlat([(x, 0) for x in range(-1400, 1401, 200)])
    roads = Roads(
        lonlat=nodes,
        segments=np.arange(14)[:, None] + [0, 1],
        way=np.zeros(14, int),
        names=("",),
        classes=("",),
        one_way=np.zeros(1, bool),
        parkable=np.ones(1, bool),
    )
    for end, side in (0, -1), (-1, 1):
        plan = solve(hilly(level, square(100), roads=roads, depots=(Depot(*nodes[end]),)), quick(target=1))
        assert HERE.xy(plan.sites)[:, 0].tolist() == [pytest.approx(side * 670, abs=60)]


def pinnacle_and_mesa(x, y):
    """A plain behind a wall, seen from a pinnacle at (-450, 900) and from a flat top at (-450, -900)."""
    pinnacle = np.hypot(x + 450, y - 900) < 45
    mesa = np.hypot(x + 450, y + 900) < 140
    return 200 + 150 * (np.abs(x) < 45) + 400 * (pinnacle | mesa)


@pytest.mark.parametrize("order", [1, -1])
def test_of_sites_that_gain_the_same_the_one_that_forgives_parking_is_taken(order):
    yards = HERE.zones(*shapely.points([(-450, 900), (-450, -900)][::order]))
    fields = {"allowed": yards, "tolerance_m": 70, "trailer_radius_m": 2000, "trailer_height_m": 40}
    scenario = hilly(pinnacle_and_mesa, shapely.box(900, -100, 1100, 100), **fields)
    assert [check(scenario, HERE.sites([(-450, y)])).after.share for y in (900, -900)] == [1, 1]
    assert HERE.xy(solve(scenario, quick(max_trailers=1)).sites)[0, 1] == pytest.approx(-900, abs=1)


def test_a_fleet_is_shared_between_regions_on_both_sides_of_the_180th_meridian():
    far = Place(179.995, -16.8)
    one = hilly(level, square(500))
    other = hilly(level, square(500), place=far)
    stations = Stations(("A",), ("",), one.stations.lonlat, np.zeros(1, bool), np.full(1, np.nan))
    terrain = Terrain(one.terrain.grids + other.terrain.grids)
    plan = solve(edited(one, stations=stations, area=one.area + other.area, terrain=terrain), quick(target=1))
    assert (len(plan.trailers), plan.target_met, plan.legal) == (2, True, True)


def test_the_default_area_is_planned_and_no_gap_needs_no_trailer():
    plan = solve(hilly(area=None), quick())
    assert (plan.target_met, plan.legal) == (True, True)
    assert solve(hilly(level, square(300), up=[(0, 0)]), quick()).trailers == ()


def test_the_plan_does_not_depend_on_the_cores(hills, three, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    reports = []
    assert solve(hills, quick(max_trailers=3), progress=reports.append).sites == three.sites
    assert len({report.stage for report in reports}) > 4
    assert all(report.stage and 0 <= report.fraction <= 1 for report in reports)


def test_stop_still_gives_a_plan_that_meets_the_target(hills):
    stop = threading.Event()
    stop.set()
    plan = solve(hills, Options(target=0.85, effort="thorough"), stop=stop)
    assert (plan.stopped, plan.target_met, plan.legal) == (True, True, True)


def test_a_job_that_needs_too_many_trailers_is_refused_unless_they_are_limited(monkeypatch):
    monkeypatch.setattr(siting, "MOST_TRAILERS", 3)
    job = survey(hilly(level, square(500), trailer_radius_m=250))
    with pytest.raises(InputError, match=r"about 5 trailers.*km for m"):
        solve(job)
    assert len(solve(job, quick(max_trailers=1)).trailers) == 1
