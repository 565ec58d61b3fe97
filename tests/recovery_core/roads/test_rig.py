from dataclasses import replace

import numpy as np
import pytest
import shapely

from recovery_core import InputError
from recovery_core.plan.routes import Restriction, RoadLimit
from recovery_core.roads import arrivals
from recovery_core.roads.notices import road_notices
from recovery_core.roads.reach import reach_of
from tests.recovery_core.roads.test_routes import route_to
from tests.roadmaps import depot, extract_of, plot, road, roads_of, town
from tests.scenarios import HERE, disc


@pytest.fixture(params=["extract", "lines"])
def through(request, tmp_path):
    """Makes a job on one road, whose middle stretch, or the node in the middle of that, has some tags."""

    def job(middle=(), node=(), **fields):
        lines = [
            road((-5000, 0), (-100, 0), name="West"),
            road((-100, 0), (0, 0), (100, 0), name="Pass", **dict(middle)),
            road((100, 0), (5000, 0), name="East"),
        ]
        nodes = {(0, 0): dict(node)} if node else {}
        if request.param == "extract":
            return replace(town(**fields), roads=extract_of(tmp_path, *lines, nodes=nodes))
        return replace(town(**fields), roads=roads_of(*lines, *(road(xy, **tags) for xy, tags in nodes.items())))

    return job


def problem(job, x, y=0):
    return arrivals.site_arrivals(job, HERE.lonlat((x, y))).problems[0]


@pytest.mark.parametrize("where", ["middle", "node"])
@pytest.mark.parametrize(
    ("tags", "field", "limit"),
    [
        ({"maxheight": "3.6"}, "rig_height_m", RoadLimit("height", 3.6, "Pass")),
        ({"maxheight": "2"}, "rig_height_m", RoadLimit("height", 2, "Pass")),
        ({"maxweightrating": "7500 kg"}, "rig_weight_t", RoadLimit("weight", 7.5, "Pass")),
        ({"hgv": "no"}, "rig_weight_t", RoadLimit("weight", 3.5, "Pass")),
    ],
)
def test_the_same_roads_pass_a_rig_up_to_their_limit_and_no_larger(through, where, tags, field, limit):
    job = through(**{where: tags, field: limit.amount})
    assert route_to(job, 4000, 0).limits == (limit,)
    assert route_to(job, -200, 0).limits == ()
    assert road_notices(job) == []
    larger = replace(job, **{field: limit.amount + 0.01})
    assert [problem(larger, x) for x in (-200, 4000)] == [None, arrivals.BEYOND_RIG]
    assert "keep the rig from 5" in road_notices(larger)[0]


def test_a_barrier_stops_every_rig_and_a_gate_none(through):
    assert problem(through(node={"barrier": "fence"}), 4000) == arrivals.CUT_OFF
    assert problem(through(node={"barrier": "gate"}), 4000) is None
    assert problem(through({"motor_vehicle": "no", "trailer": "yes"}), 4000) == arrivals.CUT_OFF


@pytest.mark.parametrize("tags", [{"oneway:hgv": "-1"}, {"maxweight:forward": "5"}, {"hgv:forward": "no"}])
def test_a_limit_may_hold_in_one_direction(through, tags):
    job = through(tags, rig_weight_t=12)
    assert route_to(job, 4000, 0) is None
    assert route_to(replace(job, depots=(depot(5000, 0),)), -4000, 0).drive_km == pytest.approx(9, abs=0.01)
    assert route_to(replace(job, rig_weight_t=3.5), 4000, 0).drive_km == pytest.approx(9, abs=0.01)


def test_a_route_gives_the_tightest_limit_of_each_kind():
    lines = [
        road((-5000, 0), (0, 0), name="A", maxheight="4.2", maxweight="18"),
        road((0, 0), (900, 0), name="B", maxheight="3.8", maxweight="30", maxwidth="2.5"),
    ]
    assert route_to(town(lines=lines), 800, 0).limits == (
        RoadLimit("height", 3.8, "B"),
        RoadLimit("weight", 18, "A"),
        RoadLimit("width", 2.5, "B"),
    )


def test_a_route_names_what_may_stop_the_rig_at_times(through):
    job = through({"access:conditional": "no @ (Nov-May)", "hgv:conditional": "no @ (22:00-06:00)"}, {"ford": "yes"})
    seasonal = Restriction("closed at times (Nov-May)", "Pass")
    assert route_to(job, 4000, 0).restrictions == (seasonal, Restriction("a ford", "Pass"))
    assert "22:00" in route_to(replace(job, rig_weight_t=8), 4000, 0).restrictions[1].what
    assert route_to(job, -4000, 0).restrictions == ()


@pytest.mark.parametrize("key", ["bridge", "tunnel", "ford", "ice_road"])
def test_no_trailer_stands_on_a_structure_or_within_20_m_of_its_end(through, key):
    job = through({key: "yes"})
    near = arrivals.NEAR_STRUCTURE
    assert [problem(job, x) for x in (0, 90, 119, 121, -119)] == [arrivals.NO_STOPPING, near, near, None, near]


def test_no_trailer_stands_in_a_ford_that_is_mapped_as_a_point(through):
    assert [problem(through(node={"ford": "yes"}), x) for x in (0, 19, 25)] == [*[arrivals.NEAR_STRUCTURE] * 2, None]


def test_without_a_depot_a_road_that_is_too_tight_is_still_no_place_to_stand(through):
    assert [problem(through({"maxweight": "2"}, depots=()), x) for x in (0, 4000)] == [arrivals.BEYOND_RIG, None]


def test_a_large_rig_does_not_leave_its_depot_by_a_jump_over_the_limit(through):
    job = through({"maxweight": "5"}, depots=(depot(0, 0),), rig_weight_t=12)
    assert reach_of(job).depot_problems == ("on a road with a limit that the rig is over",)


def test_roads_with_no_limits_say_so_to_a_large_rig():
    assert "no height limits" in road_notices(town(rig_height_m=3.9))[0]


@pytest.mark.parametrize("fields", [{"rig_height_m": 13}, {"rig_weight_t": 3500}, {"max_slope_deg": 0}])
def test_an_impossible_rig_or_slope_is_refused(fields):
    with pytest.raises(InputError, match=r"rig|slope"):
        town(**fields)


def test_a_depot_beside_a_one_way_lane_into_it_leaves_by_the_road():
    lines = [road((-1000, 0), (0, 0), (5000, 0)), road((0, 0), (0, 160), oneway="yes")]
    assert route_to(town(lines=lines, depots=(depot(5, 155),)), 4000, 0).drive_km == pytest.approx(4.15, abs=0.01)


def test_a_depot_that_one_way_roads_shut_in_gets_a_notice():
    lines = [road((-5000, 0), (0, 0)), road((0, 0), (2000, 0), oneway="yes")]
    assert "One-way roads keep the depots from 6.9 km" in road_notices(town(lines=lines, depots=(depot(1900, 0),)))[0]


def round_about(gap_m, height=30_000):
    """A straight road with a gap in it, and a long way round."""
    return [
        road((-5000, 0), (-4000, 0), (0, 0)),
        road((gap_m, 0), (3000, 0), (5000, 0)),
        road((-4000, 0), (-4000, height), (3000, height), (3000, 0)),
    ]


def test_a_long_detour_shows_the_gap_that_would_explain_it():
    job = town(lines=round_about(60))
    detour = route_to(job, 4000, 0).detour
    assert (detour.straight_m, detour.gap_m) == pytest.approx((9000, 60), abs=1)
    assert shapely.transform(detour.gap, HERE.plane, interleaved=False).bounds == pytest.approx((0, 0, 60, 0), abs=0.1)
    assert route_to(job, -1000, 0).detour is None
    assert route_to(town(lines=round_about(60, 4000)), 4000, 0).detour is None


def test_no_gap_is_blamed_that_is_wide_or_forbidden_or_closed_or_a_barrier():
    whole = [road((0, 0), (60, 0)), *round_about(60)]
    for job in (
        town(lines=round_about(150)),
        town(lines=round_about(60), forbidden=[disc(5, 30, 0)]),
        town(lines=whole, closures=HERE.zones(shapely.Point(30, 0))),
        town(lines=[*whole, road((30, 0), barrier="block")]),
    ):
        assert route_to(job, 4000, 0).detour.gap is None


def test_a_car_park_is_allowed_if_the_rig_can_be_driven_into_it(tmp_path):
    lines = [road((-5000, 0), (-3000, 0), (-2000, 0), (5000, 0))]
    lines += [road((x, 0), (x, 110), (x, 130), highway="service") for x in (-3000, -2000)]
    plots = [
        plot(-3030, 100, amenity="parking"),
        plot(-2030, 100, amenity="parking"),
        plot(-1030, 20, amenity="parking"),
        plot(-30, 20, amenity="parking", maxheight="2.1"),
        plot(970, 50, amenity="parking"),
    ]
    roads = extract_of(
        tmp_path, *lines, *plots, nodes={(-2000, 110): {"barrier": "height_restrictor", "maxheight": "2"}}
    )
    job = replace(town(car_parks=True), roads=roads)
    spots = HERE.lonlat([(-2975, 155), (-1975, 155), (-1000, 70), (0, 70), (1000, 70)])

    def allowed(**fields):
        return np.flatnonzero(~arrivals.site_arrivals(replace(job, **fields), spots).problems.astype(bool)).tolist()

    assert allowed() == [0, 2]
    assert allowed(depots=()) == [0, 1, 2]
    assert allowed(rig_height_m=2) == [0, 1, 2, 3]
    assert allowed(car_parks=False) == []
    assert allowed(closures=HERE.zones(shapely.Point(-2500, 0))) == [0]
    assert allowed(forbidden=HERE.zones(shapely.box(-1100, 8, -900, 12))) == [0]
    assert route_to(job, -1000, 70).drive_km == pytest.approx(4.07, abs=0.005)
