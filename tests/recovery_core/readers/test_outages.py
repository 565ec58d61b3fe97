import pytest
import shapely

from recovery_core.readers import DoubtError, read_outages
from tests.recovery_core.readers.samples import LONLAT, SQUARE, feature, geojson, lines, read, said, write


@pytest.fixture
def down(tmp_path):
    """Read a list against stations 001 to 004. A second row, 002B, shares the mast of 002."""
    text = lines("id,name,lat,lon", "00{n},{name},{lat},{lon}", n=range(1, 5)) + "002B,,40.5225,-3.605\n"
    stations = read(tmp_path, text).stations
    return lambda content: read_outages(write(tmp_path, content, "failed.csv"), stations)


@pytest.mark.parametrize(
    "content",
    [
        "id\n002\n004\n",
        "002\n004\n",
        "002, 004",
        "002,power\n004,flood\n",
        "Failed sites\n2\n4.0\n",
        "Outage report\nMonday\n\nSite ID;Cause\n002b;power\n004;fibre cut\n",
        "No,Site ID,Sectors\n1,002,3\n3,004,1\n",
        "name\nchâteau d'eau\nCANTERA\n",
        "Château d'eau\nCantera\n",
        "Ticket,Affected\nT1,Château d'eau\nT2,Cantera\n",
        "lat,lon\n40.5227,-3.6052\n40.2525,-3.55\n",
        "id,lat,lon\n002,,\nX9,40.2525,-3.55\n",
        "id,lat,lon\n1,40.5225,-3.605\n2,40.2525,-3.55\n",
        "id,x,y\n002,448000,4485000\n004,453000,4456000\n",
        "id,status\n001,restored\n002,out\n004,down\n",
        "id,status\n002,Transport\n004,\n",
        "id,status\n002,Active\n004,Active\n",
        "name\nCha\u0302teau\xa0d’eau\nCantera\n",
        "id,power\n002,on\n004,off\n",
        geojson(feature(shapely.Point(LONLAT[1])), feature(shapely.Point(LONLAT[3]))),
    ],
)
def test_lists(down, content):
    outages = down(content)
    assert (outages.rows, outages.zones) == ({1, 3}, ())


def test_a_date_and_a_time_are_no_position(down):
    outages = down("id,raised\n002,2026-12-20 10:05\n004,2026-12-21 09:30\n")
    assert outages.rows == {1, 3}
    assert "position" not in " ".join(outages.notices)


def test_polygons_are_zones(down):
    outages = down(geojson(feature(SQUARE), feature(shapely.Point(LONLAT[3]))))
    assert ([zone.geometry for zone in outages.zones], outages.rows) == ([SQUARE], frozenset())


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("id\n002\n077\nQ\n", 'rows 3 and 4: no station in the inventory matches ("077" and "Q")'),
        ("077\n002\n", 'row 1: no station in the inventory matches ("077")'),
        ("lat,lon\n40.5225,-3.605\n40.26,-3.55\n", "row 3: no station in the inventory matches"),
        ("id,lat,lon\n002,41.5,-3.605\n", "row 2: matched by id, though over 2 km"),
        ("id,status\n002,down\n003,up\n", "row 3: listed as working"),
    ],
)
def test_doubts_are_listed(down, content, notice):
    outages = down(content)
    assert outages.rows == {1}
    assert notice in said(outages)


def test_a_list_that_matches_nothing_is_refused(down):
    with pytest.raises(DoubtError, match=r'no entry \("X1" and "X2"\) matches'):
        down("id,sectors\nX1,3\nX2,1\n")


def test_an_empty_list_marks_nothing(down):
    outages = down("id,cause\n")
    assert outages.rows == frozenset()
    assert "lists no stations" in said(outages)


def test_an_exact_id_outranks_a_loose_one(tmp_path):
    stations = read(tmp_path, lines("id,lat,lon", "{n},{lat},{lon}", n=["7", "07", "007", "8"])).stations
    assert read_outages(write(tmp_path, "id\n07\n", "failed.csv"), stations).rows == {1}


@pytest.mark.parametrize(
    "content",
    [
        "Site,Alarm state\n001,Resolved\n002,Raised\n004,Acknowledged\n",
        "Standort;Zustand\n001;behoben\n002;aktiv\n004;aktiv\n",
        "Sitio,Estado\n001,Cerrado\n002,Abierto\n004,En curso\n",
        "id,Ticket\n001,Closed\n002,Open\n004,Open\n",
        "id,Alarm status\n001,Inactive\n002,Active\n004,Active\n",
        "id,status\n001,Active\n002,Down\n004,Degraded\n",
        "id,status\n001,Restored\n002,Partially restored\n004,Not restored\n",
        "id,Resolved\n001,yes\n002,no\n004,\n",
        "id,Still down?\n001,no\n002,yes\n004,yes\n",
        "id,GSM,UMTS,LTE\n001,up,up,\n002,up,down,down\n003,up,up,up\n004,down,,down\n",
        "id;début;rétabli le\n001;03/01/2026 02:00;03/01/2026 08:00\n002;03/01/2026 02:10;\n004;03/01/2026 05:00;\n",
        "id,Down since,ETR\n002,2026-01-03 02:00,2026-01-04\n004,2026-01-03 04:00,\n",
        "id,Reported\n002,2026-01-03 02:00\n004,\n",
        "id,Cause,Priority\n002,Storm,High\n004,Vandals,Low\n",
        "id,Outage\n002,Planned\n004,Unplanned\n",
        "id,Time,Status\n001,1/3/2026 9:00 AM,Down\n002,1/3/2026 9:30 AM,Down\n001,1/3/2026 1:00 PM,Up\n004,,Down\n",
        "id,Raised,State\n002,2026-01-03 01:00,Active\n002,2026-01-03 05:00,Cleared\n004,2026-01-03 02:00,Active\n",
        "id,Sector,Status\n001,A,Up\n,B,Up\n002,A,Up\n,B,Down\n004,A,Down\n",
        "001;OK\n002;HS\n003;OK\n004;HS\n",
        "id,Down at,Restored at\n001,46025.125,46025.375\n002,46025.2,\n004,46026,\n",
        "id,Where\n1,Château d'eau\n2,Cantera\n",
    ],
)
def test_outages_that_are_over_take_nothing_down(down, content):
    assert down(content).rows == {1, 3}


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("id,Status\n001,Ratkaistu\n002,Avoin\n", "Ratkaistu"),
        ("id,Status\n001,Inactive\n002,Active\n", "Inactive"),
        ("id,Active\n001,no\n002,yes\n", "Active"),
        ("id,告警情况\n001,已清除\n002,未清除\n", "已清除"),
        ("id,2G,4G\n001,норма,норма\n002,сбой,сбой\n", "сбой"),
        ("id,2G,4G\n001,0,0\n002,1,1\n004,0,1\n", "4G"),
        ("id,Start,End\n001,2026-01-03 02:00,2026-01-03 09:00\n002,2026-01-03 02:00,\n", "End"),
        ("id,Alkoi,Päättyi\n001,3.1.2026 02:00,3.1.2026 09:00\n002,3.1.2026 02:00,\n", "Päättyi"),
        ("id,Status,Restored at\n001,Down,2026-01-03 09:00\n002,Down,\n", "Restored at"),
        ("id,Site code\n1,ZZ77\n2,ZZ91\n", "Site code"),
        ("id,Notes\n001,Restored 09:00\n002,Waiting for fuel\n", "Restored 09:00"),
        ("id,Cells down\n001,0\n002,3\n", "Cells down"),
        ("id,is_active\n001,false\n002,true\n", "is_active"),
        ("id,Phase\n001,Done\n002,Working\n", "Working"),
        ("id,Progress\n001,100%\n002,40%\n", "Progress"),
        ("id,Duration\n001,2h\n002,ongoing\n", "Duration"),
        ("id,Update\n001,Service restored at 9\n002,Crew on the way\n", "Update"),
    ],
)
def test_a_list_with_a_second_reading_is_asked_about(down, content, named):
    with pytest.raises(DoubtError, match=named):
        down(content)


def test_a_list_of_outages_that_are_all_over_marks_nothing(down):
    assert down("id,status\n001,Cleared\n002,Cleared\n").rows == frozenset()


def test_a_list_may_say_what_is_destroyed(down):
    outages = down("id,status\n002,Zerstört\n004,Stromausfall\n")
    assert (outages.rows, outages.destroyed) == ({1, 3}, {1})
    assert outages.account.endswith("That marks 2 stations down.")


@pytest.mark.parametrize(
    ("codes", "content"),
    [
        (["KA7", "KB3", "KC9", "KD1"], "Nr,Kennzeichen\n1,KB3\n2,KD1\n"),
        (["KA7", "KB3", "KC9", "KD1"], "ID,site_no\n3,KB3\n1,KD1\n"),
        ([4, 3, 2, 1], "site_no\n3\n1\n"),
    ],
)
def test_a_list_may_use_another_id_column_of_the_inventory(tmp_path, codes, content):
    stations = read(tmp_path, lines("id,site_no,lat,lon", "{n},{code},{lat},{lon}", n=range(1, 5), code=codes)).stations
    assert read_outages(write(tmp_path, content, "failed.csv"), stations).rows == {1, 3}


OTHER_SQUARE = shapely.box(-3.6, 40.2, -3.5, 40.3)


@pytest.mark.parametrize(
    ("first", "second", "both"),
    [
        ({"etat": "Rétabli"}, {"etat": "En cours"}, False),
        ({"state": "Restored", "cause": "Fire"}, {"state": "Investigating", "cause": "Fire"}, False),
        ({"restored_at": 1767400000000}, {"restored_at": None}, False),
        ({"status": "Under control"}, {"status": "Out of control"}, True),
        ({"estado": "Extinguido"}, {"estado": "Activo"}, True),
        ({"fire_name": "Gully", "status": "Out"}, {"fire_name": "Ridge", "status": "Going"}, True),
        ({"acres": 9, "status": "Inactive", "end": "2026-01-03"}, {"acres": 7, "status": "Active", "end": None}, True),
    ],
)
def test_polygons_have_a_state_of_their_own_but_a_hazards_is_not_one(down, first, second, both):
    zones = down(geojson(feature(SQUARE, **first), feature(OTHER_SQUARE, **second))).zones
    assert [zone.geometry for zone in zones] == [SQUARE, OTHER_SQUARE][not both :]


def test_a_polygons_unknown_state_is_asked_about(down):
    with pytest.raises(DoubtError, match="Päättynyt"):
        down(geojson(feature(SQUARE, tila="Päättynyt"), feature(OTHER_SQUARE, tila="Käynnissä")))


def test_points_with_a_radius_are_circles_unless_they_are_stations(down):
    assert down("lat,lon,radius_km\n40.45,-3.66,12\n").zones[0].buffer_m == 12_000
    assert down("lat,lon,radius_km\n40.5225,-3.605,2\n").rows == {1}
    with pytest.raises(DoubtError, match="circle"):
        down("lat,lon,radius_km\n40.5225,-3.605,20\n")


def test_a_list_gives_its_stations_their_causes_and_hours(tmp_path):
    text = lines("id,lat,lon,status", "{n},{lat},{lon},{word}", n="ABCD", word=["down - power", "up", "up", "up"])
    stations = read(tmp_path, text).stations
    listing = "id,status,cause,hours left\nB,down,Mains,\nB,down,fibre cut,\nC,on battery,power,6\nD,down,owls,\n"
    path = write(tmp_path, listing, "failed.csv")
    noted = read_outages(path, stations).noted_in(stations)
    assert noted.causes == ("power", "power + backhaul", "", "")
    assert noted.hours_left[2] == 6
    with pytest.raises(DoubtError, match="owls"):
        read_outages(path, stations, for_remedies=True)
