from dataclasses import replace

import numpy as np
import pytest
import shapely

from recovery_core.roads.arrivals import site_arrivals
from recovery_core.roads.reach import reach_of
from recovery_core.roads.routes import OFF_ROAD, routes_to
from tests.roadmaps import TOWN, depot, in_metres, road, town
from tests.scenarios import HERE, PLACES, Place, disc


def route_to(scenario, x, y, place=HERE):
    return routes_to(reach_of(scenario), site_arrivals(scenario, place.lonlat((x, y))), scenario.standoff_m)[0]


def told(route):
    return [(leg.turn, leg.road, round(leg.length_m, -1)) for leg in route.legs]


@pytest.mark.parametrize("place", [Place(*position) for position in PLACES[:4]])
def test_a_route_has_its_length_time_and_turns(place):
    route = route_to(town(place), 10, -1000, place)
    assert told(route) == [
        ("east", "Main Road", 3000),
        ("left", "Hill Road", 4000),
        ("right", "River Lane", 3010),
    ]
    assert route.depot == "Yard"
    assert route.drive_km == pytest.approx(10.01, abs=0.003)
    assert route.drive_min == pytest.approx(3 + 7 / 25 * 60 + 0.06, abs=0.01)
    assert in_metres(route.line, place).length == pytest.approx(10_010, abs=3)
    assert np.ptp(shapely.get_coordinates(route.line)[:, 0]) < 1


def test_the_quickest_road_beats_the_shortest():
    lines = [
        road((-5000, 0), (-4000, 0), (0, 0), (500, 0), name="Short", highway="service"),
        road((-4000, 0), (-2000, 2000), (0, 0), name="Quick", highway="primary"),
    ]
    assert [leg.road for leg in route_to(town(lines=lines), 400, 0).legs] == ["Short", "Quick", "Short"]
    lines[1][1]["maxspeed"] = "10"
    assert [leg.road for leg in route_to(town(lines=lines), 400, 0).legs] == ["Short"]


@pytest.mark.parametrize("field", ["closures", "forbidden", "no_parking"])
def test_closures_and_forbidden_zones_force_a_detour_and_no_parking_zones_do_not(field):
    job = replace(town(), **{field: HERE.zones(disc(50, -1000, 0))})
    assert route_to(job, 3000, 0).drive_km == pytest.approx(8 if field == "no_parking" else 12, abs=0.01)


def test_a_one_way_road_is_driven_one_way():
    lines = [(xy, tags | {"oneway": "-1"} if "bridge" in tags else tags) for xy, tags in TOWN]
    assert route_to(town(lines=lines), 1000, 0).drive_km == pytest.approx(12, abs=0.01)
    assert route_to(town(lines=lines, depots=(depot(5000, 0),)), -1000, 0).drive_km == pytest.approx(6, abs=0.01)


def test_a_depot_on_a_one_way_road_reaches_only_what_is_ahead():
    job = town(lines=[road((0, 0), (2000, 0), oneway="yes")], depots=(depot(1030, 0),))
    assert route_to(job, 1500, 0).drive_km == pytest.approx(0.47, abs=0.001)
    assert route_to(job, 900, 0) is None


def test_a_site_on_a_one_way_road_is_come_to_from_behind_even_if_the_far_end_is_nearer():
    loop = [road((-5000, 0), (0, 0)), road((0, 0), (0, 500), (90, 500), (90, 0)), road((90, 0), (0, 0), oneway="yes")]
    assert route_to(town(lines=loop), 20, 0).drive_km == pytest.approx(6.16, abs=0.002)
    assert route_to(town(lines=[loop[0], loop[2]]), 40, 0) is None


def test_a_site_just_behind_a_depot_on_a_one_way_road_is_driven_round_to():
    ring = [road((0, 0), (990, 0), (990, 990), (0, 990), (0, 0), oneway="yes")]
    assert route_to(town(lines=ring, depots=(depot(580, 0),)), 520, 0).drive_km == pytest.approx(3.9, abs=0.002)


def test_the_way_from_a_depot_to_its_road_counts_in_choosing_it():
    assert route_to(town(depots=(depot(-3000, -450), depot(-5000, 0))), -1000, 0).depot == "Depot 2"


def test_a_slip_road_is_slower_than_its_motorway():
    lines = [road((-5000, 0), (-4900, 0), highway="primary"), road((-4900, 0), (-900, 0), highway="primary_link")]
    assert route_to(town(lines=lines), -900, 0).drive_min == pytest.approx(6.1, abs=0.01)


def test_each_site_is_served_from_the_depot_that_is_nearest_by_time():
    job = town(depots=(depot(0, -3000), depot(5000, 0)))
    assert route_to(job, 0, -500).depot == "Depot 1"
    # 5 km of lane takes longer than 7 km that is partly main road.
    assert route_to(job, 500, 2000).depot == "Depot 2"


def test_a_site_beside_its_depot_is_driven_to_directly():
    job = town(depots=(depot(-4960, 0),))
    assert route_to(job, -4950, 0).drive_km == pytest.approx(0.01, abs=0.001)
    still = route_to(job, -4960, 0)
    assert (still.drive_km, still.drive_min) == pytest.approx((0, 0), abs=0.001)
    assert (still.legs, still.detour, len(still.line.coords)) == ((), None, 2)


def test_a_long_way_off_the_road_is_a_leg_of_its_own():
    route = route_to(town(road_within_m=300, depots=(depot(-4500, 200),)), -3000, -250)
    assert told(route) == [("south", OFF_ROAD, 200), ("left", "Main Road", 1500), ("right", OFF_ROAD, 250)]


def test_a_roundabout_is_one_turn():
    ring = road((-50, 0), (-35, -35), (0, -50), (35, -35), (50, 0), (35, 35), (0, 50), (-50, 0), junction="roundabout")
    arms = [road((-5000, 0), (-50, 0), name="A"), road((50, 0), (900, 0), name="A"), road((0, 50), (0, 900), name="B")]
    job = town(lines=[ring, *arms])
    assert told(route_to(job, 0, 550)) == [("east", "A", 5180), ("left", "B", 500)]
    assert told(route_to(job, 550, 0)) == [("east", "A", 5600)]


def test_turns_between_roads_with_no_names_are_told():
    route = route_to(town(lines=[(xy, {"bridge": tags.get("bridge")}) for xy, tags in TOWN]), 0, 1000)
    assert told(route) == [("east", "", 3000), ("left", "", 4000), ("right", "", 1000)]


@pytest.mark.parametrize(("standoff_m", "expected"), [(0, None), (150, None), (300, pytest.approx(200, abs=1))])
def test_a_route_within_the_standoff_says_how_near_it_passes(standoff_m, expected):
    job = town(forbidden=[disc(100, -3000, -300)], standoff_m=standoff_m)
    assert route_to(job, 3000, 0).near_zone_m == expected


def test_the_last_metres_go_round_a_forbidden_zone_or_there_is_no_route():
    wall = shapely.box(-2100, 5, -2006, 7)
    job = town(forbidden=[wall])
    assert route_to(job, -2050, 10) is None
    assert site_arrivals(job, HERE.lonlat((-2050, 10))).problems[0] == "across a forbidden zone from the road"
    assert not in_metres(route_to(job, -2013, 10).line).intersects(wall)
