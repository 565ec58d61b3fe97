"""Room, priority places and who is left, with discs and over terrain."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import Point, box

from recovery_core import People, check, survey
from recovery_core.coverage.masts import masts_of
from recovery_core.coverage.priorities import places_served, served_now
from recovery_core.scenario import PriorityPlace, TrailerType
from recovery_core.surveying import prepared_of
from recovery_core.wording.account import account
from tests.hills import hilly, level, margins_db, wall
from tests.scenarios import HERE, Place, square


def discs(**fields):
    return HERE.scenario(square(1500), **{"station_radius_m": 800, "trailer_radius_m": 800} | fields)


def level_ground(**fields):
    return hilly(level, **fields)


either_model = pytest.mark.parametrize("job", [discs, level_ground])


def villages(people, names=()):
    layer = HERE.people([Point(x, 0) for x in people], list(people.values()))
    return replace(layer, names=names)


def places(**xs):
    return tuple(PriorityPlace(*HERE.lonlat((x, 0))[0].tolist(), name) for name, x in xs.items())


TOWN = villages({0: 1500, 1200: 300, -1400: 40}, ("Town", "Village", "Farm"))
PAIR = HERE.sites([(-200, 0), (600, 0)])


@either_model
def test_only_people_with_room_are_served(job):
    plan = check(job(people=TOWN, trailer_capacity=800), PAIR, target=0.95)
    assert [(t.people_served, t.adds_people, t.capacity) for t in plan.trailers] == [(800, 800, 800)] * 2
    assert (plan.people_without_room, plan.after.people_uncovered) == (200, 240)
    assert {part.cause: part.people for part in plan.remainders} == {"more_trailers": 40, "no_room": 200}
    assert (plan.target_met, plan.complete) == (False, False)
    assert sum(place.people for place in plan.places_left) == pytest.approx(240)
    assert {place.name: place.cause for place in plan.places_left}.items() >= {
        ("Town", "no_room"),
        ("Farm", "more_trailers"),
    }
    assert account(plan).loads == "There is coverage but no room for 200 people: 2 trailers are full (T1 and T2)."


@either_model
def test_with_no_capacity_each_trailer_still_has_a_load(job):
    plan = check(job(people=TOWN), PAIR)
    assert [(t.people_served, t.capacity) for t in plan.trailers] == [(750, None), (1050, None)]
    assert plan.people_without_room == 0
    assert account(plan).loads.startswith("The busiest trailer, T2, serves 1,050 people.")


@either_model
def test_a_repaired_station_takes_all_whom_it_covers(job):
    plan = check(job(people=TOWN, trailer_capacity=100), PAIR, repairs=[0])
    assert [trailer.people_served for trailer in plan.trailers] == [0, 100]
    assert plan.people_without_room == 200
    assert sum(mast.adds_people for mast in (*plan.trailers, *plan.repairs)) == 1600


def test_a_types_capacity_overrules_the_jobs():
    fleet = TrailerType("small", 1, 800), TrailerType("large", 1, 800, capacity=1000)
    sites = [replace(site, trailer_type=kind.name) for site, kind in zip(PAIR, fleet, strict=True)]
    plan = check(discs(people=TOWN, trailer_capacity=500, fleet=fleet), sites)
    assert [trailer.people_served for trailer in plan.trailers] == [500, 1000]


def test_a_plan_that_covers_everything_is_not_complete_without_room():
    scenario = HERE.scenario(square(1000), people=villages({0: 900}), trailer_capacity=600)
    plan = check(scenario, HERE.sites([(0, 0)]))
    told = account(plan)
    assert (plan.missed_km2, plan.complete) == (0, False)
    assert (told.tone, told.headline) == ("warning", "66.6% restored: the trailers have no room for more")
    assert told.remains.rows[0][:2] == ("Covered, but the trailers have no room", "300")


def test_a_capacity_with_no_people_is_said_to_be_unused():
    plan = check(discs(trailer_capacity=5), PAIR)
    assert [notice.kind for notice in plan.notices] == ["capacity_unused"]
    assert (plan.people_without_room, plan.trailers[0].people_served) == (None, None)


@pytest.mark.parametrize("place", [HERE, Place(179.999, -16.8)])
def test_a_districts_people_are_shared_by_their_ground(place):
    people = replace(place.people([square(1500)], [9000]), names=("District",))
    scenario = place.scenario(square(1500), trailer_radius_m=500, people=people, trailer_capacity=700)
    plan = check(scenario, place.sites([(0, 0), (100, 0)]))
    covered = shapely.union_all(shapely.buffer([Point(0, 0), Point(100, 0)], 500, quad_segs=64)).area / 1000
    assert sum(trailer.people_served for trailer in plan.trailers) == pytest.approx(covered, rel=1e-3)
    assert [(left.name, left.people) for left in plan.places_left] == [
        ("District", pytest.approx(plan.after.people_uncovered))
    ]
    assert check(scenario, place.sites([(0, 0)])).people_without_room == pytest.approx(np.pi * 250 - 700, rel=0.01)


def test_two_villages_of_one_name_stay_apart_and_one_villages_rows_join():
    people = villages({-20_000: 10, -19_500: 20, 20_000: 50, 0: 5}, ("Aue", "Aue", "Aue", ""))
    plan = check(HERE.scenario(box(-21_000, -500, 21_000, 500), people=people), [])
    *named, unnamed = plan.places_left
    assert [(left.name, left.people, left.nearby) for left in named] == [("Aue", 50, False), ("Aue", 30, False)]
    assert unnamed.nearby


def test_people_with_no_names_are_told_by_the_nearest_town():
    vaduz = Place(9.5215, 47.1415)
    scenario = vaduz.scenario(square(1000), people=vaduz.people([Point(0, 0), Point(50, 0)], [70, 30]))
    assert account(check(scenario, [])).places_left.rows == (
        ("Around Vaduz", "100", "No mast covers it", "Another trailer"),
    )


def test_the_rows_of_who_is_left_add_up():
    people = villages({x: 100 + x // 100 for x in range(0, 1200, 100)}, tuple("ABCDEFGHIJKL"))
    rows = account(check(discs(people=people), [])).places_left.rows
    assert [row[0] for row in rows] == [*"LKJIHGFE", "Smaller places"]
    assert sum(int(row[1]) for row in rows) == people.weights.sum()


def test_a_people_layer_needs_a_name_for_every_place_or_for_none():
    with pytest.raises(ValueError, match="one name"):
        People(TOWN.geometries, TOWN.weights, names=("Town",))


@either_model
def test_each_priority_place_is_served_by_its_strongest_mast_or_dark(job):
    scenario = job(
        up=[(-1400, 0)],
        priorities=places(Clinic=-1300, School=1000, Shelter=-100, Outside=1550),
        allowed=HERE.zones(box(500, -100, 1500, 100)),
    )
    assert [priority.served for priority in survey(scenario).priorities] == [True, False, False, False]
    plan = check(scenario, HERE.sites([(1400, 0), (1100, 0)]))
    assert [(p.name, p.served_by, p.cause, p.lost_station) for p in plan.priorities] == [
        ("Clinic", "S0", None, ""),
        ("School", "T2", None, ""),
        ("Shelter", None, "more_trailers", "S1"),
        ("Outside", "T1", None, ""),
    ]
    assert account(plan).priorities == "3 of 4 priority places are served. Dark: Shelter."


def test_half_the_radius_leaves_12_db_with_discs():
    plan = check(discs(priorities=places(Half=400, Edge=799.9, Beyond=800.1)), HERE.sites([(0, 0)]))
    assert [p.spare_db and round(p.spare_db) for p in plan.priorities] == [12, 0, None]


def test_a_ridge_keeps_a_place_dark_and_out_of_reach():
    scenario = hilly(wall, priorities=places(Near=-300, Behind=750, Far=9000), allowed=HERE.zones(box(-900, -9, 9, 9)))
    (site,) = HERE.sites([(0, 0)])
    near, behind, far = (plan := check(scenario, [site])).priorities
    judged = margins_db(scenario.terrain.grids[0], (site.longitude, site.latitude), HERE.lonlat((-300, 0)), 800, 15)
    assert near.spare_db == pytest.approx(judged[0], abs=0.1)
    assert (behind.cause, far.cause) == ("out_of_reach", "beyond_terrain")
    assert "beyond the terrain, and count as dark: Far." in plan.notices[-1]


def test_a_dark_priority_place_is_never_good_news():
    scenario = HERE.scenario(square(1000), priorities=places(Clinic=9000))
    told = account(check(scenario, HERE.sites([(0, 0)])))
    assert (told.tone, told.headline) == ("warning", "The whole gap is restored; 1 priority place dark")


@either_model
def test_the_search_is_told_which_places_each_candidate_serves(job):
    scenario = job(up=[(-1400, 0)], priorities=places(Clinic=-1300, School=1000))
    model = prepared_of(scenario).model
    found = places_served(model, masts_of(scenario, HERE.sites([(900, 0), (250, 0), (-600, 0)])))
    assert found.served.tolist() == [[False, True], [False, True], [True, False]]
    assert found.firm.tolist() == [[False, True], [False, False], [False, False]]
    assert served_now(model).served.tolist() == [True, False]


def test_less_and_more_signal_are_told_in_people_and_count_room():
    people = villages({0: 500, 750: 200, 850: 70, 1490: 9})
    weaker_stronger = {None: (279, 9), 600: (279, 179)}
    for capacity, expected in weaker_stronger.items():
        plan = check(level_ground(people=people, trailer_capacity=capacity), HERE.sites([(0, 0)]))
        assert (plan.prediction.people_weaker, plan.prediction.people_stronger) == expected
    assert account(plan).firmness.startswith(
        "With 6 dB less signal, 279 people are without service, and with 6 dB more, 179."
    )
