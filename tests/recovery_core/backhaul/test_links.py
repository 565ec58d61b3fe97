import numpy as np
import pytest
from scipy import ndimage

from recovery_core import BarredLink, HeightGrid, Terrain
from recovery_core.backhaul.aiming import horizon, link_between
from recovery_core.backhaul.links import clear_links, paths_in_range
from recovery_core.coverage.masts import Masts, MastType
from tests.hills import edited, grid, hilly, level, rolling, wall
from tests.scenarios import GEOD, HERE, Place

FLAT = HERE.scenario()


def masts(xy, height_m=15.0, range_m=20_000.0, place=HERE):
    lonlat = place.lonlat(xy)
    pairs = zip(np.broadcast_to(height_m, len(lonlat)), np.broadcast_to(range_m, len(lonlat)), strict=True)
    return Masts(lonlat, [MastType(800, height, 15, link_range_m=reach) for height, reach in pairs])


def spare_m(scenario, *arguments, **named):
    return paths_in_range(scenario, masts(*arguments, **named), None, -np.inf).spare_m[0]


def link(scenario, pair):
    return link_between(scenario, pair, own_id="T1", to_id="S0", to_name="", to_kind="station")


def test_a_smooth_earth_takes_its_bulge_and_60_per_cent_of_the_zone():
    # The field formulas, in km and GHz: a bulge of d1 d2 / 17 and a first zone of 8.657 √(d / f), in metres.
    assert spare_m(FLAT, [(0, 0), (10_000, 0)]) == pytest.approx(15 - 25 / 17 - 0.6 * 8.657 * (10 / 6) ** 0.5, abs=0.01)


def test_a_short_link_has_no_more_to_spare_than_its_lower_mast():
    assert 1.5 < spare_m(FLAT, [(0, 0), (200, 0)], [2, 40]) <= 2


def test_trees_stand_only_beyond_100_m_from_each_end():
    wooded = edited(FLAT, tree_height_m=20)
    assert spare_m(wooded, [(0, 0), (190, 0)]) == spare_m(FLAT, [(0, 0), (190, 0)])
    assert spare_m(wooded, [(0, 0), (4000, 0)]) == pytest.approx(spare_m(FLAT, [(0, 0), (4000, 0)]) - 20)
    # The first tree is the tightest: 100 m along a line that climbs from 10 m to 110 m in a kilometre.
    assert spare_m(wooded, [(0, 0), (1000, 0)], [10, 110]) == pytest.approx(20 - 20 - 0.6 * 2.121, abs=0.02)


@pytest.mark.parametrize("place", [HERE, Place(179.99, -16.8), Place(15.6, 78.2)])
def test_the_spare_height_is_that_of_a_geodesic_sampled_every_metre(place):
    scenario = hilly(place=place)
    heights = scenario.terrain.grids[0]
    ends = masts(np.random.default_rng(2).uniform(-5000, 5000, (6, 2)), [15, 30, 200, 15, 90, 40], place=place)
    for first, second, found_m in zip(*paths_in_range(scenario, ends, None, -np.inf), strict=True):
        length = GEOD.inv(*ends.lonlat[first], *ends.lonlat[second])[2]
        line = GEOD.inv_intermediate(
            *ends.lonlat[first], *ends.lonlat[second], int(length), 0, 0, 0, return_back_azimuth=False
        )
        nodes = [
            (heights.north - np.array(line.lats)) / heights.step_lat,
            (np.array(line.lons) - heights.west) % 360 / heights.step_lon,
        ]
        ground = ndimage.map_coordinates(heights.heights_m, nodes, float, order=1)
        near = np.linspace(0, length / 1000, len(ground))
        far = near[::-1]
        sight = np.linspace(ground[0] + ends.height_m[first], ground[-1] + ends.height_m[second], len(ground))
        needed = near * far / 16.99 + 0.6 * 17.31 * np.sqrt(near * far / (6 * near[-1]))
        assert found_m == pytest.approx((sight - ground - needed).min(), abs=0.35)


def test_a_link_is_the_same_from_either_end_and_giving_up_early_loses_none():
    scenario = hilly(rolling)
    many = masts(np.random.default_rng(3).uniform(-5000, 5000, (300, 2)), range_m=3000)
    every = paths_in_range(scenario, many, None, -np.inf)
    clear = clear_links(scenario, many)
    assert 100 < len(clear.first) < len(every.first) / 2
    np.testing.assert_array_equal(np.array(clear), np.array(every)[:, every.spare_m >= 0])
    both_ways = clear_links(scenario, many, many)
    back = {(second, first): spare for first, second, spare in zip(*both_ways, strict=True)}
    assert [back[pair] for pair in zip(clear.first, clear.second, strict=True)] == clear.spare_m.tolist()


def test_the_shorter_of_two_radios_sets_the_range():
    pairs = clear_links(FLAT, masts([(0, 0), (4999, 0), (-5001, 0), (100, 0)], range_m=[5000, 9000, 12_000, 0]))
    assert list(zip(pairs.first, pairs.second, strict=True)) == [(0, 1)]


def test_a_barred_link_is_barred_both_ways_and_only_near_its_ends():
    barred = edited(FLAT, barred_links=[BarredLink(*HERE.lonlat([(0, 0), (3000, 0)]).ravel())])
    near, far = masts([(150, 0), (0, 250)]), masts([(3000, 0)])
    assert clear_links(barred, near, far).first.tolist() == [1]
    assert clear_links(barred, far, near).second.tolist() == [1]


def test_a_link_over_unknown_ground_is_not_clear():
    whole = grid(level)
    holed = whole.heights_m.copy()
    holed[66, 66] = np.nan
    scenario = hilly(terrain=Terrain((edited(whole, heights_m=holed),)))
    pairs = clear_links(scenario, masts([(-2000, 0), (2000, 0), (2000, 900), (7000, 0)], 100))
    assert list(zip(pairs.first, pairs.second, strict=True)) == [(0, 2), (1, 2)]


def test_a_link_lies_on_whichever_grid_holds_it():
    elsewhere = HeightGrid(heights_m=np.zeros((3, 3)), west=20, north=40, step_lon=0.01, step_lat=0.01)
    scenario = hilly(terrain=Terrain((elsewhere, grid(level))))
    assert link(scenario, masts([(0, 0), (2000, 0)])).profile.ground_m == pytest.approx(200)


def test_a_link_says_where_to_aim():
    found = link(FLAT, masts([(0, 0), (-3000, -3000)], [10, 110]))
    assert (found.length_km, found.bearing_deg) == pytest.approx((4.243, 225), abs=0.001)
    assert found.back_bearing_deg == pytest.approx(45, abs=0.1)
    # atan(100 / 4243) is 1.350°, and the far end lies 0.014° below the level.
    assert (found.tilt_deg, found.back_tilt_deg) == pytest.approx((1.336, -1.364), abs=0.001)
    assert (found.raise_m, found.thin) == (0, False)


def test_a_blocked_link_says_where_and_how_much_more_mast_would_clear_it():
    scenario = hilly(wall)
    found = link(scenario, masts([(2500, 0), (-500, 0)]))
    profile = found.profile
    assert profile.distances_m[profile.tightest] == pytest.approx(2000, abs=50)
    assert (profile.fresnel_m - profile.treetops_m).min() == pytest.approx(found.spare_m)
    assert found.raise_m == pytest.approx(-3 * found.spare_m, rel=0.05)
    assert spare_m(scenario, [(2500, 0), (-500, 0)], [15 + found.raise_m, 15]) == pytest.approx(0.02, abs=0.02)


def test_a_link_across_the_180th_meridian_is_drawn_the_short_way():
    place = Place(180, 0)
    assert link(place.scenario(), masts([(-1000, 0), (1000, 0)], place=place)).line.length < 0.02


def test_the_horizon_is_the_steepest_ground_in_any_direction():
    ramp = Terrain((grid(lambda x, y: 200 + 0.5 * np.clip(-x, 0, 2000)),))
    assert horizon(ramp, HERE.lonlat([(0, 0)])[0]) == pytest.approx((26.5, 270), abs=0.2)
    assert horizon(ramp, HERE.lonlat([(90_000, 0)])[0]) is None


def test_a_link_runs_straight_along_a_hillside_where_a_line_of_latitude_would_not():
    # At this latitude the two part by 9 m in 10 km.
    arctic = Place(15.6, 78.2)
    hillside = hilly(lambda x, y: 3500 + 0.5 * y, place=arctic)
    along = spare_m(hillside, [(-5000, 0), (5000, 0)], place=arctic)
    assert along == pytest.approx(spare_m(FLAT, [(-5000, 0), (5000, 0)]), abs=0.1)
