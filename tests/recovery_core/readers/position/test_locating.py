import numpy as np
import pytest

from recovery_core.errors import InputError
from recovery_core.readers import DoubtError
from tests.recovery_core.readers.samples import LONLAT, assert_all_found, lines, read, said


def parts(degrees):
    seconds = round(abs(degrees) * 3600)
    return seconds // 3600, seconds // 60 % 60, seconds % 60


@pytest.mark.parametrize(
    "header",
    [
        "NAME,LATITUDE,LONGITUDE",
        "Nom du site,Latitude (WGS84),Longitude (WGS84)",
        "Bezeichnung,Breitengrad,Längengrad",
        "Nome,Latitudine,Longitudine",
        "Naam,Breedtegraad,Lengtegraad",
        "Nazwa,Szerokość geograficzna,Długość geograficzna",
        "Название,Широта,Долгота",
        "siteName,gpsLat,gpsLng",
        "SITENAME,LATDEC,LONDEC",
        "name,Y_COORD,X_COORD",
        "name,y,x",
        "name,lat_deg,lon_deg",
        "name,Latitude [°N],Longitude [°E]",
    ],
)
def test_column_names(tmp_path, header):
    inventory = read(tmp_path, lines(header))
    assert_all_found(inventory)
    assert inventory.notices == ()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,lon/lat", '{name},"{lon}, {lat}"'),
        ("name,Coordinates", "{name},{lat} {lon}"),
        ("name,geom", "{name},SRID=25830;POINT({x} {y})"),
        ("name,shape", "{name},Point Z ({lon} {lat} 12)"),
        ("name,utm", "{name},30T {x:.1f} {y:.1f}"),
        ("name,zone,easting,northing", "{name},30T,{x},{y}"),
        ("name,x,y,EPSG", "{name},{x},{y},25830"),
        ("name,x,y,lat,lon", "{name},{x},{y},{lat},{lon}"),
        ("name,lat,lon,x,y", "{name},,,{lon},{lat}"),
        ("name,hub_lat,hub_lon,site_lat,site_lon", "{name},41.5,-4.5,{lat},{lon}"),
        ("name,Long name,Lat,Long", "{name},a long one,{lat},{lon}"),
        ("name,a,b,height", "{name},{lat},{lon},31.5"),
        ("name,a,kind,b", "{name},{lat},mast,{lon}"),
        ("name,place", '{name},"{lat}, {lon}"'),
    ],
)
def test_layouts(tmp_path, header, row):
    assert_all_found(read(tmp_path, lines(header, row)))


def test_mgrs_column(tmp_path):
    from recovery_core.wording.positions import mgrs

    assert_all_found(
        read(tmp_path, lines("name,ref", lambda name, lon, lat, **_: f"{name},{mgrs(lon, lat, spaced=True)}"))
    )


@pytest.mark.parametrize(
    "header",
    [
        "name,LAT_DEG,LAT_MIN,LAT_SEC,LAT_DIR,LON_DEG,LON_MIN,LON_SEC,LON_DIR",
        "name,lat_d,lat_m,lat_s,N/S,lon_d,lon_m,lon_s,E/W",
        "name,COR_NB_DG_LAT,COR_NB_MN_LAT,COR_NB_SC_LAT,COR_CD_NS_LAT,DG_LON,MN_LON,SC_LON,EW_LON",
        "name,Latitude,,,,Longitude,,,",
        "name,Lat,Min,Sec,Dir,Lon,Min,Sec,Dir",
    ],
)
def test_degrees_minutes_and_seconds_in_columns_of_their_own(tmp_path, header):
    def row(name, lon, lat, **_):
        return ",".join(map(str, [name, *parts(lat), "N", *parts(lon), "W"]))

    assert_all_found(read(tmp_path, lines(header, row)))


@pytest.mark.parametrize(
    ("header", "ending", "notice"),
    [("Longitude (W)", "", "degrees west"), ("lon,lon_dir", ",W", "joined"), ("Longitud", " O", "as west")],
)
def test_west_given_apart_from_the_number(tmp_path, header, ending, notice):
    inventory = read(tmp_path, lines(f"name,lat,{header}", lambda name, lon, lat, **_: f"{name},{lat},{-lon}{ending}"))
    assert_all_found(inventory)
    assert notice in said(inventory)


def test_o_is_east_in_german(tmp_path):
    assert read(tmp_path, "Breite;Länge\n50,1 N;8,7 O\n").stations.lonlat.tolist() == [[8.7, 50.1]]


def test_two_different_sets_of_coordinates_are_asked_about(tmp_path):
    text = lines("name,lat_a,lon_a,lat_b,lon_b", "{name},41.5,-4.5,{lat},{lon}")
    with pytest.raises(DoubtError, match=r"several sets.*--column"):
        read(tmp_path, text)
    assert_all_found(read(tmp_path, text, columns={"longitude": "LON_B", "latitude": "lat_b"}))


def test_no_coordinates(tmp_path):
    with pytest.raises(DoubtError, match=r'no columns that look like coordinates.*"name" and "height"'):
        read(tmp_path, lines("name,height", "{name},30"))


@pytest.mark.parametrize("row", ["{name},{lat},{lon}", "{name},{lon},{lat}"])
def test_with_no_header_the_order_is_a_reported_guess(tmp_path, row):
    # Off Somalia when swapped, so the shoreline settles it.
    text = "".join(row.format(name=f"Mast {n}", lat=52.1234 + n / 9, lon=5.6789) + "\n" for n in range(3))
    inventory = read(tmp_path, text)
    assert inventory.stations.lonlat[0].tolist() == [5.6789, 52.1234]
    assert "no header row" in said(inventory)


def test_rows_without_a_position_are_skipped_by_number(tmp_path):
    inventory = read(tmp_path, lines() + "Planned,,\n\nUnsurveyed,0,0\nTypo,40.1x,-3.2\nOld,-999,-999\n")
    assert_all_found(inventory)
    assert (inventory.rows, inventory.skipped) == (8, 4)
    assert 'rows 6, 9 and 10: no position that can be read (such as "40.1x", "-3.2")' in said(inventory)
    assert "row 8: at 0,0" in said(inventory)


@pytest.mark.parametrize(
    ("row", "reason"),
    [("48.85,2.35", "km from the other stations. Kept"), ("-3.7,40.4", "look swapped"), ("40.4,3.7", "wrong sign")],
)
def test_far_stations_are_kept_and_reported(tmp_path, row, reason):
    inventory = read(tmp_path, lines() + f"Far,{row}\n")
    assert len(inventory.stations) == 5
    (notice,) = inventory.notices
    assert "row 6" in notice
    assert reason in notice


def test_a_network_across_the_meridian_has_no_strays(tmp_path):
    text = "lat,lon\n-16.8,179.95\n-16.7,179.9\n-16.75,179.85\n-16.85,-179.95\n"
    assert read(tmp_path, text).notices == ()


def test_impossible_latitudes_show_a_swap(tmp_path):
    whole = read(tmp_path, "lat,lon\n-89.5,35.1\n-90.5,35.2\n-91.5,35.3\n")
    assert whole.stations.lonlat[:, 0].tolist() == [-89.5, -90.5, -91.5]
    one = read(tmp_path, "lat,lon\n35.1,-97.5\n-97.6,35.2\n35.3,-97.7\n")
    assert one.stations.lonlat[:, 0].tolist() == [-97.5, -97.6, -97.7]
    assert "row 3: latitude and longitude look swapped" in said(one)


def test_hemisphere_letters_show_a_swap(tmp_path):
    inventory = read(tmp_path, lines(row=lambda name, lon, lat, **_: f"{name},{-lon}W,{lat}N"))
    assert_all_found(inventory)
    assert "swapped" in said(inventory)


def test_a_swapped_file_at_sea_is_reported_and_can_be_corrected(tmp_path):
    text = "lat,lon\n5.1,52.1\n5.2,52.2\n"
    assert "look swapped" in said(read(tmp_path, text))
    corrected = read(tmp_path, text, swap=True)
    assert (corrected.stations.lonlat[0].tolist(), corrected.notices) == ([5.1, 52.1], ())


def test_an_impossible_position_stops_a_small_file_but_not_a_register(tmp_path):
    with pytest.raises(InputError, match=r"sites.csv, row 6: latitude 218.4 is not between -90 and 90.*--crs"):
        read(tmp_path, lines() + "Typo,218.4,-3.7\n")
    register = "lat,lon\n" + "".join(f"40.{n:03}1,-3.5\n" for n in range(200)) + "218.4,-3.5\n"
    inventory = read(tmp_path, register)
    assert len(inventory.stations) == 200
    assert "row 202: not on Earth" in said(inventory)


def test_longitudes_from_0_to_360(tmp_path):
    inventory = read(tmp_path, lines(row=lambda name, lon, lat, **_: f"{name},{lat},{lon + 360}"))
    np.testing.assert_allclose(inventory.stations.lonlat, LONLAT)
    assert "beyond 180" in said(inventory)


def test_whole_degrees_are_doubted(tmp_path):
    assert "whole degrees" in said(read(tmp_path, "lat,lon\n40,-3\n41,-3\n40,-4\n"))


def test_a_letter_that_is_on_land_in_two_languages_says_so(tmp_path):
    assert "on land too" in said(read(tmp_path, "lat;lon\n52°18' N;9°06' O\n"))
    assert "on land too" not in said(read(tmp_path, "lat;lon\n52°30' N;13°15' O\n"))


@pytest.mark.parametrize("reference", ["30T 439551 4474341", "30 T VK 39551 74341"])
@pytest.mark.parametrize("other", ["40.41, -3.71", "40°24' N 3°42' V"])
def test_the_band_of_a_grid_reference_is_no_hemisphere(tmp_path, reference, other):
    inventory = read(tmp_path, f"site;position\nA;{reference}\nB;{other}\n")
    np.testing.assert_allclose(inventory.stations.lonlat, [[-3.71, 40.41]] * 2, atol=0.02)
    assert "T was read" not in said(inventory)


@pytest.mark.parametrize("heading", ["Szer_kan [MHz]", "Szerokość", "Breite"])
def test_a_width_is_not_the_latitude(tmp_path, heading):
    rows = "".join(f"20E1{n}'30.0'',50N2{n}'10.0'',28\n" for n in range(4))
    lonlat = read(tmp_path, f"Dl_geo_Tx,Sz_geo_Tx,{heading}\n{rows}").stations.lonlat
    assert lonlat[0] == pytest.approx((20.175, 50.3361), abs=1e-4)


def test_a_length_in_metres_is_not_a_coordinates_minutes(tmp_path):
    assert read(tmp_path, "longitude,latitude,locked,height_m\n9,50,true,22\n").stations.lonlat.tolist() == [[9, 50]]
