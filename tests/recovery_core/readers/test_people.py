import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, ReadOptions, read_people
from tests.recovery_core.readers.samples import NAMES, SQUARE, feature, geojson, lines, said, with_column, write


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Population", ["1200", "35", "0", "15000"]),
        ("POP2020", ['"1,200"', "35", "0", '"15,000"']),
        ("weight", ["1200.0", "35", "", "15 000"]),
        ("Einwohner", ["1.200", "35", "0", "15.000"]),
        ("pop_density,pop_male,total_pop", ["9,600,1200", "9,1,35", "9,0,0", "9,1,15000"]),
    ],
)
def test_weight_columns(tmp_path, title, values):
    assert read_people(write(tmp_path, with_column(title, values))).people.weights.tolist() == [1200, 35, 0, 15000]


def test_weights_may_be_fractions(tmp_path):
    path = write(tmp_path, with_column("weight", ["1.125", "2.375", "1", "3"]))
    assert read_people(path).people.weights.tolist() == [1.125, 2.375, 1, 3]


def test_places_at_one_position_are_not_merged(tmp_path):
    assert read_people(write(tmp_path, "lat,lon,people\n40.1,-3.1,5\n40.1,-3.1,7\n")).people.weights.sum() == 12


def test_each_feature_counts_once_whatever_its_parts(tmp_path):
    islands = shapely.MultiPolygon([SQUARE, shapely.box(-4, 41, -3.9, 41.1)])
    features = [
        feature(shapely.MultiPoint([(-3, 40), (-3.1, 40)]), pop=10),
        feature(shapely.GeometryCollection([islands, shapely.Point(-3.7, 40.4)]), pop=100),
        feature(shapely.LineString([(-3, 40), (-3.1, 40)]), pop=1000),
        feature(shapely.Point(-3.2, 40), pop=1),
    ]
    reading = read_people(write(tmp_path, geojson(*features), "census.geojson"))
    assert reading.people.weights.tolist() == [5, 5, 100, 1]
    assert reading.people.geometries[2].equals(islands)
    assert shapely.get_x(reading.people.geometries[[0, 1, 3]]).tolist() == [-3, -3.1, -3.2]
    assert "feature 3: lines" in said(reading)


@pytest.mark.parametrize("text", [lines(), with_column("pop2010,pop2020", ["1,2"] * 4)])
def test_no_column_or_several_are_asked_about(tmp_path, text):
    path = write(tmp_path, text)
    with pytest.raises(DoubtError, match="--column weight=NAME"):
        read_people(path)
    assert read_people(path, ReadOptions(columns={"weight": ""})).people.weights.tolist() == [1] * 4


@pytest.mark.parametrize("value", ["many", "-5"])
def test_a_bad_weight_names_its_row(tmp_path, value):
    with pytest.raises(InputError, match=f'row 3: "{value}" in column "population"'):
        read_people(write(tmp_path, with_column("population", [1, value, 3, 4])))


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Einwohner je km²,Einwohner", "9.5,1200|1.5,35|0,0|80.1,15000"),
        ("Prioridad,Habitantes", "1,1200|2,35|3,0|1,15000"),
        ("pop_65_plus,pop_2021,households", "300,1200,500|5,35,12|0,0,0|900,15000,6000"),
        ("Population (en milliers)", "1.2|0.035|0|15"),
        ("Einwohner in Tsd.", '"1,2"|"0,035"|0|15'),
        ("Pop ('000)", "1.200|0.035|0|15.000"),
        ("人口(万人)", "0.12|0.0035|0|1.5"),
        ("Население (тыс.)", "1.2|0.035|0|15"),
        ("residents", "1200|35|-666666666|15000"),
        ("residents", "1200|35|-3.4028235e+38|15000"),
        ("residents", "1200|35|9999999|15000"),
        ("residents", "1200|35|..|15000"),
        ("Jumlah penduduk,income", "1200,40000|35,52000|0,61000|15000,39000"),
    ],
)
def test_one_plain_count_is_read(tmp_path, title, values):
    reading = read_people(write(tmp_path, with_column(title, values.split("|"))))
    assert reading.people.weights.tolist() == [1200, 35, 0, 15000]
    assert reading.account.endswith("That counts 16,235 in all.")


@pytest.mark.parametrize(
    ("title", "values", "named"),
    [
        ("hab/km2,P21", "9.5,1200|1.5,35|0,0|80.1,15000", "P21"),
        ("Pop per sq mi", "9|1|0|80", "Pop per sq mi"),
        ("Bevölkerungsdichte", "9|1|0|80", "Bevölkerungsdichte"),
        ("pop_tiheys", "9.5|1.5|0|80.1", "pop_tiheys"),
        ("pop_elderly,T_TL", "300,1200|5,35|0,0|900,15000", "T_TL"),
        ("POP_0_14,P0010001", "300,1200|5,35|0,0|900,15000", "P0010001"),
        ("priority,Wakazi", "1,1200|2,35|3,0|1,15000", "Wakazi"),
        ("weight,POP2020", "1,1200|2,35|3,0|1,15000", "POP2020"),
        ("weight,persons_over_70", "1,1200|2,35|3,0|1,15000", "persons_over_70"),
    ],
)
def test_what_may_not_be_everyone_is_asked_about(tmp_path, title, values, named):
    path = write(tmp_path, with_column(title, values.split("|")))
    with pytest.raises(DoubtError, match=named) as doubt:
        read_people(path)
    for answer in doubt.value.question.answers[:-1]:
        assert answer.outcome == f"{read_people(path, answer.options).people.weights.sum():,.0f} in all"


@pytest.mark.parametrize(
    ("headings", "cells", "named"),
    [
        ("name", "{name}", True),
        ("SAL_CODE21,SAL_NAME21", "SAL1{lat:.0f},{name}", True),
        ("Gemeinde,Ort", "Nord,{name}", True),
        ("State name,address", "Nord,{name}", False),
        ("Street name", "{name}", False),
    ],
)
def test_places_keep_their_names(tmp_path, headings, cells, named):
    text = lines(f"{headings},lat,lon,population", cells + ",{lat},{lon},10")
    assert read_people(write(tmp_path, text)).people.names == (NAMES if named else ())


def test_several_files_add_up(tmp_path):
    north = write(tmp_path, "name,lat,lon,population\nAlto,40.5,-3.7,700\n", "north.csv")
    south = write(tmp_path, "lat,lon,population\n40.3,-3.7,40\n", "south.csv")
    reading = read_people([north, south])
    assert (reading.people.weights.tolist(), reading.people.names, reading.notices) == ([700, 40], ("Alto", ""), ())
    twice = read_people([north, south, north])
    assert twice.people.weights.sum() == 740
    assert "counted once" in said(twice)
    later = read_people([north, write(tmp_path, "lat,lon,population\n40.5,-3.7,720\n", "later.csv")])
    assert later.people.weights.sum() == 1420
    assert "later.csv and north.csv have people on the same ground" in said(later)
