import pytest

from recovery_core.errors import InputError
from recovery_core.readers import read_zones
from tests.recovery_core.readers.samples import assert_all_found, kml, lines, placemarks, read, said, write

GPX = '<gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>Survey</name></metadata>{}</gpx>'
WAYPOINTS = lines("", '<wpt lat="{lat}" lon="{lon}"><ele>600</ele><name>{name}</name></wpt>')
TRACK = '<trk><trkseg><trkpt lat="40" lon="-3"/><trkpt lat="40" lon="-4"/></trkseg></trk>'


@pytest.mark.parametrize(
    "content",
    [
        kml(placemarks()),
        "\n " + kml(placemarks("<description>AT&T <![CDATA[a & b]]></description>")),
        kml(placemarks("<gx:balloonVisibility>1</gx:balloonVisibility>")).replace(",", ", "),
        kml(placemarks()).replace("?>", ' encoding="ISO-8859-1"?>').encode("latin-1"),
        kml(placemarks()).replace("?>", ' encoding="UTF-16"?>').encode("utf-16"),
        GPX.format(WAYPOINTS),
    ],
    ids=range(6),
)
def test_kml_and_gpx(tmp_path, content):
    inventory = read(tmp_path, content, "sites.kml")
    assert_all_found(inventory)
    assert inventory.notices == ()


@pytest.mark.parametrize(
    "data",
    [
        '<ExtendedData><Data name="Status"><value>down</value></Data></ExtendedData>',
        '<ExtendedData><SchemaData><SimpleData name="Status">down</SimpleData></SchemaData></ExtendedData>',
        "<description><![CDATA[<table><tr><td>Status</td><td>down</td></tr></table>]]></description>",
        "<description>Operator: Azul\nStatus: down</description>",
        "<description><![CDATA[<b>Status:</b> down<br>Height: 30]]></description>",
    ],
)
def test_attributes_are_columns(tmp_path, data):
    assert not read(tmp_path, kml(placemarks(data)), "sites.kml").stations.up.any()


def test_folders_are_a_column(tmp_path):
    first, *rest = placemarks().splitlines()
    text = kml(f"<Folder><name>Down</name>{first}</Folder><Folder><name>Up</name>{''.join(rest)}</Folder>")
    assert read(tmp_path, text, "sites.kml").stations.up.tolist() == [False, True, True, True]
    assert len(read(tmp_path, text, "sites.kml", where={"folder": ["Up"]}).stations) == 3


def test_a_track_is_a_road_and_no_station(tmp_path):
    inventory = read(tmp_path, GPX.format(WAYPOINTS + TRACK), "survey.gpx")
    assert_all_found(inventory)
    assert "feature 5: lines" in said(inventory)
    assert read_zones(write(tmp_path, GPX.format(TRACK), "road.gpx"), "allowed").zones[0].geometry.length == 1


def test_decimal_commas_are_not_misread(tmp_path):
    bad = "<Placemark><Point><coordinates>-3,7,40,4</coordinates></Point></Placemark>"
    inventory = read(tmp_path, kml(placemarks() + bad), "sites.kml")
    assert_all_found(inventory)
    assert "placemark 5: no position" in said(inventory)


def test_entities_are_refused(tmp_path):
    private = write(tmp_path, "private", "private.txt")
    for entity in f'SYSTEM "{private.as_uri()}"', '"ha ha"':
        text = kml(placemarks().replace("Cantera", "&x;")).replace("?>", f"?><!DOCTYPE kml [<!ENTITY x {entity}>]>")
        with pytest.raises(InputError, match="entities"):
            read(tmp_path, text, "sites.kml")


def test_links_are_not_followed(tmp_path):
    other = write(tmp_path, kml("<Placemark><Point><coordinates>-3,40</coordinates></Point></Placemark>"), "other.kml")
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="links are never followed"):
        read(tmp_path, kml(link), "sites.kml")
    inventory = read(tmp_path, kml(link + placemarks()), "sites.kml")
    assert_all_found(inventory)
    assert "never followed" in said(inventory)


def test_broken_xml_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"line 5: .*mismatched tag"):
        read(tmp_path, kml(placemarks().replace("Cantera</name>", "Cantera")), "sites.kml")
