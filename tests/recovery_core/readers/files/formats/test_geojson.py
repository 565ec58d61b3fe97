import json

import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import read_zones
from tests.recovery_core.readers.samples import (
    LONLAT,
    NAMES,
    SQUARE,
    UTM,
    assert_all_found,
    feature,
    geojson,
    point_features,
    read,
    said,
    write,
)

FEATURES = point_features()
RECORDS = [{"name": name, "lat": lat, "lng": lon} for name, (lon, lat) in zip(NAMES, LONLAT.tolist(), strict=True)]
ESRI = [{"attributes": {"NAME": name}, "geometry": {"x": x, "y": y}} for name, (x, y) in zip(NAMES, UTM, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(FEATURES),
        json.dumps({"result": {"masts": json.loads(geojson(*FEATURES))}}),
        "\n".join(map(json.dumps, FEATURES)),
        "".join(f"\x1e{json.dumps(item)}\n" for item in FEATURES),
        geojson(*FEATURES, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        geojson(*FEATURES, crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}),
        geojson(*(feature(None, **record) for record in RECORDS)),
        json.dumps({"count": 4, "data": RECORDS}),
        json.dumps([{"name": r["name"], "location": {"lat": r["lat"], "lon": r["lng"]}} for r in RECORDS]),
        json.dumps({"spatialReference": {"wkid": 25830}, "features": ESRI}),
        f"```json\n// From https://example.org\n{geojson(*FEATURES, note='a, ] // b')[:-2]}, /* more */ ],}}\n```\n",
    ],
    ids=range(11),
)
def test_kinds_of_json(tmp_path, text):
    inventory = read(tmp_path, text, "sites.json")
    assert_all_found(inventory)
    assert inventory.notices == ()


def test_ids_and_mixed_shapes(tmp_path):
    pair = feature(shapely.MultiPoint(LONLAT[:2])) | {"id": "007"}
    inventory = read(tmp_path, geojson(pair, feature(SQUARE), feature(None), *FEATURES[2:]), "sites.json")
    assert_all_found(inventory, names=None)
    assert inventory.stations.ids == ("007", "007", "feature 4", "feature 5")
    assert "feature 2: polygons and not points" in said(inventory)
    assert "feature 3: no position" in said(inventory)


def test_a_lone_feature(tmp_path):
    assert read(tmp_path, json.dumps(FEATURES[0]), "site.json").stations.names == NAMES[:1]


def test_a_bare_geometry_and_esri_rings(tmp_path):
    hole = shapely.box(-3.75, 40.35, -3.7, 40.4)
    rings = [shapely.get_coordinates(shape).tolist() for shape in (hole, SQUARE)]
    for text in (
        shapely.to_geojson(SQUARE - hole),
        json.dumps({"features": [{"attributes": {}, "geometry": {"rings": rings}}]}),
    ):
        assert read_zones(write(tmp_path, text, "a.json"), "area").zones[0].geometry.equals(SQUARE - hole)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (geojson(*FEATURES)[:-20], "line 1, column .*not valid JSON"),
        (geojson(feature(SQUARE.exterior)).replace("LinearRing", "LineString"), "holds only lines"),
        (geojson(*FEATURES, exceededTransferLimit=True), "only a page"),
        ('{"type": "Topology"}', "TopoJSON"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(5),
)
def test_refusals(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, text, "sites.json")
