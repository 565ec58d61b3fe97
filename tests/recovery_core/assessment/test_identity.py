from dataclasses import replace

import pytest
import shapely

from recovery_core import InputError, Options, check, solve
from recovery_core.assessment.identity import carried_over, with_ids
from tests.scenarios import HERE, disc


def site(x, **fields):
    return HERE.sites([(x, 0)], **fields)[0]


def test_a_new_id_is_one_that_no_trailer_has_had():
    sites = with_ids([site(0), site(1, id="T4"), site(2, id="Kestrel"), site(3)], retired=["T7"])
    assert [each.id for each in sites] == ["T8", "T4", "Kestrel", "T9"]


def test_two_trailers_with_one_id_are_refused():
    with pytest.raises(InputError, match="2 trailers have the id T1"):
        check(HERE.scenario(disc(500)), [site(0, id="T1"), site(9, id="T1")])


def test_spare_trailers_go_to_the_nearest_new_sites_of_their_type_and_named_ones_first():
    earlier = [site(0, id="T1"), site(9000, id="T2", name="Ana"), site(500, id="T3", trailer_type="large")]
    assert [(s.id, s.name) for s in carried_over(earlier, [site(8000), site(400)])] == [("T2", "Ana"), ("T1", "")]
    assert [s.id for s in carried_over(earlier, [site(400)])] == ["T2"]
    assert [s.id for s in carried_over(earlier, [site(400, id="T2"), site(8000), site(1)])] == ["T2", "", "T1"]


@pytest.mark.slow
def test_planning_again_offers_the_better_plan_and_both_keep_ids_and_names():
    people = HERE.people(shapely.points([(-8000, 0), (8000, 0)]), [10, 90])
    scenario = HERE.scenario(shapely.box(-9000, -500, 9000, 500), people=people)
    options = Options(effort="quick", max_trailers=1)
    keep = [site(-8000, id="T5", name="Ana")]
    again = solve(scenario, options, keep=keep)
    assert (again.sites, again.after.people_uncovered) == (tuple(keep), 90)
    for fresh in again.afresh, solve(scenario, options, keep=keep, afresh=True):
        assert (fresh.sites[0].id, fresh.sites[0].name, fresh.after.people_uncovered) == ("T5", "Ana", 10)
        assert ([change.kind for change in fresh.changes], fresh.afresh) == (["moves"], None)
    assert solve(scenario, options, keep=again.afresh.sites).afresh is None
    locked = [replace(keep[0], locked=True)]
    more = solve(scenario, replace(options, max_trailers=2), keep=locked, retired_ids=["T6"])
    assert [each.id for each in more.sites] == ["T5", "T7"]
