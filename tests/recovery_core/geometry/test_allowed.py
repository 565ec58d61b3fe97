from dataclasses import replace

import numpy as np
import pytest
import shapely

from recovery_core.coverage.discs.region import allowed_ground
from recovery_core.geometry.projection import Plane
from recovery_core.geometry.shapes import parts_of
from recovery_core.scenario import TrailerType
from tests.roadmaps import depot, road, roads_of, town
from tests.scenarios import HERE, PLACES, Place, blob, disc, square

WINDOW = square(6000)
# A ring of fire with a gap 300 m wide.
HORSESHOE = disc(2000).difference(disc(1500)).difference(shapely.box(0, -150, 3000, 150))


def ground_of(scenario, place=HERE):
    return allowed_ground(scenario, Plane(place.longitude, place.latitude))


def problem(scenario, x, y):
    return ground_of(scenario).problems(np.array([[x, y]], float))[0]


@pytest.mark.parametrize(
    ("xy", "expected"),
    [
        ((-4000, 14), None),
        ((-4000, 16), "more than 15 m from a road"),
        ((50, 0), "on a bridge, tunnel, motorway or other road with no stopping"),
        ((0, -2500), "cut off from every depot"),
        ((0, -1000), "in a forbidden zone"),
        ((0, -750), "within the 200 m standoff from a forbidden zone"),
        ((0, -690), None),
        ((3000, 0), "in a no-parking zone"),
        ((3100.5, 0), "in a no-parking zone"),
        ((3102, 0), None),
    ],
)
def test_each_problem_has_its_phrase(xy, expected):
    job = town(forbidden=[disc(100, 0, -1000)], standoff_m=200, no_parking=HERE.zones(disc(100, 3000, 0)))
    assert problem(job, *xy) == expected


def test_the_distance_to_a_zone_is_to_the_edge_of_its_buffer():
    job = replace(town(), forbidden=HERE.zones(shapely.Point(0, 0), buffer_m=300))
    assert ground_of(job).bars.clearances_m(np.array([[500.0, 0], [100, 0]])) == pytest.approx([200, 0], abs=0.01)


@pytest.mark.parametrize("within_m", [15, 120])
def test_no_ground_is_drawn_near_the_end_of_a_bridge(within_m):
    drawn = ground_of(town(road_within_m=within_m)).shape(WINDOW)
    assert 20 < drawn.distance(shapely.Point(100, 0)) < 22


def test_without_a_depot_every_road_is_allowed_ground_even_a_closed_one():
    job = town(depots=(), closures=HERE.zones(disc(100, 0, -1000)))
    assert [problem(job, 0, y) for y in (-1000, -2500)] == [None, None]
    assert ground_of(job).cut_off(WINDOW).is_empty


def test_allowed_features_must_be_near_a_road_that_a_depot_reaches():
    spots = [(-4000, 90), (-4000, 110), (20, -2500), (90, -1020)]
    job = town(allowed=HERE.zones(*shapely.points(spots)), closures=HERE.zones(disc(10, 0, -1040)))
    ground = ground_of(job)
    cut_off = "cut off from every depot"
    assert ground.problems(np.array(spots, float)) == [None, "more than 100 m from a road", cut_off, cut_off]
    assert problem(job, -3000, 0) == "not on allowed ground"
    assert shapely.get_coordinates(ground.shape(WINDOW)).round().tolist() == [[-4000, 90]]
    assert ground.cut_off(WINDOW).distance(shapely.Point(20, -2500)) < 0.1
    assert len(ground_of(replace(job, depots=())).shape(WINDOW).geoms) == 4


def test_a_standoff_shuts_what_it_encloses_unless_a_depot_is_there():
    job = HERE.scenario(square(5000), forbidden=[HORSESHOE], standoff_m=200)
    assert problem(job, 0, 0) == "on ground that forbidden zones enclose"
    assert not ground_of(job).shape(WINDOW).intersects(disc(1500))
    assert ground_of(job).reasons(np.zeros((1, 2)), 1000) == ["on ground that forbidden zones enclose"]
    # The ring lies wholly outside this window.
    assert ground_of(job).shape(square(100)).is_empty
    assert problem(replace(job, standoff_m=100), 0, 0) is None

    job = replace(job, roads=roads_of(road((-1450, 0), (4000, 0))))
    assert problem(replace(job, depots=(depot(4000, 0),)), 0, 0) == "on ground that forbidden zones enclose"
    assert [problem(replace(job, depots=(depot(x, 0),)), 0, 0) for x in (-500, -1450)] == [None, None]


def test_a_verge_beside_a_barred_road_is_not_lost():
    job = town(no_parking=HERE.zones(shapely.box(-4500, -500, -3000, 12)))
    verge = ground_of(job).shape(WINDOW).intersection(shapely.box(-4400, -99, -3100, 99))
    xy = shapely.get_coordinates(verge)
    assert np.diff(np.sort(xy[:, 0]), prepend=-4400, append=-3100).max() < 50
    assert set(ground_of(job).problems(xy)) == {None}


def test_ground_behind_a_zone_is_not_drawn():
    job = town(forbidden=[shapely.box(-4500, 50, -3000, 60)], road_within_m=200)
    drawn = ground_of(job).shape(WINDOW)
    assert drawn.distance(shapely.Point(-4000, 150)) > 90
    assert drawn.intersects(shapely.Point(-4000, -150))


def test_the_narrowest_type_of_a_fleet_sets_how_exactly_ground_is_drawn():
    wide = TrailerType("wide", 1, 20_000)
    job = town(road_within_m=200, fleet=(wide, TrailerType("narrow", 1, 300)))
    assert ground_of(job).give <= 6 < ground_of(replace(job, fleet=(wide,))).give


def test_the_drive_grows_along_the_road_and_is_longest_where_there_is_none():
    minutes = ground_of(town()).drive_min(np.array([[-4000.0, 5], [4000, 0], [900, 900]]))
    assert minutes[:2] == pytest.approx([1, 9], abs=0.01)
    assert 9 < minutes[2] < np.inf


@pytest.mark.parametrize("seed", [*range(12), 67])
def test_what_is_drawn_is_accepted_and_what_is_accepted_is_near_what_is_drawn(seed):
    rng = np.random.default_rng(seed)
    place = Place(*PLACES[seed % 5])
    lines = [rng.uniform(-1500, 1500, (4, 2)) for _ in range(4)]
    job = place.scenario(
        square(2000),
        trailer_radius_m=1000,
        roads=roads_of(*(road(*xy) for xy in lines), place=place),
        depots=tuple(depot(*xy[0], place=place) for xy in lines[:2]),
        road_within_m=[15, 0, 120][seed % 3],
        forbidden=[blob(rng, 250, spot) for spot in rng.uniform(-1500, 1500, (3, 2))],
        no_parking=place.zones(blob(rng, 500, lines[0][1])),
        standoff_m=[0, 80][seed % 2],
        allowed=place.zones(blob(rng, 1500), shapely.LineString(lines[1] + 40), buffer_m=10) if seed % 4 == 3 else (),
    )
    ground = ground_of(job, place)
    drawn = ground.shape(square(2000))
    inner = rng.uniform(-1700, 1700, (20_000, 2))
    points = shapely.points(inner)
    parts = shapely.STRtree(parts_of(drawn))
    on_drawn = np.vstack(
        [shapely.get_coordinates(shapely.segmentize(drawn, 20)), inner[parts.query(points, "intersects")[0]]]
    )
    assert len(on_drawn) > 20
    assert set(ground.problems(on_drawn)) == {None}

    accepted = points[[found is None for found in ground.problems(inner)]]
    apart = parts.query_nearest(accepted, return_distance=True, all_matches=False)[1]
    # Ground that can be got to only from a road other than its nearest is accepted, though it is not drawn.
    assert (apart > 2 * ground.give + 7).sum() <= 0.02 * len(accepted)
