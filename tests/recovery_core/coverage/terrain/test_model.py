import numpy as np
import pytest
import shapely

from recovery_core import InputError, Site, Stations, check, coverage_complex, survey
from recovery_core.coverage.terrain import region
from recovery_core.coverage.terrain.profile import best_profile
from recovery_core.scenario import Depot, Roads, Terrain
from tests.hills import edited, grid, hilly, level, margins_db, rolling, wall
from tests.scenarios import GEOD, HERE, Place, disc, ring, square

PLACES = [HERE, Place(179.995, -16.8), Place(15.6, 78.2)]


def km2(shape):
    return abs(GEOD.geometry_area_perimeter(shapely.orient_polygons(shape))[0]) / 1e6


def sizes(plan):
    gained = plan.trailers[0].adds_km2
    return plan.before.uncovered_km2, plan.after.uncovered_km2, plan.lost_km2, plan.never_covered_km2, gained


def holds(shape, *xy, place=HERE):
    return shapely.contains_xy(shape, *place.lonlat(xy).T).tolist()


@pytest.mark.parametrize("place", PLACES)
def test_level_ground_gives_the_figures_of_discs(place):
    scenario = hilly(level, place=place, up=[(-1000, 0)], down=[(900, 900)], tolerance_m=50)
    sites = place.sites([(300, -600)])
    predicted = check(scenario, sites)
    proven = check(edited(scenario, terrain=None), sites)
    assert (predicted.model, predicted.trailers[0].elevation_m) == ("terrain", pytest.approx(200))
    assert predicted.area_km2 == pytest.approx(proven.area_km2)
    assert sizes(predicted) == pytest.approx(sizes(proven), rel=0.015)
    assert km2(predicted.trailers[0].footprint) == pytest.approx(np.pi * 0.75**2, rel=0.01)
    assert km2(predicted.station_coverage) == pytest.approx(np.pi * 0.8**2, rel=0.01)
    for shape in predicted.gap, predicted.uncovered, predicted.trailers[0].footprint, predicted.prediction.marginal:
        assert shape.is_valid
        assert np.abs(shapely.get_coordinates(shape)[:, 0]).max() <= 180


@pytest.mark.parametrize("place", PLACES)
def test_people_at_points_are_judged_by_their_own_paths(place):
    xy = np.random.default_rng(0).uniform(-1490, 1490, (500, 2))
    weights = np.arange(1.0, 501)
    scenario = hilly(place=place, people=place.people(shapely.points(xy), weights), trailer_height_m=20)
    mast = place.lonlat([(100, 200)])[0]
    covered = margins_db(scenario.terrain.grids[0], mast, place.lonlat(xy), 800, 20) >= 0
    assert 50 < covered.sum() < 400
    assert check(scenario, [Site(*mast)]).trailers[0].adds_people == weights[covered].sum()


def test_shares_with_less_and_more_signal_and_the_shapes_agree_with_single_paths():
    scenario = hilly(area=square(1000))
    plan = check(scenario, HERE.sites([(100, 200)]))
    lonlat = HERE.lonlat(np.mgrid[-975:1000:50, -975:1000:50].reshape(2, -1).T)
    margins = margins_db(scenario.terrain.grids[0], HERE.lonlat([(100, 200)])[0], lonlat, 800, 15)
    shares = plan.prediction.share_weaker, plan.after.share, plan.prediction.share_stronger
    assert shares == pytest.approx([(margins >= least).mean() for least in (6, 0, -6)], abs=0.01)
    assert min(np.diff(shares)) > 0.03
    assert (shapely.contains_xy(plan.uncovered, *lonlat.T) == (margins < 0)).mean() > 0.97
    assert (shapely.contains_xy(plan.prediction.marginal, *lonlat.T) == ((margins >= 0) & (margins < 6))).mean() > 0.95


def test_a_ridge_casts_a_shadow_and_a_mast_on_it_reaches_no_farther_than_twice_its_radius():
    below = check(hilly(wall), HERE.sites([(100, 0)])).trailers[0]
    assert holds(below.footprint, (-400, 0), (750, 0)) == [True, False]
    scenario = hilly(wall, square(2500), trailer_radius_m=1200, trailer_height_m=3)
    on_top = check(scenario, HERE.sites([(500, 0)])).trailers[0]
    assert holds(on_top.footprint, (-1800, 0), (-2000, 0)) == [True, False]


def test_a_station_s_own_height_counts():
    scenario = hilly(up=[(0, 0)], down=[])
    stations = scenario.stations
    taller = edited(scenario, stations=edited(stations, height_m=np.array([90.0])))
    same_radio = edited(scenario, station_height_m=90, station_rated_height_m=30)
    assert survey(taller).before.share == survey(same_radio).before.share
    assert survey(taller).before.share != survey(scenario).before.share


def test_the_default_area_is_what_the_stations_on_the_terrain_covered():
    scenario = hilly(wall, None, up=[(-2000, 0), (40_000, 0)], down=[(100, 0)])
    plan = check(scenario, HERE.sites([(0, 0), (1000, 0)]))
    assert holds(plan.gap, (0, 0), (750, 0), (-2000, 0)) == [True, False, False]
    assert plan.area_km2 == pytest.approx(km2(plan.gap) + km2(plan.station_coverage), rel=0.01)
    assert (plan.lost_km2, plan.never_covered_km2) == (plan.before.uncovered_km2, 0)
    assert [trailer.problem for trailer in plan.trailers] == [None, "outside the area"]
    assert any("1 station is beyond the terrain" in notice and "S1" in notice for notice in plan.notices)


def test_the_people_of_polygons_keep_their_total():
    shapes = [square(700), disc(4, 1000, 1000), shapely.box(1000, -500, 2000, 500), shapely.Point(2500, 0)]
    scenario = hilly(level, people=HERE.people(shapes, [1000, 30, 400, 7]), trailer_radius_m=500)
    plan = check(scenario, HERE.sites([(0, 0)]))
    assert plan.people_total == pytest.approx(1230, abs=0.5)
    assert plan.trailers[0].adds_people == pytest.approx(1000 * np.pi * 0.5**2 / 1.4**2, rel=0.02)


def test_a_strip_that_is_thinner_than_a_cell_is_judged_all_along():
    area = shapely.union(shapely.box(-2000, 0, 2000, 3), shapely.box(1900, 0, 2000, 120))
    plan = check(hilly(level, area), HERE.sites([(-1000, 0)]))
    assert plan.trailers[0].adds_km2 == pytest.approx(1.6 * 0.003, rel=0.15)
    assert km2(plan.uncovered) == pytest.approx(plan.after.uncovered_km2, rel=0.05)


def test_a_ring_of_stations_has_a_hole_that_a_trailer_closes():
    plan = check(hilly(level, square(2000), up=ring(8, 1200), down=[]), HERE.sites([(0, 0)]))
    assert [(state.pieces, state.holes) for state in (plan.before, plan.after)] == [(1, 1), (1, 0)]
    before = coverage_complex(plan, with_trailers=False)
    assert (len(before.edges), len(before.triangles)) == (8, 0)
    assert before.holes[0].lacks_m == pytest.approx(400, abs=30)
    assert GEOD.inv(before.holes[0].longitude, before.holes[0].latitude, HERE.longitude, HERE.latitude)[2] < 40
    after = coverage_complex(plan)
    assert (after.is_trailer.sum(), len(after.triangles), after.holes) == (1, 8, ())


def test_what_remains_is_split_by_cause():
    roads = Roads(
        lonlat=HERE.lonlat([(0, -1500), (0, -900), (0, 900), (0, 1500)]),
        segments=np.array([[0, 1], [2, 3]]),
        way=np.arange(2),
        names=("", ""),
        classes=("", ""),
        one_way=np.zeros(2, bool),
        parkable=np.ones(2, bool),
    )
    people = HERE.people(shapely.points([(0, -800), (0, 1200), (750, -1200), (-1450, 0)]), [1, 10, 100, 1000])
    plan = check(hilly(wall, roads=roads, depots=(Depot(*roads.lonlat[0]),), people=people), [])
    assert {part.cause: part.people for part in plan.remainders} == {
        "more_trailers": 1,
        "cut_off": 10,
        "out_of_reach": 1100,
    }
    assert sum(part.area_km2 for part in plan.remainders) == pytest.approx(plan.after.uncovered_km2)
    assert plan.out_of_reach_km2 == pytest.approx(sum(part.area_km2 for part in plan.remainders[1:]))
    assert [holds(piece.geometry, (0, 1200)) for piece in plan.out_of_reach if piece.cut_off] == [[True]]


def test_ground_behind_a_ridge_from_the_only_yard_is_hidden():
    scenario = hilly(wall, shapely.box(-200, -100, 850, 100), allowed=HERE.zones(shapely.Point(100, 0)))
    (piece,) = check(scenario, []).out_of_reach
    assert "hidden by the terrain" in piece.reason
    assert holds(piece.geometry, (700, 0), (200, 0)) == [True, False]


def test_areas_far_apart_each_have_their_own_grid():
    far = Place(-70.0, -33.0)
    one = hilly(up=[(0, 0)], down=[])
    other = hilly(wall, place=far, up=[(0, 0)], down=[])
    lonlat = np.vstack([one.stations.lonlat, other.stations.lonlat])
    both = edited(
        one,
        stations=Stations(("A", "B"), ("", ""), lonlat, np.ones(2, bool), np.full(2, np.nan)),
        area=one.area + other.area,
        terrain=Terrain(other.terrain.grids + one.terrain.grids),
    )
    sites = [*HERE.sites([(900, 0)]), *far.sites([(900, 0)])]
    apart = check(one, sites[:1]).after.uncovered_km2 + check(other, sites[1:]).after.uncovered_km2
    assert check(both, sites).after.uncovered_km2 == pytest.approx(apart)


def with_void(x, y):
    return np.where(x > 700, np.nan, 200.0)


@pytest.mark.parametrize(
    ("heights", "area", "down", "tiles"),
    [
        (level, shapely.box(-1000, -1000, 9000, 1000), (0, 0), "tile N50E009"),
        (level, square(9000), (0, 0), "tiles N50E008, N50E009"),
        (with_void, square(1000), (0, 0), "tile N50E009"),
        (with_void, None, (0, 0), "tile N50E009"),
        (level, None, (-20_000, 70_000), "tile N51E008"),
    ],
)
def test_terrain_that_lacks_land_is_refused_by_tile(heights, area, down, tiles):
    with pytest.raises(InputError, match=f"{tiles}\\. Add elevation files"):
        survey(hilly(heights, area, down=[down]))


def test_sea_beyond_the_terrain_is_level():
    ocean = Place(-30.0, 20.0)
    scenario = hilly(lambda x, y: 0 * x, shapely.box(5000, -1000, 9000, 1000), place=ocean)
    trailer = check(scenario, ocean.sites([(8000, 0)])).trailers[0]
    assert (trailer.elevation_m, trailer.adds_km2) == (0, pytest.approx(np.pi * 0.8**2, rel=0.01))


def test_stations_and_allowed_ground_beyond_the_terrain_are_left_out_with_a_notice():
    road = HERE.zones(shapely.LineString([(0, 0), (1500, 0)]))
    scenario = hilly(with_void, square(500), up=[(900, 0), (30_000, 0)], allowed=road)
    plan = check(scenario, HERE.sites([(900, 0)]))
    assert plan.after.share == 0
    assert plan.trailers[0].elevation_m is None
    assert any("1 station is beyond the terrain" in notice and "(S0)" in notice for notice in plan.notices)
    assert any("allowed ground near the area lies beyond the terrain" in notice for notice in plan.notices)
    assert not any("beyond the terrain" in notice for notice in survey(hilly(level, allowed=road)).notices)


def test_an_edit_traces_only_the_mast_that_moved(monkeypatch):
    scenario = hilly(up=[(-900, 0), (900, 0)])
    sites = HERE.sites([(0, 900), (0, -900)])
    check(scenario, sites)
    traced = []
    signal = region.TerrainRegion.signal
    monkeypatch.setattr(region.TerrainRegion, "signal", lambda *given: traced.append(given) or signal(*given))
    moved = [sites[0], *HERE.sites([(0, -800)])]
    changed = edited(scenario, marked_down=frozenset([0]))
    after = check(changed, moved).after
    assert len(traced) == 1
    assert after == check(edited(changed, terrain=Terrain((grid(rolling),))), moved).after
    assert after != check(edited(changed, frequency_mhz=2600), moved).after


def test_the_profile_names_the_best_mast_and_the_ridge_in_the_way():
    scenario = hilly(wall, up=[(-300, 0)], down=[(1400, 0)])
    up = np.array([True, False])
    behind = HERE.lonlat([(900, 0)])[0]
    blocked = best_profile(scenario, up, [], [], *behind)
    assert (blocked.kind, blocked.id, blocked.covered, blocked.in_range) == ("station", "S0", False, True)
    assert blocked.margin_db == pytest.approx(
        margins_db(scenario.terrain.grids[0], scenario.stations.lonlat[0], [behind], 800, 30)[0], abs=0.05
    )
    assert (blocked.distances_m[-1], blocked.sight_m[0], blocked.sight_m[-1]) == pytest.approx((1200, 230, 201.5))
    assert blocked.ridge.distance_m == pytest.approx(800, abs=60)
    assert blocked.ridge.elevation_m == pytest.approx(420, abs=30)
    repaired = best_profile(scenario, up, HERE.sites([(-900, 0)]), [1], *behind)
    assert (repaired.kind, repaired.index, repaired.covered, repaired.ridge) == ("repair", 1, True, None)
    assert best_profile(scenario, up, HERE.sites([(-900, 0), (950, 0)], id="T4"), [1], *behind).id == "T4"
    assert not best_profile(scenario, up, [], [], *HERE.lonlat([(-2500, 0)])[0]).in_range
    assert best_profile(scenario, up, [], [], 20.0, 50.0) is None
