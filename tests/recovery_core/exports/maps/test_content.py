import numpy as np
import pytest
import shapely

from recovery_core import check
from recovery_core.exports.layers import layers_of, looks_of
from recovery_core.exports.maps import basemap
from recovery_core.exports.maps.content import map_contents
from tests.recovery_core.exports.plans import FIJI, behind_a_ridge, driven
from tests.roadmaps import TOWN, road, town
from tests.scenarios import HERE


def test_stations_are_circles_only_with_discs():
    [flat] = map_contents(check(HERE.scenario(up=((0, 1000),)), []))
    [hilly] = map_contents(behind_a_ridge())
    assert flat.station_discs[:, 2] == pytest.approx([3000], rel=1e-4)
    assert "station_coverage" not in flat.drawn
    assert not len(hilly.station_discs)
    assert len(hilly.drawn["station_coverage"].shapes)


@pytest.mark.parametrize("place", [HERE, FIJI], ids=["europe", "meridian"])
def test_each_mast_has_its_own_footprint_and_route(place):
    [content] = map_contents(driven(place))
    footprints = content.drawn["plan_coverage"]
    areas = [shapely.area(footprints.shapes[footprints.masts == number]).sum() for number in (1, 2, 3)]
    assert areas == pytest.approx(np.pi * np.array([1475, 1500, 775]) ** 2, rel=0.01)
    assert [placed.route.length for placed in content.masts] == pytest.approx([13_010, 6010, 11_510], abs=20)
    assert shapely.length(content.drawn["closed_road"].shapes).sum() > 0


@pytest.mark.parametrize("plan", [driven, behind_a_ridge])
def test_every_feature_has_a_look_and_reaches_the_map(plan):
    [content] = map_contents(plan())
    wanted = {feature.look for layer in layers_of(plan()) for feature in layer.features}
    assert wanted <= set(looks_of(plan()))
    assert wanted <= set(content.drawn)


def test_of_too_many_lanes_those_near_a_route_are_kept(monkeypatch):
    far = road((5000, 0), (5000, 4000), name="Far Lane", highway="residential")
    plan = check(town(lines=(*TOWN, far)), HERE.sites([(-2010, 1000)]))
    assert "Far Lane" in map_contents(plan)[0].roads["road"].names
    monkeypatch.setattr(basemap, "_MOST_LANE_POINTS", 3)
    assert set(map_contents(plan)[0].roads["road"].names) == {"Hill Road"}
