from dataclasses import replace

import numpy as np
import pytest
import shapely

from recovery_core.roads import status
from recovery_core.roads.reach import reach_of
from tests.roadmaps import depot, in_metres, road, town
from tests.scenarios import HERE, disc


def in_state(scenario, state):
    """The metres of each road that are in a state."""
    lines, ways = status.road_lines(scenario.roads, status.road_states(scenario) == state)
    found = {}
    for line, way in zip(in_metres(lines), ways, strict=True):
        found[scenario.roads.names[way]] = found.get(scenario.roads.names[way], 0) + line.length
    return found


def clicked(scenario, x, y, within_m=40):
    return replace(scenario, closures=status.toggle_closure(scenario, *HERE.lonlat((x, y))[0], within_m))


def test_roads_are_open_closed_forbidden_or_cut_off():
    job = town(forbidden=[disc(10, 0, -1040)], closures=HERE.zones(shapely.Point(4020, 30)))
    assert list(in_state(job, status.FORBIDDEN)) == ["River Lane"]
    assert list(in_state(job, status.CLOSED)) == ["Main Road"]
    assert in_state(job, status.CUT_OFF) == pytest.approx({"Main Road": 950, "River Lane": 1920}, abs=80)
    assert not in_state(replace(job, depots=()), status.CUT_OFF)


def test_a_road_that_the_rig_is_too_tall_for_is_told_from_what_lies_beyond_it():
    lines = [road((-5000, 0), (0, 0)), road((0, 0), (50, 0), name="Arch", maxheight="3"), road((50, 0), (900, 0))]
    job = town(lines=lines, rig_height_m=3.5)
    assert in_state(job, status.TOO_TIGHT) == pytest.approx({"Arch": 50}, abs=0.1)
    assert in_state(job, status.CUT_OFF) == pytest.approx({"": 850}, abs=0.1)


def test_a_click_on_a_bridge_closes_it_and_not_the_road_beneath_and_another_reopens_it():
    job = clicked(town(), 0, 0)
    assert [zone.name for zone in job.closures] == ["Bridge on Main Road"]
    assert list(in_state(job, status.CLOSED)) == ["Main Road"]
    both = clicked(job, 0, 8)
    assert [zone.name for zone in both.closures] == ["Bridge on Main Road", "River Lane"]
    assert [zone.name for zone in clicked(both, 20, 3).closures] == ["River Lane"]


def test_a_click_on_a_junction_closes_one_road():
    assert len(in_state(clicked(town(), -2000, 0), status.CLOSED)) == 1


def test_a_click_far_from_any_road_does_nothing():
    assert status.toggle_closure(town(), *HERE.lonlat((1000, 500))[0], 40) is None
    assert status.toggle_closure(HERE.scenario(), 9, 50.5, 40) is None


def test_a_click_closes_both_carriageways():
    lines = [road((0, 0), (950, 0), name="A1", oneway="yes"), road((950, 25), (0, 25), name="A1", oneway="yes")]
    job = clicked(town(lines=lines, depots=()), 430, 0, within_m=5)
    assert (status.road_states(job) == status.CLOSED).sum() == 2
    assert clicked(job, 430, 25, within_m=5).closures == ()


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (shapely.Point(-3050, 45), {"Main Road": 100}),
        (shapely.Point(-3050, 55), {}),
        (shapely.LineString([(-3050, -20), (-3050, 20)]), {"Main Road": 100}),
        (shapely.LineString([(-3050, 8), (-3050, 200)]), {}),
        (shapely.LineString([(-4000, -8), (-3000, -6)]), {"Main Road": 1000}),
        (disc(20), {"Main Road": 150, "River Lane": 150}),
    ],
    ids=["point", "far point", "line across", "line that stops short", "line along", "polygon"],
)
def test_closures_may_be_points_lines_or_polygons(shape, expected):
    assert in_state(town(closures=HERE.zones(shape)), status.CLOSED) == pytest.approx(expected, abs=100)


def test_an_edit_that_leaves_the_roads_alone_reuses_the_search():
    job = town(forbidden=[disc(10, 0, -1040)])
    same = replace(job, standoff_m=50, forbidden=HERE.zones(disc(10, 0, -1040)))
    assert reach_of(same) is reach_of(job)
    moved = reach_of(replace(job, depots=(depot(0, -3000),)))
    assert moved.network is reach_of(job).network
    assert not np.any(moved.reached & reach_of(job).reached)
