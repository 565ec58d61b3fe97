import numpy as np
import pytest
import shapely

from dashboard.map.geometry import drawable, frame


@pytest.mark.parametrize(
    ("longitudes", "west", "east"), [([179, -179], 179, 181), ([-1, 1], -1, 1), ([-9, -8], -9, -8)]
)
def test_a_frame_goes_the_short_way_round(longitudes, west, east):
    assert frame(np.column_stack([longitudes, [10.0, 11.0]])) == [[10, west], [11, east]]


def test_a_huge_shape_is_thinned_but_keeps_its_smallest_piece():
    shape = shapely.MultiPolygon(
        [shapely.Point(0, 0).buffer(1, quad_segs=60_000), shapely.box(2, 2, 2.000002, 2.000002)]
    )
    drawn = shapely.geometry.shape(drawable([shape])[0])
    assert shapely.get_num_coordinates(drawn) < 200_000
    assert len(drawn.geoms) == 2
    assert drawn.area == pytest.approx(shape.area, rel=1e-4)
