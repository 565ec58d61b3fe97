import pytest
import shapely

from recovery_core.readers import DoubtError, read_outages
from tests.recovery_core.readers.files import LONLAT, SQUARE, feature, geojson, lines, read, said, write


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
