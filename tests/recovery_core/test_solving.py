import dataclasses
import os
import threading

import numpy as np
import pytest
import shapely

from recovery_core import InputError, Options, Site, Zone, check, solve, survey
from recovery_core.plan import METHODS
from recovery_core.planning.discs import tightening
from tests.scenarios import HERE, QUICK, Place, RandomJob, disc, ring, square


def fleet_of(count, **more):
    return Options(effort="quick", max_trailers=count, **more)


@pytest.fixture(scope="module")
def county():
    return survey(HERE.scenario(square(9000), up=[(-5000, 4000)], forbidden=[disc(2000, 3000, -3000)]))


@pytest.fixture(scope="module")
def planned(county):
    return solve(county, QUICK)


@pytest.mark.parametrize("seed", range(20))
def test_every_method_keeps_the_promise_on_random_jobs(seed):
    job = RandomJob(seed)
    job.judge(solve(job.scenario, Options(method=METHODS[seed // 4], effort="quick", seed=seed)))


@pytest.mark.parametrize("seed", range(20, 25))
def test_a_short_fleet_is_legal_and_truly_measured(seed):
    job = RandomJob(seed)
    plan = solve(job.scenario, fleet_of(2, method=METHODS[seed % 5]))
    job.judge(plan, full=False)
    assert len(plan.trailers) <= 2


def test_a_seed_repeats_and_another_differs(county, planned):
    assert solve(county.scenario, QUICK).sites == planned.sites
    assert solve(county, Options(effort="quick", seed=1)).sites != planned.sites


def test_best_needs_fewer_than_the_paper(county, planned):
    assert len(planned.trailers) < 0.85 * len(solve(county, Options(method="ginibre")).trailers)


def test_seven_discs_cover_a_disc_of_twice_their_radius():
    assert len(solve(HERE.scenario(disc(5940))).trailers) == 7


def test_a_hole_that_a_rips_complex_misses_takes_one_trailer():
    plan = solve(HERE.scenario(disc(2500), up=ring(3, 3010)), QUICK)
    assert (plan.before.holes, len(plan.trailers), plan.after.holes) == (1, 1, 0)


def test_trailers_come_in_order_of_what_they_add(planned):
    adds = [trailer.adds_km2 for trailer in planned.trailers]
    assert [trailer.number for trailer in planned.trailers] == list(range(1, len(adds) + 1))
    assert (np.diff(adds) < 1e-5).all()


def test_tolerance_comes_off_the_radius():
    assert len(solve(HERE.scenario(disc(2950), tolerance_m=25), QUICK).trailers) == 1
    assert len(solve(HERE.scenario(disc(2950), tolerance_m=100), QUICK).trailers) == 3


def test_a_free_trailer_stands_back_from_a_forbidden_zone_and_keeps_slack():
    (trailer,) = solve(HERE.scenario(disc(2000), forbidden=[disc(500)]), QUICK).trailers
    assert trailer.clearance_m > 250
    assert trailer.slack_m > 100


def test_ground_out_of_reach_is_measured_and_explained():
    plan = solve(HERE.scenario(disc(9000), forbidden=[disc(6000)]), QUICK)
    (piece,) = plan.out_of_reach
    assert plan.complete
    assert piece.area_km2 == pytest.approx(np.pi * 3**2, rel=0.01)
    assert piece.nearest_m == pytest.approx(6000, abs=60)
    assert piece.reason == "deep inside a forbidden zone"
    assert plan.after.uncovered_km2 >= piece.area_km2


def test_with_no_allowed_ground_near_the_nearest_is_still_found():
    plan = solve(HERE.scenario(disc(1000), allowed=HERE.zones(shapely.Point(20_000, 0))), QUICK)
    assert not plan.trailers
    assert plan.out_of_reach[0].nearest_m == pytest.approx(20_000, abs=50)


def test_distant_outages_each_get_a_plane_and_share_one_fleet():
    far = Place(-100.0, 40.0)
    areas = HERE.zones(disc(1000)) + far.zones(disc(2900))
    scenario = dataclasses.replace(HERE.scenario(), area=areas)
    assert len(solve(scenario, QUICK).trailers) == 2
    (site,) = solve(scenario, fleet_of(1)).sites
    assert np.hypot(*far.xy([site])[0]) < 150


@pytest.mark.slow
def test_an_area_around_the_pole_is_covered():
    scenario = dataclasses.replace(Place(0, 90).scenario(), area=(Zone(shapely.box(-180, 89.95, 180, 90)),))
    plan = solve(scenario, QUICK)
    assert plan.complete
    assert plan.legal
    assert plan.area_km2 == pytest.approx(np.pi * 5.585**2, rel=0.005)
    assert plan.gap.contains(shapely.MultiPoint([(170, 89.97), (-10, 89.99), (90, 89.96)]))


def test_the_default_area_keeps_trailers_out_of_the_sea():
    cape = Place(-4.73, 48.04)
    plan = solve(cape.scenario(station_radius_m=6000, trailer_radius_m=2000), QUICK)
    assert plan.complete
    assert plan.legal
    assert 3 < plan.area_km2 < 0.4 * np.pi * 6**2
    assert plan.trailers
    assert not any(trailer.wet for trailer in plan.trailers)


class TestShortFleet:
    def test_discs_that_fit_side_by_side_waste_nothing(self):
        plan = solve(HERE.scenario(square(6050)), fleet_of(4))
        assert sum(t.adds_km2 for t in plan.trailers) == pytest.approx(4 * np.pi * 9, rel=0.002)
        assert not plan.complete

    def test_it_beats_the_start_of_a_full_plan(self, county, planned):
        assert solve(county, fleet_of(8)).after.share > check(county, planned.sites[:8]).after.share

    def test_spare_trailers_stay_at_home(self, county, planned):
        assert solve(county, fleet_of(99)).sites == planned.sites

    def test_no_trailers_is_a_plan(self, county):
        assert solve(county, fleet_of(0)).after.share == pytest.approx(county.before.share)

    def test_people_are_not_taken_greedily(self):
        # The middle two together are the best single choice, and spoil the best pair.
        towns = shapely.points([(-8500, 0), (-2900, 0), (2900, 0), (8500, 0)])
        plan = solve(HERE.scenario(square(10_000), people=HERE.people(towns, [10, 11, 11, 10])), fleet_of(2))
        assert [trailer.adds_people for trailer in plan.trailers] == [21, 21]
        assert plan.after.people_uncovered == 0

    def test_people_in_a_polygon_count_by_area(self):
        people = HERE.people([shapely.box(2000, 2000, 9000, 9000), shapely.Point(-7000, -7000)], [4900, 100])
        (trailer,) = solve(HERE.scenario(square(10_000), people=people), fleet_of(1)).trailers
        assert trailer.adds_people == pytest.approx(100 * np.pi * 9, rel=0.01)

    def test_trailers_left_over_from_people_go_to_ground(self):
        people = HERE.people([shapely.Point(9900, 9900)], [5])
        first, second = solve(HERE.scenario(square(10_000), people=people), fleet_of(2)).trailers
        assert (first.adds_people, second.adds_people) == (5, 0)
        assert second.adds_km2 == pytest.approx(np.pi * 9, rel=0.01)


class TestKeeping:
    def test_a_sound_plan_is_left_alone(self, county, planned):
        assert set(solve(county, Options(effort="quick", seed=5), keep=planned.sites).sites) == set(planned.sites)

    def test_locked_sites_stay_and_come_first_even_where_they_may_not_stand(self, county):
        locked = HERE.sites([(3000, -3000), (90_000, 0)], locked=True, name="Crew")
        plan = solve(county, QUICK, keep=locked)
        assert list(plan.sites[:2]) == locked
        assert [t.problem for t in plan.trailers[:2]] == ["in a forbidden zone", None]
        assert plan.trailers[1].concern == "outside the area"
        assert plan.complete

    def test_a_crew_that_parked_off_moves_a_neighbour_and_adds_nobody(self):
        strip = HERE.scenario(shapely.box(-8000, -300, 8000, 300))
        west, middle, east = HERE.sites([(-5600, 0), (400, 0), (5600, 0)])
        keep = [dataclasses.replace(west, name="West"), dataclasses.replace(middle, locked=True), east]
        plan = solve(strip, QUICK, keep=keep)
        assert plan.complete
        assert len(plan.trailers) == 3
        assert east in plan.sites
        (moved,) = (site for site in plan.sites if site.name == "West")
        assert -5600 < HERE.xy([moved])[0, 0] < -5000
        assert "1 stay, 1 moved and 0 are dropped" in plan.notices[-1]

    def test_a_new_zone_moves_only_sites_near_it(self, county, planned):
        xy = HERE.xy(planned.sites)
        zone = HERE.zones(disc(150, *xy[0]))
        scenario = dataclasses.replace(county.scenario, forbidden=county.scenario.forbidden + zone)
        plan = solve(scenario, QUICK, keep=planned.sites)
        assert plan.complete
        assert plan.legal
        assert len(set(plan.sites) & set(planned.sites)) >= len(xy) / 2

    def test_sites_no_longer_needed_are_dropped_by_name(self):
        plan = solve(HERE.scenario(disc(500), up=[(0, 0)]), QUICK, keep=[Site(9.0, 50.5, name="Depot")])
        assert not plan.trailers
        assert "1 are dropped (Depot)" in plan.notices[-1]

    def test_a_grown_fleet_keeps_its_sites_and_a_shrunken_one_the_best_of_them(self, county, planned):
        few = solve(county, fleet_of(8))
        assert set(few.sites) < set(solve(county, fleet_of(9), keep=few.sites).sites)
        shrunk = solve(county, fleet_of(8), keep=planned.sites)
        assert set(shrunk.sites) < set(planned.sites)
        assert shrunk.afresh.sites == few.sites

    def test_locked_sites_count_against_the_fleet(self, county):
        locked = HERE.sites([(0, 0), (5000, 5000)], locked=True)
        assert len(solve(county, fleet_of(3), keep=locked).trailers) == 3
        with pytest.raises(InputError, match="2 trailers are locked, but the fleet has only 1"):
            solve(county, fleet_of(1), keep=locked)


@pytest.mark.parametrize("stage", ["Measuring the gap", "Removing candidates", "Tightening", "Settling"])
def test_a_stop_at_any_stage_gives_a_valid_plan(county, stage):
    stop, counts = threading.Event(), []

    def listen(progress):
        counts.append(progress.trailers or np.inf)
        if progress.stage == stage:
            stop.set()

    plan = solve(county, QUICK, progress=listen, stop=stop)
    assert plan.stopped
    assert plan.complete
    assert plan.legal
    assert len(plan.trailers) == min(counts)


def test_a_time_limit_that_has_passed_still_gives_a_valid_plan(county, planned):
    plan = solve(county, Options(time_limit_s=1e-9))
    assert (plan.stopped, plan.complete, planned.stopped) == (True, True, False)


@pytest.mark.parametrize("allowed", [(), HERE.zones(shapely.LineString([(-9000, 0), (9000, 0)]), buffer_m=50)])
def test_metres_typed_for_kilometres_are_refused_unless_the_fleet_is_bounded(allowed):
    scenario = HERE.scenario(square(9000), trailer_radius_m=3, allowed=allowed)
    with pytest.raises(InputError, match=r"about [\d,]+ trailers.*km for m"):
        solve(scenario)
    plan = solve(scenario, fleet_of(5))
    assert plan.legal
    assert sum(t.adds_km2 for t in plan.trailers) * 1e6 == pytest.approx(5 * np.pi * 9, rel=0.01)


@pytest.mark.parametrize("options", [QUICK, fleet_of(30)], ids=["full", "short"])
@pytest.mark.slow
def test_one_core_and_many_give_the_same_plan(options, monkeypatch):
    # Patches this small make several that are planned at once.
    monkeypatch.setitem(tightening.PASSES, "quick", [tightening.Pass(8, 500, 0.15)])
    wide = survey(HERE.scenario(shapely.box(-40_000, -6000, 40_000, 6000), forbidden=[disc(2000)]))
    plans = []
    for cores in 1, 2, 5:
        monkeypatch.setattr(os, "cpu_count", lambda cores=cores: cores)
        plans.append(solve(wide, options).sites)
    assert plans[0] == plans[1] == plans[2]


def test_the_reduction_leaves_under_two_thirds_of_the_candidates(county):
    counts = {}
    plan = solve(county, Options(method="uniform"), progress=lambda now: counts.setdefault(now.stage, now.trailers))
    assert len(plan.trailers) < 2 / 3 * counts["Removing candidates"]
