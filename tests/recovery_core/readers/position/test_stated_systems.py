"""Zones, hemispheres and datums that a table gives in a column or a heading."""

import numpy as np
import pyproj
import pytest

from recovery_core.readers import DoubtError, read_stations
from tests.recovery_core.readers.samples import LONLAT, assert_all_found, lines, read, said, write


def in_system(code, lonlat=LONLAT):
    return np.column_stack(pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*np.transpose(lonlat)))


def rows(header, points, *extra):
    body = (",".join(map(str, [*point, *more])) for point, *more in zip(points.tolist(), *extra, strict=True))
    return "\n".join([header, *body])


@pytest.mark.parametrize(
    ("header", "code", "extra", "options"),
    [
        ("lon,lat,Sistema de referencia", 4230, "ED50", {}),
        ("lon,lat,Remark", 4230, "ED-50", {}),
        ("lon,lat,SRID", 4230, "4230", {}),
        ("lon_ed50,lat_ed50,n", 4230, "1.5", {}),
        ("Longitude (ED 1950),Latitude (ED 1950),n", 4230, "1.5", {}),
        ("lon,lat,Datum", 4326, "03.01.2026", {}),
        ("lon,lat,Vertical datum", 4326, "Alicante", {}),
        ("X (EPSG:25830),Y (EPSG:25830),n", 25830, "1.5", {}),
        ("UTM30N_X,UTM30N_Y,n", 32630, "1.5", {}),
        ("X ED50,Y ED50,Huso", 23030, "30T", {}),
        ("x,y,Huso", 25830, "30", {"crs": "EPSG:25829"}),
        ("x,y,Zone", 25830, "2", {"crs": "EPSG:25830"}),
        ("x,y,Projection", 23030, "ED50 / UTM zone 30N", {}),
    ],
)
def test_a_stated_system_is_used(tmp_path, header, code, extra, options):
    assert_all_found(read(tmp_path, rows(header, in_system(code), [extra] * 4), **options), names=None)


def test_each_row_may_have_a_system_of_its_own(tmp_path):
    codes = [25830, 4230, 4326, 25829]
    degrees = np.vstack([in_system(4230)[:2], LONLAT[2:]])
    inventory = read(tmp_path, rows("lon,lat,datum", degrees, ["ED50", "ED50", "WGS84", ""]))
    assert_all_found(inventory, names=None)
    assert "ED50 (EPSG:4230)" in said(inventory)
    mixed = np.array([in_system(code)[row] for row, code in enumerate(codes)])
    assert_all_found(read(tmp_path, rows("x,y,epsg", mixed, codes)), names=None)


CHILE = [(-70.65, -33.45), (-72.6, -38.74)]
CHILE_UTM = np.vstack([in_system(32719, CHILE[:1]), in_system(32718, CHILE[1:])])


@pytest.mark.parametrize(
    ("header", "extra"),
    [("Este,Norte,Huso,Hemisferio", (["19", "18"], ["Sur"] * 2)), ("Este,Norte,Zona", (["19S", "18 Sur"],))],
)
def test_the_southern_hemisphere(tmp_path, header, extra):
    np.testing.assert_allclose(read(tmp_path, rows(header, CHILE_UTM, *extra)).stations.lonlat, CHILE, atol=1e-6)


def test_a_zone_without_a_hemisphere_is_asked_about(tmp_path):
    path = write(tmp_path, rows("Este,Norte,Huso", CHILE_UTM, ["19", "18"]))
    with pytest.raises(DoubtError, match="which hemisphere") as doubt:
        read_stations(path)
    south = doubt.value.question.answers[1]
    assert south.outcome == "around -33.45, -70.65"
    np.testing.assert_allclose(read_stations(path, south.options).stations.lonlat, CHILE, atol=1e-6)


def test_an_unknown_datum_is_asked_about(tmp_path):
    text = lines("lat,lon,坐标系", "{lat},{lon},GCJ-02")
    with pytest.raises(DoubtError, match="GCJ-02"):
        read(tmp_path, text)
    assert_all_found(read(tmp_path, text, crs="EPSG:4326"), names=None)


def test_a_datum_with_no_known_shift_is_not_converted_in_silence(tmp_path):
    path = write(tmp_path, "lon,lat,datum\n121.05,24.1,TWD67\n")
    with pytest.raises(DoubtError, match=r"no shift.*--force-crs") as doubt:
        read_stations(path)
    assert "several hundred metres" in said(read_stations(path, doubt.value.question.answers[0].options))


@pytest.mark.parametrize(
    ("text", "lonlat"),
    [
        ("Latitude Sul,Longitude Oeste\n15.8,47.9", (-47.9, -15.8)),
        ("südliche Breite,westliche Länge\n15.8,47.9", (-47.9, -15.8)),
        ("Lintang Selatan,Bujur Timur\n7.25,110.4", (110.4, -7.25)),
        ("南纬,西经\n15.8,47.9", (-47.9, -15.8)),
        ("Latitud (N),Longitud (O)\n19.4,99.1", (-99.1, 19.4)),
        ("Breite (N),Länge (O)\n48.1,11.5", (11.5, 48.1)),
        ("Lat grados,Lat min,Longitud Oeste grados,Longitud min\n19,30,99,15", (-99.25, 19.5)),
        ("lat,lon,Hemisferio\n15.8,47.9,SW", (-47.9, -15.8)),
        ("lat,a,lon,b\n15.8,Sur,47.9,Oeste", (-47.9, -15.8)),
        ("lat,lon\n55°45' с. ш.,37°30' в.д.", (37.5, 55.75)),
        ("lat,lon\n北緯36度15分,東経138度30分", (138.5, 36.25)),
        ("lat,lon\n39°45'K,32°30'D", (32.5, 39.75)),
        ("lat,lon\n49°45' S,14°30' V", (14.5, 49.75)),
        ("lat,lon\n21°15'B,105°30'Đ", (105.5, 21.25)),
        ("lat,lon\n60°45'N,11°30'Ø", (11.5, 60.75)),
        ("lat,lon\n52°30'N,13°15'O", (13.25, 52.5)),
        ("name,position\na,52°30' NB 5°45' OL", (5.75, 52.5)),
        ("name,position\na,12°30' Z 17°15' O", (17.25, -12.5)),
        ("latitudeE7,longitudeE7\n404175000,-37125000", (-3.7125, 40.4175)),
    ],
)
def test_sides_in_other_languages(tmp_path, text, lonlat):
    np.testing.assert_allclose(read(tmp_path, text).stations.lonlat, [lonlat], atol=1e-6)


def test_degrees_that_may_have_lost_their_point_anywhere_are_refused(tmp_path):
    with pytest.raises(DoubtError, match="decimal point"):
        read(tmp_path, "lat,lon\n4041750,-371250\n")


def test_a_datum_in_the_title(tmp_path):
    assert_all_found(read(tmp_path, "Masts (datum: ED50)\n\n" + rows("lon,lat", in_system(4230))), names=None)


def test_zones_under_a_heading_that_is_not_known(tmp_path):
    across = [(-6.1, 40.2), (-5.9, 40.3)]
    xy = np.vstack([in_system(25829, across[:1]), in_system(25830, across[1:])])
    np.testing.assert_allclose(read(tmp_path, rows("x,y,Kaista", xy, [29, 30]), crs="25830").stations.lonlat, across)
    assert_all_found(read(tmp_path, rows("x,y,Kaista", in_system(25830), [29, 30] * 2), crs="25830"), names=None)
