from dataclasses import replace

import pytest

from recovery_core.plan import Leg
from recovery_core.wording import sites
from recovery_core.wording.directions import directions
from tests.recovery_core.exports.plans import behind_a_ridge, driven


def test_a_label_is_the_id_whatever_the_order():
    assert [(mast.number, sites.label(mast)) for mast in driven().masts] == [
        (1, "T7: School"),
        (2, "Repair S0"),
        (3, "T2"),
    ]


@pytest.mark.parametrize(
    ("slack_m", "clearance_m", "words"),
    [
        (0, None, "call the planner"),
        (2, None, "call the planner"),
        (300, None, "park up to 325 m"),
        (300, 201, "park up to 100 m"),
        (300, 110, "call the planner"),
    ],
)
def test_a_driver_is_told_what_to_do_and_never_led_into_the_standoff(slack_m, clearance_m, words):
    trailer = replace(driven().trailers[0], slack_m=slack_m, clearance_m=clearance_m)
    assert dict(sites.facts(driven(), trailer, miles=False))["If you cannot"].startswith(words)


def test_over_terrain_no_room_is_promised_and_heights_are_given():
    plan = behind_a_ridge()
    facts = dict(sites.facts(plan, replace(plan.trailers[0], slack_m=300, elevation_m=2345.6), miles=True))
    assert facts["If you cannot"].startswith("call the planner")
    assert facts["Elevation"] == "7,696 ft"


def test_warnings_come_gravest_first():
    plan = driven()
    trailer = plan.trailers[1]
    site = replace(trailer.site, locked=True)
    worst = replace(trailer, site=site, overrun=True, problem="in a forbidden zone", enclosed=True, wet=True)
    overrun, enclosed, route, wet = sites.warnings(plan, worst, miles=False)
    assert overrun.startswith("Tell this crew now")
    assert "enclosed" in enclosed
    assert "within the standoff of 100 m" in route
    assert "in water" in wet
    assert sites.warnings(plan, plan.trailers[0], miles=False) == []
    assert sites.warnings(plan, replace(plan.repairs[0], problem="destroyed"), miles=False) == [
        "Do not send a crew: the station is destroyed."
    ]


def test_directions_give_each_turn_and_the_distance_so_far():
    legs = Leg("A1", 1234, "north"), Leg("A1", 342, "left"), Leg("", 20, "right")
    assert [step[:3] for step in directions(replace(driven().trailers[0].route, legs=legs), miles=False)] == [
        ("Head north on A1", "1.2 km", "1.2 km"),
        ("Turn left to stay on A1", "340 m", "1.6 km"),
        ("Turn right onto an unnamed road", "20 m", "1.6 km"),
    ]
