import re

import geopandas as gpd
import osmium
import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.notices import worded
from recovery_core.readers import DoubtError, ReadOptions, read_zones
from tests.recovery_core.readers.samples import (
    SQUARE,
    feature,
    frame,
    geojson,
    kml,
    lines,
    read,
    said,
    shapefile,
    write,
    zipped,
)

RING = shapely.Polygon(SQUARE.exterior, [shapely.box(-3.75, 40.35, -3.7, 40.4).exterior])
ROAD = shapely.LineString([(-3.9, 40.1), (-3.5, 40.2)])


def layer(*shapes, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=4326)


@pytest.mark.parametrize("name", ["fire.geojson", "fire.gpkg", "fire.kml", "fire.shp", "fire.csv", "fire.xlsx"])
def test_every_format_gives_the_same_polygon(tmp_path, name):
    path, fire = tmp_path / name, layer(RING, name=["Big fire"])
    if path.suffix == ".csv":
        fire.to_wkt().to_csv(path, index=False)
    elif path.suffix == ".xlsx":
        fire.to_wkt().to_excel(path, index=False)
    else:
        fire.to_crs(4326 if path.suffix == ".kml" else 25830).to_file(path)
    reading = read_zones(path, "forbidden", buffer_m=50)
    (zone,) = reading.zones
    assert (zone.name, zone.buffer_m, reading.notices) == ("Big fire", 50, ())
    assert (zone.geometry ^ RING).area < 1e-9


def test_a_text_file_of_bare_wkt(tmp_path):
    path = write(tmp_path, f"{SQUARE.wkt}\n" + RING.wkt.replace("), ", "),\n  "), "zones.wkt")
    assert [zone.geometry for zone in read_zones(path, "area").zones] == [SQUARE, RING]


def test_only_polygons_count_and_attributes_do_not(tmp_path):
    fire = shapely.GeometryCollection([shapely.Point(-3.7, 40.4), shapely.GeometryCollection([SQUARE])])
    path = write(tmp_path, geojson(feature(fire, status="Out of control"), feature(ROAD), feature(None)), "feed.json")
    reading = read_zones(path, "outage")
    assert [zone.geometry for zone in reading.zones] == [SQUARE]
    assert "1 point and 1 line went unused" in said(reading)
    assert "feature 3: empty" in said(reading)
    assert len(read_zones(path, "allowed").zones) == 2


def test_a_file_with_no_polygon_is_refused_but_may_be_allowed_ground(tmp_path):
    path = write(tmp_path, lines())
    with pytest.raises(InputError, match="only points, and a forbidden zone must be a polygon"):
        read_zones(path, "forbidden")
    assert [zone.geometry for zone in read_zones(path, "allowed").zones] == frame().geometry.tolist()


def test_many_features_become_one_zone(tmp_path):
    cells = [feature(shapely.box(n / 10, 45, n / 10 + 0.15, 46)) for n in range(60)]
    (zone,) = read_zones(write(tmp_path, geojson(*cells), "census.geojson"), "area").zones
    assert (zone.name, zone.geometry.is_valid) == ("census", True)
    assert zone.geometry.area == pytest.approx(6.05)


def test_one_district_of_many(tmp_path):
    path = write(
        tmp_path, geojson(feature(SQUARE, nom="Est"), feature(shapely.box(0, 45, 1, 46), nom="Ouest")), "a.json"
    )
    (zone,) = read_zones(path, "area", ReadOptions(where={"nom": ["Est"]})).zones
    assert (zone.name, zone.geometry) == ("Est", SQUARE)


def test_repairs_are_reported_by_feature(tmp_path):
    open_ring = {"type": "Polygon", "coordinates": [[[0, 45, 7], [1, 45], [1, 46]]]}
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 40], [2, 42], [2, 40], [0, 42], [0, 40]]]}
    flat = {"type": "Polygon", "coordinates": [[[0, 45], [1, 45]]]}
    reading = read_zones(write(tmp_path, geojson(*map(feature, (open_ring, bow_tie, flat))), "a.json"), "area")
    assert [zone.geometry.area for zone in reading.zones] == [0.5, 2]
    assert "feature 2: the outline crossed" in said(reading)
    assert "feature 3: empty, or encloses no ground" in said(reading)


@pytest.mark.parametrize(
    "content", [geojson(), geojson(feature(shapely.Polygon())), geojson(feature(None, a=1)), kml("")]
)
def test_an_empty_file_is_refused(tmp_path, content):
    with pytest.raises(InputError, match=r"empty\.json .*(no features|no placemarks|no shapes)"):
        read_zones(write(tmp_path, content, "empty.json"), "area")


def test_a_damaged_forbidden_zone_is_not_left_out(tmp_path):
    damaged = {"type": "Polygon", "coordinates": [[1, 2], [3, 4]]}
    for content in geojson(feature(SQUARE), feature(damaged)), f'wkt\n"{SQUARE.wkt[:-9]}"\n':
        with pytest.raises(InputError, match=" 2: the shape is damaged"):
            read_zones(write(tmp_path, content, "fire.txt"), "forbidden")


def test_metres_need_a_system(tmp_path):
    parts = shapefile(tmp_path, layer(SQUARE).to_crs(25830))
    del parts["sites.prj"]
    path = write(tmp_path, zipped(parts), "area.zip")
    with pytest.raises(DoubtError, match="--crs"):
        read_zones(path, "area")
    assert read_zones(path, "area", ReadOptions(crs="25830")).zones[0].geometry.bounds == pytest.approx(SQUARE.bounds)


def test_long_edges_of_a_grid_stay_where_the_grid_has_them(tmp_path):
    box = gpd.GeoSeries([shapely.box(300e3, 4300e3, 700e3, 4600e3)], crs=25830)
    box.to_file(tmp_path / "box.gpkg")
    (zone,) = read_zones(tmp_path / "box.gpkg", "area").zones
    middle = gpd.GeoSeries.from_xy([500e3], [4600e3], crs=25830).to_crs(4326)[0]
    assert zone.geometry.exterior.distance(middle) < 0.0005


def test_swapped_corners(tmp_path):
    path = write(tmp_path, geojson(feature(shapely.box(35, -98, 36, -97))), "a.json")
    with pytest.raises(DoubtError, match="look swapped"):
        read_zones(path, "area")
    assert read_zones(path, "area", ReadOptions(swap=True)).zones[0].geometry.bounds == (-98, 35, -97, 36)


def test_the_only_layer_that_fits_is_taken(tmp_path):
    path = tmp_path / "incident.gpkg"
    frame().to_file(path, layer="masts")
    layer(SQUARE).to_file(path, layer="fire")
    assert read_zones(path, "forbidden").zones[0].name == "fire"
    layer(RING).to_file(path, layer="county")
    with pytest.raises(DoubtError, match='"fire" and "county"'):
        read_zones(path, "forbidden")
    assert read_zones(path, "area", ReadOptions(layer="County")).zones[0].geometry.equals(RING)


LOOP = shapely.LineString(SQUARE.exterior.coords)


@pytest.mark.parametrize("role", ["closed", "no_parking"])
def test_closures_and_no_parking_zones_may_be_any_shape(tmp_path, role):
    shapes = [shapely.Point(-3.7, 40.4), shapely.LineString([(-3, 40), (-3.1, 40)]), SQUARE]
    path = write(tmp_path, geojson(*map(feature, shapes)), "shapes.geojson")
    assert [zone.geometry for zone in read_zones(path, role).zones] == shapes


@pytest.mark.parametrize(
    ("role", "filled"), [("area", True), ("no_parking", True), ("closed", False), ("allowed", False)]
)
def test_a_closed_path_is_its_inside_unless_it_is_a_road(tmp_path, role, filled):
    (zone,) = read_zones(write(tmp_path, geojson(feature(LOOP)), "path.geojson"), role).zones
    assert zone.geometry.equals(SQUARE if filled else LOOP)


def test_a_walk_that_ends_near_its_start(tmp_path):
    corners = [*LOOP.coords[:-1], (LOOP.coords[0][0] - 0.001, LOOP.coords[0][1])]
    track = "".join(f'<trkpt lat="{lat}" lon="{lon}"/>' for lon, lat in corners)
    (zone,) = read_zones(write(tmp_path, f"<gpx><trk><trkseg>{track}</trkseg></trk></gpx>"), "forbidden").zones
    assert zone.geometry.area == pytest.approx(SQUARE.area)


@pytest.mark.parametrize("values", [{"rayon_km": 1.5}, {"Evacuation radius": "1500 m"}, {"radio": 1500}])
def test_a_point_with_a_radius_is_a_circle(tmp_path, values):
    path = write(tmp_path, geojson(feature(shapely.Point(-3.7, 40.4), **values)), "circle.geojson")
    assert [zone.buffer_m for zone in read_zones(path, "forbidden", buffer_m=10).zones] == [1510]


def test_the_range_of_a_place_to_stand_is_no_circle(tmp_path):
    assert read_zones(write(tmp_path, "lat,lon,radius_km\n40.4,-3.7,3\n"), "allowed").zones[0].buffer_m == 0


@pytest.mark.parametrize(
    ("shape", "notice"),
    [
        (SQUARE, ""),
        (shapely.box(-20, 20, 20, 60), ""),
        (shapely.box(2, 48, 3, 49), "km from the nearest station, which is far. Check"),
        (shapely.box(40.3, -3.8, 40.5, -3.6), "look swapped"),
        (shapely.box(3.6, 40.3, 3.8, 40.5), "longitudes seem to have the wrong sign"),
    ],
)
def test_a_zone_far_from_the_stations(tmp_path, shape, notice):
    stations = read(tmp_path, lines()).stations
    reading = read_zones(write(tmp_path, geojson(feature(shape)), "zone.geojson"), "forbidden", stations=stations)
    assert notice in said(reading)
    assert bool(reading.notices) == bool(notice)


def test_a_notice_knows_its_input_and_keeps_its_distance_as_a_number(tmp_path):
    stations = read(tmp_path, lines()).stations
    path = write(tmp_path, geojson(feature(shapely.box(2, 48, 3, 49), name="{far}")), "far.geojson")
    (notice,) = read_zones(path, "area", stations=stations).notices
    assert (notice.kind, notice.about) == ("far_zone", "area")
    assert re.search(r'"{far}" lies 5\d\d(\.\d+)? mi from', worded(notice, miles=True))


def test_an_extract_points_to_the_roads(tmp_path):
    with osmium.SimpleWriter(tmp_path / "map.osm.pbf") as writer:
        writer.add_node(osmium.osm.mutable.Node(id=1, location=(9, 47)))
    with pytest.raises(InputError, match=r"OpenStreetMap extract.*--roads"):
        read_zones(tmp_path / "map.osm.pbf", "forbidden")
    road = (
        '<way id="1"><nd ref="1" lat="47" lon="9"/><nd ref="2" lat="47.1" lon="9"/><tag k="highway" v="primary"/></way>'
    )
    with pytest.raises(InputError, match=r"only lines.*--roads"):
        read_zones(write(tmp_path, f'<?xml version="1.0"?><osm>{road}</osm>', "map.osm"), "forbidden")


def test_a_direction_override_is_dropped_from_names_and_ids(tmp_path):
    stations = read(tmp_path, "id,name,lat,lon\nA\u202e1,\u2067שלום,40.4,-3.7\n").stations
    assert (stations.ids, stations.names) == (("A1",), ("שלום",))
    (zone,) = read_zones(write(tmp_path, geojson(feature(SQUARE, name="Fire\u202e")), "z.json"), "forbidden").zones
    assert zone.name == "Fire"
