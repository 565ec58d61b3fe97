"""Plans in which masts need backhaul, power and room, with discs and over level terrain alike."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from recovery_core import Incident, Options, PriorityPlace, check, solve, solve_incident
from recovery_core.incident.record import FinishedRepair
from recovery_core.planning.candidates import choosing
from recovery_core.scenario import Terrain
from tests.hills import grid, level
from tests.roadmaps import extract_of, plot, road
from tests.scenarios import HERE, disc

pytestmark = pytest.mark.slow

STRIP = shapely.box(-3500, -400, 3500, 400)
LEVEL = Terrain((grid(level),))


def quick(**fields):
    return Options(effort="quick", **fields)


@pytest.fixture(scope="module", autouse=True)
def _little_annealing():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choosing, "WORK", dict.fromkeys(choosing.WORK, 500_000))
        yield


@pytest.fixture(params=[None, LEVEL], ids=["discs", "terrain"])
def strip(request):
    """Makes a strip with a working station at its west end, and villages at some distances east of its middle."""

    def make(villages, area=STRIP, **fields):
        people = HERE.people(shapely.points([(x, 0) for x in villages]), list(villages.values())) if villages else None
        fields = {"up": [(-3400, 0)], "down": [], "station_radius_m": 500, "trailer_radius_m": 500} | fields
        return HERE.scenario(area, people=people, terrain=request.param, **fields)

    return make


def short_of(plan):
    return {shortage.thing: shortage.people for shortage in plan.short_of}


def test_a_far_village_takes_a_relay_and_the_plan_says_what_it_is_short_of(strip):
    scenario = strip({-2000: 100, 3000: 900}, link_range_m=3500)
    one = solve(scenario, quick(max_trailers=1))
    assert (one.after.people_uncovered, one.off_air) == (900, ())
    assert short_of(one)["terminal"] == 800
    two = solve(scenario, quick(max_trailers=2))
    assert (two.after.people_uncovered, [trailer.hops for trailer in two.trailers]) == (100, [1, 2])
    assert short_of(two)["trailer"] == 100
    again = solve(scenario, quick(max_trailers=2, seed=1), keep=two.sites)
    assert set(again.sites) == set(two.sites)


def test_a_relay_may_stand_far_from_the_gap(strip):
    lane = HERE.zones(shapely.LineString([(-3400, 0), (3500, 0)]))
    scenario = strip({3000: 50}, disc(300, 3000), allowed=lane, link_range_m=3500)
    plan = solve(scenario, quick(target=1.0))
    assert (plan.target_met, len(plan.trailers), plan.legal) == (True, 2, True)


def test_a_deployed_trailer_without_backhaul_gets_a_relay(strip):
    locked = HERE.sites([(3000, 0)], locked=True)
    plan = solve(strip({3000: 900}, link_range_m=3500), quick(target=1.0), keep=locked)
    assert (plan.target_met, len(plan.trailers), plan.off_air) == (True, 2, ())


def test_a_terminal_is_kept_for_where_no_link_reaches(strip):
    plan = solve(strip({-2000: 100, 3000: 900}, link_range_m=1500, satellites=2), quick(target=1.0))
    assert sorted(trailer.backhaul for trailer in plan.trailers) == ["link", "satellite"]


def test_each_remedy_goes_where_it_gains_the_most(strip):
    scenario = strip({-1500: 100, 0: 200, 1500: 300, 3000: 400}, down=[(-1500, 0), (0, 0), (1500, 0), (3000, 0)])
    causes = [
        "" if up else cause
        for up, cause in zip(scenario.stations.up, ["x", "power", "power", "backhaul", "damage"], strict=True)
    ]
    scenario = replace(scenario, stations=replace(scenario.stations, causes=tuple(causes)), generators=1, satellites=1)
    plan = solve(scenario, quick(max_trailers=0, repairs=1))
    assert sorted((repair.adds_people, repair.remedy) for repair in plan.repairs) == [
        (200, "generator"),
        (300, "satellite"),
        (400, "crew"),
    ]
    assert short_of(plan)["generator"] == 100
    assert (
        len(solve(replace(scenario, generators=None, satellites=None), quick(max_trailers=0, repairs=1)).repairs) == 1
    )
    with_none = solve(replace(scenario, generators=0, satellites=0), quick(max_trailers=0))
    assert short_of(with_none) == {"terminal": 300, "generator": 200}
    again = solve(scenario, quick(max_trailers=0, repairs=1), keep_repairs=plan.repaired)
    assert set(again.repaired) == set(plan.repaired)


def test_a_finished_repair_that_hangs_on_a_link_is_never_withdrawn(strip):
    scenario = strip({-1500: 100, 0: 900}, down=[(-1500, 0), (0, 0)], link_range_m=4000)
    stations = replace(scenario.stations, causes=tuple(np.where(scenario.stations.up, "", "backhaul").tolist()))
    small = int(np.argmin(np.abs(stations.lonlat - HERE.lonlat((-1500, 0))).sum(axis=1)))
    incident = Incident(
        scenario=replace(scenario, stations=stations),
        options=quick(max_trailers=0, repairs=1),
        repairs=(small,),
        linked=frozenset([small]),
        finished=(FinishedRepair(small, "crew"),),
    )
    assert solve_incident(incident, afresh=True).repaired == (small,)


def test_trailers_double_up_for_a_town(strip):
    plan = solve(strip({0: 250, 2000: 40}, trailer_capacity=100), quick(target=1.0))
    assert (plan.target_met, len(plan.trailers), plan.people_without_room) == (True, 4, 0)


def test_a_priority_place_comes_first_and_its_cost_is_told(strip):
    scenario = strip({0: 500, 3000: 20}, priorities=(PriorityPlace(*HERE.lonlat((3100, 0))[0], "Clinic"),))
    plan = solve(scenario, quick(max_trailers=1))
    assert (plan.priorities[0].served, plan.after.people_uncovered, plan.priorities_cost) == (True, 500, 480)
    assert plan.priorities[0].spare_db >= 6
    assert all(place.served for place in solve(scenario, quick(target=0.9)).priorities)


def test_a_trailer_keeps_clear_of_danger_only_where_that_is_cheap(strip):
    flood = [shapely.box(-2000, -3000, 0, 3000)]
    fields = {"forbidden": flood, "standoff_m": 100, "trailer_radius_m": 1200}
    for at_the_edge, is_clear in (2, True), (200, False):
        plan = solve(strip({-1000: at_the_edge, 1000: 1000}, **fields), quick(max_trailers=1))
        assert ((plan.trailers[0].clearance_m or np.inf) >= 500) == is_clear
    assert solve(strip({-1000: 2, 1000: 1000}, **fields), quick(target=1.0, max_trailers=1)).target_met


def test_alternates_are_apart_true_and_kept_until_one_is_barred(strip):
    scenario = strip({}, link_range_m=2000)
    options = quick(max_trailers=2, alternates=2)
    plan = solve(scenario, options)
    for row, trailer in enumerate(plan.trailers):
        spots = HERE.xy([trailer.site, *trailer.alternates])
        assert min(np.hypot(*(spots[one] - spots[other])) for one, other in [(0, 1), (0, 2), (1, 2)]) >= 200
        for alternate in trailer.alternates:
            sites = list(plan.sites)
            sites[row] = replace(trailer.site, longitude=alternate.longitude, latitude=alternate.latitude)
            moved = check(scenario, sites, relink=True)
            assert (moved.legal, moved.off_air) == (True, ())
            assert alternate.keeps == pytest.approx(min(1, moved.share_restored / plan.share_restored), abs=1e-6)
    assert [site.alternates for site in check(scenario, plan.sites, options=options).sites] == [
        site.alternates for site in plan.sites
    ]
    first = plan.trailers[0].alternates[0]
    barred = replace(scenario, no_parking=HERE.zones(disc(30, *HERE.xy([first])[0])))
    now = check(barred, plan.sites, options=options)
    assert len(now.sites[0].alternates) == 2
    assert (first.longitude, first.latitude) not in now.sites[0].alternates


def test_a_full_plan_of_discs_gets_the_relays_that_it_needs():
    lane = HERE.zones(shapely.LineString([(-9000, 0), (3000, 0)]))
    fields = {"up": [(-8000, 0)], "down": [], "station_radius_m": 500, "trailer_radius_m": 1000, "allowed": lane}
    scenario = HERE.scenario(shapely.box(-1500, -300, 1500, 300), link_range_m=4000, **fields)
    plan = solve(scenario, quick())
    assert (plan.complete, len(plan.trailers)) == (True, 3)
    assert set(solve(scenario, quick(seed=1), keep=plan.sites).sites) == set(plan.sites)


@pytest.mark.parametrize("method", ["greedy", "grid", "uniform"])
def test_the_paper_s_methods_meet_a_target_of_people_and_send_nobody_idle(strip, method):
    plan = solve(strip({-2000: 5, 0: 5, 3400: 5}), quick(target=1.0, method=method))
    assert (plan.target_met, [trailer.adds_people for trailer in plan.trailers]) == (True, [5, 5, 5])


def test_a_deployed_trailer_that_serves_only_a_priority_place_is_not_idle(strip):
    scenario = strip({0: 5}, priorities=(PriorityPlace(*HERE.lonlat((0, 1500))[0], "Clinic"),))
    locked = HERE.sites([(0, 1500)], locked=True)
    assert [check(job, locked).trailers[0].idle for job in (scenario, replace(scenario, priorities=()))] == [
        False,
        True,
    ]


def test_no_trailer_is_sent_beyond_the_last_hop(strip):
    assert not solve(strip({3000: 900}, link_range_m=3500, max_hops=1), quick(target=1.0)).trailers


def test_a_terminal_that_the_planner_gave_is_not_given_again(strip):
    scenario = strip({0: 100, 3000: 900}, satellites=1, given_terminals=("T1",))
    plan = solve(scenario, quick(target=1.0), keep=HERE.sites([(0, 0)], locked=True, id="T1"))
    assert (len(plan.trailers), plan.off_air) == (1, ())


def test_a_generator_goes_to_the_hub_that_brings_most_back(strip):
    scenario = strip({-1500: 10, 0: 500, 1500: 300}, up=[], down=[(-1500, 0), (0, 0), (1500, 0)])
    ids = scenario.stations.ids
    stations = replace(scenario.stations, causes=("power", "backhaul", "power"), fed_by=("", ids[0], ""))
    plan = solve(replace(scenario, stations=stations, generators=1), quick(max_trailers=0))
    assert (plan.repaired, plan.after.people_uncovered) == ((0,), 300)


@pytest.mark.parametrize("villages", [{0: 500, 250: 500}, {}], ids=["people", "ground"])
def test_a_car_park_is_taken_where_it_costs_next_to_nothing(strip, tmp_path, villages):
    lane = road((-3400, 0), (3500, 0), highway="unclassified")
    roads = extract_of(tmp_path, lane, plot(100, 10, amenity="parking", name="Market"))
    plan = solve(strip(villages, disc(250, 100), roads=roads, car_parks=True), quick(max_trailers=1))
    assert (plan.trailers[0].car_park, plan.share_restored, plan.legal) == ("Market (car park)", 1, True)


def test_a_car_park_that_would_cost_people_is_passed_over(strip, tmp_path):
    lane = road((-3400, 0), (3500, 0), highway="unclassified")
    roads = extract_of(tmp_path, lane, plot(100, 10, amenity="parking", name="Market"))
    plan = solve(strip({0: 500, 900: 50}, roads=roads, car_parks=True), quick(max_trailers=1))
    assert (plan.trailers[0].car_park, plan.share_restored) == ("", 1)


def test_what_moving_an_earlier_trailer_would_gain_is_not_credited_to_a_terminal(strip):
    scenario = strip({-2500: 100, -1000: 900}, link_range_m=3500)
    plan = solve(scenario, quick(max_trailers=1), keep=HERE.sites([(-2500, 0)]))
    assert (plan.after.people_uncovered, short_of(plan)) == (900, {"trailer": 900})
