import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, ReadOptions, places, read_gateways, read_priorities
from recovery_core.scenario import Gateway, PriorityPlace
from tests.recovery_core.readers.samples import feature, geojson, lines, read, said, write


def test_a_gateway_is_ten_metres_high_unless_it_says_otherwise(tmp_path):
    reading = read_gateways(write(tmp_path, "name,lat,lon,height_m\nExchange,40.4,-3.7,25\nHut,40.5,-3.6,\n"))
    assert reading.gateways == (Gateway(-3.7, 40.4, "Exchange", 25), Gateway(-3.6, 40.5, "Hut", 10))
    assert reading.notices == ()


def test_a_gateway_that_is_down_gives_no_backhaul(tmp_path):
    reading = read_gateways(write(tmp_path, "id,lat,lon,status\nG1,40.4,-3.7,flooded\nG2,40.5,-3.6,ok\n"))
    assert reading.gateways == (Gateway(-3.6, 40.5, "G2"),)
    assert [(notice.about, "row 2: down" in notice) for notice in reading.notices] == [("gateways", True)]
    with pytest.raises(DoubtError, match="amber"):
        read_gateways(write(tmp_path, "id,lat,lon,status\nG1,40.4,-3.7,amber\n"))


def test_priority_places_have_names_and_kinds(tmp_path):
    text = (
        "Name,Facility type,lat,lon,population\nSt Anne,hospital,40.4,-3.7,1\n,shelter,40.5,-3.6,1\nLost,shelter,,,1\n"
    )
    reading = read_priorities(write(tmp_path, text, "places.csv"))
    assert reading.places == (
        PriorityPlace(-3.7, 40.4, "St Anne", "hospital"),
        PriorityPlace(-3.6, 40.5, "places, row 3", "shelter"),
    )
    assert "row 4: no position" in said(reading)
    chosen = read_priorities(tmp_path / "places.csv", ReadOptions(where={"facility type": ["Hospital"]}))
    assert chosen.places == reading.places[:1]


def test_a_building_is_one_place_inside_its_outline(tmp_path):
    wings = shapely.MultiPolygon([shapely.box(-3.7, 40.4, -3.699, 40.401), shapely.box(-3.69, 40.4, -3.688, 40.401)])
    road = shapely.LineString([(-3.7, 40.4), (-3.6, 40.5)])
    reading = read_priorities(write(tmp_path, geojson(feature(wings, name="Clinic"), feature(road, name="Lane"))))
    (place,) = reading.places
    assert place.name == "Clinic"
    assert wings.contains(shapely.Point(place.longitude, place.latitude))
    assert "feature 2: lines" in said(reading)


def test_a_place_that_is_listed_twice_counts_once(tmp_path):
    reading = read_priorities(write(tmp_path, "name,lat,lon\nA,40.4,-3.7\nB,40.4,-3.7\nA,40.4,-3.7\n"))
    assert [place.name for place in reading.places] == ["A", "B"]
    assert "row 4: the same name and position" in said(reading)


def test_a_place_far_from_the_stations_gets_its_likely_cause(tmp_path):
    stations = read(tmp_path, lines()).stations
    reading = read_priorities(write(tmp_path, "name,lat,lon\nA,40.4,-3.7\nB,40.4,3.7\n"), stations=stations)
    assert '"B" lies' in said(reading)
    assert "wrong sign" in said(reading)


def test_too_many_places_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(places, "MAX_PLACES", 3)
    with pytest.raises(InputError, match="has 4 places, and the limit is 3"):
        read_priorities(write(tmp_path, lines()))
