from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from recovery_core import Terrain, check
from recovery_core.geometry.shapes import parts_of
from recovery_core.geometry.slope import slopes_deg
from tests.hills import grid, hilly, level, rolling
from tests.recovery_core.geometry.test_allowed import ground_of
from tests.roadmaps import depot, extract_of, plot, road, roads_of
from tests.scenarios import HERE, PLACES, Place, disc, square


def ramp(x, y):
    """Level west of the origin. East of it, a rise of 3 in 10 eastward: 16.7°."""
    return 200 + 0.3 * np.maximum(x, 0)


@pytest.mark.parametrize("place", [Place(*position) for position in PLACES[:4]])
def test_the_slope_is_that_of_the_ground_anywhere_on_earth(place):
    terrain = Terrain((grid(lambda x, y: 2000 + 0.3 * x - 0.4 * y, place, 2000),))
    found = slopes_deg(terrain, place.lonlat([(0, 0), (1500, -700), (3000, 0)]))
    assert found == pytest.approx([26.565, 26.565, np.nan], abs=0.02, nan_ok=True)


def test_the_slope_is_taken_45_m_to_each_side():
    found = slopes_deg(Terrain((grid(ramp),)), HERE.lonlat([(-46, 0), (0, 0), (46, 0)]))
    assert found == pytest.approx([0, 8.53, 16.70], abs=0.03)


def test_a_steep_site_is_illegal_only_with_a_limit_and_always_has_its_slope():
    sites = HERE.sites([(-500, 0), (500, 0)])
    plan = check(hilly(ramp, max_slope_deg=15), sites)
    assert [trailer.slope_deg for trailer in plan.trailers] == pytest.approx([0, 16.7], abs=0.01)
    assert [trailer.problem for trailer in plan.trailers] == [None, "on a slope of 16.7°, over the limit of 15°"]
    assert ground_of(hilly(ramp)).problems(np.array([[500.0, 0]])) == [None]
    assert ground_of(hilly(ramp, terrain=None, max_slope_deg=15)).problems(np.array([[500.0, 0]])) == [None]


def test_ground_far_from_any_gentle_site_says_why():
    ground = ground_of(hilly(ramp, max_slope_deg=15))
    assert ground.reasons(np.array([[1400.0, 0]]), 800) == ["too far from allowed ground with a slope of at most 15°"]


def test_level_ground_is_drawn_as_it_was():
    job = hilly(level)
    assert ground_of(replace(job, max_slope_deg=1)).shape(square(2000)).equals(ground_of(job).shape(square(2000)))


@pytest.mark.parametrize("place", [HERE, Place(179.99, -16.8)])
@pytest.mark.parametrize("kind", ["area", "roads", "points"])
def test_all_that_is_drawn_is_gentle_and_little_that_is_gentle_is_far_from_it(place, kind):
    rng = np.random.default_rng(3)
    lines = [rng.uniform(-1400, 1400, (4, 2)) for _ in range(4)]
    fields = {
        "area": {},
        "roads": {"roads": roads_of(*(road(*xy) for xy in lines), place=place)},
        "points": {"allowed": place.zones(*shapely.points(np.vstack(lines)))},
    }[kind]

    def heights(x, y):
        return 400 + (rolling(x, y) - 400) * np.clip((x + 500) / 1000, 0, 1)

    job = hilly(heights, place=place, forbidden=[disc(200, 600, 600)], **fields)
    ground = ground_of(replace(job, max_slope_deg=6), place)

    def samples(shape):
        inner = rng.uniform(-1500, 1500, (20_000, 2))
        inside = shapely.STRtree(shapely.points(inner)).query(parts_of(shape), "intersects")[1]
        return np.vstack([shapely.get_coordinates(shapely.segmentize(shape, 5)), inner[inside]])

    drawn = samples(ground.shape(square(2000)))
    assert set(ground.problems(drawn)) == {None}
    every = samples(ground_of(job, place).shape(square(2000)))
    gentle = every[ground.slopes_deg(every) < 5.9]
    assert 0.2 < len(gentle) / len(every) < 0.9
    assert (KDTree(drawn).query(gentle)[0] > 100).mean() < 0.005


def test_a_car_park_is_allowed_on_a_steep_hillside_and_is_named(tmp_path):
    plots = [plot(x, 20, amenity="parking", name="Summit car park") for x in (500, 1000)]
    roads = extract_of(tmp_path, road((-1400, 0), (1400, 0)), *plots)
    fields = {"roads": roads, "depots": (depot(-1400, 0),), "no_parking": HERE.zones(disc(100, 1030, 50))}
    job = hilly(ramp, max_slope_deg=15, car_parks=True, **fields)
    ground = ground_of(job)
    assert ground.car_park_points(square(2000)) == pytest.approx(np.array([[530, 50]]), abs=0.1)
    steep = ground.shape(square(2000)).intersection(shapely.box(100, -999, 2000, 999))
    assert steep.bounds == pytest.approx((500, 20, 560, 80), abs=1.5)
    assert ground.drive_min(np.array([[530.0, 50]])) == pytest.approx(1.93 / 25 * 60, abs=0.01)
    inside, beside, barred = check(job, HERE.sites([(530, 50), (530, 0), (1030, 50)])).trailers
    assert (inside.problem, inside.car_park, inside.route.depot) == (None, "Summit car park", "Depot 1")
    assert ("slope" in beside.problem, beside.car_park) == (True, "")
    assert barred.problem == "in a no-parking zone"
