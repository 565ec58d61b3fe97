import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import clean_shape


def test_a_sound_shape_is_untouched():
    shape = shapely.box(1, 2, 3, 4).difference(shapely.box(1.5, 2.5, 2, 3))
    assert clean_shape(shape, "The zone") == (shape, ())


def test_a_bow_tie_keeps_both_halves():
    shape, (notice,) = clean_shape(shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), "The zone")
    assert (shape.is_valid, shape.area) == (True, 2)
    assert "crossed itself" in notice


def test_overlapping_parts_are_all_inside():
    shape, _ = clean_shape(shapely.MultiPolygon([shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)]), "The zone")
    assert shape.equals(shapely.box(0, 0, 3, 1))


def test_a_wrapped_world_is_brought_back():
    assert clean_shape(shapely.box(498, -35, 499, -34), "The zone")[0].bounds == (138, -35, 139, -34)
    assert clean_shape(shapely.Point(-222, 10), "The zone")[0] == shapely.Point(138, 10)


@pytest.mark.parametrize("east", [181, -179])
def test_a_shape_across_the_meridian_is_cut(east):
    shape, (notice,) = clean_shape(shapely.Polygon([(179, 0), (east, 0), (east, 1), (179, 1)]), "The zone")
    assert shape.equals(shapely.box(179, 0, 180, 1) | shapely.box(-180, 0, -179, 1))
    assert "180th meridian" in notice


def test_a_road_across_the_meridian_takes_the_short_way():
    assert clean_shape(shapely.LineString([(179, 0), (-179, 0)]), "The road")[0].length == 2


@pytest.mark.parametrize("shape", [shapely.box(-180, -90, 180, 90), shapely.box(179, 0, 180, 1)])
def test_shapes_that_end_at_the_meridian_stay(shape):
    assert clean_shape(shape, "The zone")[0].equals(shape)


@pytest.mark.parametrize(
    ("shape", "fault"),
    [
        (shapely.Polygon(), "encloses no ground"),
        (shapely.Polygon([(0, 0), (1, 1), (2, 2)]), "encloses no ground"),
        (shapely.box(0, 0, 1, 95), "not on Earth"),
    ],
)
def test_nothing_left(shape, fault):
    with pytest.raises(InputError, match=f"The zone .*{fault}"):
        clean_shape(shape, "The zone")
