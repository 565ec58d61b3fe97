import numpy as np
import pytest
import shapely

from recovery_core import check, coverage_complex
from tests.scenarios import HERE, Place, disc, ring, square


def test_a_gap_of_a_few_square_metres_is_found():
    scenario = HERE.scenario(disc(2500))
    assert check(scenario, HERE.sites(ring(3, 2499))).complete
    plan = check(HERE.scenario(disc(3100)), HERE.sites(ring(6, 3001)))
    assert 0 < plan.missed_km2 < 1e-5
    assert plan.after.holes == 1


def test_ground_beyond_nine_tenths_of_a_radius_is_uncovered_but_not_missed():
    scenario = HERE.scenario(
        shapely.box(0, -10, 5000, 10), allowed=HERE.zones(shapely.Point(0, 0), shapely.Point(-200, 0))
    )
    plan = check(scenario, HERE.sites([(-200, 0)]))
    assert plan.complete
    assert plan.after.uncovered_km2 == pytest.approx(2200 * 20 / 1e6, rel=0.01)
    assert plan.out_of_reach_km2 == pytest.approx(2000 * 20 / 1e6, rel=0.01)


def test_sites_keep_their_order_and_each_adds_only_new_ground():
    plan = check(HERE.scenario(square(9000)), sites := HERE.sites([(9000, 9000), (0, 0), (0, 0)]))
    assert list(plan.sites) == sites
    assert [t.adds_km2 for t in plan.trailers] == pytest.approx([np.pi * 9 / 4, np.pi * 9, 0], abs=0.01)


@pytest.mark.parametrize(
    ("x", "problem"),
    [
        (0, "in a forbidden zone"),
        (1000.5, "in a forbidden zone"),
        (1001.1, None),
        (5000, None),
        (5001, "outside the area"),
    ],
)
def test_a_site_must_be_in_the_area_and_a_metre_from_forbidden_ground(x, problem):
    (trailer,) = check(HERE.scenario(square(5000), forbidden=[square(1000)]), HERE.sites([(x, 0)])).trailers
    assert trailer.problem == problem
    assert trailer.clearance_m == (pytest.approx(max(x - 1000, 0), abs=0.1) if x < 4000 else None)


@pytest.mark.parametrize(("y", "legal"), [(49.9, True), (50.2, False)])
def test_allowed_roads_are_judged_by_exact_distance_even_outside_the_area(y, legal):
    road = HERE.zones(shapely.LineString([(-9000, 0), (9000, 0)]), buffer_m=50)
    assert check(HERE.scenario(disc(500), allowed=road), HERE.sites([(8000, y)])).legal is legal


def test_slack_is_how_far_a_site_can_move_before_a_gap_opens():
    scenario = HERE.scenario(disc(2000))
    (trailer,) = check(scenario, HERE.sites([(600, 0)])).trailers
    assert trailer.slack_m == pytest.approx(400, abs=1)
    assert check(scenario, HERE.sites([(600 + trailer.slack_m - 2, 0)])).complete
    assert not check(scenario, HERE.sites([(600 + trailer.slack_m + 2, 0)])).complete


def test_in_a_given_area_a_site_at_sea_is_legal_but_flagged():
    sea = Place(-6.0, 47.0)
    (trailer,) = check(sea.scenario(disc(1000)), sea.sites([(0, 0)])).trailers
    assert (trailer.problem, trailer.wet) == (None, True)


def test_the_complex_says_how_much_radius_a_hole_lacks():
    plan = check(HERE.scenario(disc(2500), up=ring(3, 3100)), HERE.sites([(0, 0)]))
    before, after = coverage_complex(plan, with_trailers=False), coverage_complex(plan)
    assert (len(before.edges), len(before.triangles)) == (3, 0)
    (hole,) = before.holes
    assert (hole.longitude, hole.latitude, hole.lacks_m) == pytest.approx((9.0, 50.5, 100), abs=1e-3)
    assert (after.is_trailer.tolist(), len(after.edges), after.holes) == ([False, False, False, True], 3, ())
