import numpy as np
import pytest
import shapely

from recovery_core.geometry.shapes import Mosaic, beyond
from tests.scenarios import blob, disc, square


@pytest.mark.parametrize("seed", range(5))
def test_beyond_leaves_out_all_ground_within_the_distance_and_little_more(seed):
    rng = np.random.default_rng(seed)
    shape = shapely.GeometryCollection(
        [blob(rng, 2), shapely.LineString(rng.uniform(-9, 9, (5, 2))), shapely.Point(8, 8)]
    )
    xy = rng.uniform(-10, 10, (50_000, 2))
    far, distance = (
        shapely.contains_xy(beyond(square(10), shape, 2), *xy.T),
        shapely.distance(shape, shapely.points(xy)),
    )
    assert distance[far].min() > 2
    assert distance[~far].max() < 2.02


def test_a_mosaic_cuts_as_the_whole_shape_does():
    whole = shapely.segmentize(square(10).difference(disc(4)), 0.01)
    cutters = np.array([disc(5), disc(1), disc(3, 9, 9)], dtype=object)
    for piece, cutter in zip(Mosaic(whole).cut(cutters), cutters, strict=True):
        assert piece.is_valid
        assert piece.symmetric_difference(whole & cutter).area < 1e-9
