import numpy as np
import pytest
import shapely

from recovery_core import Terrain, check
from recovery_core.coverage.terrain import parts, region
from recovery_core.coverage.terrain.landscape import Landscape, Setting
from tests.hills import grid, hilly, rolling
from tests.scenarios import HERE, Place, square


def landscape(job):
    return Landscape(Setting.of(job), job.terrain)


@pytest.mark.parametrize(("place", "given"), [(Place(179.99, -16.8), True), (HERE, False)], ids=["area", "no area"])
def test_a_strip_that_lies_askew_gets_fewer_cells_and_the_same_figures(monkeypatch, place, given):
    strip = shapely.LineString([(-4000, -3000), (4000, 3000)]).buffer(150) if given else None
    stations = [(-3200, -2400), (0, 0), (3200, 2400)]
    fields = {"up": stations[:1], "down": stations[1:], "station_radius_m": 500, "trailer_radius_m": 500}
    plans, cells = [], []
    for least in (0, np.inf):
        monkeypatch.setattr(parts, "_TURNED_CELLS", least)
        job = hilly(area=strip, place=place, **fields)
        cells.append(len(landscape(job)))
        plans.append(check(job, place.sites([(200, 100)])))
    turned, upright = plans
    assert cells[0] < 0.55 * cells[1]
    assert turned.trailers[0].adds_km2 == pytest.approx(upright.trailers[0].adds_km2, rel=0.02)
    assert turned.gap.symmetric_difference(upright.gap).area < 0.08 * upright.gap.area


def test_a_wide_station_is_traced_to_far_fewer_cells_with_the_same_result(monkeypatch):
    terrain = Terrain((grid(lambda x, y: rolling(x, y) / 4),))
    job = hilly(area=square(600), down=[(-5000, 0)], station_radius_m=8000, trailer_radius_m=300, terrain=terrain)
    paths = []
    real = region.levels_at
    monkeypatch.setattr(region, "levels_at", lambda *given: paths.append(len(given[3])) or real(*given))
    by_blocks = landscape(job)
    traced = sum(paths)
    monkeypatch.setattr(region, "_BLOCKS_PER_RADIUS", np.inf)
    by_cells = landscape(job)
    found, exact = (each.strongest(each.stations.values()) for each in (by_blocks, by_cells))
    assert traced < 0.4 * (sum(paths) - traced)
    assert len(np.unique(exact)) > 2
    assert (found != exact).mean() < 0.002
