import geopandas as gpd
import numpy as np
import pytest
import shapely

from recovery_core import InputError, ReadOptions
from recovery_core.readers.roads import read_roads
from recovery_core.roads.network import network_of
from tests.roadmaps import TOWN, reading_of, road
from tests.scenarios import HERE, Place, square

MAIN = road((-500, 0), (500, 0))


def pieces(reading):
    return len(network_of(reading.roads).piece_m)


def parallel(column, values):
    return [road((0, 100 * row), (90, 100 * row), **{column: value}) for row, value in enumerate(values)]


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (road((506, 0), (900, 0)), 1),
        (road((33, 8), (33, 400)), 1),
        (road((33, -8), (33, 400)), 1),
        (road((33, 12), (33, 400)), 2),
        (road((33, -400), (33, 400)), 1),
        (road((33, -400), (33, 400), bridge="yes"), 2),
        (road((505, 0), (900, 0), bridge="yes"), 1),
    ],
    ids=["end to end", "short", "overshot", "too far", "crossing", "overpass", "onto a bridge"],
)
def test_lines_that_were_drawn_to_meet_are_joined(other, expected):
    reading = reading_of(MAIN, other)
    assert pieces(reading) == expected
    assert any("joined" in notice or "junctions" in notice for notice in reading.notices) == (expected == 1)


def test_a_road_that_is_given_twice_is_one_road():
    reading = reading_of(MAIN, road((500, 0), (-500, 0)), road((506, 0), (900, 0)))
    assert network_of(reading.roads).piece_m == pytest.approx([1400], abs=0.1)
    assert "cross" not in reading.notices[-1]
    both_ways = reading_of(road((0, 0), (90, 0), oneway="yes"), road((90, 0), (0, 0), oneway="yes"))
    assert len(both_ways.roads.segments) == 2


def test_a_road_that_ends_under_a_bridge_does_not_join_it():
    assert pieces(reading_of(road((-500, 0), (500, 0), bridge="T"), road((33, 2), (33, 400)))) == 2


def test_where_crossroads_share_a_vertex_other_crossings_are_overpasses():
    main = road((-500, 0), (-200, 0), (200, 0), (500, 0))
    crossroads = [road((x, -90), (x, 0), (x, 90)) for x in (-200, 200)]
    reading = reading_of(main, *crossroads, road((33, -400), (33, 400)))
    assert pieces(reading) == 2
    assert "1 place, taken to be overpasses" in reading.notices[-1]


def test_a_road_over_the_180th_meridian_stays_whole_and_keeps_its_direction():
    place = Place(180, -16.8)
    network = network_of(reading_of(road((500, 0), (-450, 0), oneway="yes"), place=place).roads)
    assert network.piece_m == pytest.approx([950], abs=0.1)
    assert (np.diff(network.xy[network.roads.segments, 0]) < 0).all()


@pytest.mark.parametrize(
    ("column", "values", "eastward"),
    [
        ("oneway", ["yes", "no", "-1"], [1, 0, -1]),
        ("oneway", ["F", "B", "T"], [1, 0, -1]),
        ("ONE_WAY", ["FT", "", "TF"], [1, 0, -1]),
        ("oneway", [True, False], [1, 0]),
        ("direction", ["N", "S", "E"], [0, 0, 0]),
        ("other_tags", ['"oneway"=>"yes","lanes"=>"2"', ""], [1, 0]),
    ],
)
def test_one_way_roads_are_read_from_the_usual_columns(column, values, eastward):
    roads = reading_of(*parallel(column, values)).roads
    assert (np.sign(np.diff(roads.lonlat[roads.segments, 0]))[:, 0] * roads.one_way[roads.way]).tolist() == eastward


@pytest.mark.parametrize(
    ("column", "values", "classes"),
    [
        ("fclass", ["primary_link", "track_grade2", "footway"], ("primary_link",)),
        ("MTFCC", ["S1200", "S1500"], ("secondary",)),
        ("MTFCC", ["S1100", "S1630"], ("motorway", "motorway_link")),
        ("highway", ["service", ""], ("service",)),
        ("type", ["red", "green"], ("", "")),
    ],
)
def test_classes_are_read_and_tracks_are_left_out_with_a_notice(column, values, classes):
    reading = reading_of(*parallel(column, values))
    assert reading.roads.classes == classes
    assert any("left out as tracks" in notice for notice in reading.notices) == (len(classes) < len(values))


def test_an_interstate_is_no_place_to_stand_and_is_driven_both_ways():
    roads = reading_of(*parallel("MTFCC", ["S1100", "S1630", "S1200"])).roads
    assert roads.parkable.tolist() == [False, False, True]
    assert not roads.one_way.any()


def test_a_word_for_nothing_makes_no_bridge_and_no_name():
    roads = reading_of(*parallel("bridge", ["nan", "NULL", "<NA>", "0.0", "-9999", "viaduct", "1.0"])).roads
    assert roads.structures == ("",) * 5 + ("bridge",) * 2
    assert reading_of(*parallel("name", ["nan", "Nan"])).roads.names == ("", "Nan")


@pytest.mark.parametrize(
    ("column", "values", "field", "expected"),
    [
        ("max_height_ft", [10, 0, -1, "3.5 m"], "max_height_m", [3.048, np.nan, np.nan, 3.5]),
        ("WeightLimitLbs", [10_000, "nan"], "max_weight_t", [4.5359, np.nan]),
        ("maxweightr", ["7,5"], "max_weight_t", [7.5]),
        ("HGV", ["N", "Y"], "max_weight_t", [3.5, np.nan]),
        ("other_tags", ['"maxheight"=>"7\'6\\""'], "max_height_m", [2.286]),
    ],
)
def test_limits_are_read_from_the_usual_columns(column, values, field, expected):
    assert getattr(reading_of(*parallel(column, values)).roads, field) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("column", "values"),
    [("motor_vehi", ["no", "yes"]), ("STATUS", ["Proposed", "Open"]), ("oneway", ["reversible", "alternating"])],
)
def test_a_line_that_is_barred_is_left_out(column, values):
    assert len(reading_of(*parallel(column, values)).roads.names) == 1


def test_columns_that_only_share_a_tags_name_take_no_road_away():
    line = road((0, 0), (90, 0), width=1, construction="1985", status="Adopted", service="weekly")
    assert len(reading_of(line).roads.names) == 1


def test_a_barrier_that_is_a_point_parts_the_line_that_it_is_on():
    reading = reading_of(MAIN, road((33, 1), barrier="bollard"), road((200, 9), barrier="bollard"))
    assert network_of(reading.roads).piece_m == pytest.approx([533, 467], abs=0.1)
    assert "of 2 points with a barrier, a ford or a limit, 1 lay on a road" in reading.notices[-1]


def test_a_bridge_joins_nothing_that_it_crosses_whichever_comes_first():
    assert pieces(reading_of(road((33, -400), (33, 400), bridge="yes"), MAIN)) == 2


def test_a_line_of_no_class_is_kept_as_far_out_as_a_main_road():
    far = [
        road((60_000, 0), (60_000, 90), name="plain"),
        road((61_000, 0), (61_000, 90), name="lane", fclass="service"),
    ]
    assert reading_of(*far, scenario=HERE.scenario(square(2000))).roads.names == ("plain",)


def test_a_value_that_is_not_understood_is_named():
    assert '"sometimes", which is not understood' in reading_of(*parallel("oneway", ["yes", "sometimes"])).notices[-1]


def test_the_planner_may_choose_the_column_of_names():
    line = road((0, 0), (90, 0), FULLNAME="High St", local="Y Stryd Fawr")
    assert reading_of(line).roads.names == ("High St",)
    assert reading_of(line, options=ReadOptions(columns={"name": "local"})).roads.names == ("Y Stryd Fawr",)


def test_a_projected_layer_among_others_is_read(tmp_path):
    path = tmp_path / "map.gpkg"
    lines = [HERE.shape(shapely.LineString(xy)) for xy, _ in TOWN]
    gpd.GeoDataFrame([tags for _, tags in TOWN], geometry=lines, crs=4326).to_crs(25832).to_file(path, layer="streets")
    gpd.GeoDataFrame(geometry=[HERE.shape(square(9))], crs=4326).to_file(path, layer="parks")
    network = network_of(read_roads(path).roads)
    assert network.piece_m == pytest.approx([23_000], abs=1)
    assert network.length_m.max() <= 100.1


def test_a_file_with_no_lines_is_refused(tmp_path):
    (tmp_path / "points.csv").write_text("latitude,longitude\n50,9\n")
    with pytest.raises(InputError, match=r"points\.csv holds no lines"):
        read_roads(tmp_path / "points.csv")
