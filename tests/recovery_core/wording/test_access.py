from dataclasses import replace

import pytest
import shapely

from recovery_core.plan.routes import Detour, Restriction, RoadLimit
from recovery_core.wording import sites
from tests.recovery_core.exports.plans import driven


def told(*, miles=False, route=(), **fields):
    trailer = driven().trailers[0]
    trailer = replace(trailer, route=replace(trailer.route, **dict(route)), **fields)
    return dict(sites.facts(driven(), trailer, miles=miles)), " ".join(sites.warnings(driven(), trailer, miles=miles))


def test_a_slope_is_the_hillsides_and_warns_only_over_15_degrees():
    facts, warnings = told(slope_deg=15.0, car_park="Unnamed lay-by")
    assert (facts["Slope"], facts["Stand in"]) == ("15° (of the hillside, not the verge)", "Unnamed lay-by")
    assert "slope" not in warnings
    assert "a slope of 16°" in told(slope_deg=15.1)[1]


def test_a_clearance_is_never_rounded_up():
    assert told(clearance_m=200.9)[0]["Nearest forbidden zone"] == "200 m"


@pytest.mark.parametrize(
    ("miles", "words"),
    [
        (False, "height 4.11 m on Mill Lane; weight 4.53 t on an unnamed road (planned for a rig of 2.5 m and 3.5 t)"),
        (True, "height 13 ft 6 in on Mill Lane; weight 4.53 t / 10,000 lb on an unnamed road (planned for a rig of 8"),
    ],
)
def test_limits_read_as_their_signs_do_and_are_never_rounded_up(miles, words):
    limits = RoadLimit("height", 4.1148, "Mill Lane"), RoadLimit("weight", 4.5359, "")
    assert told(miles=miles, route={"limits": limits})[0]["Tightest limits"].startswith(words)


def test_a_crew_is_warned_of_a_seasonal_road_and_of_a_detour():
    gap = Detour(9000, shapely.LineString([(9, 50.5), (9.001, 50.5)]), 70)
    route = {"restrictions": (Restriction("closed at times (Nov-May)", "Pass"),), "detour": gap, "drive_km": 145}
    warnings = told(route=route)[1]
    assert "Pass: closed at times (Nov-May)" in warnings
    assert "145 km, to a site 9 km from the depot. The road file has a gap of 70 m at 50.50000, 9.00000" in warnings


def test_a_trailer_at_its_depot_has_no_drive():
    assert told(route={"legs": (), "drive_km": 0, "drive_min": 0, "depot": "Yard"})[0]["Drive"] == "none: it is at Yard"
