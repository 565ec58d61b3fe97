"""Positions and shapes that programs write into one cell."""

import json

import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import parse_position, read_zones
from tests.recovery_core.readers.samples import SQUARE, assert_all_found, lines, read, write

CELLS = {
    "json": lambda lon, lat, **_: json.dumps({"latitude": str(lat), "longitude": str(lon), "human_address": "x" * 300}),
    "esri": lambda lon, lat, **_: str({"x": lon, "y": lat, "spatialReference": {"wkid": 4326}}),
    "labels": lambda lon, lat, **_: f"Lng: {lon} Lat: {lat}",
    "geojson": lambda lon, lat, **_: json.dumps({"coordinates": [lon, lat], "type": "Point"}),
    "python": lambda lon, lat, **_: str(shapely.geometry.mapping(shapely.Point(lon, lat))),
    "big-endian": lambda lon, lat, **_: shapely.to_wkb(shapely.Point(lon, lat), hex=True, byte_order=0),
    "iso-z": lambda lon, lat, **_: shapely.to_wkb(shapely.Point(lon, lat, 9), hex=True, flavor="iso"),
    "srid": lambda x, y, **_: shapely.to_wkb(shapely.set_srid(shapely.Point(x, y), 25830), hex=True, include_srid=True),
    "survey": lambda lon, lat, **_: f"{lat} {lon} 612.4 4.8",
    "geo": lambda lon, lat, **_: f"geo:0,0?q={lat},{lon}(Mast)",
    "pin": lambda lon, lat, **_: (
        f"https://www.google.es/maps/place/{'A+' * 99}/@41,-3,9z/data=!8m2!3d{lat}!4d{lon}!16s"
    ),
    "marker": lambda lon, lat, **_: f"https://www.openstreetmap.org/?mlat={lat}&mlon={lon}#map=9/41/-3",
    "query": lambda lon, lat, **_: f"https://maps.google.com/?ll=41,-3&q={lat}%2C{lon}",
}


@pytest.mark.parametrize("header", ["name\twhere", "ชื่อ\tที่ตั้ง"])
@pytest.mark.parametrize("kind", CELLS)
def test_positions_in_one_cell(tmp_path, kind, header):
    assert_all_found(
        read(tmp_path, lines(header, lambda **row: f"North site {row['name']}\t{CELLS[kind](**row)}")), None
    )


def test_a_first_row_with_a_known_word_is_not_the_header(tmp_path):
    text = lines("ชื่อ;ก;ข;ค;ที่ตั้ง", "{name};East;Name plate;Roof;{lat}, {lon}")
    assert_all_found(read(tmp_path, text), names=None)


def test_a_surveyors_list_of_points(tmp_path):
    assert_all_found(read(tmp_path, lines("", "{n},{y},{x},612.4,{name}", n=range(4)), crs="EPSG:25830"), names=None)


@pytest.mark.parametrize("link", ["https://www.google.com/maps/place/Madrid/@41,-3,9z", "geo:0,0?q=Madrid"])
def test_a_link_without_a_pin_is_no_position(link):
    with pytest.raises(InputError, match="not a position"):
        parse_position(link)


def test_a_grid_square_across_the_edge_of_its_band():
    longitude, latitude = parse_position("12SVK684278")
    assert (round(longitude, 2), round(latitude, 2)) == (-111.37, 40.0)
    with pytest.raises(InputError):
        parse_position("12RVK684278")


TRACE = ";".join(f"{lat} {lon} 0.0 0.0" for lon, lat in SQUARE.exterior.coords)


@pytest.mark.parametrize("cell", [SQUARE.wkb_hex, shapely.to_geojson(SQUARE), TRACE])
def test_polygons_in_one_cell(tmp_path, cell):
    (zone,) = read_zones(write(tmp_path, f"name\tshape\nFlood\t{cell}\n"), "forbidden").zones
    assert zone.geometry.equals(SQUARE)


@pytest.mark.parametrize("cell", [SQUARE.wkb_hex[:-20], shapely.to_geojson(SQUARE)[:-9]])
def test_a_shape_that_is_cut_short_stops_the_file(tmp_path, cell):
    with pytest.raises(InputError, match="row 3: the shape is damaged"):
        read_zones(write(tmp_path, f"name\tshape\nA\t{SQUARE.wkb_hex}\nB\t{cell}\n"), "forbidden")
