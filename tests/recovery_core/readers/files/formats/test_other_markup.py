"""OpenStreetMap XML and CAP alerts."""

import pytest
import shapely

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError, read_zones
from tests.recovery_core.readers.samples import SQUARE, assert_all_found, lines, read, said, write

MASTS = lines(
    "",
    '<node id="9{n}" lat="{lat}" lon="{lon}"><tag k="man_made" v="tower"/><tag k="name" v="{name}"/></node>',
    n=range(4),
)
CORNERS = "".join(f'<node id="{n}" lat="{y}" lon="{x}"/>' for n, (x, y) in enumerate(SQUARE.exterior.coords[:4]))


def way(number, nodes, tags=""):
    return f'<way id="{number}">{"".join(f"<nd ref={str(node)!r}/>" for node in nodes)}{tags}</way>'


def osm(body):
    return f'<?xml version="1.0"?><osm version="0.6">{body}</osm>'


def test_only_tagged_nodes_are_stations(tmp_path):
    road = way(1, [0, 1], '<tag k="highway" v="primary"/>')
    assert_all_found(read(tmp_path, osm(CORNERS + MASTS + road), "map.osm"))


def test_shops_are_not_taken_for_masts(tmp_path):
    text = osm(MASTS + '<node id="5" lat="40.1" lon="-3.1"><tag k="shop" v="bakery"/></node>')
    with pytest.raises(DoubtError, match='"masts" and "points"'):
        read(tmp_path, text, "map.osm")
    assert_all_found(read(tmp_path, text, "map.osm", layer="masts"))


RELATION = (
    '<relation id="1"><member type="way" ref="1" role="outer"/><member type="way" ref="2" role="outer"/>'
    '<tag k="type" v="multipolygon"/></relation>'
)


@pytest.mark.parametrize(
    "body",
    [
        way(1, [0, 1, 2, 3, 0], '<tag k="natural" v="water"/>') + CORNERS,
        CORNERS + way(1, [0, 1, 2]) + way(2, [0, 3, 2]) + RELATION,
        CORNERS + way(1, [0, 1, 2, 3, 0]),
    ],
)
def test_areas(tmp_path, body):
    (zone,) = read_zones(write(tmp_path, osm(body), "map.osm"), "forbidden").zones
    assert zone.geometry.equals(SQUARE)


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        (CORNERS + way(1, [0, 1, 2]) + RELATION, "damaged"),
        (CORNERS + "<remark>runtime error: Query timed out</remark>", "cut short"),
    ],
)
def test_an_extract_that_is_not_whole_is_refused(tmp_path, body, fault):
    with pytest.raises(InputError, match=fault):
        read_zones(write(tmp_path, osm(body), "map.osm"), "forbidden")


def alert(*areas, status="Actual"):
    info = "".join(f"<c:area><c:areaDesc>Vega</c:areaDesc>{area}</c:area>" for area in areas)
    opening = '<c:alert xmlns:c="urn:oasis:names:tc:emergency:cap:1.1">'
    return f"{opening}<c:status>{status}</c:status><c:info>{info}</c:info><c:info>{info}</c:info></c:alert>"


def test_an_alerts_polygons_and_circles(tmp_path):
    polygon = " ".join(f"{lat},{lon}" for lon, lat in SQUARE.exterior.coords)
    text = alert(f"<c:polygon>{polygon}</c:polygon>", "<c:circle>40.2,-3.5 2.5</c:circle>", "", status="Exercise")
    reading = read_zones(write(tmp_path, text, "alert.cap"), "forbidden")
    assert [(zone.geometry, zone.name, zone.buffer_m) for zone in reading.zones] == [
        (SQUARE, "Vega", 0),
        (shapely.Point(-3.5, 40.2), "Vega", 2500),
    ]
    assert "has no polygon or circle, so skipped" in said(reading)
    assert '"Exercise"' in said(reading)


def test_an_alert_by_area_codes_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match="no polygon or circle"):
        read_zones(write(tmp_path, alert("<c:geocode/>"), "alert.xml"), "forbidden")
