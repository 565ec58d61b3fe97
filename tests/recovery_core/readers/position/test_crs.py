import pytest

from recovery_core.readers import DoubtError
from recovery_core.readers.position.catalogue import search_systems
from tests.recovery_core.readers.samples import UTM, assert_all_found, geojson, lines, point_features, read, said

METRES = lines("name,x,y", "{name},{x},{y}")


def declaring(name, points=UTM):
    return geojson(*point_features(points), crs={"type": "name", "properties": {"name": name}})


def test_metres_with_no_system_are_asked_about(tmp_path):
    with pytest.raises(DoubtError, match=r"439\d+\.\d+, 447.*not degrees.*--crs") as refusal:
        read(tmp_path, METRES)
    assert refusal.value.topic == "crs"


@pytest.mark.parametrize("crs", ["EPSG:25830", "epsg 25830", "25830", "ETRS89 / UTM zone 30N", "+proj=utm +zone=30"])
def test_ways_to_name_a_system(tmp_path, crs):
    assert_all_found(read(tmp_path, METRES, crs=crs))


@pytest.mark.parametrize(
    ("crs", "hint"), [("EPSG:999999", "EPSG code"), ("Lambert 93", "EPSG:2154"), ("4326", "in degrees")]
)
def test_a_system_that_cannot_be_right(tmp_path, crs, hint):
    with pytest.raises(DoubtError, match=hint):
        read(tmp_path, METRES, crs=crs)


@pytest.mark.parametrize("style", [(",", "."), (".", ","), (" ", ",")])
@pytest.mark.parametrize("decimals", [0, 2])
def test_metres_with_grouped_thousands(tmp_path, style, decimals):
    marks = {ord(","): style[0], ord("."): style[1]}
    text = lines(
        "name;x;y", lambda name, x, y, **_: f"{name};" + f"{x:,.{decimals}f};{y:,.{decimals}f}".translate(marks)
    )
    assert_all_found(read(tmp_path, text, crs="25830"))


def test_x_as_the_northing(tmp_path):
    inventory = read(tmp_path, lines("name,x,y", "{name},{y},{x}"), crs="25830")
    assert_all_found(inventory)
    assert "swapped" in said(inventory)


def test_the_wrong_system_is_doubted(tmp_path):
    assert "outside the region" in said(read(tmp_path, METRES, crs="EPSG:2056"))


def test_degrees_are_not_taken_for_metres(tmp_path):
    inventory = read(tmp_path, lines(), crs="25830")
    assert_all_found(inventory)
    assert "look like degrees" in said(inventory)


def test_the_files_own_system_wins_unless_forced(tmp_path):
    inventory = read(tmp_path, declaring("urn:ogc:def:crs:EPSG::25830"), crs="25831")
    assert_all_found(inventory)
    assert "zone 30N was used" in said(inventory)
    assert_all_found(read(tmp_path, declaring("EPSG:25831"), crs="25830", force_crs=True))


def test_another_datum_is_shifted(tmp_path):
    shifted = read(tmp_path, lines(), crs="EPSG:4230").stations.lonlat - read(tmp_path, lines()).stations.lonlat
    assert (shifted < -0.001).all()  # ED50 lies over 100 m from WGS 84 in Spain.


@pytest.mark.parametrize("name", ["+init={}:1", "+proj=utm +zone=30 +nadgrids={}"])
def test_a_declared_system_cannot_name_a_file(tmp_path, name):
    (tmp_path / "definitions").write_text("<1> +proj=utm +zone=30 +ellps=GRS80 <>\n")
    with pytest.raises(DoubtError, match="no coordinate system that is known"):
        read(tmp_path, declaring(name.format(tmp_path / "definitions")))


@pytest.mark.parametrize(
    ("query", "code"), [("2154", 2154), ("lambert 93", 2154), ("UTM 19N", 32619), ("british national", 27700)]
)
def test_search(query, code):
    assert search_systems(query)[0][0] == f"EPSG:{code}"


def test_search_by_country():
    assert "EPSG:2056" in [code for code, _, _ in search_systems("Switzerland")]
