import numpy as np
import pytest
import shapely

from recovery_core.geometry.projection import Plane, middle
from recovery_core.geometry.shapes import discs
from tests.scenarios import GEOD, PLACES


@pytest.mark.parametrize("centre", PLACES)
@pytest.mark.parametrize(("away_m", "error_m"), [(0, 0.001), (200e3, 0.001), (2_000e3, 0.8)])
def test_circles_in_the_plane_are_circles_on_the_ellipsoid(centre, away_m, error_m):
    plane = Plane(*centre)
    for bearing in range(20, 360, 45):
        site = np.array([GEOD.fwd(*centre, bearing, away_m)[:2]])
        (circle,) = discs(*plane.circles(plane.xy(site), 5000.0))
        edge = plane.lonlat(shapely.get_coordinates(circle))
        assert GEOD.inv(*np.broadcast_to(site, edge.shape).T, *edge.T)[2] == pytest.approx(5000, abs=error_m)
        assert plane.area_m2(circle) == pytest.approx(np.pi * 5000**2, rel=5e-4)


def test_the_middle_of_points_across_the_180th_meridian_is_on_it():
    assert np.abs(middle(np.array([[179.0, 0], [-179.0, 0]]))) == pytest.approx([180, 0])
