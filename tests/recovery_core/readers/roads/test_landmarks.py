import pytest
import shapely

from recovery_core.readers.roads import read_roads
from tests.recovery_core.readers.roads.test_osm import as_pbf, read
from tests.roadmaps import TOWN, extract_of, in_metres, osm, plot, road
from tests.scenarios import HERE, square


def test_only_open_air_car_parks_that_are_open_to_a_rig_are_kept(tmp_path):
    kinds = [
        {"name": "Town Hall", "access": "customers", "maxheight": "2.1"},
        {"parking": "layby"},
        {"parking": "underground"},
        {"parking": "multi-storey"},
        {"covered": "yes"},
        {"access": "private"},
    ]
    plots = [plot(100 * row, 20, amenity="parking", **tags) for row, tags in enumerate(kinds)]
    roads = extract_of(tmp_path, *TOWN, *plots, nodes={(900, 30): {"highway": "rest_area"}})
    assert [
        (found.name, found.max_height_m, round(in_metres(found.geometry).area, -1)) for found in roads.car_parks
    ] == [
        ("Unnamed lay-by", None, 0),
        ("Town Hall (car park)", 2.1, 3600),
        ("Unnamed lay-by", None, 3600),
    ]
    assert len(roads.names) == len(TOWN)


@pytest.mark.parametrize("packed", [False, True])
def test_facilities_are_listed_once_each_with_a_name(tmp_path, packed):
    nodes = {
        (0, 900): {"place": "village", "name": "Marlow"},
        (510, 510): {"amenity": "hospital", "name": "General"},
        (700, 0): {"amenity": "police"},
        (800, 0): {"amenity": "shelter", "shelter_type": "public_transport"},
        (900, 0): {"amenity": "school", "emergency:social_facility": "shelter", "name": "High School"},
        (90_000, 0): {"amenity": "police", "name": "Far away"},
    }
    halves = [road((0, 300), (80, 300), (80, 380), highway=None), road((80, 380), (0, 380), (0, 300), highway=None)]
    members = '<member type="way" ref="1" role="outer"/><member type="way" ref="2" role="outer"/>'
    relation = f'<relation id="1">{members}<tag k="amenity" v="fire_station"/><tag k="name" v="Brigade"/></relation>'
    text = osm([*halves, *TOWN, plot(500, 500, amenity="hospital", name="General")], nodes)
    text = text.replace("</osm>", f"{relation}</osm>")
    found = read(tmp_path, as_pbf(tmp_path, text) if packed else text, HERE.scenario(square(2000))).roads.facilities
    assert [(facility.kind, facility.name) for facility in found] == [
        ("hospital", "General"),
        ("shelter", "High School"),
        ("fire station", "Brigade"),
        ("police station", "Police station near Marlow"),
    ]
    assert shapely.Point(HERE.xy(found)[2]).distance(shapely.Point(40, 340)) < 1
    assert len(read_roads(tmp_path / "extract").roads.facilities) == 5
