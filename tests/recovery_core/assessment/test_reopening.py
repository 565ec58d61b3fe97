from dataclasses import replace

import pytest
import shapely

from recovery_core import Terrain, Zone, check
from recovery_core.assessment.reopening import best_reopening
from recovery_core.wording.access import reopening_sentence
from tests.hills import grid, level
from tests.roadmaps import town
from tests.scenarios import HERE


def closure(x, y, name=""):
    return Zone(HERE.shape(shapely.Point(x, y)), name)


# The bridge has a way round it. The other two each cut off a dead end, of which the lane is the longer.
CLOSURES = (closure(50, 0, "Bridge"), closure(0, -850, "River Lane"), closure(3950, 0))
PEOPLE = HERE.people(shapely.points([(0, -3500), (4990, 500), (-4000, 4000)]), [30, 200, 9000])


@pytest.mark.parametrize("terrain", [None, Terrain((grid(level, half_m=7500),))], ids=["discs", "terrain"])
def test_the_closure_that_keeps_the_most_people_out_of_reach_is_named(terrain):
    job = town(closures=CLOSURES, people=PEOPLE, terrain=terrain)
    found = best_reopening(check(job, []))
    assert (found.closure, found.people) == (2, 200)
    assert "reopening closure 3 (at 50.49999, 9.05567) would bring" in reopening_sentence(found, miles=False)


def test_without_people_it_is_the_most_ground_that_the_plan_leaves_uncovered():
    job = town(closures=CLOSURES)
    found = best_reopening(check(job, []))
    # A strip 2 km wide, and as long as the lane beyond the last open stretch.
    assert (found.name, found.people, found.area_km2) == ("River Lane", None, pytest.approx(2.03 * 2.2, abs=0.2))
    assert best_reopening(check(job, HERE.sites([(0, -2000), (0, -3000)], locked=True))).closure == 2


def test_nothing_is_named_if_no_single_closure_keeps_anything_out_of_reach():
    assert best_reopening(check(town(closures=CLOSURES[:1]), [])) is None
    twice = town(closures=(CLOSURES[1], CLOSURES[1]))
    assert best_reopening(check(twice, [])) is None
    assert best_reopening(check(replace(twice, depots=()), [])) is None
